"""What is run, what is reused, and what happens when things go wrong."""

import json
import resource
import shlex
import signal
from pathlib import Path

import pytest
from lab_bench import SMALL, compile_c, finish, wait_until


def test_rows_are_in_a_fixed_order_with_paired_seeds(bench):
    printed = bench.run().stdout
    assert [(row["nodes"], row["protocol"], row["seed"]) for row in bench.rows()] == [
        (nodes, protocol, seed)
        for nodes in ["30", "50"]
        for protocol in ["aomdv", "aomr-lm"]
        for seed in "123"
    ]
    last = bench.rows()[-1]
    assert last["args"] == "--protocol=aomr-lm --duration=60 --nodes=50 --RngRun=3"
    assert (last["sent"], last["delivered"], last["drop_no_route"]) == ("100", "79", "21")
    assert (last["ns3_version"], last["module_version"]) == ("3.mock", "0.mock")
    assert printed.splitlines()[-1] == f"Report: {bench.out / 'report.html'}"


def test_results_depend_on_neither_jobs_nor_the_environment(bench):
    bench.run("--jobs=5", NS_GLOBAL_VALUE="RngSeed=7")
    bench.assert_as_if_undisturbed()


def test_more_runs_and_points_reuse_the_old_ones(bench):
    bench.run()
    bench.clear_log()
    bench.write(SMALL.replace("= 60", "= 60.0").replace("[30, 50]", "[30, 40, 50]"))
    bench.run("--runs=4")
    assert len(bench.started()) == 3 * 2 * 4 - 12
    assert len(bench.rows()) == 24


def test_a_baseline_runs_once_for_a_sweep_of_another_protocols_attribute(bench):
    bench.write(SMALL.replace("nodes = [30, 50]", "AomrLm.Alpha = [0.2, 0.4]"))
    bench.run()
    assert sum("--protocol=aomdv" in run["args"] for run in bench.started()) == 3 + 1
    assert "--ns3::multipath::AomrLm::Alpha=0.4" in bench.rows()[-1]["args"]
    assert len(bench.rows()) == 12


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_after_kill_9_only_the_missing_runs_are_done(bench):
    lab = bench.start("--jobs=1", MOCK_HANG="RngRun=2")
    wait_until(lambda: len(bench.started()) == 7)
    lab.kill()
    wait_until(lambda: not is_running(bench.started()[-1]["pid"]))
    assert (
        "was cancelled or has not been run" in bench.command("report", bench.out, status=1).stderr
    )
    bench.clear_log()
    bench.run("--jobs=3")
    assert len(bench.started()) == 8
    bench.assert_as_if_undisturbed()


def test_a_full_disk_stops_the_campaign_and_loses_nothing(bench):
    def no_room_for_the_report():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    assert "cannot write" in bench.run(preexec_fn=no_room_for_the_report, status=2).stderr
    assert not list(bench.out.rglob("*.tmp"))
    bench.clear_log()
    bench.run()
    assert bench.started() == []
    bench.assert_as_if_undisturbed()


def test_a_summary_that_cannot_be_written_is_an_error(bench):
    with open("/dev/full", "w") as full:
        assert "No space left" in bench.run(stdout=full, status=2).stderr


def test_ctrl_c_says_how_to_resume(bench):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    lab = bench.start("--jobs=1", MOCK_HANG="RngRun=2", preexec_fn=hear_ctrl_c)
    wait_until(lambda: len(bench.started()) == 7)
    lab.send_signal(signal.SIGINT)
    said = finish(lab, status=-signal.SIGINT).stderr
    assert "To resume" in said
    bench.clear_log()
    bench.command(*shlex.split(said.splitlines()[-1])[1:])
    assert len(bench.started()) == 8


def test_the_programs_warnings_are_passed_on(bench):
    printed = bench.run(MOCK_WARN="nodes=50")
    assert printed.stderr.count("study.toml:6: mind this") == 1
    assert "In 6 of the runs: manet-scenario: warning: mind this" in printed.stdout


def test_a_run_gets_only_the_attributes_of_its_protocol(bench):
    bench.write(
        'protocols = ["aodv", "ns3-olsr"]\nruns = 1\n[scenario]\nHelloMode = "off"\n'
        'ns3.olsr.RoutingProtocol.TcInterval = "1s"\nns3.ArpCache.MaxRetries = 1\n'
    )
    bench.run()
    assert [row["args"].split()[1:-1] for row in bench.rows()] == [
        ["--ns3::ArpCache::MaxRetries=1", "--ns3::multipath::RoutingProtocol::HelloMode=off"],
        ["--ns3::ArpCache::MaxRetries=1", "--ns3::olsr::RoutingProtocol::TcInterval=1s"],
    ]


def test_a_damaged_record_is_run_again(bench):
    bench.run()
    record = next(bench.out.glob("runs/*/*.json"))
    args = json.loads(record.read_text())["args"]
    record.write_bytes(record.read_bytes()[:100])
    bench.clear_log()
    bench.run()
    assert [run["args"] for run in bench.started()] == [args]


def test_two_labs_on_one_folder_do_each_run_once(bench):
    first = bench.start("--jobs=1", MOCK_HANG=".")
    wait_until(bench.started)
    second = bench.start()
    assert "Waiting for another manet-lab" in second.stderr.readline()
    bench.release.touch()
    finish(first)
    finish(second)
    assert len(bench.started()) == 14
    bench.assert_as_if_undisturbed()


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("CRASH", "signal: 9"),
        ("HANG", "still running after 5 s"),
        ("GARBAGE", "no valid result"),
        ("MISCOUNT", "lost count"),
    ],
)
def test_a_failed_run_is_shown_everywhere_and_retried(bench, fault, reason):
    flags = "--protocol=aomr-lm --duration=60 --nodes=50 --RngRun=2"
    timeout = "--timeout=5" if fault == "HANG" else "--timeout=600"
    failed = bench.run(timeout, status=1, **{f"MOCK_{fault}": flags})
    for text in [failed.stderr, bench.report()]:
        assert reason in text
        assert f"{bench.scenario} {flags}" in text
    assert "2/3" in failed.stdout
    assert "(n=2)" in failed.stdout
    assert "1 unfinished left out" in (bench.out / "figures/delay-by-nodes.svg").read_text()
    assert [(row["args"], row["sent"]) for row in bench.rows() if row["status"] != "ok"] == [
        (flags, "")
    ]
    bench.clear_log()
    bench.run()
    assert [run["args"] for run in bench.started()] == [shlex.split(flags)]
    bench.assert_as_if_undisturbed()


def change(path):
    path.write_text(path.read_text() + "# changed\n")


def test_a_changed_program_is_refused_and_then_kept_apart(bench):
    bench.run()
    original = bench.scenario.read_text()
    change(bench.scenario)
    bench.clear_log()
    assert "changed: manet-scenario" in bench.run(status=2).stderr
    assert bench.started() == []
    bench.run("--rerun-changed")
    assert len(bench.started()) == 14

    bench.scenario.write_text(original)
    bench.clear_log()
    bench.run("--rerun-changed")
    assert bench.started() == []


def test_a_program_that_changes_midway_stops_the_campaign(bench):
    lab = bench.start("--jobs=1", MOCK_HANG=".")
    wait_until(bench.started)
    change(bench.scenario)
    bench.release.touch()
    assert "changed during the campaign" in finish(lab, status=2).stderr
    assert not list(bench.out.glob("runs/*/*"))


def test_an_ns3_tree_is_searched_and_its_module_library_is_part_of_the_program(bench):
    build = bench.folder / "ns-3 tree/build"
    program = build / "contrib/manet-multipath/cpp/ns3.44-manet-scenario-default"
    library = build / "lib/libns3.44-manet-multipath-default.so"

    def build_library(version):
        source = f'int version = {version}; const char* mock(void) {{ return "{bench.scenario}"; }}'
        compile_c(source, library, "-shared", "-fPIC", f"-Wl,-soname,{library.name}")

    build_library(1)
    main = "int main(int n, char** words) { return execv(mock(), words); }"
    compile_c(f"#include <unistd.h>\nconst char* mock(void);\n{main}", program, library)
    bench.run("--scenario", build.parent)
    assert len(bench.started()) == 14
    build_library(2)
    assert f"changed: {library.name}" in bench.run("--scenario", build.parent, status=2).stderr


@pytest.mark.parametrize("profile", ["", "-optimized"])
def test_a_static_program_in_an_ns3_tree_is_the_whole_build(bench, profile):
    tree, program = bench.static_tree(profile)
    said = bench.run("--scenario", tree, status=1, MOCK_CRASH="RngRun=3").stderr
    assert f"  {program} --protocol=" in said
    assert "ldd" not in said
    stored = json.loads((bench.out / "campaign.json").read_text())
    assert [file["path"] for file in stored["program"]["files"]] == [str(program)]
    bench.static_tree(profile, version=2)
    assert f"changed: {program.name})" in bench.run("--scenario", tree, status=2).stderr


@pytest.mark.parametrize("flag", ["mobilityTrace", "traffic", "activity"])
def test_an_edited_input_file_is_a_different_run(bench, flag):
    movement = bench.folder / "moves.tcl"
    movement.write_text("# one\n")
    bench.write(SMALL.replace("[sweep]", f'{flag} = "moves.tcl"\n[sweep]'))
    bench.run()
    change(movement)
    bench.clear_log()
    bench.run()
    assert len(bench.started()) == 14


def test_files_of_the_user_are_not_overwritten(bench):
    bench.out.mkdir()
    (bench.out / "runs.csv").write_text("mine")
    assert "would be overwritten" in bench.run(status=2).stderr
    assert (bench.out / "runs.csv").read_text() == "mine"


def test_a_missing_or_wrong_program_is_named(bench):
    assert "nowhere" in bench.run("--scenario=nowhere", status=2).stderr
    bench.scenario.write_text("#!/bin/sh\necho hello\n")
    assert "did not answer as manet-scenario does" in bench.run(status=2).stderr
