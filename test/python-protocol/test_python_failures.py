"""What a user sees when a protocol in Python goes wrong."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from python_protocols import line_of_three, write
from scenario_program import PROGRAM, call, refusal

BEST_PATH = "rules = manet.Rules(paths=manet.PerFlow(1), answering=manet.Destination(0.1))\n"


@pytest.fixture
def run(tmp_path):
    def run(body, before=""):
        return call(protocol=write(tmp_path, body, before), **line_of_three(tmp_path))

    return run


def failure(done):
    assert (done.returncode, done.stdout) == (1, ""), done.stderr
    return done.stderr


@pytest.mark.parametrize(
    ("signature", "last_line"),
    [
        ("relay_request(self, here, carried)", "`relay_request` raised KeyError: 7 (node 1, at 1."),
        ("on_packet(self, here, packet, role)", "an earlier call of `on_packet`, on 10."),
        ("__init__(self)", "`__init__` raised KeyError: 7"),
        ("counters(self)", "`counters` raised KeyError: 7"),
    ],
)
def test_an_exception_shows_its_traceback(run, tmp_path, signature, last_line):
    lines = failure(run(f"def {signature}:\n    return {{}}[7]")).splitlines()
    assert lines[0] == "Traceback (most recent call last):"
    assert lines[1].startswith(f'  File "{tmp_path}/mine.py", line 5, in ')
    assert lines[2] == "    return {}[7]"
    assert last_line in lines[-1]


@pytest.mark.parametrize(
    ("before", "error"),
    [("import absent", "No module named 'absent'"), ("def (", "SyntaxError"), ("exit()", "Exit")],
)
def test_so_does_one_while_the_file_is_loaded(run, before, error):
    said = failure(run("pass", before))
    assert 'mine.py", line 2' in said
    assert "loading it raised " in said.splitlines()[-1] and error in said.splitlines()[-1]


@pytest.mark.parametrize(
    ("method", "value"),
    [
        ("start_request", "None"),
        ("start_request", "0.0"),
        ("relay_request", "['1']"),
        ("relay_request", "[float('nan')]"),
        ("relay_request", "[0] * 13"),
        ("relay_request", "{1: 2}"),
        ("relay_probability", "None"),
        ("passes_on", "None"),
        ("answers", "arguments[1]"),
        ("answers", "[(arguments[1][0]._replace(hops=9), [])]"),
        ("way_back", "7"),
        ("choose", "1"),
        ("choose", "-1"),
        ("choose", "arguments[1][0]"),
        ("hello_list", "[('10.0.0.1', [])]"),
        ("on_tick", "-1"),
        ("counters", "{'lost': float('inf')}"),
    ],
)
def test_a_wrong_value_names_the_method(run, method, value):
    said = failure(run(f"{BEST_PATH}def {method}(self, *arguments):\n    return {value}"))
    assert said.count("\n") == 1
    assert f"`{method}` returned " in said and ", but must return " in said


def test_the_core_counts_the_metrics(run):
    said = failure(run("def start_request(self, here, search):\n    return [1, 2]"))
    assert "`start_request` returned 2 metrics, but `request_metrics` names 0" in said


@pytest.mark.parametrize(
    ("reading", "reason"),
    [("position", "uses_motion=True"), ("rssi_dbm", "uses_radio=True"), ("source", "one RREQ")],
)
def test_what_a_call_does_not_have_cannot_be_read(run, reading, reason):
    assert reason in failure(run(f"def on_tick(self, here, tick):\n    here.{reading}()"))


@pytest.mark.parametrize(
    ("body", "before", "reason"),
    [
        ("pass", "class Other(manet.Protocol): pass", "but has Mine and Other"),
        ("pass\nlater = 1", "manet = type('M', (), {'Protocol': object})", "but has none"),
        ("max_jitter = manet.Parameter(1.0, 'x')", "", "one that all protocols share"),
        ("delete_period = manet.Parameter(1.0, 'x')", "", "the name DeletePeriod is taken"),
        ("size = manet.Parameter(9, 'x', range=(0, 5))", "", "outside the range"),
        ("rules = manet.Rules(paths=manet.Single)", "", "paths must be Single()"),
        ("rules = manet.Rules(paths=manet.PerFlow(1))", "", "PerFlow needs Answering"),
        ("rules = manet.Rules(hello_metrics='load')", "", "hello_metrics: invalid type"),
        ("rules = manet.Rules(source_wait=-1)", "", "source_wait needs a time in seconds"),
        ("rules = manet.Rules(parts=[manet.Part.frame_reports()])", "", "the method `on_frame`"),
        ("rules = None", "", "`rules` must be a manet.Rules"),
    ],
)
def test_a_faulty_definition_is_explained(run, body, before, reason):
    done = run(body, before)
    assert (done.returncode in (1, 2), done.stdout) == (True, "")
    assert reason in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(("name", "reason"), [("AOMDV", "is taken"), ("my_own", "like MyProtocol")])
def test_the_class_needs_a_name_of_its_own(tmp_path, name, reason):
    file = write(tmp_path, "pass")
    file.write_text(file.read_text().replace("Mine", name))
    assert reason in failure(call(protocol=file))


def test_a_missing_file_and_a_missing_python_are_named(tmp_path, monkeypatch):
    assert f"cannot read {tmp_path}/absent.py" in refusal(protocol=tmp_path / "absent.py")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "cannot start python3" in failure(call(protocol=write(tmp_path, "pass")))


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ("def relay_requests(self): pass", "did you mean `relay_request`?"),
        ("rule = manet.Rules()", "did you mean `rules`?"),
        ("def on_timer(self, here, tick): pass", "`on_timer` is not part of the interface"),
        ("rules = manet.Rules(open_wait=100)", "waits 100 s in each search"),
        ("def on_frame(self): pass", "never called without Part.frame_reports"),
        ("def request_arrives(self, here, _): return [here.address]", "`request_arrives` makes a"),
    ],
)
def test_a_likely_mistake_gets_one_warning(run, body, warning):
    done = run(body)
    assert (done.returncode, done.stderr.count("\n")) == (0, 1)
    assert warning in done.stderr


def test_print_leaves_the_json_whole_and_python_ends_in_order(run):
    before = "import atexit, os; print('a'); os.system('echo b'); atexit.register(print, 'd')"
    done = run("def start_request(self, here, search):\n    print('c')\n    return []", before)
    assert json.loads(done.stdout)["delivered"] == 8
    assert done.stderr.split() == ["a", "b", "c", "d"]


def is_running(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@contextlib.contextmanager
def endless_run(folder, last_statement):
    """The program, and the id of its Python, which is in or past its only call."""
    body = f"def on_tick(self, here, tick):\n    print(os.getpid())\n    {last_statement}"
    file = write(folder, body, "import os, time")
    flags = ["--nodes=10", "--width=300", "--height=300", "--energyModel=none", "--duration=1e6"]
    command = [PROGRAM, f"--protocol={file}", *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as program:
        try:
            yield program, int(program.stderr.readline())
        finally:
            program.kill()


def test_the_program_ends_when_python_dies(tmp_path):
    with endless_run(tmp_path, "return None") as (program, python):
        for _ in range(9):
            program.stderr.readline()
        os.kill(python, signal.SIGKILL)
        assert program.wait(timeout=120) == 1
        assert "Python has ended (signal: 9" in program.stderr.read()


def test_python_ends_when_the_program_dies(tmp_path):
    with endless_run(tmp_path, "time.sleep(200)") as (program, python):
        assert is_running(python)
    deadline = time.monotonic() + 60
    while is_running(python):
        assert time.monotonic() < deadline
        time.sleep(0.01)
