"""Greyholes and blackholes."""

import json

import pytest
from scenario_program import (
    MODULE_PROTOCOLS,
    call,
    chain,
    place,
    read_packets,
    refusal,
    simulate,
    warnings,
)


def attackers(result):
    return {
        number: node["attacker"] for number, node in enumerate(result["nodes"]) if node["attacker"]
    }


@pytest.mark.parametrize("protocol", ["aodv", "aodvm", "ns3-aodv", "ns3-olsr"])
@pytest.mark.parametrize(("share", "greyholes", "arriving"), [(0.5, "1,2", 0.25), (0.2, "2", 0.8)])
def test_each_greyhole_drops_its_share(tmp_path, protocol, share, greyholes, arriving):
    result = simulate(
        protocol=protocol,
        mobilityTrace=place(tmp_path, chain(4)),
        flowList="0:3@15",
        rate=20,
        duration=45,
        greyholeList=greyholes,
        greyholeDrop=share,
    )
    # Of 600 packets, the share that arrives has a standard deviation below 0.018.
    assert result["delivered"] / result["sent"] == pytest.approx(arriving, abs=0.06)
    assert result["drops"]["attacker"] / result["sent"] == pytest.approx(1 - arriving, abs=0.06)
    assert attackers(result) == {int(node): "greyhole" for node in greyholes.split(",")}
    nobody = None if protocol.startswith("ns3-") else {"attackers": 0, "honest": 0}
    assert result["shunned"] == nobody


def test_a_greyhole_that_drops_all_still_keeps_its_routes_and_gets_its_own_data(tmp_path):
    log = tmp_path / "packets.csv"
    result = simulate(
        protocol="aodv",
        mobilityTrace=place(tmp_path, chain(3)),
        flowList="0:2@1,2:1@28",
        duration=30,
        greyholeList=1,
        greyholeDrop=1,
        packets=log,
    )
    through, own = result["flows"]
    assert through["drops"] == {"attacker": through["sent"]}
    assert own["delivered"] == own["sent"] == 8
    assert "rerr" not in result["control_by_kind"]
    # Nodes 0 and 1 carry data for 29 s, and node 2 for 2 s.
    assert result["control_by_kind"]["hello"] == pytest.approx(60, abs=2)
    assert {row["node"] for row in read_packets(log) if row["flow"] == 0} == {1}


def test_a_greyhole_that_drops_nothing_changes_nothing():
    network = {"protocol": "aomdv", "nodes": 20, "flows": 3, "duration": 20}
    harmless = simulate(**network, greyholes=5, greyholeDrop=0)
    for node in harmless["nodes"]:
        node["attacker"] = None
    assert harmless == simulate(**network)


@pytest.mark.parametrize("protocol", [name for name in MODULE_PROTOCOLS if name != "trust"])
def test_a_blackhole_behind_the_source_draws_the_flow(tmp_path, protocol):
    result = simulate(
        protocol=protocol,
        mobilityTrace=place(tmp_path, chain(4)),
        flowList="1:3@3",
        duration=6,
        blackholeList=0,
    )
    assert result["delivered"] == 0
    assert result["drops"]["attacker"] >= 4
    assert attackers(result) == {0: "blackhole"}


def test_tcp_cannot_open_a_connection_through_a_blackhole(tmp_path):
    trace = place(tmp_path, chain(4))
    network = {"protocol": "aomdv", "mobilityTrace": trace, "flowList": "1:3@1", "duration": 5}
    assert simulate(**network, transport="tcp")["delivered"] > 0
    assert simulate(**network, transport="tcp", blackholeList=0)["sent"] == 0


def test_random_attackers_follow_from_the_seed_alone_and_are_no_ends():
    def draw(protocol="aodv", **flags):
        result = simulate(protocol=protocol, nodes=20, flows=5, duration=0.1, **flags)
        ends = {flow[end] for flow in result["flows"] for end in ["source", "destination"]}
        assert not ends & attackers(result).keys()
        return attackers(result)

    six = draw(greyholes=6)
    assert list(six.values()) == ["greyhole"] * 6
    assert draw("ns3-olsr", greyholes=6) == six != draw(greyholes=6, RngRun=2)
    assert draw(greyholes=3).keys() < six.keys()
    mixed = draw(greyholes=4, blackholes=2)
    assert mixed.keys() == six.keys()
    assert list(mixed.values()).count("blackhole") == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"greyholeList": "3,10"}, "'10' is no node from 0 to 9"),
        ({"blackholeList": "two"}, "'two' is no node"),
        ({"greyholeList": "3", "blackholeList": "3"}, "twice"),
        ({"greyholes": 2, "greyholeList": "3"}, "give one of them"),
        ({"greyholes": 5, "blackholes": 4}, "ask for 9 nodes, but only 8"),
        ({"blackholes": 1, "protocol": "ns3-aodv"}, "greyholes work under any protocol"),
    ],
)
def test_attackers_that_cannot_be_are_refused(flags, cause):
    assert cause in refusal("--check", nodes=10, **flags)


def test_what_would_mislead_gets_a_warning():
    assert "without greyholes" in warnings(greyholeDrop=0.9)[0]
    assert "acknowledges each hop" in warnings(nodes=10, greyholes=1, protocol="ns3-dsr")[0]
    listed = json.loads(call("--settings", greyholes=2).stdout)
    assert "greyholeDrop" in json.dumps(listed)
    assert "hole" not in call("--settings").stdout
