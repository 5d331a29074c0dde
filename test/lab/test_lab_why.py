"""The section "Why", against the mock's arithmetic."""

import re
from xml.etree import ElementTree

from lab_bench import DYING, SMALL, claim, row_of
from pytest import approx

NEW_METRICS = {
    "connected": 90,
    "loss_connected": 16,
    "loss_partition": 10,
    "stretch": 1.25,
    "energy_fairness": 0.5,
    "paths_held": 2,
    "failovers": 4,
    "failovers_delivering": 75,
    "salvaged": 2,
    "energy_own_data": 0.2,
    "energy_relayed_data": 0.4,
    "energy_control": 0.6,
    "energy_overheard": 0.8,
    "energy_idle": 0,
}


def parts(bench, figure, protocol):
    rows = bench.rows(f"figures/{figure}.csv")
    return {row["series"]: float(row["mean"]) for row in rows if row["Protocol"] == protocol}


def test_each_measure_is_a_metric(bench):
    bench.run()
    rows = [row for row in bench.rows("summary.csv") if row["protocol"] == "aomdv"]
    means = {name: float(row_of(rows, nodes="30", metric=name)["mean"]) for name in NEW_METRICS}
    assert means == approx(NEW_METRICS)


def test_older_runs_show_the_measures_as_missing(bench):
    bench.run(MOCK_OLD=".")
    rows = [row for row in bench.rows("summary.csv") if row["metric"] in {*NEW_METRICS, "service"}]
    assert {(row["mean_or_bound"], row["missing"]) for row in rows} == {("", "3")}
    assert {row["service_or_end_s"] for row in bench.rows()} == {""}
    assert bench.text("why-1").count("stored by an older release") == 3
    assert not list(bench.out.glob("figures/*-by-use.*"))


def test_energy_losses_and_failovers_are_split_into_their_parts(bench):
    bench.write(SMALL.replace('"aomr-lm"', '"aomr-lm", "ns3-olsr"'))
    bench.run()
    assert list(parts(bench, "energy-by-use", "aomr-lm").values()) == approx(
        [0.3, 0.6, 0.9, 1.2, 0]
    )
    assert parts(bench, "losses-by-path", "aomdv") == {"loss_connected": 16, "loss_partition": 10}
    assert parts(bench, "failovers-by-fate", "aomr-lm") == {"delivering": 6, "failing": 2}
    why = bench.text("why-1")
    assert "AOMDV 3 ± 0 1 ± 0 75 ± 0 2 ± 0 2.0 ± 2.5 AOMR-LM ▲ 6 ± 0 ▲ 2 ± 0 75 ± 0" in why
    assert "OLSR (ns-3) n/a n/a" in why
    assert "no value" in (bench.out / "figures/failovers-by-fate.svg").read_text()
    assert "Who died first? No node died." in why


def test_a_bar_is_as_long_as_its_parts(bench):
    bench.write('protocols = ["aodv"]\nruns = 1\n')
    bench.run()
    paths = ElementTree.parse(bench.out / "figures/energy-by-use.svg").iterfind(".//{*}path[@fill]")
    # After the five keys of the legend come the four parts that are not 0.
    corners = [re.findall(r"[\d.]+", path.get("d")) for path in list(paths)[5:]]
    lefts, rights = ([float(corner[at]) for corner in corners] for at in (0, 2))
    assert lefts[1:] == rights[:-1]
    ends = [(right - lefts[0]) / (rights[-1] - lefts[0]) for right in rights]
    assert ends == approx([0.1, 0.3, 0.6, 1], abs=0.001)


def test_the_first_death_has_a_role_and_a_cause(bench):
    # Under aodv a node dies with every seed, under aomdv with seed 1, and under aomr-lm never.
    bench.write(DYING + "duration = 202\n")
    bench.run()
    counts = [list(parts(bench, "first-death-by-role", p).values()) for p in ["aodv", "aomdv"]]
    assert counts == [[0, 0, 2, 1, 0], [0, 0, 1, 0, 2]]
    drain = parts(bench, "first-death-by-use", "aodv")
    assert list(drain.values()) == approx([0, 160 / 3, 20, 80 / 3, 0])


def test_delivery_over_time_stands_beside_the_surviving_nodes(bench):
    figure = '[[figure]]\nmetric = "alive"\nx = "time"\nat.nodes = 50\n'
    bench.write(DYING + "duration = 400\n[sweep]\nnodes = [30, 50]\n" + figure)
    bench.run()
    rows = bench.rows("figures/delivery-over-time-nodes-50.csv")[:3]
    # aodv delivers 40 of the first 50 packets, and 31, 32 or 33 of the others.
    assert [(row["Time (s)"], row["mean"]) for row in rows] == [
        ("0", ""),
        ("200", "80"),
        ("400", "64"),
    ]
    last_row = bench.report().rpartition('<div class="figures">')[2].partition("</div>")[0]
    shown = re.findall(r'figures/(\w+)-over-time-nodes-50.pdf"', last_row)
    assert sorted(shown) == ["alive", "delivery"]


def test_a_span_of_the_delivery_figure_is_rounded(bench):
    bench.write(DYING + 'duration = 66.6666\n[[figure]]\nmetric = "delivery"\nx = "time"\n')
    bench.run()
    assert "33.33 s" in (bench.out / "figures/delivery-over-time.svg").read_text()


def test_a_claim_about_service_holds_within_the_length_of_the_runs(bench):
    bench.write(DYING + "duration = 202\n" + claim("service", '["aodv", "aomdv"]', "higher"))
    bench.run()
    assert [row["direction"] for row in bench.rows("verdicts.csv")] == [
        "reproduced",
        "not testable",
    ]
    assert (
        "Within the first 202 s, the service time is 90.0 s longer with AOMR-LM than with AODV"
        " (87.5 to 92.5 s, with 95% confidence). In 3 of 3 runs with AOMR-LM, the service lasted"
        " to the end."
    ) in bench.text("found")


def test_shunned_nodes_are_shares_of_the_attackers_and_of_the_honest_nodes(bench):
    bench.write(SMALL.replace("30, 50", "20, 44"))
    printed = bench.run(MOCK_ATTACKED="nodes=44", MOCK_SHUNNING="aomr-lm").stdout
    means = {
        metric: [row["mean"] for row in bench.rows("summary.csv") if row["metric"] == metric]
        for metric in ["detected", "falsely_accused"]
    }
    # Of four attackers, 1, 2 and 3 are shunned. So are 2 of 20 honest nodes, and 2 of 40.
    assert means == {"detected": ["", "", "", "50"], "falsely_accused": ["", "10", "", "5"]}
    assert "Detected" in printed
    assert (bench.out / "figures/falsely-accused-by-nodes.pdf").exists()
    last = bench.rows()[-1]
    assert [last[key] for key in ["attackers", "shunned_attackers", "shunned_honest"]] == [*"432"]
