"""Held paths, failovers and salvage, on a diamond and counted again from captures."""

import pytest
from scenario_program import (
    DIAMOND,
    NO_HELLO,
    STOCK_PROTOCOLS,
    mac_address,
    place,
    read_capture,
    read_packets,
    simulate,
)

SHARED = "--ns3::multipath::RoutingProtocol"
# Nodes 0 to 3 are the diamond, and 4 reaches it only through 0.
WITH_TAIL = [*DIAMOND, (-200, 150)]
MOVING = {"protocol": "aomdv", "nodes": 24, "width": 900, "height": 400}
MOVING |= {"minSpeed": 20, "maxSpeed": 30, "flowList": "0:1@1", "rate": 5}


def run(folder, leaving=(), protocol="aomdv", source=0, **flags):
    """40 packets for node 3. Each of `leaving` is (time, whether it is the relay in use)."""
    flags |= {"protocol": protocol, "flowList": f"{source}:3@1", "duration": 11}
    flags |= {"packets": folder / "packets.csv"}
    words = [NO_HELLO, f"{SHARED}::SparePathLifetime=60s"]
    result = simulate(*words, **flags, mobilityTrace=place(folder, WITH_TAIL))
    if leaving:
        used = read_packets(flags["packets"])[10]["path"][-2]
        orders = [(time, used if is_used else 3 - used, 0, 5000, 1e9) for time, is_used in leaving]
        result = simulate(*words, **flags, mobilityTrace=place(folder, WITH_TAIL, *orders))
    return result


def counts(result):
    return [result["paths"][key] for key in ["failovers", "failovers_delivering", "salvaged"]]


def test_source_holds_both_paths_of_a_diamond(tmp_path):
    result = run(tmp_path)
    # The first packet leaves when the first path is there.
    assert result["paths"]["held_mean"] == (1 + 39 * 2) / 40
    assert counts(result) == [0, 0, 0]


def test_spare_delivers_when_the_relay_leaves(tmp_path):
    result = run(tmp_path, [(5.9, True)])
    assert (counts(result), result["delivered"]) == ([1, 1, 0], 40)
    # The packet of 6 s finds the break, and has left while there were two.
    assert result["paths"]["held_mean"] == (1 + 20 * 2 + 19) / 40


def test_spare_that_is_gone_too_does_not_deliver(tmp_path):
    assert counts(run(tmp_path, [(5.9, True), (5, False)])) == [1, 0, 0]


def test_relay_salvages_without_a_failover_at_the_source(tmp_path):
    result = run(tmp_path, [(5.9, True)], source=4)
    assert (counts(result), result["delivered"]) == ([0, 0, 1], 40)


def test_single_path_protocol_has_no_spare(tmp_path):
    result = run(tmp_path, [(5.9, True)], protocol="aodv")
    assert (result["paths"]["held_mean"], counts(result)) == (1, [0, 0, 0])


def test_paths_of_one_flow_and_under_tcp_are_seen(tmp_path):
    assert run(tmp_path, protocol="mep-aodv")["paths"]["held_mean"] > 1.9
    assert counts(run(tmp_path, [(5.9, True)], transport="tcp"))[:2] == [1, 1]


@pytest.mark.parametrize("protocol", STOCK_PROTOCOLS)
def test_protocols_of_ns3_show_no_paths(protocol):
    assert simulate(protocol=protocol, nodes=2, duration=1)["paths"] is None


def read_udp(path):
    """(time, sender, receiver, port, frame) for each UDP frame. A frame has IP at byte 32."""
    return [
        (time, frame[10:16], frame[4:10], int.from_bytes(frame[54:56], "big"), frame)
        for time, frame in read_capture(path)
        if len(frame) > 60 and frame[30:32] == b"\x08\x00"
    ]


def test_counts_agree_with_captures_of_a_moving_network(tmp_path):
    result = simulate(
        *[NO_HELLO, f"{SHARED}::DeliverDirectly=false"],
        **{**MOVING, "duration": 150},
        **{"pcap": tmp_path / "run", "packets": tmp_path / "packets.csv"},
    )
    # A salvaged packet is one whose IP identification a relay has sent to two neighbours.
    salvaged = set()
    for relay in range(2, MOVING["nodes"]):
        first_try = {}
        for _, sender, receiver, port, frame in read_udp(tmp_path / f"run-{relay}-0.pcap"):
            is_its_data = (sender, port) == (mac_address(relay), 9)
            if is_its_data and first_try.setdefault(frame[36:38], receiver) != receiver:
                salvaged.add(frame[36:38])

    # In a failover the source turns to another neighbour with no RREQ of its own in between, after
    # a RERR from the old one or with the very packet that the old one did not take.
    rows = read_packets(tmp_path / "packets.csv")
    failovers, in_use, last_packet, is_refused = [], None, None, False
    for _, sender, receiver, port, frame in read_udp(tmp_path / "run-0-0.pcap"):
        if (sender, port) == (mac_address(0), 9):
            packet = int.from_bytes(frame[36:38], "big")
            if receiver != in_use:
                is_failover = in_use is not None and (is_refused or packet == last_packet)
                has_delivered = []
                failovers += [has_delivered] * is_failover
            row = rows[packet]
            if row["outcome"] == "delivered" and mac_address(row["path"][1]) == receiver:
                has_delivered.append(packet)
            in_use, last_packet, is_refused = receiver, packet, False
        elif (sender, port, frame[60]) == (mac_address(0), 654, 1):
            in_use = None
        elif (sender, port, frame[60]) == (in_use, 654, 3):
            is_refused = True

    # A capture misses a packet that is taken back before it is sent, and a spare that is lost
    # before it is tried.
    seen = [len(failovers), sum(map(bool, failovers)), len(salvaged)]
    assert min(seen) >= 3
    assert counts(result) == pytest.approx(seen, abs=1)


def test_held_paths_agree_with_the_replies_in_a_capture(tmp_path):
    result = simulate(
        *[NO_HELLO, f"{SHARED}::DeliverDirectly=false", f"{SHARED}::SparePathLifetime=200s"],
        f"{SHARED}::DestinationOnly=true",
        # With these the source keeps every path that it is offered.
        *[f"--ns3::multipath::Aomdv::{limit}=16" for limit in ["MaxPaths", "MaxExtraHops"]],
        **{**MOVING, "duration": 80, "pcap": tmp_path / "run"},
    )
    # A RREP adds a path, and a RERR or a packet that must go another way takes one.
    held, number, last, at_departure = set(), None, (None, None), {}
    for _, sender, receiver, port, frame in read_udp(tmp_path / "run-0-0.pcap"):
        if (sender, port) == (mac_address(0), 9):
            if frame[36:38] == last[0] and receiver != last[1]:
                held.discard(last[1])
            at_departure.setdefault(frame[36:38], len(held))
            last = frame[36:38], receiver
        elif (receiver, port, frame[60]) == (mac_address(0), 654, 2):
            # A new sequence number of the sink ends the older paths.
            held, number = {sender, *(held if frame[68:72] == number else [])}, frame[68:72]
        elif (port, frame[60]) == (654, 3) and receiver in [mac_address(0), b"\xff" * 6]:
            held.discard(sender)
    seen = sum(at_departure.values()) / len(at_departure)
    assert seen > 1.2
    assert result["paths"]["held_mean"] == pytest.approx(seen, rel=0.03)
