"""The examples in ns-3, where the build had MANET_PROTOCOLS=test/own-protocol/protocols."""

import statistics
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scenario"))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python-protocol"))
from python_protocols import EXAMPLES, without_names
from scenario_program import PROTOCOLS, call, chain, forwarded, place, read_packets, simulate

pytestmark = pytest.mark.skipif("etx" not in PROTOCOLS, reason="built without the examples")


@pytest.mark.parametrize(("weak_dbm", "hops"), [(-62, 2), (-64, 1)])
def test_two_strong_links_beat_a_weak_one(tmp_path, weak_dbm, hops):
    # At 240 m a signal has -64.37 + 40 * log10(250 / 240) = -63.7 dBm.
    result = simulate(
        f"--ns3::multipath::Calm::WeakSignal={weak_dbm}",
        protocol="calm",
        mobilityTrace=place(tmp_path, chain(3, spacing=120)),
        flowList="0:2@1",
        duration=5,
    )
    assert result["hops_mean"] == hops


def test_a_relay_with_a_long_queue_is_avoided(tmp_path):
    # Node 1 sends to 4 and 5 faster than the channel allows. From 0 to 3, nodes 1 and 2 are
    # equally good but for that.
    positions = [(0, 130), (160, 260), (160, 0), (320, 130), (160, 400), (170, 400)]
    result = simulate(
        protocol="calm",
        mobilityTrace=place(tmp_path, positions),
        flowList="1:4@1,1:5@1,0:3@4",
        rate=200,
        duration=7,
    )
    assert forwarded(result)[1] == 0 < forwarded(result)[2]


@pytest.mark.parametrize("run", [1, 2, 3])
def test_etx_takes_two_good_hops_over_one_bad_one(tmp_path, run):
    # Under Rayleigh fading a frame crosses d metres with the chance exp(-(d / 250)^4), which is
    # 0.43 for 240 m and 0.95 for 120 m. So one hop needs 5.5 transmissions, and two need 2.2.
    result = simulate(
        protocol="etx",
        fading=1,
        mobilityTrace=place(tmp_path, chain(3, spacing=120)),
        flowList="0:2@12",
        duration=100,
        RngRun=run,
    )
    assert result["delivered"] > 0.95 * result["sent"]
    # Ten probes can make a bad link look good, so a search now and then goes wrong.
    assert result["hops_mean"] > 1.7
    # A source searches again after 10 to 30 s.
    assert 88 // 30 <= result["counters"]["renewals"] <= 88 // 10 + 1


def test_etx_needs_fewer_frames_than_aodv_on_random_networks():
    def frames_per_packet(protocol, run):
        network = {"nodes": 20, "width": 700, "height": 500, "maxSpeed": 0, "flows": 4}
        result = simulate(protocol=protocol, fading=1, duration=80, RngRun=run, **network)
        return result["frames_tx"] / result["delivered"]

    ratios = [frames_per_packet("etx", run) / frames_per_packet("aodv", run) for run in range(1, 5)]
    assert statistics.geometric_mean(ratios) < 1


@pytest.mark.parametrize(("mode", "warnings"), [("active", 1), ("always", 0)])
def test_hellos_that_rivals_do_not_send_get_a_warning(mode, warnings):
    setting = f"--ns3::multipath::RoutingProtocol::HelloMode={mode}"
    done = call(setting, protocol="etx", nodes=5, duration=2)
    assert done.stderr.count("etx makes every node send HELLOs") == warnings


def constant_flow(number, source, sink, interval_s, start_s):
    return f"""
        set udp_({number}) [new Agent/UDP]
        $ns_ attach-agent $node_({source}) $udp_({number})
        set null_({number}) [new Agent/Null]
        $ns_ attach-agent $node_({sink}) $null_({number})
        set cbr_({number}) [new Application/Traffic/CBR]
        $cbr_({number}) set packetSize_ 512
        $cbr_({number}) set interval_ {interval_s}
        $cbr_({number}) attach-agent $udp_({number})
        $ns_ connect $udp_({number}) $null_({number})
        $ns_ at {start_s} "$cbr_({number}) start"
    """


@pytest.mark.parametrize("busy", [1, 2])
def test_q_routing_learns_to_leave_a_congested_relay(tmp_path, busy):
    # From 0 to 3, nodes 1 and 2 are equally good. From 10 s on, one of them offers node 4 more
    # than the channel can carry, so its queue is always long.
    positions = [(0, 130), (160, 260), (160, 0), (320, 130), (160, 400 if busy == 1 else -140)]
    traffic = tmp_path / "traffic.tcl"
    traffic.write_text(constant_flow(0, 0, 3, 0.1, 1) + constant_flow(1, busy, 4, 0.003, 10))
    log = tmp_path / "packets.csv"
    trace = place(tmp_path, positions)
    simulate(protocol="q-routing", mobilityTrace=trace, traffic=traffic, packets=log, duration=25)
    packets = [row for row in read_packets(log) if row["flow"] == 0]

    def share_through_busy(start_s, end_s):
        paths = [row["path"] for row in packets if start_s < row["sent_s"] < end_s]
        return statistics.mean(busy in path for path in paths)

    assert share_through_busy(1, 10) > 0.2
    # One packet in twenty explores, and half of those take the busy relay.
    assert share_through_busy(15, 24) < 0.1


MOVING = {"nodes": 25, "width": 800, "height": 500, "flows": 5, "maxSpeed": 15, "duration": 40}


def test_the_port_of_q_routing_gives_the_same_json():
    ours = without_names("q-routing", **MOVING)
    assert without_names(EXAMPLES / "q-routing.py", **MOVING) == ours
    assert all(count > 0 for count in ours["counters"].values())


def test_the_port_of_trust_gives_the_same_json():
    ours = without_names("trust", greyholes=3, blackholes=2, **MOVING)
    assert without_names(EXAMPLES / "trust.py", greyholes=3, blackholes=2, **MOVING) == ours
    assert ours["shunned"]["attackers"] > 0
