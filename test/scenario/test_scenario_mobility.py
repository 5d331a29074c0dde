"""ns-3's mobility models, and the third dimension."""

import math
import statistics

import pytest
from scenario_program import simulate

MODELS = ["random-waypoint", "steady-state", "random-walk", "gauss-markov"]


def tracks(**flags):
    """Each node's position at each whole second."""
    frames = simulate("--map", flows=0, duration=60, **flags)["map"]["frames"]
    places = (
        zip(*(frame[axis] for axis in "xyz" if axis in frame), strict=True) for frame in frames
    )
    return list(zip(*places, strict=True))


@pytest.mark.parametrize("depth", [0, 100])
@pytest.mark.parametrize("model", MODELS)
def test_nodes_keep_to_the_box_and_the_speeds(model, depth):
    nodes = tracks(
        mobility=model, nodes=20, width=300, height=200, depth=depth, minSpeed=8, maxSpeed=10
    )
    box = [300, 200, depth][: 3 if depth else 2]
    for size, values in zip(box, zip(*sum(nodes, ()), strict=True), strict=True):
        assert 0 <= min(values) < size / 4 and size * 3 / 4 < max(values) <= size
    for track in nodes:
        steps = list(map(math.dist, track, track[1:]))
        # A turn shortens a step, and the map rounds to 0.1 m.
        assert statistics.median(steps) > 7.8 and max(steps) < 10.2
        assert max(math.dist(track[0], place) for place in track) > 40
    climbs = any(len({place[2:] for place in track}) > 1 for track in nodes)
    assert climbs == (depth > 0 and model in ["random-waypoint", "gauss-markov"])


def test_steady_state_starts_at_the_mean_speed_of_the_long_run():
    # Slow trips last longer: the mean of speeds from 1 to 20 m/s becomes 19 / ln 20 = 6.3 m/s.
    nodes = tracks(
        mobility="steady-state", nodes=300, width=5000, height=5000, minSpeed=1, maxSpeed=20
    )
    assert statistics.mean(math.dist(*track[:2]) for track in nodes) == pytest.approx(6.3, abs=1)


def test_steady_state_starts_with_the_share_of_pauses_of_the_long_run():
    # A trip in a square has 0.5214 of its side on average, so trips and pauses are equally long.
    flags = {"nodes": 400, "width": 5000, "height": 5000, "minSpeed": 10, "maxSpeed": 10}
    nodes = tracks(mobility="steady-state", **flags, pause=260.7, protocol="aodv")
    assert statistics.mean(track[0] == track[1] for track in nodes) == pytest.approx(0.5, abs=0.1)


def test_attribute_reaches_the_model():
    # With Alpha 1 a node never turns.
    flags = {"mobility": "gauss-markov", "nodes": 5, "width": 1e6, "height": 1e6, "minSpeed": 5}
    straight = tracks(**flags, **{"ns3::GaussMarkovMobilityModel::Alpha": 1})
    assert [math.dist(t[0], t[-1]) for t in straight] == pytest.approx([300] * 5, abs=0.2)
    assert all(math.dist(track[0], track[-1]) < 299 for track in tracks(**flags))


@pytest.mark.parametrize("model", MODELS)
def test_movement_is_the_same_for_all_protocols_and_channels(model):
    flags = {"mobility": model, "nodes": 15, "width": 900, "height": 500, "depth": 150, "map": True}
    flags |= {"maxSpeed": 40, "flows": 3, "duration": 12, "batteryMin": 0.01, "batteryMax": 0.1}
    # ST-AODV puts positions and velocities into its choices.
    fast, stock = (simulate(**flags, protocol="st-aodv", channel=c) for c in ["fast", "stock"])
    assert fast["channel"] == "fast" and fast["delivered"] > 0
    assert {**fast, "channel": "stock"} == stock
    other = simulate(**flags, protocol="ns3-olsr")
    for ours, theirs in zip(fast["map"]["frames"], other["map"]["frames"], strict=True):
        assert [ours[axis] for axis in "xyz"] == [theirs[axis] for axis in "xyz"]


def test_range_holds_at_any_height():
    for run in range(1, 5):
        flags = {"nodes": 2, "width": 300, "height": 1, "depth": 500, "maxSpeed": 0, "RngRun": run}
        result = simulate("--map", **flags, protocol="aodv", flowList="0:1@1", duration=2)
        frame = result["map"]["frames"][0]
        distance = math.dist(*zip(frame["x"], frame["y"], frame["z"], strict=True))
        assert result["delivered"] == (4 if distance < 250 else 0)
