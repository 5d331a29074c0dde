"""The package as a user installs it, and `manet.run`."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from python_protocols import EXAMPLES, NETWORK, ROOT
from scenario_program import PROGRAM, call

sys.path.insert(0, str(ROOT / "python"))
import manet_multipath as manet

GUIDE = (ROOT / "docs/python-protocol.md").read_text()
SMALL = {"nodes": 8, "width": 400, "height": 400, "duration": 20}


@pytest.fixture(autouse=True)
def name_the_program(monkeypatch):
    monkeypatch.setenv("MANET_SCENARIO", str(PROGRAM))


class Counting(manet.Protocol):
    step = manet.Parameter(1, "What a packet adds.")
    received = 0

    def on_packet(self, here, packet, role):
        if role == manet.Role.Destination:
            Counting.received += self.step


def test_the_class_stays_in_the_callers_process():
    first, second = manet.run(Counting, **SMALL), manet.run(Counting, Step=10, rts=True, **SMALL)
    assert Counting.received == first["delivered"] + 10 * second["delivered"] > 0
    assert second["settings"]["given"]["rts"] is True


def test_it_runs_other_protocols_too():
    assert manet.run("aomdv", **SMALL) == json.loads(call(protocol="aomdv", **SMALL).stdout)


def test_an_exception_reaches_the_caller_and_ends_the_program():
    class Failing(manet.Protocol):
        def on_tick(self, here, tick):
            raise LookupError("mine")

    with pytest.raises(LookupError, match="mine"):
        manet.run(Failing, duration=1e6, energyModel="none")


def test_the_programs_complaint_becomes_an_exception(monkeypatch):
    with pytest.raises(manet.RunError, match="--nodes=1: expected"):
        manet.run(Counting, nodes=1)
    monkeypatch.setattr("manet_multipath._host.__version__", "0.0.1")
    with pytest.raises(manet.RunError, match="manet_multipath is version 0.0.1"):
        manet.run(Counting)
    monkeypatch.setenv("MANET_SCENARIO", "/absent")
    with pytest.raises(manet.RunError, match="/absent was not found"):
        manet.run(Counting)


@pytest.mark.parametrize("source", ["folder", "git"])
def test_pip_installs_it_and_the_guides_example_runs(tmp_path, source):
    clone, target = tmp_path / "clone", tmp_path / "installed"
    wanted = shutil.copytree(ROOT / "python", clone / "python")
    if source == "git":
        git = ["git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in ["init -q", "add .", "commit -qm test --no-gpg-sign"]:
            subprocess.run([*git, *command.split()], check=True)
        wanted = f"git+{clone.as_uri()}#subdirectory=python"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--no-user", "--target", target, wanted], check=True)
    assert (target / "manet_multipath/py.typed").exists()

    example = re.search(r"```python\n(.*?)```", GUIDE, re.DOTALL)[1]
    (tmp_path / "thrifty.py").write_text(example)
    script = (
        f"import json, thrifty; print(json.dumps(thrifty.manet.run(thrifty.Thrifty, **{NETWORK})))"
    )
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    from_python = subprocess.check_output([sys.executable, "-c", script], **options)
    flags = [f"--{name}={value}" for name, value in NETWORK.items()]
    as_file = subprocess.check_output([PROGRAM, "--protocol=thrifty.py", *flags], cwd=tmp_path)
    assert json.loads(from_python) == json.loads(as_file)
    assert json.loads(as_file)["delivered"] > 0


def test_the_learner_trains_and_then_reads_its_weights(tmp_path):
    file = shutil.copy(EXAMPLES / "learner.py", tmp_path)
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python")}
    subprocess.run([sys.executable, file, "--rounds=1"], env=environment, check=True)
    assert any(json.loads((tmp_path / "learner-weights.json").read_text()).values())

    def delays(*words):
        return json.loads(call(*words, protocol=file, **NETWORK).stdout)["delay_mean_s"]

    shutil.copy(EXAMPLES / "learner-weights.json", tmp_path)
    assert delays() != delays("--ns3::multipath::Learner::Trained=false")
