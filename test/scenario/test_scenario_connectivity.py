"""Connected packets, service, stretch and the series, on paper and counted again from --packets."""

import math
import random
from collections import Counter

import pytest
from scenario_program import (
    NO_HELLO,
    STOCK_PROTOCOLS,
    call,
    chain,
    place,
    read_packets,
    simulate,
    switch,
)


@pytest.mark.parametrize("protocol", ["aomdv", *STOCK_PROTOCOLS])
def test_packets_are_connected_until_the_sink_leaves_the_range(tmp_path, protocol):
    # It passes 250 m at 10 s, after the packets of 1.1 to 9.85 s. The dead source changes nothing.
    trace = place(tmp_path, chain(2), (5, 1, 900, 0, 10))
    result = simulate(
        protocol=protocol, mobilityTrace=trace, flowList="0:1@1.1", duration=16, batteries="0.01,9"
    )
    assert result["nodes"][0]["died_s"] < 10
    assert (result["sent"], result["connected"], result["flows"][0]["connected"]) == (60, 36, 36)


def test_heights_and_switches_count(tmp_path):
    # The relay is off for 2 s, and from 7 s on it is 283 m from both ends.
    trace = switch(place(tmp_path, chain(3)), (3, 1, "OFF"), (5, 1, "ON"))
    with trace.open("a") as file:
        file.write('$ns_ at 7 "$node_(1) set Z_ 200"\n')
    result = simulate(mobilityTrace=trace, flowList="0:2@1", duration=9, rangeAtAnyHeight="true")
    assert (result["sent"], result["connected"]) == (32, 16)


@pytest.mark.parametrize("protocol", ["aodv", "ns3-olsr"])
def test_service_ends_with_the_relay_but_not_with_a_partition(tmp_path, protocol):
    flags = {"protocol": protocol, "flowList": "0:2@20.5", "rate": 1, "duration": 150}
    flags |= {"txPower": 0.1, "rxPower": 0.1, "idlePower": 0.1, "sampleInterval": 50}
    # The relay's 10 J last 100 s. The seventh loss among 60 packets is that of 106.5 s.
    dying = simulate(**flags, mobilityTrace=place(tmp_path, chain(3)), batteries="99,10,99")
    assert dying["service_s"] == 106.5
    assert dying["series"]["sent"] == [0, 30, 80, 130]
    assert dying["series"]["delivered"] == [0, 30, 80, 80]
    assert dying["connected_lost"] == 50 - dying["in_flight"]
    parted = simulate(
        **flags, mobilityTrace=switch(place(tmp_path, chain(3)), (100, 1, "OFF")), batteries=99
    )
    assert (parted["service_s"], parted["connected"], parted["connected_lost"]) == (None, 80, 0)


def test_stretch_of_a_path_that_has_become_too_long(tmp_path):
    # At 6 s the sink jumps next to the source, which does not notice.
    trace = place(tmp_path, chain(3), (6, 2, 100, 100, 1e9))
    result = simulate(
        "--ns3::aodv::RoutingProtocol::EnableHello=false",
        **{"protocol": "ns3-aodv", "mobilityTrace": trace, "flowList": "0:2@1.1", "duration": 8},
    )
    assert (result["delivered"], result["hops_mean"]) == (28, 2)
    assert result["stretch_mean"] == pytest.approx((20 * 1 + 8 * 2) / 28)


def test_rows_say_where_each_packet_ended(tmp_path):
    # The sink is gone for the second packet, and the source is off for the third.
    trace = switch(place(tmp_path, chain(3), (1.5, 2, 900, 0, 1e9)), (2.9, 0, "OFF"))
    flags = {"protocol": "aodv", "mobilityTrace": trace, "flowList": "0:2@1", "rate": 1}
    result = simulate(NO_HELLO, **flags, duration=3.5, packets=tmp_path / "packets.csv")
    rows = read_packets(tmp_path / "packets.csv")
    assert [
        (row["sent_s"], row["outcome"], row["node"], row["fewest_hops"], row["path"])
        for row in rows
    ] == [
        (1, "delivered", 2, 2, [0, 1, 2]),
        (2, "link_broken", 1, None, [0, 1]),
        (3, "interface_down", 0, None, [0]),
    ]
    assert rows[0]["ended_s"] == pytest.approx(1 + result["delay_mean_s"])
    assert 2.01 < rows[1]["ended_s"] < 2.9 and rows[2]["ended_s"] == 3
    assert result == simulate(NO_HELLO, **flags, duration=3.5)


def test_check_writes_no_packet_file(tmp_path):
    assert call("--check", nodes=2, packets=tmp_path / "packets.csv").returncode == 0
    assert list(tmp_path.iterdir()) == []


NODES, DURATION_S, LEG_S = 14, 80, 10
OFF_S = {5: (20, 45), 8: (50, 60)}


def wander(folder):
    """A file in BonnMotion's format, and each node's waypoints in three dimensions."""
    draw = random.Random(4).uniform
    tracks = [
        [(draw(0, 1000), draw(0, 300), draw(0, 80)) for _ in range(DURATION_S // LEG_S + 2)]
        for _ in range(NODES)
    ]
    lines = [
        " ".join(f"{LEG_S * leg} {x} {y} {z}" for leg, (x, y, z) in enumerate(track))
        for track in tracks
    ]
    (folder / "run.movements").write_text("\n".join(["#3D", *lines]))
    (folder / "activity.tcl").write_text(
        "".join(
            f'$ns_ at {off} "$g({node}) stop"\n$ns_ at {on} "$g({node}) start"\n'
            for node, (off, on) in OFF_S.items()
        )
    )
    return {"mobilityTrace": folder / "run.movements", "activity": folder / "activity.tcl"}, tracks


def fewest_hops(tracks, time_s, source, destination):
    leg, part = divmod(time_s / LEG_S, 1)
    places = {
        node: [a + part * (b - a) for a, b in zip(*track[int(leg) : int(leg) + 2], strict=True)]
        for node, track in enumerate(tracks)
        if node not in OFF_S or not OFF_S[node][0] <= time_s < OFF_S[node][1]
    }
    reached = {source} & set(places)
    for hops in range(NODES):
        if destination in reached:
            return hops
        reached = {
            a for a in places if any(math.dist(places[a], places[b]) <= 250 for b in reached)
        }
    return None


def service_s(rows):
    connected = [row for row in rows if row["fewest_hops"]]
    times = [round(row["sent_s"] * 1e9) for row in connected]
    lost = [row["outcome"] not in ["delivered", "in_flight"] for row in connected]
    window = 60 * 10**9
    for now in sorted({window, *times, *(time + window for time in times)}):
        inside = [one for time, one in zip(times, lost, strict=True) if now - window < time <= now]
        if window <= now <= DURATION_S * 1e9 and 10 * sum(inside) > len(inside):
            return now / 1e9
    return None


@pytest.mark.parametrize(
    ("protocol", "words"),
    [
        ("aomdv", "--rate=3"),
        ("aomdv", "--rate=3 --fading=3"),
        ("ns3-aodv", "--rate=3"),
        ("ns3-dsr", "--rate=2"),
        ("aodv", "--transport=tcp --packetSize=2000 --ns3::TcpSocket::SndBufSize=2000"),
    ],
)
def test_result_equals_a_separate_count_on_a_moving_network(tmp_path, protocol, words):
    files, tracks = wander(tmp_path)
    result = simulate(
        *words.split(),
        **files,
        **{"protocol": protocol, "flowList": "0:1,2:3,4:5", "duration": DURATION_S},
        **{"rangeAtAnyHeight": "true", "endBattery": 1, "packets": tmp_path / "packets.csv"},
    )
    rows = read_packets(tmp_path / "packets.csv")
    for number, flow in enumerate(result["flows"]):
        own = [row for row in rows if row["flow"] == number]
        ends = flow["source"], flow["destination"]
        hops = [fewest_hops(tracks, row["sent_s"], *ends) for row in own]
        assert hops == [row["fewest_hops"] for row in own]
        assert (flow["sent"], flow["connected"]) == (len(own), len(own) - hops.count(None))
        outcomes = Counter(row["outcome"] for row in own)
        del outcomes["in_flight"]
        assert outcomes == Counter(flow["drops"], delivered=flow["delivered"])
        assert all((row["path"][0], row["path"][-1]) == (ends[0], row["node"]) for row in own)

    connected = [row for row in rows if row["fewest_hops"]]
    arrived = [row for row in rows if row["outcome"] == "delivered"]
    assert 0 < len(connected) == result["connected"] < result["sent"]
    assert result["connected_lost"] == sum(row["outcome"] in result["drops"] for row in connected)
    assert result["in_flight"] == sum(row["ended_s"] is None for row in rows)
    stretches = [
        (len(row["path"]) - 1) / row["fewest_hops"] for row in arrived if row["fewest_hops"]
    ]
    assert result["stretch_mean"] == pytest.approx(sum(stretches) / len(stretches))
    delays = [row["ended_s"] - row["sent_s"] for row in arrived]
    assert result["delay_mean_s"] == pytest.approx(sum(delays) / len(delays))
    assert result["service_s"] == service_s(rows)
    for key, counted in [("sent", rows), ("delivered", arrived)]:
        totals = [
            sum(row["sent_s"] < time for row in counted) for time in result["series"]["time_s"]
        ]
        assert result["series"][key] == totals
