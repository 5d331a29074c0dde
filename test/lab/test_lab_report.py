"""Statistics, figures and verdicts, against the mock's arithmetic."""

import math
import re

from lab_bench import DYING, SMALL, claim, row_of
from pytest import approx

# Student's t for two degrees of freedom has a closed form.
T_2 = 0.95 * math.sqrt(2 / (1 - 0.95**2))
# Of three values that are 1 apart.
MARGIN = T_2 / math.sqrt(3)


def numbers(row, *columns):
    return [float(row[column]) for column in columns]


def test_means_and_paired_differences(bench):
    printed = bench.run().stdout
    # aomdv delivers 72, 74 and 76; aomr-lm 73, 76 and 79.
    mean = row_of(bench.rows("summary.csv"), nodes="30", protocol="aomdv", metric="delivery")
    assert numbers(mean, "mean", "low", "high") == approx([74, 74 - 2 * MARGIN, 74 + 2 * MARGIN])
    paired = row_of(bench.rows("differences.csv"), nodes="30", metric="delivery")
    assert (paired["protocol"], paired["against"]) == ("aomr-lm", "aomdv")
    assert numbers(paired, "difference", "low", "high") == approx([2, 2 - MARGIN, 2 + MARGIN])
    assert re.search(r"30 +AOMDV +74\.0 ± 5\.0 +7\.40 ± 0\.50 +20\.0 ± 2\.5", printed)
    assert re.search(r"30 +AOMDV .* 3002\.0 ± 2\.5 +2 ± 0\n", printed)
    assert "+2.0 ± 2.5" in bench.report()


def test_each_figure_has_its_numbers_and_units(bench):
    bench.write(SMALL.replace("nodes = [30, 50]", "maxSpeed = [1, 2.5]"))
    bench.run()
    figures = bench.out / "figures"
    names = {path.stem for path in figures.glob("*.svg")}
    assert names == {path.stem for path in figures.glob("*.csv")}
    assert {"delay-by-maxspeed", "losses-by-cause", "energy-over-time-maxspeed-2-5"} <= names
    svg = (figures / "delay-by-maxspeed.svg").read_text()
    assert "Delay (ms)" in svg
    assert "Top speed (m/s)" in svg
    assert "No route" in (figures / "losses-by-cause.svg").read_text()
    assert svg in bench.report()
    delay = bench.rows("figures/delay-by-maxspeed.csv")[-1]
    assert (delay["series"], delay["maxSpeed (m/s)"]) == ("aomr-lm", "2.5")
    assert numbers(delay, "mean", "high") == approx([31, 31 + MARGIN])
    loss = row_of(bench.rows("figures/losses-by-cause.csv"), series="aomdv")
    assert (loss["Cause"], float(loss["mean"])) == ("no_route", approx(26))


def test_figures_of_an_earlier_sweep_go_and_the_users_own_stay(bench):
    bench.run()
    (bench.out / "figures/mine.svg").touch()
    bench.write(SMALL.replace("nodes = [30, 50]", "maxSpeed = [1, 2]"))
    bench.run()
    assert not (bench.out / "figures/delay-by-nodes.svg").exists()
    assert (bench.out / "figures/mine.svg").exists()


def test_the_page_stands_alone_and_can_be_written_again(bench):
    bench.run()
    page = bench.report()
    assert not re.search(r"\bsrc=|<link|url\(|@import", page)
    links = set(re.findall(r'href="(.*?)"', page))
    anchors = {f"#{name}" for name in re.findall(r'id="(.*?)"', page)}
    written = [*bench.out.glob("*.csv"), *bench.out.glob("figures/*"), *bench.out.glob("tables/*")]
    assert links - anchors == {str(path.relative_to(bench.out)) for path in written}
    assert f"manet-lab run {bench.file} --out DIR" in page
    assert 'id="map-time"' in page
    for path in [bench.out / "report.html", bench.file, bench.scenario]:
        path.unlink()
    bench.out = bench.out.rename(bench.folder / "moved")
    bench.command("report", bench.out)
    assert bench.report() == page


def test_the_delay_of_no_packets_is_missing(bench):
    bench.write(SMALL.replace("duration = 60", "flows = 0"))
    assert "n/a" in bench.run().stdout
    assert {row["delay_mean_s"] for row in bench.rows()} == {""}
    delay = row_of(bench.rows("summary.csv"), nodes="30", protocol="aomdv", metric="delay")
    assert (delay["mean"], delay["runs"], delay["missing"]) == ("", "0", "3")


def test_stored_runs_that_lack_a_metric_show_it_as_missing(bench):
    bench.run(MOCK_OLD="RngRun=3")
    assert "7.3 ± 1.3 (n=2)" in bench.text("study-1")
    rows = [row for row in bench.rows("summary.csv") if row["protocol"] == "aomdv"]
    for metric, mean in [("throughput", 7.3), ("jitter", 2), ("delay_p95", 50)]:
        row = row_of(rows, nodes="30", metric=metric)
        assert numbers(row, "mean", "runs", "missing") == approx([mean, 2, 1])
    assert [row["throughput_bps"] for row in bench.rows()[:3]] == ["7200", "7400", ""]
    assert "some runs have no value" in (bench.out / "figures/throughput-by-nodes.svg").read_text()


def test_a_percentile_is_shown_no_more_exactly_than_a_run_gives_it(bench):
    bench.write(SMALL + '[[figure]]\nmetric = "delay_p95"\nx = "nodes"\n')
    bench.run()
    assert " 50.000 ± 0.050 " in bench.text("study-1")


def test_a_table_with_long_labels_fits_80_columns(bench):
    bench.write(SMALL.replace('"aomdv"', f'{{name = "aomdv", label = "{"long " * 20}"}}'))
    printed = bench.run().stdout
    assert max(map(len, printed.splitlines()[:-1])) <= 80
    assert re.search(r"Nodes: 30, Protocol: AOMR-LM\n *76\.0 ± 7\.5", printed)


def test_a_lifetime_beyond_the_run_is_a_bound(bench):
    # aodv's node dies at 101, 102, 103 s; aomdv's at 201 s and then too late; aomr-lm's never.
    bench.write(DYING + "duration = 202\n" + claim("lifetime", '["aodv", "aomdv"]', "higher"))
    assert re.search("AOMR-LM .* > 202 ", bench.run().stdout)
    rows = [row for row in bench.rows("summary.csv") if row["metric"] == "lifetime"]
    assert [(row["mean"], row["censored"]) for row in rows] == [("102", "0"), ("", "2"), ("", "3")]
    assert float(rows[1]["more_than"]) == approx((201 + 202 + 202) / 3)
    assert bench.rows()[-1]["first_death_s"] == ""
    first, second = bench.rows("verdicts.csv")
    assert (first["direction"], first["difference"], first["high"]) == ("reproduced", ">100", "")
    assert (second["direction"], second["both_censored"]) == ("inconclusive", "2")
    assert first["verdict"] == "inconclusive"
    assert re.search("Against AODV: reproduced.*Against AOMDV: inconclusive", bench.text("found"))


def test_verdicts_follow_the_measurements(bench):
    bench.write(
        SMALL
        + claim("delay", '"aomdv"', "lower")
        + claim("delivery", '"aomdv"', "higher")
        # At 30 nodes the delays are 25 and 20 ms.
        + claim("delay", '"aomdv"', "higher", "at.nodes = 30\npercent = 25")
        + claim("delay", '"aomdv"', "higher", "at.nodes = 30\npercent = 60")
        + claim("delay", "{ nodes = 30 }", "higher", "at.nodes = 50")
        + "[quick]\nsweep.nodes = [50]\n"
    )
    printed = bench.run().stdout
    assert "\nCONTRADICTED: So says the paper." in printed
    assert "\nDIRECTION REPRODUCED, SIZE CONTRADICTED: So says the paper." in printed
    told = bench.text("found")
    assert "If each is tested alone, the claim clearly fails at 2 of them." in told
    assert "These runs neither prove nor rule out the claimed size, 25% higher." in told
    assert "These runs rule out the claimed size, 60% higher." in told
    rows = bench.rows("verdicts.csv")
    assert [(row["verdict"], row["size"]) for row in rows] == [
        ("contradicted", ""),
        ("inconclusive", ""),
        ("reproduced", "not excluded"),
        ("reproduced", "contradicted"),
        ("reproduced", ""),
    ]
    assert [float(row["difference"]) for row in rows] == approx([5, 2, 5, 5, 2])
    assert (rows[0]["seeds"], rows[0]["points_against"]) == ("3", "2")

    assert "its points were not run" in " ".join(bench.run("--quick").stdout.split())
    assert [row["verdict"] for row in bench.rows("verdicts.csv")][2:] == ["not testable"] * 3
