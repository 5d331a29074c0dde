"""A campaign that is moved, or meets another build or another experiment, keeps its runs."""

import json
import shutil

from lab_bench import HERE, SMALL

WITH_FILES = """protocols = ["aomdv"]
runs = 2
[sweep]
mobilityTrace = ["in/a.tcl", "in/b.tcl"]
"""


def with_movement_files(bench, folder):
    (folder / "in").mkdir(parents=True)
    for name in "ab":
        (folder / f"in/{name}.tcl").write_text(f"# {name}\n")
    bench.file, bench.out = folder / "study.toml", folder / "out"
    bench.write(WITH_FILES)


def test_a_moved_campaign_keeps_its_runs_and_its_files_names(bench):
    with_movement_files(bench, bench.folder / "cluster")
    bench.run()
    laptop = (bench.folder / "cluster").rename(bench.folder / "laptop")
    bench.file, bench.out = laptop / "study.toml", laptop / "out"
    bench.clear_log()
    printed = bench.run().stdout
    assert bench.started() == []
    assert [row["mobilityTrace"] for row in bench.rows()] == ["in/a.tcl"] * 2 + ["in/b.tcl"] * 2
    assert f"--mobilityTrace={laptop}/in/a.tcl" in bench.rows()[0]["args"]
    assert "laptop" not in printed.rpartition("Report:")[0]
    for figure in (bench.out / "figures").glob("*.svg"):
        assert "laptop" not in figure.name + figure.read_text()


def test_runs_that_the_release_stored_elsewhere_with_unused_attributes_are_reused(bench):
    """moved-1 is what release 0.1.0 wrote in /tmp/cluster, with the mock as its program."""
    shutil.copytree(HERE / "moved-1", bench.folder / "laptop")
    bench.file, bench.out = bench.folder / "laptop/study.toml", bench.folder / "laptop/out"
    bench.command("report", bench.out)
    then = bench.rows()
    assert "HelloMode" in then[-1]["args"]
    bench.run("--keep-stored")
    # A sample of two, and the map of the first protocol, which format 1 did not have.
    assert sorted("--map" in run["args"] for run in bench.started()) == [False, False, True]
    assert [row["delay_mean_s"] for row in bench.rows()] == [row["delay_mean_s"] for row in then]
    assert "HelloMode" not in bench.rows()[-1]["args"]

    (bench.folder / "laptop/moves.tcl").write_text("# edited\n")
    bench.run()
    assert len(bench.started()) == 3 + 2 * 3 + 2


def test_another_build_that_gives_the_same_results_may_add_runs(bench):
    bench.run()
    bench.rebuild()
    assert "--keep-stored" in bench.run(status=2).stderr
    bench.run("--keep-stored", "--runs=4")
    assert len(bench.started()) == 2 + 4
    (kept,) = json.loads((bench.out / "campaign.json").read_text())["kept_builds"]
    assert kept in bench.report()
    bench.clear_log()
    bench.run("--runs=4")
    assert bench.started() == []


def test_another_build_with_other_results_is_never_mixed_in(bench):
    bench.run()
    before = (bench.out / "campaign.json").read_text()
    bench.rebuild("100 * nodes", "101 * nodes")
    assert "another `control_tx`" in bench.run("--keep-stored", status=2).stderr
    assert (bench.out / "campaign.json").read_text() == before


def test_an_edited_experiment_is_reported_without_the_program(bench):
    bench.run()
    bench.scenario.unlink()
    bench.write(SMALL + '[[figure]]\nmetric = "frames"\nx = "nodes"\n')
    bench.command("report", bench.out, bench.file)
    assert (bench.out / "figures/frames-by-nodes.svg").exists()
    missing = bench.command("report", bench.out, bench.file, "--runs=4", status=1)
    assert "Unfinished runs: 4" in missing.stderr


def test_another_experiment_in_a_used_folder_is_announced(bench):
    assert "replaced" not in bench.run().stderr + bench.run().stderr
    bench.write(SMALL.replace("nodes = [30, 50]", "flows = [1]"))
    assert "its report is replaced" in bench.run().stderr
    (earlier,) = (bench.out / "earlier").iterdir()
    assert earlier.read_text() == SMALL
