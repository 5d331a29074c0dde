"""The CSV files as pandas reads them."""

import pandas
import pytest
from lab_bench import DYING, claim
from pandas.api.types import is_numeric_dtype
from pytest import approx

WORDS = {"study", "protocol", "status", "args", "ns3_version", "module_version", "metric", "unit"}
WORDS |= {"against", "claim", "verdict", "subject", "expected", "direction", "size", "bound"}
WORDS |= {"first_dead_role", "verdict_uncorrected", "direction_uncorrected", "size_uncorrected"}
# The first releases wrote a bound in these as text, such as >100.
OLDER = {"mean", "against_mean", "difference"}


@pytest.fixture
def read(bench):
    # aodv's node dies at 101, 102, 103 s; aomdv's at 201 s and then too late; aomr-lm's never.
    bench.write(DYING + "duration = 202\n" + claim("lifetime", '["aodv", "aomdv"]', "higher"))
    bench.run()
    return lambda name: pandas.read_csv(bench.out / f"{name}.csv")


def test_every_number_has_a_numeric_column(read):
    for name in ["runs", "summary", "differences", "verdicts"]:
        table = read(name)
        text = {column for column in table if not is_numeric_dtype(table[column])} - WORDS
        assert text <= (OLDER if name in ["differences", "verdicts"] else set()), name
        assert all(is_numeric_dtype(table[f"{column}_or_bound"]) for column in text)


def test_a_censored_lifetime_stays_in_a_mean_and_is_marked(read):
    runs = read("runs").groupby("protocol", sort=False)
    means = [102, (201 + 202 + 202) / 3, 202]
    assert list(runs["first_death_or_end_s"].mean()) == approx(means)
    assert list(runs["first_death_censored"].sum()) == [0, 2, 3]
    for table in [read("summary").query("metric == 'lifetime'"), read("figures/lifetime")]:
        assert list(table["mean_or_bound"]) == approx(means)
        assert list(table["bound"]) == ["exact", "lower", "lower"]


def test_a_censored_difference_is_a_number_with_its_kind(read, bench):
    verdicts = read("verdicts")
    assert list(verdicts["bound"]) == ["lower", "unknown"]
    assert list(verdicts["mean_or_bound"]) == [202, 202]
    assert verdicts["difference_or_bound"][0] == 100
    assert pandas.isna(verdicts["difference_or_bound"][1])
    bench.write(
        'protocols = ["aomr-lm", "aodv"]\nruns = 3\n' + DYING.split("\n", 2)[2] + "duration = 202"
    )
    bench.run()
    (row,) = read("differences").query("metric == 'lifetime'").itertuples()
    assert (row.difference_or_bound, row.bound) == (-100, "upper")


def test_a_service_that_lasts_is_censored_like_a_lifetime(read):
    # aodv's ends at 111, 112 and 113 s. That of the others outlasts the run.
    runs = read("runs")
    assert list(runs["service_or_end_s"]) == [111, 112, 113] + [202] * 6
    assert list(runs["service_censored"]) == [0] * 3 + [1] * 6
    assert "service_s" not in runs
    summary = read("summary").query("metric == 'service'")
    assert list(summary["bound"]) == ["exact", "lower", "lower"]


def test_each_run_has_the_numbers_that_explain_it(read):
    runs = read("runs")
    assert list(runs["paths_failovers"]) == [0] * 3 + [4] * 3 + [8] * 3
    assert runs["energy_by_use_j_control"][0] == approx(0.3 * 90)
    assert list(runs["first_dead_node"][:4]) == [2, 2, 3, 2]
    assert list(runs["first_dead_role"][:3]) == ["relay", "relay", "bystander"]
