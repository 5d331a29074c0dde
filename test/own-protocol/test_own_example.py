"""The example in ns-3, where the build had MANET_PROTOCOLS=examples/own-protocol."""

import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scenario"))
from scenario_program import call, chain, forwarded, place, simulate


@pytest.fixture(autouse=True)
def needs_the_example():
    if '"calm"' not in call("--describe").stdout:
        pytest.skip("built without MANET_PROTOCOLS=examples/own-protocol")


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
