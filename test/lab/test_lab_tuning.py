"""Seeds and tuning, against the mock's arithmetic."""

import pytest
from lab_bench import SMALL, TUNED, row_of, wait_until
from pytest import approx

SHARE = "--ns3::multipath::Thrifty::Share"
TUNING_SEEDS = {f"--RngRun={2_000_000_000 + n}" for n in [1, 2, 3]}


def outcomes(bench, **wanted):
    rows = [row for row in bench.rows("tuning.csv") if wanted.items() <= row.items()]
    return {
        row["settings"].replace("Thrifty::", ""): row["outcome"]
        for row in rows
        if row["role"] == "rank"
    }


def winner(bench, **wanted):
    (found,) = [name for name, outcome in outcomes(bench, **wanted).items() if outcome == "winner"]
    return found


def tuning_runs(bench):
    return [run["args"] for run in bench.started() if run["args"][-1] in TUNING_SEEDS]


def assert_told(bench, printed, *sentences):
    for sentence in sentences:
        assert sentence in " ".join(printed.split())
        assert sentence in bench.text("found")


def test_first_seed_is_inherited_and_overridden_like_runs(bench):
    bench.write(
        'protocols = ["aodv"]\nruns = 2\nfirst_seed = 101\n'
        'study = [{name = "a"}, {name = "b", first_seed = 7, quick.first_seed = 20}]\n'
    )
    bench.run()
    assert [row["seed"] for row in bench.rows()] == ["101", "102", "7", "8"]
    assert all(row["args"].endswith(f"--RngRun={row['seed']}") for row in bench.rows())
    assert "--RngRun=1" not in {word for run in bench.started() for word in run["args"]}
    assert "with seed 101." in bench.text("one-run")
    assert "Seeds 101 to 102" in bench.text("study-1")
    bench.run("--quick", "--runs=1")
    assert [row["seed"] for row in bench.rows()] == ["101", "20"]


def test_the_winner_alone_is_reported_and_on_other_seeds(bench):
    bench.write(TUNED)
    printed = bench.run().stdout
    rows = bench.rows("tuning.csv")
    assert [(float(row["mean"]), row["runs"]) for row in rows] == [
        (802, "3"),
        (822, "3"),
        (842, "3"),
    ]
    assert [row["outcome"] for row in rows] == ["beaten", "beaten", "winner"]
    assert len(tuning_runs(bench)) == 9
    assert [(row["seed"], row["first_death_s"]) for row in bench.rows()][2:] == [
        ("1", "841"),
        ("2", "842"),
    ]
    assert bench.rows()[-1]["args"].endswith(f"{SHARE}=0.9 --RngRun=2")
    assert row_of(bench.rows("summary.csv"), protocol="thrifty", metric="lifetime")["runs"] == "2"
    (mapped,) = [
        run["args"]
        for run in bench.started()
        if {"--map", "--protocol=thrifty"} <= set(run["args"])
    ]
    assert f"{SHARE}=0.9" in mapped
    assert_told(
        bench,
        printed,
        "Thrifty had 3 candidates, with its defaults among them. The winner is Share = 0.9.",
        "Only some protocols were tuned. The experiment does not tune AODV.",
        "A winner lies at the edge of its range. Thrifty won with Share = 0.9.",
    )
    assert "arbitrary" not in printed
    assert "Thrifty Share 0.9 " in bench.text("study-1")


def test_other_reported_seeds_leave_the_tuning_as_it_is(bench):
    bench.write(TUNED)
    bench.run()
    before = bench.rows("tuning.csv")
    bench.clear_log()
    bench.write("first_seed = 1000000000\n" + TUNED)
    assert "second round" not in bench.run("--runs=4").stderr
    assert (len(bench.started()), tuning_runs(bench)) == (2 * 4 + 2, [])
    assert bench.rows("tuning.csv") == before


@pytest.mark.parametrize(
    ("keep", "expected"),
    [
        ("delivery = 4", ["beaten", "beaten", "winner"]),
        ("delivery = 2", ["beaten", "winner", "breaks keep"]),
        ("delay = 0, loss = 1.9", ["winner", "breaks keep", "breaks keep"]),
    ],
)
def test_keep_rules_out_what_is_too_much_worse_than_the_defaults(bench, keep, expected):
    bench.write(TUNED + f"keep = {{{keep}}}")
    printed = bench.run().stdout
    assert list(outcomes(bench).values()) == expected
    assert ("at the edge" in printed) == (expected[1] != "winner")
    assert (SHARE in bench.rows()[-1]["args"]) == (expected[0] != "winner")


def test_a_sweep_has_one_winner_by_its_mean_or_by_the_chosen_points(bench):
    sweep = "sweep.nodes = [30, 50]\n"
    bench.write(sweep + TUNED)
    bench.run()
    # Each 0.1 gains 10 s at one point and loses 30 s at the other.
    assert [float(row["mean"]) for row in bench.rows("tuning.csv")] == approx([802, 782, 762])
    assert winner(bench) == "defaults"
    bench.write(sweep + TUNED + "at.nodes = 30")
    bench.run()
    assert all(
        f"{SHARE}=0.9" in row["args"] for row in bench.rows() if row["protocol"] == "thrifty"
    )


def test_studies_share_tuning_runs_and_override_the_table_key_by_key(bench):
    bench.write(TUNED + '[[study]]\nname = "a"\n[[study]]\nname = "b"\ntune.metric = "loss"\n')
    bench.run()
    assert len(tuning_runs(bench)) == 9
    assert [winner(bench, study=study) for study in "ab"] == ["Share = 0.9", "defaults"]
    bench.write(TUNED + "[quick]\ntune.runs = 1\nscenario.nodes = 50\n")
    bench.run("--quick")
    assert (len(tuning_runs(bench)), winner(bench)) == (9 + 3, "defaults")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Eager = [true, false]", {"defaults": "winner", "Eager = false": "tied"}),
        (
            "Share = 0.7, Eager = [false, true]",
            {
                "defaults": "beaten",
                "Share = 0.7, Eager = false": "winner",
                "Share = 0.7, Eager = true": "tied",
            },
        ),
    ],
)
def test_a_tie_goes_to_the_defaults_and_then_to_the_first(bench, table, expected):
    bench.write(TUNED.replace("Share = [0.7, 0.9]", table))
    assert_told(bench, bench.run().stdout, "2 candidates of Thrifty share the best mean.")
    assert outcomes(bench) == expected


@pytest.mark.parametrize(
    ("duration", "best", "is_doubtful"),
    [(830, "Share = 0.9", False), (822.5, "Share = 0.9", True), (700, "defaults", True)],
)
def test_a_rival_that_outlives_a_run_puts_the_winner_in_doubt(bench, duration, best, is_doubtful):
    bench.write(TUNED.replace("1000", str(duration)))
    assert ("too short to be sure of a winner" in bench.run().stdout) == is_doubtful
    assert winner(bench) == best
    last = bench.rows("tuning.csv")[-1]
    assert (float(last["mean_or_bound"]), last["bound"]) == (duration, "lower")


def test_unequal_numbers_of_candidates_and_a_tuned_flag_are_warned_of(bench):
    other = '{name = "aodv", tune = {nodes = [10], MaxQueueTime = ["30s", "2s", "1s"]}}'
    bench.write(TUNED.replace('"aodv"', other).replace("lifetime", "delay"))
    printed = bench.run().stdout
    assert_told(bench, printed, "AODV had 4; Thrifty had 3.", "AODV runs with Nodes = 10.")
    assert "Only some" not in printed


def test_a_candidate_cannot_win_by_having_no_value(bench):
    # Without its third seed, which has the longest delay, a candidate would have the best mean.
    bench.write(TUNED.replace("lifetime", "delay"))
    bench.run(MOCK_SILENT="Share=0.9 .*003")
    assert list(outcomes(bench).values()) == ["winner", "tied", "lacks a value"]
    bench.out = bench.folder / "silent"
    said = bench.run(MOCK_SILENT="thrifty", status=1).stderr
    assert "no run with its defaults has a value for the delay" in said


def test_a_failed_tuning_run_leaves_its_protocol_without_results(bench):
    bench.write(TUNED.replace(", tune = {Share = [0.7, 0.9]}", "").partition("[tune]")[0])
    bench.run()
    bench.write(TUNED)
    bench.clear_log()
    failed = bench.run(status=1, MOCK_CRASH="Share=0.7 .*002")
    assert len(bench.started()) == 9
    assert f"{SHARE}=0.7 --RngRun=2000000002" in failed.stderr
    assert_told(bench, failed.stdout, "It has no winner, because 1 run for tuning did not finish.")
    assert set(outcomes(bench).values()) == {"undecided"}
    # The runs with its defaults are in the store, and must not stand in.
    assert [row["status"] for row in bench.rows()] == ["ok", "ok", "missing", "missing"]
    bench.run()
    bench.assert_as_if_undisturbed()


def test_tuning_resumes_after_a_kill_and_is_reported_without_the_program(bench):
    bench.write(TUNED)
    lab = bench.start("--jobs=1", MOCK_HANG="2000000002")
    wait_until(lambda: len(bench.started()) == 4)
    lab.kill()
    assert "no winner" in bench.command("report", bench.out, status=1).stderr
    bench.clear_log()
    bench.run()
    assert len(tuning_runs(bench)) == 6
    bench.assert_as_if_undisturbed()

    bench.scenario.unlink()
    page = bench.report()
    bench.command("report", bench.out)
    assert bench.report() == page
    bench.write(TUNED + "keep.delivery = 2")
    assert (
        f"{SHARE}=0.7 --RngRun=1" in bench.command("report", bench.out, bench.file, status=1).stderr
    )


def test_another_build_keeps_the_tuning_or_repeats_it(bench):
    bench.write(TUNED)
    bench.run()
    bench.rebuild()
    bench.run("--keep-stored")
    assert (len(bench.started()), winner(bench)) == (2, "Share = 0.9")
    bench.rebuild("else 10)", "else -10)")
    bench.run("--rerun-changed")
    assert (len(tuning_runs(bench)), winner(bench)) == (9, "defaults")
    bench.write(SMALL)
    bench.run()
    assert not (bench.out / "tuning.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        (", tune = {Share = [0.7, 0.9]}", "", 4, "none of the protocols has a `tune` table"),
        ('metric = "lifetime"', "", 1, "needs a [tune] table with a `metric`"),
        ("[0.7, 0.9]", "[]", 1, "at least one"),
        ("[0.7, 0.9]", "[0.7, 0.7]", 1, "twice"),
        ("[0.7, 0.9]", "[0.5]", 1, "nothing to try"),
        ("{Share = [0.7, 0.9]}", "{}", 1, "nothing to try"),
        ("{Share = [0.7, 0.9]}", "true", 1, "must be a table"),
        ("Share", "Shaer", 1, "the nearest is `Thrifty::Share`"),
        ("Share", "AomrLm.Alpha", 1, "thrifty does not use"),
        ("tune = {", "Share = 0.1, tune = {", 1, "both tuned and set"),
        ("batteryMin = 1", "Thrifty.Share = 1", 1, "study.toml:3 sets or sweeps it"),
        ("runs = 2", "sweep.Thrifty.Share = [1]", 1, "study.toml:2 sets or sweeps it"),
        ('"aodv"', '{name = "aomr-lm", tune.Alpha = [0.1, 7]}', 1, "must be from 0 to 1"),
        ('"lifetime"', '"failovers"', 5, "neither a higher nor a lower value"),
        ("runs = 3", "runs = 0", 6, "from 1 to 10000"),
        ("runs = 3", "first_seed = 5", 6, "unknown key"),
        ("runs = 3", "keep.delivry = 1", 6, "the nearest is `delivery`"),
        ("runs = 3", "keep.delivery = -1", 6, "at least 0"),
        ("runs = 3", "keep = {delivery = 1, pdr = 2}", 6, "has delivery twice"),
        ("runs = 3", "at.nodes = 30", 6, "not in this study's [sweep]"),
        (
            "runs = 3",
            '[[study]]\nname = "a"\n[[study]]\nname = "b"\nprotocols = ["aodv"]\ntune.runs = 1',
            11,
            "would change no run",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_refused_with_its_line_before_any_run(bench, old, new, line, words):
    bench.write(TUNED.replace(old, new, 1))
    bench.assert_refused(line, words)
