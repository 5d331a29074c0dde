"""What a result may depend on."""

import math

import pytest
from scenario_program import STOCK_PROTOCOLS, call, simulate

SMALL = {"nodes": 15, "width": 600, "height": 600, "flows": 4, "duration": 30, "maxSpeed": 20}


def setting(result):
    return {
        "movement": [(frame["x"], frame["y"]) for frame in result["map"]["frames"]],
        "batteries": [node["initial_j"] for node in result["nodes"]],
        "flows": [(f["source"], f["destination"], f["start_s"]) for f in result["flows"]],
    }


@pytest.mark.parametrize("protocol", ["aodv", "aomdv", "aomr-lm", "ns3-aodv"])
def test_same_flags_give_the_same_bytes(protocol):
    first, second, other = (call(**SMALL, protocol=protocol, RngRun=n).stdout for n in [7, 7, 8])
    assert first == second != other


@pytest.mark.parametrize(
    "change",
    [
        *[{"protocol": protocol} for protocol in ["aodv", *STOCK_PROTOCOLS]],
        {"channel": "stock"},
        {"energyModel": "stock"},
    ],
)
def test_movement_batteries_and_flows_depend_on_the_run_number_alone(change):
    assert setting(simulate("--map", **SMALL, **change)) == setting(simulate("--map", **SMALL))


def test_run_number_changes_movement_batteries_and_flows():
    one, two = (setting(simulate("--map", **SMALL, RngRun=run)) for run in [1, 2])
    assert [key for key in one if one[key] == two[key]] == []


@pytest.mark.parametrize("protocol", ["aomr-lm", "ns3-aodv"])
def test_channels_agree(protocol):
    fast, stock = (
        simulate(**SMALL, protocol=protocol, channel=channel, batteryMin=0.02, batteryMax=0.1)
        for channel in ["fast", "stock"]
    )
    assert fast["death_times_s"]
    assert {**fast, "channel": "stock"} == stock


def test_watching_a_run_does_not_change_it(tmp_path):
    flags = {**SMALL, "batteryMin": 0.02, "batteryMax": 0.1}
    plain = simulate(**flags)
    watched = simulate("--map", **flags, sampleInterval=0.37, pcap=tmp_path / "run")
    assert [key for key in plain if plain[key] != watched[key]] == ["series"]


def test_draws_keep_to_their_bounds():
    result = simulate("--map", nodes=5, flows=20, width=300, height=100, duration=60, rate=0.1)
    assert len({(flow["source"], flow["destination"]) for flow in result["flows"]}) == 20
    assert all(flow["source"] != flow["destination"] for flow in result["flows"])
    assert all(0 <= flow["start_s"] < 15 for flow in result["flows"])
    assert all(10 <= node["initial_j"] <= 60 for node in result["nodes"])
    frames = result["map"]["frames"]
    assert all(
        min(f["x"] + f["y"]) >= 0 and max(f["x"]) <= 300 and max(f["y"]) <= 100 for f in frames
    )


def steps(**flags):
    """The metres between each node's positions one second apart."""
    frames = simulate("--map", nodes=10, flows=0, duration=60, **flags)["map"]["frames"]
    tracks = [[(frame["x"][node], frame["y"][node]) for frame in frames] for node in range(10)]
    return [list(map(math.dist, track, track[1:])) for track in tracks]


def test_random_waypoint_keeps_its_speeds_and_pauses():
    assert max(map(max, steps(maxSpeed=0))) == 0
    assert max(map(max, steps(pause=60))) == 0
    for track in steps(minSpeed=10, maxSpeed=10, pause=30, width=200, height=200):
        moving = [step for step in track if step > 0]
        # As with setdest: a pause, one trip of at most 283 m, and the next pause.
        assert moving == track[30 : 30 + len(moving)]
        assert 0 < len(moving) <= 29
        assert moving[:-1] == pytest.approx([10] * (len(moving) - 1), abs=0.15)
