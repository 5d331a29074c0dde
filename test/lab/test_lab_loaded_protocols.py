"""Protocols in Python files and in libraries, and the files that a protocol depends on."""

import json
from collections import Counter
from pathlib import Path

import pytest
from lab_bench import finish, wait_until

TYPE = "ns3::my::RoutingProtocol"
STUDY = f"""protocols = [
    "aodv",
    {{name = "aomdv", depends = "table.txt"}},
    {{name = "code/frugal.py", depends = ["weights.txt"]}},
    {{name = "{TYPE}", label = "Mine", load = "libmine.so"}},
]
runs = 2
"""
FILES = {
    "code/frugal.py": "import costs\nclass Frugal",
    "code/costs.py": "# 1",
    "code/other.py": "class Frugal",
    "weights.txt": "7",
    "table.txt": "1",
    "libmine.so": TYPE,
    "libnext.so": f"{TYPE} 2",
}


@pytest.fixture
def own(bench):
    """The experiment is not in the folder from which the lab is started."""
    (bench.folder / "work/code").mkdir(parents=True)
    for name, text in FILES.items():
        (bench.folder / "work" / name).write_text(text)
    bench.file, bench.out = bench.folder / "work/study.toml", bench.folder / "work/out"
    bench.write(STUDY)
    return bench


def edit(bench, name):
    with open(bench.file.parent / name, "a") as file:
        file.write("0")


def started(bench):
    return Counter(Path(run["args"][0].partition("=")[2]).name for run in bench.started())


def test_they_are_reported_like_any_other_and_find_their_files(own):
    printed = own.run().stdout
    assert [line.split()[0] for line in printed.splitlines() if "±" in line][:4] == [
        *["AODV", "AOMDV", "Frugal", "Mine"]
    ]
    rows = own.rows()
    assert [row["protocol"] for row in rows[::2]] == ["aodv", "aomdv", "code/frugal.py", "Mine"]
    assert rows[4]["counters_probes"] == "7"
    assert rows[6]["args"] == f"--protocol={TYPE} --load={own.file.parent}/libmine.so --RngRun=1"
    assert "libmine.so for Mine" in own.text("study-1")
    assert str(own.folder) not in own.text("study-1")
    assert json.loads((own.out / "campaign.json").read_text())["format"] == 4


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        # Two seeds, the map, and for a user's protocol the run that is done twice.
        ("code/frugal.py", {"frugal.py": 4}),
        ("code/costs.py", {"frugal.py": 4}),
        ("weights.txt", {"frugal.py": 4}),
        ("libmine.so", {TYPE: 4}),
        ("table.txt", {"aomdv": 3}),
        ("code/other.py", {}),
    ],
)
def test_an_edit_repeats_that_protocols_runs_and_no_others(own, name, runs):
    own.run()
    own.clear_log()
    edit(own, name)
    assert ("Changed: " in own.run().stderr) == bool(runs)
    assert started(own) == runs


def test_a_moved_campaign_keeps_its_runs(own):
    own.run()
    moved = own.file.parent.rename(own.folder / "moved")
    own.file, own.out = moved / "study.toml", moved / "out"
    own.clear_log()
    own.command("report", own.out)
    own.command("report", own.out, own.file)
    own.run()
    assert own.started() == []


def test_a_report_alone_tells_of_an_edit(own):
    own.run()
    edit(own, "weights.txt")
    assert "before the edit to weights.txt" in own.command("report", own.out).stderr
    own.command("report", own.out, own.file, status=1)
    assert [row["status"] for row in own.rows()[::2]] == ["ok", "ok", "missing", "ok"]


@pytest.mark.parametrize("name", ["code/frugal.py", "code/costs.py", "weights.txt"])
def test_an_edit_during_the_campaign_stops_it_and_stores_no_run_of_the_edit(own, name):
    own.write('protocols = [{name = "code/frugal.py", depends = "weights.txt"}]')
    lab = own.start("--jobs=1", MOCK_HANG=".")
    wait_until(own.started)
    edit(own, name)
    own.release.touch()
    assert "changed during the campaign" in finish(lab, status=2).stderr
    assert not list(own.out.glob("runs/*/*"))


def test_an_edit_to_a_python_file_does_not_excuse_another_build(own):
    own.build({})
    own.run()
    edit(own, "code/frugal.py")
    own.rebuild()
    assert "add --keep-stored" in own.run(status=2).stderr


def test_attributes_go_by_short_names_to_every_version_of_their_protocol(own):
    own.write(
        f"""protocols = ["aodv", "code/frugal.py", {{name = "code/other.py", label = "B"}},
            {{name = "{TYPE}", load = "libmine.so"}},
            {{name = "{TYPE}", load = "libnext.so", label = "Next", Weight = 5}}]
        runs = 1
        scenario = {{Frugal.Weight = 2, HelloMode = "off"}}
        sweep.my.Weight = [3, 4]
        figure = {{metric = "delay", x = "my.Weight"}}"""
    )
    own.run()
    python = ["--ns3::multipath::Frugal::Weight=2"]
    shared = ["--ns3::multipath::RoutingProtocol::HelloMode=off"]
    assert [[a for a in row["args"].split() if "--ns3" in a] for row in own.rows()[:5]] == [
        shared,
        python + shared,
        python + shared,
        [f"--{TYPE}::Weight=3"],
        [f"--{TYPE}::Weight=5"],
    ]


def test_a_traceback_is_shown(own):
    said = own.run(status=1, MOCK_RAISE="frugal.*RngRun=2").stderr
    assert '  |   File "frugal.py", line 9, in answers\n  |     return 1 / 0\n' in said
    assert f"cd {own.file.parent} && " in said


def test_they_can_be_tuned(own):
    own.write(
        'protocols = [{name = "code/frugal.py", tune = {Weight = [1, 2]}},'
        f' {{name = "{TYPE}", load = "libmine.so", tune = {{Weight = [1, 3]}}}}]\n'
        'runs = 1\ntune = {metric = "delay", runs = 1}'
    )
    own.run()
    settings = [row["settings"] for row in own.rows("tuning.csv")]
    assert settings == ["defaults", "Frugal::Weight = 2", "defaults", f"{TYPE}::Weight = 3"]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("code/frugal", "code/absent", 4, "code/absent.py: No such file"),
        ("code/frugal", "code/costs", 4, "costs.py has no class"),
        ("weights.txt", "code", 4, "it is not a file"),
        ("libmine", "libnone", 5, "libnone.so: No such file"),
        (', load = "libmine.so"', "", 5, f"unknown type {TYPE}"),
        ('depends = ["', 'Wieght = 2, depends = ["', 4, "the nearest is `Frugal::Weight`"),
        ("runs = 2", 'scenario.load = "libmine.so"', 7, "give it with its protocol"),
    ],
)
def test_a_fault_is_named_with_its_line_before_any_run(own, old, new, line, words):
    own.write(STUDY.replace(old, new))
    own.assert_refused(line, words)
