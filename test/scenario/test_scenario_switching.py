"""Nodes that switch off and on, by a movement file or by SUMO's activity file."""

import random

import pytest
from scenario_program import PROTOCOLS, chain, place, refusal, simulate, switch, warnings


def activity(folder, *lines):
    """Each line is (time, node, "start" or "stop")."""
    path = folder / "activity.tcl"
    path.write_text("".join('$ns_ at {} "$g({}) {}"; # SUMO-ID: car\n'.format(*i) for i in lines))
    return path


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_relay_carries_nothing_while_off_and_works_again(tmp_path, protocol):
    # The flows run from 1 s and from 60 s; the relay is there from 10 s to 20 s and from 30 s.
    trace = switch(place(tmp_path, chain(3)), (10, 1, "ON"), (20, 1, "OFF"), (30, 1, "ON"))
    result = simulate(
        "--map",
        **{"protocol": protocol, "mobilityTrace": trace, "flowList": "0:2@1,2:0@60", "rate": 1},
        **{"duration": 75, "sampleInterval": 5, "idlePower": 1, "txPower": 1, "rxPower": 1},
        batteries=100,
    )
    assert [node["used_j"] for node in result["nodes"]] == pytest.approx([75, 55, 75], abs=0.01)
    arrivals = [frame["time_s"] for frame in result["map"]["frames"] if frame["paths"]]
    assert [time for time in arrivals if time < 10 or 22 < time < 30] == []
    assert result["flows"][1]["delivered"] >= 12


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_books_balance_when_busy_nodes_flicker_and_die(tmp_path, protocol):
    draw = random.Random(1)
    lines = [
        (time, node, ["stop", "start", "start"][index % 3])
        for node in range(10)
        for index, time in enumerate(sorted(draw.uniform(1, 12) for _ in range(15)))
    ]
    flags = {"protocol": protocol, "nodes": 10, "width": 600, "height": 300, "duration": 12}
    flags |= {"flows": 6, "rate": 80, "batteryMin": 0.01, "batteryMax": 0.3, "maxSpeed": 20}
    result = simulate(**flags, activity=activity(tmp_path, *lines))
    assert min(result["delivered"], result["drops"]["interface_down"]) > 0
    assert result["death_times_s"]
    for node in result["nodes"]:
        assert (node["used_j"] == node["initial_j"]) == (node["died_s"] is not None)
    stock = simulate(**flags, activity=activity(tmp_path, *lines), channel="stock")
    assert {**result, "channel": "stock"} == stock


@pytest.mark.parametrize("protocol", ["aodv", "ns3-aodv", "ns3-dsr"])
def test_source_that_is_off_loses_its_packets_and_sends_no_frames(tmp_path, protocol):
    trace = switch(place(tmp_path, chain(2)), (2.9, 0, "ON"))
    flags = {"protocol": protocol, "mobilityTrace": trace, "flowList": "0:1@1"}
    assert simulate(**flags, duration=2.8)["nodes"][0]["used_j"] == 0
    result = simulate(**flags, duration=8)
    assert (result["delivered"], result["drops"]) == (20, {"interface_down": 8})


def test_dead_node_stays_off(tmp_path):
    trace = switch(place(tmp_path, chain(2)), (2, 1, "OFF"), (3, 1, "ON"))
    result = simulate(
        mobilityTrace=trace, flowList="0:1@4", duration=8, batteries="9,1", idlePower=1
    )
    assert (result["delivered"], result["nodes"][1]["died_s"]) == (0, pytest.approx(1, abs=0.01))


def test_activity_is_read_as_sumo_writes_it(tmp_path):
    # The stop at 0 marks a vehicle that was still under way when SUMO ended.
    lines = [(0.0, 0, "start"), (0, 0, "stop"), (2.0, 1, "start"), (5.0, 1, "stop")]
    lines += [(7.0, 2, "start"), (0, 2, "stop")]
    flags = {"nodes": 4, "activity": activity(tmp_path, *lines)}
    result = simulate(**flags, flows=0, duration=10, idlePower=1, batteries=100)
    assert [node["used_j"] for node in result["nodes"]] == pytest.approx([10, 3, 3, 10])
    unnamed, random_flows = warnings(**flags)
    assert "does not name 1 of the 4 nodes" in unnamed
    assert "random flows also join nodes that are switched off" in random_flows


def test_run_before_the_first_departure_gets_a_warning(tmp_path):
    path = activity(tmp_path, (21600, 0, "start"), (21700, 1, "start"))
    [warning] = warnings(nodes=2, activity=path, flows=0)
    assert "every node is switched off" in warning


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([(1, 0, "start"), (1, 2, "start")], "activity.tcl:2: there is no node 2"),
        ([(1, 0, "pause")], "activity.tcl:1: expected $ns_ at TIME"),
        ([], "no node starts or stops"),
    ],
)
def test_bad_activity_file_is_refused(tmp_path, lines, cause):
    assert cause in refusal(nodes=2, activity=activity(tmp_path, *lines))
