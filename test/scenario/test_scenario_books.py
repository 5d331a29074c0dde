"""Every packet is delivered, dropped for a named cause, or found in the network at the end."""

import json
import subprocess
import sys

import pytest
from scenario_program import (
    PROGRAM,
    PROTOCOLS,
    STOCK_PROTOCOLS,
    call,
    chain,
    forwarded,
    place,
    simulate,
)

CAUSES = {
    *["no_route", "discovery_failed", "buffer_full", "buffer_timeout", "link_broken"],
    *["queue_full", "queue_timeout", "arp_queue_full", "arp_failed", "arp_refused"],
    *["node_dead", "interface_down", "ttl_expired", "routing_loop", "mac_discarded"],
    "dsr_unexplained",
}
APART = [(0, 0), (800, 0)]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_books_balance_with_overload_fast_nodes_and_deaths(protocol):
    result = simulate(
        **{"protocol": protocol, "nodes": 14, "width": 900, "height": 400, "duration": 24},
        **{"maxSpeed": 40, "flows": 8, "rate": 60, "batteryMin": 0.3, "batteryMax": 3},
    )
    assert result["delivered"] > 0
    assert result["drops"]["node_dead"] > 0
    assert set(result["drops"]) <= CAUSES
    assert sum(flow["sent"] for flow in result["flows"]) == result["sent"]
    assert sum(flow["delivered"] for flow in result["flows"]) == result["delivered"]


@pytest.mark.parametrize("protocol", ["aodv", *STOCK_PROTOCOLS])
def test_chain_counts_hops_and_relays(tmp_path, protocol):
    trace = place(tmp_path, chain(4))
    result = simulate(protocol=protocol, mobilityTrace=trace, flowList="0:3@40.1", duration=50)
    assert (result["sent"], result["delivered"], result["hops_mean"]) == (40, 40, 3)
    assert forwarded(result) == [0, 40, 40, 0]
    assert result["discoveries"] == (None if protocol in ["ns3-olsr", "ns3-dsdv", "ns3-dsr"] else 1)
    assert result["control_tx"] == sum(result["control_by_kind"].values()) > 0


@pytest.mark.parametrize(
    ("protocol", "in_flight", "drops"),
    [
        # 100 packets in 1 s. Both AODVs and DSR buffer 64, DSDV 5 for a destination, OLSR none.
        ("aodv", 64, {"buffer_full": 36}),
        ("ns3-aodv", 64, {"buffer_full": 36}),
        ("ns3-dsr", 64, {"dsr_unexplained": 36}),
        ("ns3-dsdv", 5, {"buffer_full": 95}),
        ("ns3-olsr", 0, {"no_route": 100}),
    ],
)
def test_packets_that_wait_for_a_route_are_in_flight(tmp_path, protocol, in_flight, drops):
    trace = place(tmp_path, APART)
    result = simulate(
        protocol=protocol, mobilityTrace=trace, flowList="0:1@1", rate=100, duration=2
    )
    assert (result["in_flight"], result["drops"]) == (in_flight, drops)
    assert result["delay_mean_s"] is None


def test_silent_expiry_in_the_buffer_of_dsdv_is_counted(tmp_path):
    # Packets at 1, 41 and 81 s. Each finds the one before it older than 30 s.
    trace = place(tmp_path, APART)
    result = simulate(
        protocol="ns3-dsdv", mobilityTrace=trace, flowList="0:1@1", rate=0.025, duration=90
    )
    assert (result["in_flight"], result["drops"]) == (1, {"buffer_timeout": 2})


@pytest.mark.parametrize("protocol", ["aodv", "ns3-aodv"])
def test_full_queue_is_in_flight_and_its_overflow_dropped(tmp_path, protocol):
    trace = place(tmp_path, chain(2))
    result = simulate(
        **{"protocol": protocol, "mobilityTrace": trace, "flowList": "0:1@2"},
        **{"rate": 5000, "queueLength": 20, "duration": 3},
    )
    # The frame at the head may have arrived already, and a HELLO may hold a place.
    assert 18 <= result["in_flight"] <= 20
    assert result["drops"]["queue_full"] > 4000


def test_packet_on_the_air_is_in_flight(tmp_path):
    # The last frame starts at 5 s and lasts 2.5 ms.
    trace = place(tmp_path, chain(2))
    result = simulate(protocol="aodv", mobilityTrace=trace, flowList="0:1@1", duration=5.0015)
    assert (result["sent"], result["delivered"], result["in_flight"]) == (17, 16, 1)


def test_packets_that_wait_for_arp_are_in_flight(tmp_path):
    # OLSR still trusts the neighbour that has just left. ARP holds the packets for it.
    trace = place(tmp_path, chain(2), (9.9, 1, 5000, 0, 10000))
    flags = {"protocol": "ns3-olsr", "mobilityTrace": trace, "flowList": "0:1@10", "rate": 10}
    result = simulate(**flags, duration=11)
    assert (result["in_flight"], result["drops"]) == (10, {})
    result = simulate("--ns3::ArpCache::PendingQueueSize=3", **flags, duration=11)
    assert (result["in_flight"], result["drops"]) == (3, {"arp_refused": 7})


def test_arp_asks_again_for_a_neighbour_that_has_returned(tmp_path):
    # ARP gives up after 4 s. OLSR keeps the route, and ns-3's default shuns the node for 100 s.
    trace = place(tmp_path, chain(2), (9.9, 1, 5000, 0, 1e9), (15, 1, 200, 0, 1e9))
    flags = {"protocol": "ns3-olsr", "mobilityTrace": trace, "flowList": "0:1@10", "duration": 40}
    flags |= {"rate": 4.1}
    result = simulate(**flags)
    assert "arp_refused" not in result["drops"] and result["delivered"] >= 4 * 20
    assert simulate("--ns3::ArpCache::DeadTimeout=100s", **flags)["delivered"] == 0


@pytest.mark.parametrize("protocol", ["aomdv", *STOCK_PROTOCOLS])
def test_dead_source_goes_on_losing_its_packets(tmp_path, protocol):
    trace = place(tmp_path, chain(2))
    result = simulate(
        protocol=protocol, mobilityTrace=trace, flowList="0:1@10", batteries="0.03,9", duration=40
    )
    sent_after_death = (40 - result["nodes"][0]["died_s"]) * 4
    assert result["sent"] == 120
    assert result["drops"] == {"node_dead": pytest.approx(sent_after_death, abs=1)}


def test_packet_whose_ack_is_lost_counts_once(tmp_path):
    # The sink's battery ends during its ACK for the fifth packet, so the source sends it again and
    # gives up. Only sending costs: a RREP, then 248 us for each ACK.
    trace = place(tmp_path, chain(2))
    words = ["--ns3::multipath::RoutingProtocol::HelloMode=off", "--txPower=1", "--rxPower=0"]
    flags = {"protocol": "aodv", "mobilityTrace": trace, "flowList": "0:1@1", "rate": 1}
    after_four = simulate(*words, **flags, duration=4.5)["nodes"][1]["used_j"]
    result = simulate(*words, **flags, duration=5.9, batteries=f"9,{after_four + 100e-6}")
    assert result["nodes"][1]["died_s"] == pytest.approx(5.003, abs=0.002)
    assert (result["sent"], result["delivered"], result["in_flight"]) == (5, 5, 0)
    assert result["drops"] == {}


def test_run_with_an_unexplained_loss_fails(tmp_path):
    # Nothing watches the sink's socket, which this leaves with no room for data.
    trace = place(tmp_path, chain(2))
    done = call(
        "--ns3::UdpSocket::RcvBufSize=200",
        **{"protocol": "ns3-aodv", "mobilityTrace": trace, "flowList": "0:1@2", "duration": 3},
    )
    assert (done.returncode, done.stdout) == (3, "")
    assert "do not balance: 4 sent, but 0 delivered, 0 dropped and 0 in flight" in done.stderr
    assert "last seen at node 1" in done.stderr


def peak_kib(*words):
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return json.loads(subprocess.check_output([sys.executable, "-c", measure, PROGRAM, *words]))


@pytest.mark.parametrize("protocol", ["aomr-lm", "ns3-dsdv"])
def test_memory_stays_flat_with_an_unreachable_destination(tmp_path, protocol):
    # A record kept for each of the 90,000 further packets would take over 10 MB.
    trace = place(tmp_path, [*APART, (100, 0)])
    words = [f"--protocol={protocol}", f"--mobilityTrace={trace}", "--flowList=0:1", "--rate=100"]
    assert peak_kib(*words, "--duration=1000") - peak_kib(*words, "--duration=100") < 3000
