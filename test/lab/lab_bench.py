"""Drives manet-lab from outside, as a user does."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BIN = Path(os.environ.get("MANET_BIN", ROOT / "build/bin")).resolve()
LAB = BIN / "manet-lab"

# Twelve runs, and two more for the map.
SMALL = """protocols = ["aomdv", "aomr-lm"]
runs = 3
[scenario]
duration = 60
[sweep]
nodes = [30, 50]
"""
DYING = 'protocols = ["aodv", "aomdv", "aomr-lm"]\nruns = 3\n[scenario]\nbatteryMin = 1\n'
# The mock's first death comes 20 s and 40 s later with these, and 2 and 4 more packets are lost.
TUNED = """protocols = ["aodv", {name = "thrifty", tune = {Share = [0.7, 0.9]}}]
runs = 2
scenario = {batteryMin = 1, duration = 1000}
[tune]
metric = "lifetime"
runs = 3
"""


def claim(metric, against, expect, more=""):
    return (
        f'[[claim]]\nsays = "So says the paper."\nprotocol = "aomr-lm"\nmetric = "{metric}"\n'
        f'against = {against}\nexpect = "{expect}"\n{more}\n'
    )


def row_of(rows, **wanted):
    (row,) = [row for row in rows if wanted.items() <= row.items()]
    return row


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def visible(markup):
    markup = re.sub(r"<(style|script)\b.*?</\1>", "", markup, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def cannot_run(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def needs(*programs):
    if not all(map(shutil.which, programs)):
        cannot_run(f"needs {' and '.join(programs)}")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def compile_c(source, output, *options):
    output.parent.mkdir(parents=True, exist_ok=True)
    command = ["cc", "-xc", "-", "-xnone", "-o", output, *options]
    subprocess.run(command, input=source, text=True, check=True)


class Bench:
    """A scratch folder with an experiment file and a mock of manet-scenario."""

    def __init__(self, folder):
        self.folder = folder
        self.file = folder / "study.toml"
        self.out = folder / "out"
        self.log = folder / "started.log"
        self.release = folder / "release"
        self.scenario = folder / "manet-scenario"
        mock = (HERE / "mock_scenario.py").read_text()
        self.scenario.write_text(f"#!{sys.executable} -IS\n{mock}")
        self.scenario.chmod(0o755)
        self.log.touch()
        self.environment = {"MOCK_LOG": str(self.log), "MOCK_RELEASE": str(self.release)}
        self.processes = []
        self.write(SMALL)

    def write(self, text):
        self.file.write_text(text, encoding="utf-8")

    def static_tree(self, profile, version=1):
        """An ns-3 tree as --enable-static leaves it, and its program, which starts the mock."""
        tree = self.folder / "ns-3"
        program = tree / f"build/contrib/manet-multipath/ns3.44-manet-scenario{profile}"
        main = f'int main(int n, char** words) {{ return execv("{self.scenario}", words); }}'
        compile_c(f"#include <unistd.h>\nint version = {version};\n{main}", program, "-static")
        return tree, program

    def start_command(self, *words, preexec_fn=None, stdout=subprocess.PIPE, **variables):
        process = subprocess.Popen(
            [LAB, *words],
            env={**os.environ, "MANET_SCENARIO": self.scenario, **self.environment, **variables},
            cwd=self.folder,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            preexec_fn=preexec_fn,
        )
        self.processes.append(process)
        return process

    def start(self, *options, out=None, **keywords):
        return self.start_command("run", self.file, "--out", out or self.out, *options, **keywords)

    def command(self, *words, status=0):
        return finish(self.start_command(*words), status)

    def run(self, *options, status=0, **keywords):
        return finish(self.start(*options, **keywords), status)

    def started(self):
        """The runs started since the log was last cleared."""
        return [json.loads(line) for line in self.log.read_text().splitlines()]

    def clear_log(self):
        self.log.write_text("")

    def rebuild(self, old="", new=""):
        self.scenario.write_text(self.scenario.read_text().replace(old, new) + "# elsewhere\n")
        self.clear_log()

    def build(self, own, module="m"):
        """A program with these versions of the user's own protocols."""
        hashes = {name: str(version) for name, version in own.items()}
        lines = f"MODULE_HASH = {module!r}\nSOURCE_HASHES = {hashes}"
        pattern = "MODULE_HASH = .*\nSOURCE_HASHES = .*"
        self.scenario.write_text(re.sub(pattern, lines, self.scenario.read_text()))
        self.clear_log()

    def rows(self, name="runs.csv"):
        return read_csv(self.out / name)

    def report(self):
        return (self.out / "report.html").read_text(encoding="utf-8")

    def text(self, section=None):
        """What a reader sees of the report, or of the section with this id."""
        page = self.report()
        if section:
            page = page.partition(f'<section id="{section}">')[2].partition("</section>")[0]
        return visible(page)

    def assert_refused(self, line, words):
        message = self.run(status=2).stderr
        assert f"study.toml:{line}: " in message
        assert words in message
        assert self.started() == []
        assert not self.out.exists()

    def assert_as_if_undisturbed(self):
        self.run("--jobs=1", out=self.folder / "undisturbed")
        for name in ["runs.csv", "report.html"]:
            assert (self.out / name).read_bytes() == (
                self.folder / "undisturbed" / name
            ).read_bytes()

    def close(self):
        self.release.touch()
        for process in self.processes:
            process.kill()
            process.wait()


def finish(process, status=0):
    stdout, stderr = process.communicate(timeout=600)
    assert process.returncode == status, f"{stdout}{stderr}"
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)
