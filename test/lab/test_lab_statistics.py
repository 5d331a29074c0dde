"""Wilcoxon's test and the restricted mean, against SciPy."""

import json
import math
import random
import re

import pytest
from lab_bench import DYING, claim, row_of
from pytest import approx
from scipy import stats

EXACT = {"method": "exact"}
# SciPy's "exact" does not allow for ties, but trying every choice of signs does.
ALL_SIGNS = {"method": stats.PermutationMethod(n_resamples=math.inf)}
NORMAL = {"method": "asymptotic"}


def drawn(count, digits):
    source = random.Random(count)
    return [round(source.gauss(0.7, 2), digits) for _ in range(count)]


def judge(bench, differences):
    """The verdict on delays that differ by these milliseconds, and what the terminal says."""
    delays = {"aodv": [500] * len(differences), "aomr-lm": [500 + d for d in differences]}
    head = f'protocols = ["aodv", "aomr-lm"]\nruns = {len(differences)}\n'
    bench.write(head + claim("delay", '"aodv"', "higher"))
    printed = bench.run(MOCK_DELAYS=json.dumps(delays)).stdout
    return bench.rows("verdicts.csv")[0], " ".join(printed.split())


@pytest.mark.parametrize(
    ("differences", "method"),
    [
        ([1, 2], EXACT),
        ([-1, -2, 3], EXACT),
        ([0, 0, 0, -4, -1, -7, -2, -9], EXACT),
        ([0.1, -0.1, 0.1, 0.3, 0, 0.3, -0.2, 0.7, 0.7, 0.7, 0.1, 0], ALL_SIGNS),
        (drawn(50, 6), EXACT),
        (drawn(51, 6), NORMAL),
        (drawn(80, 0), NORMAL),
    ],
    ids=["two", "balanced", "zeros", "ties", "largest exact", "large", "large, zeros and ties"],
)
def test_both_p_values_agree_with_scipy(bench, differences, method):
    row, _ = judge(bench, differences)
    wilcoxon = stats.wilcoxon([d for d in differences if d], **method)
    assert float(row["p_wilcoxon"]) == approx(wilcoxon.pvalue, rel=1e-6)
    assert float(row["p"]) == approx(stats.ttest_1samp(differences, 0).pvalue, rel=1e-6)


@pytest.mark.parametrize(
    ("differences", "verdict", "finder"),
    [
        ([1, 2, 3, 4, 5, 6, 7, 400], "inconclusive", "Wilcoxon's"),
        ([5, 6, 7, 8, 9, 0, 0, 0], "reproduced", "Student's"),
        ([5, 6, 7, 8, 9, 10], "reproduced", None),
        ([5, 6, 7, 8, 9], "reproduced", None),
        ([0] * 6, "inconclusive", None),
    ],
    ids=["heavy tail", "few differ", "both find it", "too few seeds", "no difference"],
)
def test_the_report_says_when_the_two_tests_disagree(bench, differences, verdict, finder):
    row, printed = judge(bench, differences)
    assert (row["verdict"], row["tests_disagree"]) == (verdict, "true" if finder else "false")
    # All n signs are alike with a chance of 2 / 2ⁿ.
    assert float(row["p_wilcoxon"]) == min(1, 2 / 2 ** sum(map(bool, differences)))
    for told in [printed, bench.text("found")]:
        assert "Wilcoxon's signed-rank test gives p = " in told
        assert re.findall(r"disagree: only (\S+)", told) == ([finder] if finder else [])
        assert ("cannot fall below 0.05" in told) == (len(differences) < 6)
    assert ("disagree" in (bench.out / "tables/verdicts.tex").read_text()) == bool(finder)


def restricted_mean(deaths, duration, horizon):
    """The area under SciPy's Kaplan-Meier curve."""
    times = [min(death, duration) for death in deaths]
    data = stats.CensoredData.right_censored(times, [death >= duration for death in deaths])
    survival = stats.ecdf(data).sf
    return sum(float(survival.evaluate(second + 0.5)) for second in range(horizon))


@pytest.mark.parametrize("longer", [825, 1000], ids=["equal runs", "unequal runs"])
def test_censored_times_are_compared_by_their_restricted_mean(bench, longer):
    # Thrifty's node dies at 800 s plus the seed, and 100 times its Share above 0.5 later.
    seeds, duration = range(1, 31), 825
    late = f'{{name = "thrifty", label = "B", Share = 0.6, duration = {longer}}}'
    bench.write(
        f'protocols = ["thrifty", {late}]\nruns = 30\n'
        f"scenario = {{batteryMin = 1, duration = {duration}}}\n"
        + claim("lifetime", '"thrifty"', "higher").replace("aomr-lm", "B")
    )
    printed = " ".join(bench.run().stdout.split())
    first, second = ([start + seed for seed in seeds] for start in [800, 810])
    area = restricted_mean(second, longer, duration) - restricted_mean(first, duration, duration)
    test = stats.ttest_rel(*([min(t, duration) for t in side] for side in [second, first]))
    (verdict,) = bench.rows("verdicts.csv")
    for row in [verdict, row_of(bench.rows("differences.csv"), metric="lifetime")]:
        found = [float(row[f"restricted_{end}"]) for end in ["difference", "low", "high"]]
        assert found == approx([area, *test.confidence_interval()], rel=1e-5)
        assert row["within_s"] == "825"
        # The older columns are still about the whole lifetime.
        assert row["low"] == ""
        assert row["bound"] == ("unknown" if longer == duration else "upper")
    assert (verdict["verdict"], float(verdict["p"])) == ("reproduced", approx(test.pvalue))
    assert "Within the first 825 s, the first death comes 6.5 s later with B than" in printed
    assert "later within the first 825 s" in bench.text("found")
    for name in ["verdicts", "differences"]:
        assert "Within the first 825 s." in (bench.out / f"tables/{name}.tex").read_text()


def test_points_of_different_lengths_each_keep_their_own(bench):
    # aomdv's node dies at 200 s and aomr-lm's at 300 s, plus the seed; within 60 s neither does.
    bench.write(DYING + "[sweep]\nduration = [60, 400]\n" + claim("lifetime", '"aomdv"', "higher"))
    assert "Within the length of each run, the first death comes 50 s later" in " ".join(
        bench.run().stdout.split()
    )
    (row,) = bench.rows("verdicts.csv")
    assert (row["verdict"], row["both_censored"], row["points_for"]) == ("reproduced", "3", "1")
    assert (row["restricted_difference"], row["within_s"]) == ("50", "")
    assert (row["mean"], row["against_mean"]) == (">181", ">131")
    assert (row["difference"], row["low"], row["high"]) == ("", "", "")
