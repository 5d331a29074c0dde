"""manet-lab with the real manet-scenario, and the files that the project ships."""

import json
import re
import shlex
import shutil
import subprocess

import pytest
from lab_bench import BIN, HERE, ROOT, compile_c, read_csv

SCENARIO = BIN / "manet-scenario"
LINE = "".join(f"$node_({n}) set X_ {200 * n}\n$node_({n}) set Y_ 0\n" for n in range(3))
ON_A_LINE = """protocols = ["aodv", "AOMR_LM"]
runs = 2
[scenario]
nodes = 3
duration = 20
flowList = ["0:2"]
mobilityTrace = "une ligne é.tcl"
"""
OWN_NETWORKS = {"attackers", "drones", "vehicles"}
PAPERS = sorted({p.stem for p in (ROOT / "experiments").glob("*.toml")} - {"demo", *OWN_NETWORKS})
EXAMPLES = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/lab.md").read_text("utf-8"), re.S)


def assert_repeats(row):
    again = json.loads(subprocess.check_output([SCENARIO, *shlex.split(row["args"])]))
    for key in ["sent", "delivered", "control_tx", "delay_mean_s", "energy_mean_j"]:
        assert float(row[key]) == again[key] > 0


def test_a_rows_args_repeat_it(bench):
    (bench.folder / "une ligne é.tcl").write_text(LINE.replace("\n", "\r\n"), encoding="utf-16")
    bench.write(ON_A_LINE)
    bench.run("--scenario", SCENARIO)
    assert [row["hops_mean"] for row in bench.rows()] == ["2"] * 4
    assert "[0,1,2]" in bench.report().replace(" ", "")
    assert_repeats(bench.rows()[-1])
    assert float(bench.rows()[-1]["throughput_bps"]) > 0


def test_the_only_relay_of_a_line_dies_first_and_the_losses_are_the_protocols_own(bench):
    (bench.folder / "une ligne é.tcl").write_text(LINE)
    bench.write(ON_A_LINE.replace("= 20", "= 90") + "batteries = [100, 0.05, 100]")
    bench.run("--scenario", SCENARIO)
    assert {(row["first_dead_node"], row["first_dead_role"]) for row in bench.rows()} == {
        ("1", "relay")
    }
    # The relay's 0.05 J last for about 30 packets, so service has ended when it is first judged.
    assert {(row["service_or_end_s"], row["service_censored"]) for row in bench.rows()} == {
        ("60", "0")
    }
    summary = [row for row in bench.rows("summary.csv") if row["protocol"] == "aodv"]
    means = {row["metric"]: float(row["mean"]) for row in summary if row["mean"]}
    assert (means["loss_partition"], means["stretch"]) == (0, 1)
    assert means["loss_connected"] == means["loss"] > 50
    parts = [row for row in bench.rows("figures/energy-by-use.csv") if row["Protocol"] == "aodv"]
    assert sum(float(row["mean"]) for row in parts) == pytest.approx(means["energy"])


@pytest.mark.parametrize(
    ("movement", "setting", "place"),
    [
        (LINE + "nonsense\n", "", "une ligne é.tcl:7"),
        (LINE, "AomrLm.Alpha = -7", "study.toml:8: "),
        (LINE, '"ns3::Nothing::Such" = 1', "study.toml:8: "),
    ],
    ids=["movement", "range", "name"],
)
def test_what_only_the_program_can_check_is_refused_before_any_run(bench, movement, setting, place):
    (bench.folder / "une ligne é.tcl").write_text(movement)
    bench.write(ON_A_LINE + setting)
    assert place in bench.run("--scenario", SCENARIO, status=2).stderr
    assert not bench.out.exists()


BROUGHT = """protocols = [
    "mmbcr",
    {name = "mine.py", depends = "weights.txt"},
    {name = "ns3::aodv::RoutingProtocol", label = "Loaded", load = "libany.so", TtlStart = 3},
]
runs = 2
scenario = {duration = 5, flowList = "0:2@1", mobilityTrace = "line{pause}-{seed}.tcl"}
sweep.pause = [0, 9]
"""


def test_a_python_file_a_library_and_a_trace_for_each_seed(bench):
    port = (ROOT / "examples/own-protocol/mmbcr.py").read_text()
    (bench.folder / "mine.py").write_text(f"{port}\nimport helper\n")
    (bench.folder / "helper.py").write_text("WEIGHTS = open('weights.txt').read()\n")
    (bench.folder / "weights.txt").write_text("1")
    compile_c("int unused;", bench.folder / "libany.so", "-shared", "-fPIC")
    for pause in [0, 9]:
        (bench.folder / f"line{pause}-1.tcl").write_text(LINE)
        (bench.folder / f"line{pause}-2.tcl").write_text(LINE.replace("400", "240"))
    bench.write(BROUGHT)
    assert "no effect" not in bench.run("--scenario", SCENARIO).stderr
    rows = bench.rows()
    assert [row["hops_mean"] for row in rows] == ["2", "1"] * 6
    assert [row["delay_mean_s"] for row in rows[:2]] == [row["delay_mean_s"] for row in rows[2:4]]
    assert_repeats(rows[4])
    assert "libany.so for Loaded" in bench.text("study-1")
    (bench.folder / "helper.py").write_text("# edited\n")
    # Both points have the same files, and so the same runs: two, the map, and one done twice.
    assert "11 runs: 7 stored, 4 to do" in bench.run("--scenario", SCENARIO).stderr


@pytest.fixture
def dry_bench(bench):
    """The real program describes and checks, and every simulation fails at once."""
    bench.scenario.write_text(
        f'#!/bin/sh\ncase "$*" in *--describe | *--check) exec "{SCENARIO}" "$@";; esac\nexit 1\n'
    )
    return bench


@pytest.mark.parametrize("paper", PAPERS)
def test_each_paper_is_built_in_and_valid_in_both_sizes(dry_bench, paper):
    words = ["reproduce", paper, "--out", dry_bench.out]
    assert "Reduced" in dry_bench.command(*words, "--quick", status=1).stdout
    assert "were not run" not in dry_bench.report()
    dry_bench.command(*words, "--runs=1", status=1)
    stored = json.loads((dry_bench.out / "campaign.json").read_text("utf-8"))
    assert stored["experiment_file"] == (ROOT / f"experiments/{paper}.toml").read_text("utf-8")


@pytest.mark.parametrize("paper", PAPERS)
def test_the_published_runs_are_all_that_the_experiment_asks_for(dry_bench, paper):
    dry_bench.command("reproduce", paper, "--out", dry_bench.out, status=1)
    published = read_csv(ROOT / "results" / paper / "runs.csv")
    for then, now in zip(published, dry_bench.rows(), strict=True):
        # A tuned protocol has no flags until it has a winner. Its candidates are checked below.
        keys = ["study", "protocol", "seed", *(["args"] if now["args"] else [])]
        assert [then[key] for key in keys] == [now[key] for key in keys]
    assert {row["status"] for row in published} == {"ok"}
    if (dry_bench.out / "tuning.csv").exists():
        tuned = read_csv(ROOT / "results" / paper / "tuning.csv")
        for then, now in zip(tuned, dry_bench.rows("tuning.csv"), strict=True):
            assert (then["protocol"], then["settings"]) == (now["protocol"], now["settings"])


@pytest.mark.parametrize("paper", PAPERS)
def test_the_shortest_published_run_repeats(paper):
    published = read_csv(ROOT / "results" / paper / "runs.csv")
    row = min(published, key=lambda row: int(row["frames_tx"]))
    version = json.loads(subprocess.check_output([SCENARIO, "--describe"]))["ns3_version"]
    if version != row["ns3_version"]:
        pytest.skip(f"results repeat only on ns-{row['ns3_version']}")
    assert_repeats(row)


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_manuals_examples_are_valid(dry_bench, example):
    for name in [f"road{density}-1.tcl" for density in (10, 20, 40)]:
        (dry_bench.folder / name).write_text(LINE)
    shutil.copy(ROOT / "examples/own-protocol/mmbcr.py", dry_bench.folder / "thrifty.py")
    (dry_bench.folder / "weights.pt").touch()
    compile_c("int unused;", dry_bench.folder / "libmine.so", "-shared", "-fPIC")
    dry_bench.write(example.replace("ns3::my::", "ns3::aodv::"))
    dry_bench.run("--runs=1", status=1)
    # Without its tuning, a tuned protocol has no runs that could fail.
    expected = "missing" if "[tune]" in example else "failed"
    assert {row["status"] for row in dry_bench.rows()} == {expected}


def test_an_unknown_paper_gets_the_nearest_name(bench):
    refused = bench.command("reproduce", "aomr", "--out", bench.out, status=2)
    assert "the nearest is `aomr-lm`" in refused.stderr


@pytest.mark.parametrize("folder", ["format-1", "format-2", "format-3", "format-4"])
def test_a_folder_of_an_earlier_release_opens_whole(bench, folder):
    shutil.copytree(HERE / folder, bench.out)
    bench.command("report", bench.out)
    for name in ["runs.csv", "verdicts.csv"]:
        for then, now in zip(read_csv(HERE / folder / name), bench.rows(name), strict=True):
            assert then.items() <= now.items()
    assert 'id="map-data"' in bench.report()


@pytest.mark.parametrize("folder", ["format-1", "format-2"])
def test_a_folder_of_an_earlier_format_keeps_its_runs_when_it_becomes_format_3(bench, folder):
    shutil.copytree(HERE / folder, bench.out)
    plan = bench.out / "campaign.json"
    bench.write(json.loads(plan.read_text("utf-8"))["experiment_file"])
    bench.command("report", bench.out, bench.file)
    assert json.loads(plan.read_text("utf-8"))["format"] == 3
    for then, now in zip(read_csv(HERE / folder / "runs.csv"), bench.rows(), strict=True):
        assert then.items() <= now.items()


def test_the_experiment_of_format_1_asks_for_the_same_runs(dry_bench):
    stored = json.loads((HERE / "format-1/campaign.json").read_text("utf-8"))
    dry_bench.write(stored["experiment_file"])
    dry_bench.run(status=1)
    then = read_csv(HERE / "format-1/runs.csv")
    assert [row["args"] for row in dry_bench.rows()] == [row["args"] for row in then]


def test_a_folder_of_a_later_format_is_refused_untouched(bench):
    bench.out.mkdir()
    (bench.out / "campaign.json").write_text('{"format": 999}')
    assert "format 999" in bench.command("report", bench.out, status=2).stderr
    assert "format 999" in bench.run(status=2).stderr
    assert (bench.out / "campaign.json").read_text() == '{"format": 999}'
