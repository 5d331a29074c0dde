"""--slurm, against real Slurm daemons, and a stand-in for what needs a whole site."""

import os
import sys
import threading
import time

import pytest
from lab_bench import HERE, SMALL, TUNED, cannot_run, finish, wait_until
from slurm_cluster import ARRAY_LIMIT, obstacle, running_cluster


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    if reason := obstacle():
        cannot_run(reason)
    with running_cluster(tmp_path_factory.mktemp("slurm")) as cluster:
        yield cluster


def line_with(words, lab):
    """Reads what the lab says, up to these words. A lab that never says them is ended."""
    watchdog = threading.Timer(120, lab.kill)
    watchdog.start()
    line = next((line for line in lab.stderr if words in line), "")
    watchdog.cancel()
    assert line, f"the lab never said {words}"
    return line


def test_more_runs_than_the_array_limit_give_the_same_bytes_as_local_runs(bench, cluster):
    folder = bench.folder / "où %j $(touch ran) 'x\n#SBATCH --hold"
    folder.mkdir()
    (bench.folder / "a `touch ran`.tcl").touch()
    bench.write(SMALL.replace("[sweep]", 'mobilityTrace = "a `touch ran`.tcl"\n[sweep]'))
    bench.out = folder / "out"
    said = bench.run(
        "--slurm", "--jobs=2", "--sbatch=--time=5", "--sbatch=--quiet", **cluster.variables
    ).stderr
    assert f"{ARRAY_LIMIT} tasks" in said
    assert len(list(bench.out.glob("slurm/*.log"))) == ARRAY_LIMIT
    assert len(bench.started()) == 14
    assert not list(bench.folder.rglob("ran"))
    bench.assert_as_if_undisturbed()


def test_tasks_find_a_python_protocols_files_and_each_seeds_trace(bench, cluster):
    work = bench.folder / "work"
    work.mkdir()
    for name, text in {"my.py": "class My", "weights.txt": "7", "1.tcl": "", "2.tcl": "#"}.items():
        (work / name).write_text(text)
    bench.file = work / "study.toml"
    bench.write(
        'protocols = [{name = "my.py", depends = "weights.txt"}]\nruns = 2\n'
        'scenario.mobilityTrace = "{seed}.tcl"'
    )
    bench.run("--slurm", **cluster.variables)
    assert [row["counters_probes"] for row in bench.rows()] == ["7", "7"]


def test_a_cancelled_task_is_reported_and_only_its_runs_are_repeated(bench, cluster):
    lab = bench.start("--slurm", MOCK_HANG=".", **cluster.variables)
    wait_until(lambda: len(bench.started()) == ARRAY_LIMIT)
    task = (bench.out / "slurm/current-job").read_text() + "_1"
    cluster.ask("scancel", task)
    wait_until(lambda: task not in cluster.ask("squeue", "--noheader", "--format=%i").split())
    bench.release.touch()
    said = finish(lab, status=1).stderr
    unfinished = [row["args"] for row in bench.rows() if row["status"] != "ok"]
    assert "Task 1 ended as CANCELLED" in said
    assert len(unfinished) == 3
    assert all(args in said for args in unfinished)

    bench.clear_log()
    bench.run("--slurm", **cluster.variables)
    repeated = [" ".join(run["args"]) for run in bench.started() if "--map" not in run["args"]]
    assert sorted(repeated) == sorted(unfinished)
    bench.assert_as_if_undisturbed()


def test_a_killed_lab_picks_up_its_job_again(bench, cluster):
    bench.out = bench.folder / "back\\slash %j"
    first = bench.start("--slurm", MOCK_HANG=".", **cluster.variables)
    wait_until(lambda: len(bench.started()) == ARRAY_LIMIT)
    first.kill()
    first.wait()
    second = bench.start("--slurm", **cluster.variables)
    assert "Waiting for Slurm job" in second.stderr.readline()
    bench.release.touch()
    finish(second)
    assert len(bench.started()) == 14


def test_a_static_program_in_an_ns3_tree_runs_on_the_nodes(bench, cluster):
    tree, _ = bench.static_tree("-optimized")
    bench.run("--slurm", "--scenario", tree, **cluster.variables)
    assert len(bench.started()) == 14
    assert {row["status"] for row in bench.rows()} == {"ok"}


def test_tuning_and_then_the_winners_runs_are_a_job_each(bench, cluster):
    bench.write(TUNED)
    assert bench.run("--slurm", **cluster.variables).stderr.count("tasks, with logs") == 2
    assert "Share=0.9" in bench.rows()[-1]["args"]
    bench.assert_as_if_undisturbed()


def test_only_an_edited_protocol_goes_to_the_nodes_again(bench, cluster):
    bench.write('protocols = ["aodv", "my-own"]\nruns = 1\n')
    for version in [1, 2]:
        bench.build({"my-own": version})
        said = bench.run("--slurm", **cluster.variables).stderr
    assert "5 runs: 2 stored, 3 to do" in said
    assert [row["counters_probes"] for row in bench.rows()] == ["", "21"]


def test_a_refusal_by_sbatch_is_passed_on(bench, cluster):
    refused = bench.run("--slurm", "--sbatch=--partition=absent", status=2, **cluster.variables)
    assert "invalid partition" in refused.stderr


@pytest.mark.parametrize(
    ("options", "reason", "meaning"),
    [
        (["--partition=short", "--time=5"], "PartitionTimeLimit", "--time is above the limit"),
        (["--hold", "--wait"], "JobHeldUser", "scontrol release"),
        (["--begin=now+1day"], "BeginTime", "is waiting"),
    ],
)
def test_a_job_that_cannot_start_says_why_and_how_to_cancel(
    bench, cluster, options, reason, meaning
):
    lab = bench.start("--slurm", *(f"--sbatch={word}" for word in options), **cluster.variables)
    line = line_with(reason, lab)
    assert meaning in line
    cluster.ask(*line.partition("To cancel it: ")[2].split())
    said = finish(lab, status=1).stderr
    assert said.count("ended as CANCELLED") == ARRAY_LIMIT
    assert reason not in said
    assert "for its files to show" not in said


def test_tasks_that_are_cancelled_by_name_are_not_waited_for(bench, cluster):
    lab = bench.start("--slurm", "--jobs=1", MOCK_HANG=".", **cluster.variables)
    wait_until(bench.started)
    cluster.ask("scancel", "--name=manet-lab")
    said = finish(lab, status=1).stderr
    assert said.count("ended as CANCELLED") == ARRAY_LIMIT
    assert "for its files to show" not in said


def test_an_earlier_job_that_cannot_start_says_why_too(bench, cluster):
    first = bench.start("--slurm", "--sbatch=--hold", **cluster.variables)
    line = line_with("JobHeldUser", first)
    first.kill()
    first.wait()
    second = bench.start("--slurm", **cluster.variables)
    assert line_with("JobHeldUser", second) == line
    cluster.ask(*line.partition("To cancel it: ")[2].split())
    finish(second)
    assert len(bench.started()) == 14


def test_a_suspended_job_is_shown_and_does_not_time_out(bench, cluster):
    timeout = 10
    options = ["--slurm", "--max-tasks=1", f"--timeout={timeout}"]
    lab = bench.start(*options, MOCK_HANG=".", **cluster.variables)
    wait_until(lambda: bench.started() and (bench.out / "slurm/current-job").exists())
    job = (bench.out / "slurm/current-job").read_text()
    cluster.ask("scontrol", "suspend", job)
    line_with("SUSPENDED", lab)
    time.sleep(timeout + 1)
    bench.release.touch()
    cluster.ask("scontrol", "resume", job)
    finish(lab)
    assert len(bench.started()) == 14


@pytest.mark.usefixtures("cluster")
def test_an_array_shrinks_to_the_room_that_max_job_count_leaves(bench, tmp_path_factory):
    # Finished tasks go on counting, so after 4 of them there is room for 2.
    with running_cluster(tmp_path_factory.mktemp("full"), "MaxJobCount=7\nMinJobAge=0") as small:
        for tasks in [4, 2]:
            bench.out = bench.folder / f"out-{tasks}"
            said = bench.run("--slurm", **small.variables).stderr
            assert f": {tasks} tasks, with logs" in said
            assert [row["status"] for row in bench.rows()] == ["ok"] * 12
        # Only newer releases of Slurm give the last place away.
        bench.start("--slurm", out=bench.folder / "last", **small.variables).communicate()
        bench.out = bench.folder / "no-room"
        said = bench.run("--slurm", status=2, **small.variables).stderr
        assert "queue is full" in said
        assert "sleeping and retrying" not in said


@pytest.fixture
def site(bench):
    """A bench whose Slurm commands are the stand-in's."""
    folder = bench.folder / "site"
    folder.mkdir()
    for name in ["sbatch", "squeue", "scontrol"]:
        (folder / name).write_text(
            f"#!{sys.executable} -IS\n{(HERE / 'mock_slurm.py').read_text()}"
        )
        (folder / name).chmod(0o755)
    bench.environment["PATH"] = f"{folder}:{os.environ['PATH']}"
    return bench


def test_a_job_is_followed_on_the_cluster_that_took_it(site):
    said = site.run("--slurm", "--sbatch=-Mfar", MOCK_CLUSTER="far").stderr
    assert "Slurm job 77 on far: 3 tasks" in said
    assert "The job has ended" not in said


@pytest.mark.parametrize(("options", "tasks"), [([], 3), (["--max-tasks=5"], 5)])
def test_an_array_shrinks_to_the_limit_on_submitted_jobs(site, options, tasks):
    assert f"77: {tasks} tasks" in site.run("--slurm", *options, MOCK_MAX_SUBMIT="5").stderr
    assert len(site.started()) == 14


@pytest.mark.parametrize(
    ("limit", "arrays"),
    [
        ("QOSMaxWallDurationPerJobLimit", ["0-13"]),
        ("AssocMaxCpuPerJobLimit", ["0-13"]),
        ("QOSMaxSubmitJobPerUserLimit", ["0-13", "0-6", "0-2", "0-0"]),
        ("This site's own words", ["0-13", "0-6", "0-2", "0-0"]),
    ],
)
def test_a_refusal_that_no_smaller_array_avoids_is_all_that_is_said(site, limit, arrays):
    said = site.run("--slurm", status=2, MOCK_MAX_SUBMIT="0", MOCK_LIMIT=limit).stderr
    assert limit in said
    assert "tasks" not in said
    assert (site.folder / "site/arrays").read_text().split() == arrays


def test_a_job_on_another_cluster_is_to_be_cancelled_there(site):
    reason = "ReqNodeNotAvail, Reserved for maintenance"
    lab = site.start("--slurm", "--sbatch=-Mfar", MOCK_CLUSTER="far", MOCK_REASON=reason)
    assert line_with(reason, lab).endswith("scancel --clusters=far 77\n")
    site.release.touch()
    finish(lab)


def test_a_controller_out_of_reach_is_reported_and_asked_again(site):
    assert "Unable to contact slurm controller" in site.run("--slurm", MOCK_OUTAGE="1").stderr
    assert len(site.started()) == 14


def test_a_run_that_shows_late_is_waited_for(site):
    assert "for its files to show" in site.run("--slurm", MOCK_LATE="1").stderr
    assert {row["status"] for row in site.rows()} == {"ok"}


def test_a_machine_without_slurm_says_so(bench):
    assert "--slurm needs scontrol" in bench.run("--slurm", status=2, PATH=bench.folder).stderr
