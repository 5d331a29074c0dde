"""A movement, activity or traffic file for each seed and point."""

import itertools
import shlex

import pytest

STUDY = """protocols = ["aodv", "aomdv"]
runs = 2
first_seed = 7
scenario.mobilityTrace = "in/road{nodes}-{seed}.tcl"
sweep.nodes = [20, 40]
"""


@pytest.fixture
def roads(bench):
    (bench.folder / "work/in").mkdir(parents=True)
    for size, seed in itertools.product([20, 40], [7, 8]):
        (bench.folder / f"work/in/road{size}-{seed}.tcl").write_text(f"# {size} {seed}")
    bench.file, bench.out = bench.folder / "work/study.toml", bench.folder / "work/out"
    bench.write(STUDY)
    return bench


def flags(row):
    return dict(word[2:].split("=") for word in shlex.split(row["args"]))


@pytest.mark.parametrize(
    ("flag", "setting", "is_passed"),
    [
        ("mobilityTrace", "nodes", True),
        ("activity", "maxSpeed", True),
        ("mobilityTrace", "maxSpeed", False),
        ("traffic", "flows", False),
        ("mobilityTrace", "density", False),
    ],
)
def test_each_run_gets_its_file_and_the_axis_has_numbers(roads, flag, setting, is_passed):
    roads.write(STUDY.replace("mobilityTrace", flag).replace("nodes", setting))
    roads.run()
    assert len(roads.rows()) == 8
    for row in roads.rows():
        assert flags(row)[flag] == f"{roads.file.parent}/in/road{row[setting]}-{row['seed']}.tcl"
        assert (setting in flags(row)) == is_passed
    figure = roads.rows(f"figures/delay-by-{setting.lower()}.csv")
    assert [list(row.values())[1] for row in figure] == ["20", "40"] * 2
    assert f"in/road{{{setting}}}-{{seed}}.tcl" in roads.text("study-1")
    assert "20; 40" in roads.text("study-1")


def test_a_moved_campaign_keeps_its_runs_and_an_edit_repeats_those_of_one_file(roads):
    roads.run()
    moved = roads.file.parent.rename(roads.folder / "moved")
    roads.file, roads.out = moved / "study.toml", moved / "out"
    roads.clear_log()
    roads.command("report", roads.out)
    roads.run()
    assert roads.started() == []
    (moved / "in/road40-8.tcl").write_text("# edited")
    roads.run()
    assert [run["args"][1][-12:] for run in roads.started()] == ["road40-8.tcl"] * 2


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("runs = 2", "runs = 3", 4, "in/road20-9.tcl: No such file or directory (os error 2); 2 f"),
        ("{seed}", "{sed}", 4, "{sed} is neither {seed} nor a setting"),
        ("40]", "40]\nsweep.density = [1, 2] # {density}", 6, "no file's name holds {density}"),
        (
            '"aomdv"]',
            '{name = "thrifty", tune = {Share = 0.7}}]\ntune = {metric = "delay", runs = 1}',
            5,
            "in/road20-2000000001.tcl",
        ),
    ],
    ids=["a seed", "a misspelt name", "an unused setting", "tuning"],
)
def test_a_missing_file_is_named_before_the_first_run(roads, old, new, line, words):
    roads.write(STUDY.replace(old, new))
    roads.assert_refused(line, words)


def test_every_seeds_file_is_checked_before_the_first_run(roads):
    roads.environment["MOCK_UNSOUND"] = "road40-8"
    roads.assert_refused(4, "road40-8.tcl is unsound")


def test_a_real_name_may_have_braces(bench):
    (bench.folder / "a{b}.tcl").touch()
    bench.write('protocols = ["aodv"]\nruns = 1\nscenario.mobilityTrace = "a{b}.tcl"')
    bench.run()
    assert flags(bench.rows()[0])["mobilityTrace"].endswith("a{b}.tcl")
