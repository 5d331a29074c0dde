"""Runs manet-scenario and ns-2, and measures their processor time and memory."""

import json
import os
import statistics
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ns2 import ns2_command


@dataclass
class Usage:
    cpu_s: float
    peak_mb: float
    output: bytes


def run(command: list[str]) -> Usage:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        with subprocess.Popen(command, stdout=output, stderr=errors) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{errors.read().decode()[-2000:]}")
        output.seek(0)
        return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, output.read())


@dataclass
class Case:
    """One command and what its repeats cost."""

    name: str
    command: list[str]
    frames: int = 0
    usages: list[Usage] = field(default_factory=list)

    def repeat(self) -> None:
        self.usages.append(run(self.command))
        if self.command[0] != "ns":
            self.frames = self.result["frames_tx"]

    @property
    def result(self) -> dict[str, Any]:
        return dict(json.loads(self.usages[0].output))

    @property
    def cpu_s(self) -> float:
        return statistics.median(usage.cpu_s for usage in self.usages)

    @property
    def peak_mb(self) -> float:
        return statistics.median(usage.peak_mb for usage in self.usages)


def ns2_twin(name: str, ours: Case, movement: Path) -> Case:
    """ns-2's AOMDV on the same movement and flows, without the trace that would triple its time."""
    result = json.loads(run(ours.command).output)
    command = ns2_command(result, movement, routerTrace="OFF")
    # Counting frames needs a trace, so it has a run of its own that is not timed.
    with tempfile.NamedTemporaryFile("r") as trace:
        run([*command, "macTrace", "ON", "trace", trace.name])
        frames = sum(line.startswith("s ") and " MAC " in line for line in trace)
    return Case(name, command, frames)
