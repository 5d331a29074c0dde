"""Bars, a highlighted protocol, and the energy that is left."""

import re
from xml.etree import ElementTree

import pytest
from lab_bench import DYING, SMALL, row_of
from pytest import approx

THREE = 'protocols = ["aodv", "aomdv", "aomr-lm"]\nruns = 3\nsweep.nodes = [100, 10, 20]\n'


def figure(metric, x, more=""):
    return f'[[figure]]\nmetric = "{metric}"\nx = "{x}"\n{more}\n'


def paths(bench, name):
    return list(ElementTree.parse(bench.out / f"figures/{name}.svg").iterfind(".//{*}path"))


def bars(bench, name):
    """The box of each bar and each key of the legend. Only they are pale within their outline."""
    pale = [
        p for p in paths(bench, name) if p.get("fill") not in [None, "#ffffff", p.get("stroke")]
    ]
    corners = [list(map(float, re.findall(r"[\d.]+", path.get("d")))) for path in pale]
    return [(min(c[::2]), max(c[::2]), min(c[1::2]), max(c[1::2])) for c in corners]


def test_bars_start_at_zero_and_stand_in_even_groups(bench):
    by_protocol = figure("energy", "protocol", "at.nodes = 10")
    bench.write(THREE + 'all_figures.kind = "bars"\n' + by_protocol)
    bench.run()
    boxes = sorted(bars(bench, "delay-by-nodes")[3:])
    heights = [bottom - top for _, _, top, bottom in boxes]
    # The mock's mean delay is 12 + 5p + nodes / 10 ms.
    delays = [13, 18, 23, 14, 19, 24, 22, 27, 32]
    assert [13 * height / heights[0] for height in heights] == approx(delays, abs=0.02)
    lefts = [left for left, *_ in boxes]
    assert lefts[3] - lefts[0] == approx(lefts[6] - lefts[3], abs=0.02)
    assert all(one[1] < other[0] for one, other in zip(boxes, boxes[1:], strict=False))
    lengths = [right - left for left, right, *_ in bars(bench, "energy-nodes-10")]
    assert [length / lengths[0] for length in lengths] == approx([1, 2, 3], abs=0.01)
    assert not bars(bench, "energy-over-time-nodes-20")


def test_the_highlighted_protocol_has_the_only_thick_and_solid_line(bench):
    own = figure("delay", "nodes", 'highlight = "AOMDV"')
    bench.write(THREE + 'all_figures.highlight = "aomr-lm"\n' + own)
    bench.run()
    for name, place in [("delay-by-nodes", 1), ("energy-by-nodes", 2)]:
        legend = paths(bench, name)[:3]
        widths = [float(line.get("stroke-width")) for line in legend]
        assert [width > 2 * min(widths) for width in widths] == [at == place for at in range(3)]
        dashes = [line.get("stroke-dasharray") for line in legend]
        assert (dashes[place], len(set(dashes))) == (None, 3)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('[all_figures]\nhighlight = "aomr"', 8, "the nearest is `aomr-lm`"),
        (figure("delay", "nodes", 'highlight = "aodv"'), 10, "unknown protocol of this study"),
        (figure("delay", "nodes", 'highlight = "aomdv"\nprotocols = "aomr-lm"'), 10, "one of this"),
        (figure("alive", "time", 'kind = "bars"'), 10, "bars need an `x`"),
        (figure("delay", "nodes", 'x_range = [0, 9]\nkind = "bars"'), 10, "no `x_range`"),
        (figure("delay", "nodes", 'kind = "bar"'), 10, "the nearest is `bars`"),
    ],
)
def test_a_look_that_cannot_be_drawn_is_refused(bench, text, line, words):
    bench.write(SMALL + text)
    bench.assert_refused(line, words)


def test_the_energy_left_is_a_metric_and_a_curve(bench):
    bench.write(DYING + "nodes = 10\n" + figure("energy_left", "time"))
    bench.run()
    # Each node has 10 J and uses 1 J, but for the one that dies.
    means = [row["mean"] for row in bench.rows("summary.csv") if row["metric"] == "energy_left"]
    assert list(map(float, means)) == approx([8.1, 8.1, 9])
    assert float(bench.rows()[0]["energy_left_mean_j"]) == approx(8.1)
    curve = [row["mean"] for row in bench.rows("figures/energy-left-over-time.csv")]
    assert curve[-3:] == ["10", "8.5", "7"]


def test_a_load_is_a_part_of_the_energy(bench):
    bench.run(MOCK_LOADED=".")
    rows = [row for row in bench.rows("figures/energy-by-use.csv") if row["Protocol"] == "aomdv"]
    assert float(row_of(rows, series="load")["mean"]) == approx(0.6)
    assert sum(float(row["mean"]) for row in rows) == approx(2)
    assert float(bench.rows()[0]["energy_by_use_j_load"]) == approx(0.6 * 30)
