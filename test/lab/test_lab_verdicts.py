"""Holm's correction, the runs that a claim needs, and claims that a study cannot test."""

import math

import pytest
from lab_bench import DYING, claim
from pytest import approx

# Against aomdv, aomr-lm delivers s more packets with seed s, and its delay is always 5 ms higher.
PAIR = 'protocols = ["aomdv", "aomr-lm"]\nruns = 3\n'
MORE = claim("delivery", '"aomdv"', "higher")


def p_value(t):
    """Student's distribution has a closed form for two degrees of freedom."""
    return 1 - t / math.sqrt(2 + t * t)


def column(bench, name):
    return [row[name] for row in bench.rows("verdicts.csv")]


def test_the_family_is_every_study_metric_side_and_size_that_can_be_tested(bench):
    # The differences 2, 3 and 4 have t = 3 √3, and so p = 0.035.
    head, p = "first_seed = 2\n" + PAIR, p_value(3 * math.sqrt(3))
    bench.write(head + MORE + claim("lifetime", '"aomdv"', "higher", "percent = 5"))
    bench.run()
    assert column(bench, "verdict") == ["reproduced", "not testable"]
    assert (float(column(bench, "p_holm")[0]), column(bench, "p")[1]) == (approx(p), "")

    studies = [
        MORE,
        'protocols = ["aodv", "aomdv", "aomr-lm"]\n' + claim("loss", '["aodv", "aomdv"]', "higher"),
        claim("delay", '"aomdv"', "higher", "percent = 17"),
    ]
    text = "".join(f'[[study]]\nname = "{n}"\n{study}' for n, study in enumerate(studies))
    bench.write(head + text.replace("[[claim", "[[study.claim"))
    printed = " ".join(bench.run().stdout.split())
    # Of five tests, the delay's direction has p = 0, and three have p = 0.035.
    assert list(map(float, column(bench, "p"))) == approx([p, p, p, 0])
    assert list(map(float, column(bench, "p_holm"))) == approx([4 * p] * 3 + [0])
    assert column(bench, "verdict") == ["inconclusive"] * 3 + ["reproduced"]
    assert column(bench, "verdict_uncorrected") == [
        "reproduced",
        "contradicted",
        "contradicted",
        "reproduced",
    ]
    told = "Tested alone, the verdict would be “reproduced”. But the experiment makes 5 tests"
    assert told in printed
    assert told in bench.text("study-1")
    assert "inconclusive" in (bench.out / "tables/0-verdicts.tex").read_text()


def test_a_size_is_contradicted_only_after_the_correction(bench):
    # aomdv's delays are 25, 26 and 27 ms, so 5 ms less 21.5% of them is -0.59 ± 0.215.
    size, p = (
        claim("delay", '"aomdv"', "higher", "percent = 21.5"),
        p_value(0.59 / 0.215 * math.sqrt(3)),
    )
    bench.write(PAIR + size)
    bench.run()
    assert column(bench, "size") == ["contradicted"]
    bench.write(PAIR + size + MORE)
    bench.run()
    row = bench.rows("verdicts.csv")[0]
    assert (row["size"], row["size_uncorrected"]) == ("not excluded", "contradicted")
    assert [float(row["size_p"]), float(row["size_p_holm"])] == approx([p, 2 * p])


@pytest.mark.parametrize(
    ("claims", "runs", "size"),
    [
        (MORE, 5, "observed"),
        (MORE * 2, 6, "observed"),
        (claim("delivery", '"aomdv"', "higher", "percent = 0.5"), 72, "claimed"),
    ],
    ids=["alone", "one of two", "with a size"],
)
def test_an_inconclusive_claim_says_how_many_runs_it_needs(bench, claims, runs, size):
    # The differences 1, 2 and 3 have a mean of 2 standard deviations; 0.5% of 74 is 0.37 of them.
    # The runs are from TTestPower of statsmodels, at a level of 0.05 divided by the open tests.
    bench.write(PAIR + claims)
    bench.run()
    assert column(bench, "runs_needed")[0] == str(runs)
    assert f"{size} size with a chance of 80%, a study needs about {runs} runs" in bench.text(
        "found"
    )


def test_a_size_that_censoring_blocks_stays_in_the_family(bench):
    # aomdv's node dies at 201 s with seed 1, and too late with the others: 1, 0 and 0 have t = 1.
    blocked = claim("lifetime", '"aomdv"', "higher", "percent = 5")
    bench.write(DYING + "duration = 202\n" + blocked + MORE)
    bench.run()
    row, other = bench.rows("verdicts.csv")
    assert (row["size"], row["size_p"]) == ("inconclusive", "1")
    assert (row["verdict"], float(row["p"])) == ("inconclusive", approx(p_value(1)))
    assert float(other["p_holm"]) == approx(3 * p_value(2 * math.sqrt(3)))


@pytest.mark.parametrize(
    ("metric", "reason"),
    [
        ("lifetime", "in every run of both sides no node died"),
        ("service", "in every run of both sides the service lasted to the end"),
        ("deaths", "in every run of both sides the number of dead nodes is 0"),
        ("hops", "no seed has a value of the path length for both sides"),
    ],
)
def test_a_study_that_could_not_show_the_effect_gives_no_verdict(bench, metric, reason):
    bench.write(PAIR + claim(metric, '"aomdv"', "higher"))
    bench.run(status=1, MOCK_CRASH="aomdv.*RngRun=2")
    assert column(bench, "verdict") == ["inconclusive"]
    assert "NOT TESTABLE: So says the paper." in bench.run().stdout
    assert column(bench, "verdict") == ["not testable"]
    assert column(bench, "verdict_uncorrected") == ["inconclusive"]
    assert f"It cannot be tested against AOMDV, because {reason}." in bench.text("found")


def test_a_claim_is_not_judged_without_one_of_its_points(bench):
    bench.write(PAIR + "sweep.nodes = [30, 190]\n" + claim("delay", '"aomdv"', "higher"))
    bench.run(status=1, MOCK_CRASH="aomr-lm.*nodes=190.*RngRun=3")
    # With seeds 1 and 2, the mean over both points is 20 + 1.5 + 11 ms.
    assert "32.5 ± 6.4 (n=2)" in bench.text("found")
    assert (column(bench, "seeds"), column(bench, "mean")) == (["2"], ["32.5"])
    bench.out = bench.folder / "all-fail"
    bench.run(status=1, MOCK_CRASH="aomr-lm.*nodes=190")
    assert (column(bench, "seeds"), column(bench, "verdict")) == (["0"], ["inconclusive"])


@pytest.mark.parametrize(("runs", "is_doubted"), [(5, True), (6, False)])
def test_equal_differences_on_few_seeds_are_doubted(bench, runs, is_doubted):
    bench.write(PAIR + claim("delay", '"aomdv"', "higher"))
    printed = " ".join(bench.run(f"--runs={runs}").stdout.split())
    assert ("equal differences may be chance" in printed) == is_doubted


def test_a_later_death_that_is_claimed_has_its_columns(bench):
    bench.write(DYING + "duration = 400\n" + claim("lifetime_2", '"aomdv"', "higher"))
    bench.run()
    found = {(row["lifetime_2_or_end_s"], row["lifetime_2_censored"]) for row in bench.rows()}
    assert found == {("400", "1")}


def test_a_list_of_protocols_is_a_claim_for_each(bench):
    both = MORE.replace('"aomr-lm"', '["aodv", "aomr-lm"]')
    bench.write(PAIR.replace('["aomdv"', '["aodv", "aomdv"') + both)
    bench.run()
    assert column(bench, "subject") == ["aodv", "aomr-lm"]
