"""Figures and LaTeX tables, as a journal gets them."""

import itertools
import math
import re
import subprocess
from xml.etree import ElementTree

import pytest
from lab_bench import DYING, SMALL, claim, needs
from pytest import approx

SVG = "{http://www.w3.org/2000/svg}"
DELAY = '[[figure]]\nmetric = "delay"\nx = "nodes"\n'
VARIANTS = """protocols = ["aodv", {name = "aomr-lm", label = "α = 0.3", Alpha = 0.3},
    {name = "aomr-lm", Alpha = 0.6}]
runs = 2
[sweep]
nodes = [30, 50]
"""
AWKWARD = r"""50% & $5 #1 a_b ^ ~ {x} \input{y} <|> "q" -- é ł ą α Δ ± ≥ Ж 中"""
CROWDED = f"""protocols = ["aodv", "aomdv", "aomr-lm", "aodvme-plus", "ns3-olsr", "my-own",
    {", ".join(f'{{name = "aomr-lm", Alpha = 0.{n}}}' for n in range(1, 5))},
    {{name = "aodv", label = '[*] {AWKWARD}', flows = 2}}]
runs = 2
scenario.batteryMin = 1
sweep.maxSpeed = [0.125, 0.25, 100]
figure = [
    {{metric = ["control_per_delivered", "lifetime"], x = "maxSpeed"}},
    {{metric = "nrl", x = "maxSpeed", width_mm = 40, height_mm = 30, title = "{"W" * 60}"}},
    {{metric = "lifetime", x = "protocol", at.maxSpeed = 100}},
    {{metric = "lifetime", x = "exhausted", at.maxSpeed = 100}},
]
[[claim]]
says = '{AWKWARD}'
metric = "delay"
protocol = "aomdv"
against = "aodv"
expect = "higher"
"""


def drawing(bench, name):
    return ElementTree.parse(bench.out / f"figures/{name}.svg").getroot()


def words(bench, name):
    return [text.text for text in drawing(bench, name).iter(f"{SVG}text")]


def names(bench):
    return {path.stem for path in (bench.out / "figures").glob("*.svg")}


def output(*command, **keywords):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **keywords)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout[-2000:]
    return done.stdout


def test_variants_are_series_in_figures_differences_and_claims(bench):
    says = 'says = "x"\nmetric = "control"\nprotocol = "α = 0.3"\nexpect = "lower"\n'
    bench.write(VARIANTS + f'[[claim]]\n{says}against = "AOMR-LM (Alpha = 0.6)"\n')
    bench.run()
    assert {"AODV", "α = 0.3", "AOMR-LM (Alpha = 0.6)"} <= set(words(bench, "delay-by-nodes"))
    # The mock sends 10 control messages more for each unit of Alpha.
    (verdict,) = bench.rows("verdicts.csv")
    assert (verdict["verdict"], verdict["difference"]) == ("reproduced", "-3")
    assert "α = 0.3" in {row["against"] for row in bench.rows("differences.csv")}

    bench.write(VARIANTS + f'[[claim]]\n{says}against = "aomr-lm"\n')
    assert "one of the labels" in bench.run(status=2).stderr


def test_a_figure_may_show_some_protocols_and_its_partner_over_time_follows(bench):
    figure = '[[figure]]\nmetric = "alive"\nx = "time"\nprotocols = ["aomr-lm", "AODV"]\n'
    bench.write(DYING + figure + '[quick]\nprotocols = ["aomdv"]\n')
    bench.run()
    for name, shown in [
        ("alive", ["aomr-lm", "aodv"]),
        ("delivery", ["aomr-lm", "aodv"]),
        ("energy", ["aodv", "aomdv", "aomr-lm"]),
    ]:
        rows = bench.rows(f"figures/{name}-over-time.csv")
        assert list(dict.fromkeys(row["series"] for row in rows)) == shown
    # Only aodv's node dies within the run.
    rows = bench.rows("figures/alive-over-time.csv")
    assert [row["mean"] for row in rows] == ["90", "90", "90", "90", "89", "89"]
    assert "none of its protocols was run" in bench.run("--quick").stderr


def test_a_protocol_that_the_lab_has_never_seen_is_labelled_by_its_type(bench):
    bench.write('protocols = ["my-own", {name = "my-own", flows = 2}]\nruns = 1\n')
    bench.run()
    assert {"My-Own", "My-Own (flows = 2)"} <= set(words(bench, "delay"))
    assert [row["protocol"] for row in bench.rows()] == ["my-own", "my-own (flows = 2)"]


def test_each_swept_flag_gets_figures_and_empty_ones_are_left_out(bench):
    bench.write(SMALL + 'maxSpeed = [1, 2]\n[[figure]]\nmetric = "lifetime"\nx = "exhausted"\n')
    assert "is left out: too few nodes die" in bench.run("--runs=1").stderr
    assert {"throughput-by-nodes-maxspeed-1", "throughput-by-maxspeed-nodes-50"} <= names(bench)
    assert not [name for name in names(bench) if re.match("alive|lifetime", name)]


def test_ticks_fall_on_swept_values_and_intervals_stop_at_what_is_possible(bench):
    bench.write('protocols = ["my-own"]\nruns = 2\nsweep.HelloInterval = ["300ms", "1s", "1.7s"]')
    bench.run()
    # 76 and 82 are delivered: 79 ± 38.1.
    row = bench.rows("figures/delivery-by-hellointerval.csv")[0]
    assert (float(row["low"]), row["high"]) == (approx(40.88, abs=0.01), "100")
    shown = words(bench, "delivery-by-hellointerval")
    assert shown[-5:] == ["100", "0.3", "1", "1.7", "HelloInterval (s)"]


def test_title_labels_range_and_size_can_be_set_or_left_out(bench):
    own = 'x_label = false\ny_label = "Wait"\ny_range = [0, 24]\nwidth_mm = 127\nheight_mm = 50.8\n'
    bench.write(SMALL + DELAY + own + "[all_figures]\ntitle = false\n")
    assert "means outside its y_range: 2" in bench.run().stderr
    figure = drawing(bench, "delay-by-nodes")
    assert (figure.get("width"), figure.get("height")) == ("360.00pt", "144.00pt")
    shown = words(bench, "delay-by-nodes")
    assert shown == ["AOMDV", "Wait", "0", "5", "10", "15", "20", "30", "50"]
    heights = [y for path in figure.iter(f"{SVG}path") for y in path.get("d").split()[1::2]]
    assert all(0 < float(y.rstrip("z")) < 144 for y in heights)
    assert words(bench, "energy-by-nodes")[0] == "AOMDV"
    bench.run("--runs=2")
    assert words(bench, "energy-by-nodes")[0] == "AOMDV"
    assert "For your caption: Energy by nodes; 2 runs, 95% intervals; reduced." in bench.text()


@pytest.mark.parametrize("look", ["", "[all_figures]\ntitle = false\n"])
def test_a_protocol_without_a_line_is_in_the_notes_and_not_in_the_legend(bench, look):
    bench.write(SMALL + look)
    bench.run(MOCK_SILENT="aomdv")
    shown = words(bench, "delay-by-nodes")
    assert ("AOMR-LM" in shown, "AOMDV" in shown) == (True, False)
    assert ("no value for AOMDV" in " ".join(shown)) == (not look)
    assert "no value for AOMDV" in bench.text("study-1")


@pytest.mark.parametrize("protocol", ["aomr-lm", "my-own"])
def test_a_protocol_looks_the_same_in_every_campaign(bench, protocol):
    def last_marker(others):
        bench.write(f'protocols = [{others}"{protocol}"]\nruns = 1\n')
        bench.run()
        paths = list(drawing(bench, "delay").iter(f"{SVG}path"))
        marker = [path for path in paths if path.get("fill")][-1]
        return marker.get("stroke"), marker.get("fill"), len(marker.get("d").split())

    assert last_marker("") == last_marker(f'"aodv", {{name = "{protocol}", flows = 2}}, ')


def cielab(colour):
    """By the CIE's formulas, for sRGB and the white D65."""
    parts = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    light = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
    rows = [(0.4339, 0.3762, 0.1899), (0.2126, 0.7152, 0.0722), (0.0177, 0.1095, 0.8728)]
    xyz = [sum(a * b for a, b in zip(row, light, strict=True)) for row in rows]
    x, y, z = (t ** (1 / 3) if t > 0.008856 else 7.787 * t + 4 / 29 for t in xyz)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


@pytest.mark.parametrize(
    ("study", "count", "least"),
    [
        ('protocols = ["aodv", "mmbcr", "thrifty"]\nsweep.maxSpeed = [1, 2]', 3, 40),
        (CROWDED, 11, 20),
    ],
    ids=["two browns", "crowded"],
)
def test_no_two_series_have_similar_colours(bench, study, count, least):
    bench.write(study)
    bench.run("--runs=1")
    paths = list(drawing(bench, "delay-by-maxspeed").iter(f"{SVG}path"))
    # There are five kinds of line, one of them solid.
    assert len({path.get("stroke-dasharray") for path in paths}) == min(count, 5)
    colours = {path.get("stroke") for path in paths if path.get("fill")}
    assert len(colours) == count
    # A distance of 2 can just be seen. The two browns were 17 apart.
    assert min(math.dist(*pair) for pair in itertools.combinations(map(cielab, colours), 2)) > least


def test_a_figure_by_protocol_can_be_sorted(bench):
    figure = '[[figure]]\nmetric = "delay"\nx = "protocol"\nsort = "descending"\n'
    start = 'protocols = ["aomdv", "aomr-lm", "aodv"]\nruns = 1\nall_figures.sort = "ascending"\n'
    bench.write(start + figure)
    bench.run()
    shown = [word for word in words(bench, "delay") if word.startswith("AO")]
    assert shown == ["AOMR-LM", "AOMDV", "AODV"]
    energy = [(row["Protocol"], row["mean"]) for row in bench.rows("figures/energy.csv")]
    assert energy == [("aodv", "1"), ("aomdv", "2"), ("aomr-lm", "3")]
    bench.write(SMALL + figure.replace("protocol", "nodes"))
    assert 'study.toml:10: `sort` needs `x = "protocol"`' in bench.run(status=2).stderr
    bench.write(SMALL + '[all_figures]\nsort = "ascending"')
    assert "`sort` in [all_figures] has no effect" in bench.run().stderr


def test_crowded_pdfs_embed_their_font_and_no_text_overlaps(bench):
    needs("pdffonts", "pdftotext")
    bench.write(CROWDED)
    printed = bench.run()
    assert "characters that the font lacks, such as 中" in printed.stderr
    assert max(map(len, printed.stdout.splitlines()[:-1])) <= 80
    pdfs = list((bench.out / "figures").glob("*.pdf"))
    assert {pdf.stem for pdf in pdfs} == names(bench)
    for pdf in pdfs:
        (font,) = output("pdffonts", pdf).splitlines()[2:]
        assert font.split()[-5:-2] == ["yes"] * 3
        page = output("pdftotext", "-bbox", pdf, "-")
        width, height = map(float, re.search(r'width="(.*?)" height="(.*?)"', page).groups())
        corners = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)"', page)
        boxes = [list(map(float, box)) for box in corners]
        assert all(min(box) >= 0 and box[2] <= width and box[3] <= height for box in boxes), pdf
        for a, b in itertools.combinations(boxes, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], pdf
    assert "Top speed (m/s), log scale" in output(
        "pdftotext", bench.out / "figures/delay-by-maxspeed.pdf", "-"
    )


def test_pdflatex_sets_every_table_and_figure_with_users_labels_as_text(bench):
    needs("pdflatex", "pdftotext")
    bench.write(CROWDED)
    bench.run()
    tables = sorted(bench.out.glob("tables/*.tex"))
    assert {"means", "differences", "losses", "verdicts", "delay"} <= {t.stem for t in tables}
    body = [rf"\input{{{path}}}" for path in tables]
    body += [rf"\includegraphics{{{path}}}" for path in bench.out.glob("figures/*.pdf")]
    (bench.folder / "thesis.tex").write_text(
        "\\documentclass{article}\\usepackage{graphicx,booktabs}\\begin{document}\n"
        + "\n\n".join(body)
        + "\n\\end{document}\n"
    )
    log = output("pdflatex", "-halt-on-error", "thesis", cwd=bench.folder, errors="replace")
    assert not re.search("Overfull|[Ww]arning", log)
    text = "".join(output("pdftotext", "-raw", bench.folder / "thesis.pdf", "-").split())
    assert r'50%&$5#1a_b^~{x}\input{y}<|>"q"--' in text
    # aodv delivers 71 and 72: 71.5 ± 6.35.
    assert "71.5±6.4" in text


@pytest.mark.parametrize("options", ["10pt", "12pt", "10pt,twocolumn"])
def test_every_table_fits_a_float_and_no_value_is_lost(bench, options):
    needs("pdflatex")
    extra = ["jitter", "nrl", "discoveries", "energy_per_delivered"]
    bench.write(
        f'protocols = ["aodv", "aomdv", "aomr-lm", {{name = "mmbcr", label = "{"W" * 50}"}}]\n'
        "runs = 3\nscenario = {batteryMin = 1, duration = 302}\nsweep.maxSpeed = [1, 5, 10]\n"
        f'[[figure]]\nmetric = {extra}\nx = "maxSpeed"\n'
        + claim("lifetime", ["aodv", "aomdv"], "higher", "percent = 5")
        * 8
    )
    bench.run("--runs=2")
    tables = sorted(bench.out.glob("tables/*.tex"))
    floats = [rf"\begin{{table}}\centering\input{{{t}}}\caption{{A.}}\end{{table}}" for t in tables]
    (bench.folder / "thesis.tex").write_text(
        rf"\documentclass[{options}]{{article}}\usepackage{{graphicx,booktabs}}\begin{{document}}"
        + "\\clearpage\n".join([*floats, "\\end{document}"])
    )
    log = output("pdflatex", "-halt-on-error", "thesis", cwd=bench.folder, errors="replace")
    assert not re.search("Overfull|too large", log)
    parts = [path.read_text() for path in tables if path.stem.startswith("differences")]
    assert all(f" of {len(parts)}." in part and "Reduced" in part for part in parts)
    # Six pairs at three points, for seven main metrics and four more.
    assert len(re.findall(r"\\pm|unknown", "".join(parts))) == 6 * 3 * 11


def test_a_file_of_the_users_that_a_report_would_replace_is_set_aside(bench):
    bench.run()
    (bench.out / ".tables").unlink()
    (bench.out / "tables/means.tex").write_text("mine")
    assert "tables/means.tex was not from the last report" in bench.run().stderr
    assert [path.read_text() for path in bench.out.glob("earlier/tables/*")] == ["mine"]
