"""examples/multipath-first.py. `.ci/run python` installs the ns-3 that it needs."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def run_example(*flags, python_flags=(), **environment):
    command = [sys.executable, *python_flags, "examples/multipath-first.py", *flags]
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, timeout=900
    )


@pytest.mark.skipif(not importlib.util.find_spec("ns3"), reason="`.ci/run python` runs this")
def test_every_packet_crosses_the_line():
    result = run_example()
    assert result.returncode == 0, result.stdout + result.stderr
    # One packet every 0.25 s from 1 s on: the twentieth leaves at 5.75 s, and the run lasts 10 s.
    assert "aomdv: received 20 of 20 packets" in result.stdout
    # A range of 250 m spans one gap of 200 m and not two, so five nodes give one path of 4 hops.
    assert result.stdout.count("a path of") == 1
    assert "a path of 4 hops" in result.stdout


@pytest.fixture
def build(tmp_path):
    """What the example looks for in a build against the wheel of ns-3.42."""
    folder = tmp_path / "build"
    (folder / "lib/manet-multipath").mkdir(parents=True)
    (folder / "lib/libns3-manet-multipath.so").touch()
    (folder / "include/ns3").mkdir(parents=True)
    template = (ROOT / "cpp/compat/multipath-config.h.in").read_text()
    (folder / "include/ns3/multipath-config.h").write_text(template.replace("@NS3_VER@", "3.42"))
    return folder


def refusal(build):
    """The error, from a Python whose only packages are those beside the build folder."""
    result = run_example(f"--build={build}", python_flags=["-S"], PYTHONPATH=str(build.parent))
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr


def test_a_missing_library_is_named(build):
    (build / "lib/libns3-manet-multipath.so").unlink()
    assert f"not built in {build}. Run make first." in refusal(build)


def test_a_build_against_the_systems_ns3_is_refused(build):
    (build / "lib/manet-multipath").rmdir()
    assert "no ns-3 wheel" in refusal(build)


def test_a_missing_ns3_gets_the_command_that_installs_it(build):
    message = refusal(build)
    assert "Python has no ns-3" in message
    assert "pip install 'ns3==3.42.*'" in message


def test_another_version_of_ns3_is_refused(build):
    installed = build.parent / "ns3-3.44.post0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text("Name: ns3\nVersion: 3.44.post0\n")
    assert "Python has ns-3.44.post0. The library needs ns-3.42." in refusal(build)
