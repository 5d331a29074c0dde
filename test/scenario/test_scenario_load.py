"""A constant load besides the radio, and flows from all nodes to one."""

import pytest
from scenario_program import NO_HELLO, chain, place, refusal, simulate, switch, warnings


@pytest.mark.parametrize("model", ["addressed", "overhearing", "stock"])
def test_load_empties_a_battery_on_time_and_stops_while_a_node_is_off(tmp_path, model):
    trace = switch(place(tmp_path, chain(3)), (2, 2, "OFF"), (8, 2, "ON"))
    flags = {"mobilityTrace": trace, "flows": 0, "duration": 10, "batteries": "600,2000,2000"}
    result = simulate(NO_HELLO, **flags, loadPower=149, idlePower=1, energyModel=model)
    assert result["death_times_s"] == pytest.approx([4])
    assert [node["used_j"] for node in result["nodes"]] == pytest.approx([600, 1500, 600])
    if model != "stock":
        loads = [node["energy_by_use_j"]["load"] for node in result["nodes"]]
        assert loads == pytest.approx([4 * 149, 10 * 149, 4 * 149])


@pytest.mark.parametrize("model", ["addressed", "overhearing", "stock"])
@pytest.mark.parametrize("watts", [0.05, 100])
def test_joules_balance_when_busy_nodes_die_of_their_load(model, watts):
    flags = {"nodes": 8, "width": 500, "height": 300, "duration": 4, "flowList": "*:0@0.5"}
    batteries = {"batteryMin": 2 * watts, "batteryMax": 6 * watts}
    result = simulate(**flags, **batteries, rate=40, loadPower=watts, energyModel=model)
    assert result["drops"]["node_dead"] > 0
    for node in result["nodes"]:
        least_j = watts * (node["died_s"] or 4)
        assert least_j < node["used_j"] <= node["initial_j"]
        if model != "stock":
            assert node["energy_by_use_j"]["load"] == pytest.approx(least_j)
            assert sum(node["energy_by_use_j"].values()) == pytest.approx(node["used_j"])


def test_load_without_batteries_is_warned_of():
    (line,) = warnings(nodes=2, loadPower=1, energyModel="none")
    assert "--loadPower=1 has no effect with --energyModel=none" in line


def test_a_star_stands_for_every_other_node():
    flags = {"nodes": 4, "width": 300, "height": 300, "duration": 5}
    assert simulate(**flags, flowList="*:1,1:0") == simulate(**flags, flowList="0:1,2:1,3:1,1:0")
    assert [flow["start_s"] for flow in simulate(**flags, flowList="*:0@2")["flows"]] == [2] * 3
    assert "'*:4' names node 4" in refusal(**flags, flowList="*:4")
    assert "'0:*' is not SOURCE:DESTINATION" in refusal(**flags, flowList="0:*")
    assert "more than the limit of 10000 flows" in refusal(nodes=6000, flowList="*:0,*:1")
