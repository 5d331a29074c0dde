"""The ways that packets really take, while three sources share a destination."""

import itertools

import pytest
from scenario_program import place, simulate

SOURCES, DESTINATION = [0, 1, 2], 3
# The sources are three or four hops from the destination, across a mesh with many crossings.
MESH = [
    *[(0, 100), (0, 250), (0, 400), (620, 250)],
    *[(x + 7 * row, 70 + 90 * row) for x in (150, 300, 450) for row in range(5)],
]


def run(folder, protocol, words, orders, duration):
    result = simulate(
        *words,
        protocol=protocol,
        mobilityTrace=place(folder, MESH, *orders),
        flowList=",".join(f"{source}:{DESTINATION}" for source in SOURCES),
        batteries=",".join(str(1000 + 37 * node % 200) for node in range(len(MESH))),
        duration=duration,
        sampleInterval=1,
        map="true",
    )
    frames = [frame for frame in result["map"]["frames"] if frame["time_s"] > 22]
    return result["discoveries"], [path for frame in frames for path in frame["paths"]]


def assert_disjoint(paths):
    """Returns the number of different ways of each source."""
    counts = []
    for source in SOURCES:
        ways = {tuple(path[1:-1]) for path in paths if path[0] == source}
        for one, other in itertools.combinations(ways, 2):
            assert not set(one) & set(other), (source, one, other)
        counts.append(len(ways))
    return counts


@pytest.mark.parametrize(
    ("protocol", "words"),
    [
        ("mep-aodv", []),
        (
            "aomdv",
            [
                "--ns3::multipath::Aomdv::Disjoint=node",
                "--ns3::multipath::Aomdv::PathUse=round-robin",
            ],
        ),
    ],
)
def test_ways_used_at_the_same_time_share_no_relay(tmp_path, protocol, words):
    runs = [run(tmp_path, protocol, [*words, f"--RngRun={seed}"], [], 30) for seed in (1, 2, 3)]
    counts = [count for _, paths in runs for count in assert_disjoint(paths)]
    # A flood does not always find a second way, but without any this would show nothing.
    assert max(counts) >= 2


@pytest.mark.parametrize("protocol", ["aodvm", "aodvme-plus", "st-aodv"])
def test_a_spare_shares_no_relay_with_the_way_it_replaces(tmp_path, protocol):
    failovers = 0
    for seed, source in itertools.product([1, 2, 3], SOURCES):
        words = [f"--RngRun={seed}"]
        discoveries, paths = run(tmp_path, protocol, words, [], 30)
        relay = [path for path in paths if path[0] == source][-1][-2]
        again, paths = run(tmp_path, protocol, words, [(30, relay, 5000, 5000, 1e5)], 36)
        # Ways from different discoveries may of course overlap.
        if again == discoveries:
            assert assert_disjoint(paths)[source] >= 2
            failovers += 1
    assert failovers > 0
