"""Range, joules and the energy figures, against values worked out on paper."""

import pytest
from scenario_program import NO_HELLO, chain, place, simulate

# 512 bytes with UDP, IP, LLC, MAC header and checksum are 576, at 2 Mb/s after a 192 us preamble.
DATA_S = 192e-6 + 576 * 8 / 2e6
ACK_S = 192e-6 + 14 * 8 / 2e6


def run_pair(folder, *words, bystanders=(), **flags):
    trace = place(folder, [*chain(2), *bystanders])
    flags = {"protocol": "aodv", "flowList": "0:1@1", "duration": 101, **flags}
    return simulate(NO_HELLO, *words, mobilityTrace=trace, **flags)


def used(result):
    return [node["used_j"] for node in result["nodes"]]


@pytest.mark.parametrize("channel", ["fast", "stock"])
@pytest.mark.parametrize(
    ("reach", "distance", "delivered"),
    [(250, 249, 16), (250, 251, 0), (375, 374, 16), (375, 376, 0)],
)
def test_range_is_sharp(tmp_path, channel, reach, distance, delivered):
    trace = place(tmp_path, chain(2, distance))
    result = simulate(
        mobilityTrace=trace, flowList="0:1@1", duration=5, range=reach, channel=channel
    )
    assert result["delivered"] == delivered


@pytest.mark.parametrize(
    "draws",
    [["--txPower=0.6", "--rxPower=0.2"], ["--txCurrent=150", "--rxCurrent=50", "--voltage=4"]],
)
def test_joules_match_air_time(tmp_path, draws):
    result = run_pair(tmp_path, *draws)
    # The one discovery adds about 0.1%.
    assert used(result) == pytest.approx(
        [400 * (0.6 * DATA_S + 0.2 * ACK_S), 400 * (0.2 * DATA_S + 0.6 * ACK_S)], rel=0.005
    )
    # Each packet and the RREP have an ACK. The RREQ has none.
    assert result["frames_tx"] == 2 * 400 + 2 + 1
    assert result["delay_mean_s"] == pytest.approx(DATA_S, rel=0.05)


def test_bystander_pays_only_when_overhearing(tmp_path):
    # It senses both nodes and can decode neither.
    addressed, overhearing, stock = (
        used(run_pair(tmp_path, bystanders=[(100, 400)], energyModel=model))[2]
        for model in ["addressed", "overhearing", "stock"]
    )
    assert addressed == 0
    assert overhearing == pytest.approx(400 * 0.2818 * (DATA_S + ACK_S), rel=0.01)
    assert stock == pytest.approx(overhearing, rel=0.05)


@pytest.mark.parametrize("model", ["addressed", "overhearing", "stock"])
def test_idle_draw_empties_a_charge_in_mah_on_time(model):
    # 1 mAh at 45 mA lasts 80 s.
    result = simulate(
        NO_HELLO,
        **{"nodes": 2, "flows": 0, "duration": 100, "sampleInterval": 30, "energyModel": model},
        **{"batteryMah": 1, "idleCurrent": 45},
    )
    assert result["death_times_s"] == pytest.approx([80, 80], abs=1e-6)
    assert used(result) == [node["initial_j"] for node in result["nodes"]]
    assert result["series"]["time_s"] == [0, 30, 60, 90, 100]
    assert result["series"]["alive"] == [2, 2, 2, 0, 0]
    assert result["series"]["energy_mean_j"] == pytest.approx([0, 4.05, 8.1, 10.8, 10.8])
    assert result["energy_participants_mean_j"] is None


def test_each_paper_has_its_own_mean(tmp_path):
    result = run_pair(tmp_path, bystanders=[(3000, 0), (4000, 0)])
    total = sum(used(result))
    assert result["energy_total_j"] == pytest.approx(total)
    assert result["energy_mean_j"] == pytest.approx(total / 4)
    assert result["energy_participants_mean_j"] == pytest.approx(total / 2)
    assert result["series"]["energy_participants_mean_j"][-1] == pytest.approx(total / 2)
    assert (result["first_death_s"], result["death_times_s"]) == (None, [])


def test_without_batteries_energy_is_missing_not_zero(tmp_path):
    result = run_pair(tmp_path, energyModel="none")
    missing = dict.fromkeys(["initial_j", "used_j", "energy_by_use_j", "died_s"])
    assert result["nodes"][0] == {**missing, "forwarded": 0, "attacker": None}
    assert result["energy_mean_j"] is result["energy_total_j"] is None


def test_end_battery_changes_only_sources_and_sinks():
    flags = {"nodes": 6, "flowList": "0:3,4:3", "duration": 1}
    plain, changed = (
        [node["initial_j"] for node in simulate(**flags, **more)["nodes"]]
        for more in [{}, {"endBattery": 100}]
    )
    assert changed == [100, plain[1], plain[2], 100, 100, plain[5]]


def test_exponent_scales_the_draw_for_a_unicast(tmp_path):
    result = run_pair(tmp_path, txPower=1, rxPower=0, txPowerExponent=2)
    assert used(result)[0] == pytest.approx(400 * DATA_S * (200 / 250) ** 2, rel=0.005)


@pytest.mark.parametrize("mbps", [1, 2])
def test_rts_and_the_basic_rate_cost_their_air_time(tmp_path, mbps):
    result = run_pair(tmp_path, rts="true", basicRate=mbps, txPower=1, rxPower=0)
    rts_s, cts_or_ack_s = (192e-6 + size * 8 / (mbps * 1e6) for size in [20, 14])
    assert used(result) == pytest.approx([400 * (rts_s + DATA_S), 800 * cts_or_ack_s], rel=0.01)


@pytest.mark.parametrize("channel", ["fast", "stock"])
def test_in_idle_mode_a_weak_bystander_stops_paying(tmp_path, channel):
    flags = {"protocol": "mep-aodv", "energyModel": "overhearing", "channel": channel}
    flags |= {"bystanders": [(100, 50)], "batteries": "1,1,0.1", "capacity": 1}
    # At 10% it is below R2 from the start, and pays only for the one RREQ.
    assert used(run_pair(tmp_path, **flags))[2] < 0.001
    awake = run_pair(tmp_path, "--ns3::multipath::MepAodv::IdleMode=false", **flags)
    # 4 packets a second with their ACKs empty 0.1 J in about 32 s.
    lifetime_s = 0.1 / (4 * (DATA_S + ACK_S) * 0.2818)
    assert awake["death_times_s"] == pytest.approx([1 + lifetime_s], rel=0.02)
