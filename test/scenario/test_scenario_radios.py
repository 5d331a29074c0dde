"""ns-3's own radios: their range, their books, and a plain ns-3 script with the same radio."""

import json
import math
import subprocess

import pytest
from scenario_program import (
    NO_HELLO,
    PROGRAM,
    ROOT,
    call,
    chain,
    place,
    read_capture,
    read_packets,
    refusal,
    simulate,
    switch,
    warnings,
)

PLAIN = PROGRAM.parents[1] / "validation/plain-network"
# ns-3 sends at 16.0206 dBm, and detects a preamble from -82 dBm up.
MARGIN_DB = 16.0206 + 82
TINY = {"nodes": 2, "duration": 0.01}
DRONE = {"standard": "802.11b", "dataMode": "DsssRate11Mbps", "loss": "friis"}
BURST = """set udp{0} [$ns_ create-connection UDP $node_(0) Null $node_(1) {0}]
set cbr{0} [$udp{0} attach-app Traffic/CBR]
$cbr{0} set packetSize_ 512
$cbr{0} set interval_ 0.0003
$ns_ at {1} "$cbr{0} start"
$ns_ at {2} "$cbr{0} stop"
"""
AMSDU = "--ns3::WifiMac::BE_MaxAmsduSize=3839"


def free_space_m(loss_db, mhz):
    return 10 ** (loss_db / 20) * 299.792458 / mhz / (4 * math.pi)


def one_metre_db(mhz):
    return -20 * math.log10(free_space_m(0, mhz))


def settings(*words, **flags):
    groups = json.loads(call("--settings", *words, **TINY, **flags).stdout).items()
    return {name: (value, origin) for origin, group in groups for name, value in group.items()}


@pytest.mark.parametrize(
    ("flags", "metres"),
    [
        ({}, 250),
        (DRONE, free_space_m(MARGIN_DB, 2412)),
        ({"standard": "802.11p", "loss": "friis", "txDbm": 20}, free_space_m(102, 5860)),
        ({"standard": "802.11a"}, 10 ** ((MARGIN_DB - one_metre_db(5180)) / 30)),
        ({"standard": "802.11n"}, 10 ** ((MARGIN_DB - one_metre_db(2412)) / 30)),
        ({"standard": "802.11g", "loss": "two-ray"}, 1.5 * 10 ** (MARGIN_DB / 40)),
        ({**DRONE, "ns3::WifiPhy::RxGain": 6}, free_space_m(MARGIN_DB + 6, 2412)),
        ({"standard": "802.11ax", "range": 250}, 250),
    ],
)
def test_range_on_paper(flags, metres):
    result = simulate(**TINY, **flags, map="true")
    assert result["range_m"] == result["map"]["range_m"] == pytest.approx(metres, rel=1e-6)


@pytest.mark.parametrize(("metres", "delivered"), [(399.9, 8), (400.1, 0)])
def test_power_follows_from_the_range(tmp_path, metres, delivered):
    trace = place(tmp_path, chain(2, metres))
    result = simulate(**DRONE, range=400, mobilityTrace=trace, flowList="0:1@1", duration=3)
    assert result["delivered"] == result["connected"] == delivered


@pytest.mark.parametrize(
    ("standard", "mode"),
    [("802.11a", "OfdmRate54Mbps"), ("802.11n", "HtMcs7"), ("802.11ax", "HeMcs5")],
)
def test_half_of_the_frames_arrive_at_the_range_of_a_fast_mode(tmp_path, standard, mode):
    flags = {"standard": standard, "dataMode": mode, "loss": "friis"}
    trace = place(tmp_path, chain(2, simulate(**TINY, **flags)["range_m"]))
    flags |= {"protocol": "ns3::Ipv4StaticRouting", "flowList": "0:1@0", "rate": 100}
    simulate(**flags, mobilityTrace=trace, duration=3, pcap=tmp_path / "run")
    sent, received = (
        sum(len(frame) > 512 for _, frame in read_capture(tmp_path / f"run-{node}-0.pcap"))
        for node in [0, 1]
    )
    assert received / sent == pytest.approx(0.5, abs=0.07)


@pytest.mark.parametrize("model", ["addressed", "overhearing"])
def test_joules_of_a_fast_ofdm_mode_on_paper(tmp_path, model):
    flags = {"standard": "802.11a", "dataMode": "OfdmRate24Mbps", "energyModel": model}
    flags |= {"mobilityTrace": place(tmp_path, chain(3, 40)), "flowList": "0:2@1", "duration": 6}
    result = simulate(NO_HELLO, **flags, protocol="aodv", txPower=1, rxPower=0.5)
    # A symbol of 4 us has 96 bits. The preamble takes 20 us, and 22 bits surround a frame.
    data_s, ack_s = (20e-6 + 4e-6 * math.ceil((8 * size + 22) / 96) for size in [576, 14])
    relayed_j = result["nodes"][1]["energy_by_use_j"]["relayed_data"]
    assert relayed_j == pytest.approx(20 * 1.5 * (data_s + ack_s))


@pytest.mark.parametrize("words", [[], ["--rts"], [AMSDU]], ids=["mpdus", "rts", "msdus"])
def test_aggregates_and_their_block_acks_count_as_data(tmp_path, words):
    flags = {"standard": "802.11n", "dataMode": "HtMcs3", "protocol": "aodv", "rate": 3000}
    flags |= {"mobilityTrace": place(tmp_path, chain(3, 60)), "flowList": "0:2@0"}
    early, result = (simulate(NO_HELLO, *words, **flags, duration=end) for end in [0.45, 0.6])
    assert result["frames_tx"] < result["delivered"]
    assert result["in_flight"] > 0
    source, relay, sink = (node["energy_by_use_j"] for node in result["nodes"])
    # Each packet takes at least its 540 bytes at 26 Mb/s.
    least_j = 0.2818 * result["delivered"] * 540 * 8 / 26e6
    assert least_j < sink["own_data"] < 1.3 * least_j
    assert relay["relayed_data"] == pytest.approx(source["own_data"] + sink["own_data"], rel=0.1)
    assert result["energy_by_use_j"]["control"] == pytest.approx(
        early["energy_by_use_j"]["control"]
    )


@pytest.mark.parametrize(
    "words",
    [
        "--standard=802.11b --rateManager=Aarf --protocol=ns3-dsr --energyModel=overhearing",
        "--standard=802.11p --fading=1 --protocol=st-aodv --energyModel=stock",
        "--standard=802.11g --rateManager=Minstrel --rts --protocol=ns3-dsdv",
        f"--standard=802.11n --rateManager=MinstrelHt --protocol=ns3-aodv --rts {AMSDU}",
        "--standard=802.11ac --fading=1 --protocol=aomdv --energyModel=overhearing",
        "--standard=802.11ax --protocol=mep-aodv --transport=tcp --energyModel=stock",
    ],
)
def test_books_balance_while_nodes_switch_and_die(tmp_path, words):
    trace = place(tmp_path, [(0, 0), (150, 40), (150, -40), (300, 0)], (0.3, 1, 150, 900, 200))
    switch(trace, (0.5, 2, "OFF"), (0.6, 2, "ON"), (0.7, 0, "OFF"), (0.8, 0, "ON"))
    flags = {"range": 200, "flowList": "0:3@0.1,2:0@0.2", "rate": 200, "duration": 1.5}
    result = simulate(
        *words.split(), **flags, mobilityTrace=trace, batteries="1,1,1,0.012", idlePower=0.01
    )
    assert result["delivered"] > 0
    assert result["nodes"][3]["died_s"] is not None
    for node in result["nodes"] if result["energy_by_use_j"] else []:
        assert sum(node["energy_by_use_j"].values()) == pytest.approx(node["used_j"])


def test_a_packet_may_wait_long_in_a_reordering_buffer(tmp_path):
    # The link is lossy, and then gone for longer than the ledger waits for a quiet packet.
    trace = place(tmp_path, chain(2, 99))
    with trace.open("a") as file:
        for time, x in [(0.3, 900), (20, 50)]:
            file.write(f'$ns_ at {time} "$node_(1) set X_ {x}"\n')
    traffic = tmp_path / "traffic.tcl"
    traffic.write_text(BURST.format(0, 0.1, 0.31) + BURST.format(1, 20.1, 20.2))
    flags = {"standard": "802.11n", "dataMode": "HtMcs7", "range": 100, "duration": 21}
    flags |= {"protocol": "ns3-aodv", "traffic": traffic, "packets": tmp_path / "packets.csv"}
    rows = []
    for run in [2, 3]:
        simulate(**flags, mobilityTrace=trace, RngRun=run)
        rows += [row for row in read_packets(flags["packets"]) if row["outcome"] == "delivered"]
    assert any(row["sent_s"] < 0.3 and row["ended_s"] > 20 for row in rows)


def test_a_greyhole_works_with_aggregation(tmp_path):
    flags = {"standard": "802.11ac", "mobilityTrace": place(tmp_path, chain(3, 40))}
    result = simulate(
        **flags, greyholeList=1, flowList="0:2@0", rate=200, duration=2, protocol="aodv"
    )
    assert result["drops"]["attacker"] == pytest.approx(200, abs=35)


@pytest.mark.parametrize(
    ("radio", "ours", "plain"),
    [
        (
            "--standard=802.11b --dataMode=DsssRate11Mbps --txDbm=6",
            "--loss=friis",
            "--lossModel=Friis --ns3::FriisPropagationLossModel::Frequency=2412e6",
        ),
        (
            "--standard=802.11n --rateManager=MinstrelHt --txDbm=30",
            "",
            f"--ns3::LogDistancePropagationLossModel::ReferenceLoss={one_metre_db(2412)}",
        ),
    ],
    ids=["b", "n"],
)
def test_delivery_is_that_of_a_plain_script(radio, ours, plain):
    words = [*radio.split(), "--nodes=30", "--duration=8", "--flowList=0:9@1,4:17@1.6,22:3@2.1"]
    words.append(f"--mobilityTrace={ROOT}/validation/peers/movement/setdest-30.tcl")
    expected = json.loads(subprocess.check_output([PLAIN, *words, *plain.split()]))
    defaults = ["--ns3::ArpCache::PendingQueueSize=3", "--ns3::ArpCache::DeadTimeout=100s"]
    result = simulate(*words, *ours.split(), *defaults, protocol="ns3-aodv", queueLength=500)
    assert result["hops_mean"] > 1
    assert {key: result[key] for key in expected} == expected


def test_settings_name_the_radio_that_ran():
    found = settings(**DRONE, protocol="st-aodv")
    metres = free_space_m(MARGIN_DB, 2412)
    assert found["radio"][0] == "802.11b at DsssRate11Mbps, friis loss at 2412 MHz"
    assert found["range"] == (round(metres, 2), "default")
    assert found["ns3::multipath::StAodv::Range"][0] == pytest.approx(metres)
    assert found["txDbm"] == (16.02, "default")
    assert "basicRate" not in found
    found = settings(standard="802.11a", range=100, rateManager="ns3::AarfWifiManager")
    assert found["txDbm"] == (round(one_metre_db(5180) + 60 - 82, 2), "default")
    assert (found["loss"], found["rateManager"]) == (("log-distance", "default"), ("Aarf", "given"))
    assert not settings().keys() & {"standard", "dataMode", "rateManager", "loss", "txDbm"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--standard=802.11b --dataMode=OfdmRate6Mbps", "is no mode of 802.11b, which has Dsss"),
        ("--standard=802.11n --rateManager=Aarf", "does not know the rates of 802.11n"),
        ("--standard=802.11a --rateManager=ConstantRate", "needs a --dataMode"),
        ("--standard=802.11n --rateManager=Ideal --dataMode=HtMcs0", "chooses the modes itself"),
        ("--standard=802.11a --txDbm=20 --range=100", "give one of them"),
        ("--standard=802.11a --txDbm=-60", "reaches less than 1 m"),
        ("--standard=802.11a --txDbm=90 --loss=friis", "further than the limit"),
        ("--standard=802.11a --range=90000", "needs more than 100 dBm"),
        ("--loss=friis", "needs a --standard"),
        (
            "--standard=802.11ac --dataMode=VhtMcs9 "
            "--ns3::WifiPhy::ChannelSettings={36,20,BAND_5GHZ,0}",
            "does not exist on a channel of 20 MHz",
        ),
    ],
)
def test_radio_that_cannot_work_is_refused(words, cause):
    assert cause in refusal(*words.split(), **TINY)


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("--basicRate=1", "--basicRate=1 has no effect with --standard"),
        ("--channel=fast", "--channel=fast has no effect with --standard"),
        ("--depth=50 --rangeAtAnyHeight", "has no effect unless the loss is two-ray"),
        ("--range=250 --txDbm=10", "--range=250 has no effect with --txDbm"),
        ("--txDbm=10 --ns3::WifiPhy::TxPowerStart=3", "TxPowerStart has no effect"),
        ("--dataMode=OfdmRate54Mbps", "broadcasts reach 51 m, but data only"),
        ("--loss=friis --range=3000", "needs a slot of 21 us"),
        (
            "--ns3::WifiPhy::RxNoiseFigure=5 --ns3::LogDistancePropagationLossModel::Exponent=2.5",
            "",
        ),
    ],
)
def test_what_would_mislead_is_warned_of(words, warning):
    lines = warnings(*words.split(), **TINY, standard="802.11a")
    assert [warning in line for line in lines] == [True] * bool(warning)


def test_ns3s_aodv_under_block_acks_gets_a_warning():
    assert "missed HELLOs" in warnings(**TINY, standard="802.11n", protocol="ns3-aodv")[0]
    assert warnings(**TINY, standard="802.11a", protocol="ns3-aodv") == []
