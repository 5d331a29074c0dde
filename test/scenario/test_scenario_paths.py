"""What the protocols must do in a diamond, and with a destination out of reach."""

import pytest
from scenario_program import DIAMOND, chain, forwarded, place, simulate

MULTIPATH = ["aomdv", "aomr-lm"]


def run_diamond(folder, protocol, *orders, **flags):
    trace = place(folder, DIAMOND, *orders)
    return simulate(protocol=protocol, mobilityTrace=trace, flowList="0:3@1", duration=60, **flags)


def run_with_relay_leaving(folder, protocol):
    still = forwarded(run_diamond(folder, protocol, batteries=50))
    assert sorted(still) == [0, 0, 0, 236]
    relay = still.index(236)
    return run_diamond(folder, protocol, (35, relay, 190, 5000, 1000), batteries=50), relay


@pytest.mark.parametrize("protocol", MULTIPATH)
def test_spare_path_takes_over_when_the_relay_leaves(tmp_path, protocol):
    result, relay = run_with_relay_leaving(tmp_path, protocol)
    assert result["discoveries"] == 1
    assert result["delivered"] == result["sent"]
    assert forwarded(result)[3 - relay] >= 4 * 24


def test_single_path_protocol_must_discover_again(tmp_path):
    result, _ = run_with_relay_leaving(tmp_path, "aodv")
    assert result["discoveries"] == 2


@pytest.mark.parametrize("protocol", MULTIPATH)
def test_spare_path_takes_over_when_the_relay_dies(tmp_path, protocol):
    # Relaying four packets a second costs about 6 mW, so 0.25 J last about 40 s.
    result = run_diamond(tmp_path, protocol, batteries="50,0.25,0.25,50")
    [death] = result["death_times_s"]
    assert 31 < death < 50
    assert result["discoveries"] == 1
    assert result["delivered"] >= result["sent"] - 1


@pytest.mark.parametrize("run", [1, 2, 3])
@pytest.mark.parametrize(("batteries", "weak"), [("50,5,50,50", 1), ("50,50,5,50", 2)])
def test_aomr_lm_avoids_the_weak_relay(tmp_path, batteries, weak, run):
    result = run_diamond(tmp_path, "aomr-lm", batteries=batteries, RngRun=run)
    assert forwarded(result)[weak] == 0
    assert result["delivered"] == result["sent"]


@pytest.mark.parametrize("protocol", ["aodv", *MULTIPATH])
def test_unreachable_destination_costs_bounded_traffic(tmp_path, protocol):
    trace = place(tmp_path, [*chain(3), (2000, 0)])
    slow, fast = (
        simulate(protocol=protocol, mobilityTrace=trace, flowList="0:3@1", duration=100, rate=rate)
        for rate in [4, 400]
    )
    for result in [slow, fast]:
        assert result["delivered"] == 0
        assert result["in_flight"] <= 64
        assert result["drops"]["discovery_failed"] > 0
        # Less than one flood of the three connected nodes each second, whatever the load.
        assert 0 < result["control_by_kind"]["rreq"] < 3 * 100


def test_discovery_delay_holds_both_waits_of_aomr_lm(tmp_path):
    result = run_diamond(tmp_path, "aomr-lm")
    assert 2 < result["discovery_delay_mean_s"] < 2.1


def test_map_shows_the_paths_taken(tmp_path):
    result = run_diamond(tmp_path, "aomr-lm", batteries="50,5,50,50", map=True)
    frames = result["map"]["frames"]
    assert [frame["time_s"] for frame in frames] == list(range(61))
    assert (frames[0]["paths"], frames[-1]["paths"]) == ([], [[0, 2, 3]])
    assert frames[0]["remaining_j"] == [50, 5, 50, 50]
