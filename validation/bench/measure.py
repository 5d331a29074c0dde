"""Runs manet-scenario and ns-2, and measures their processor time and memory."""

import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

NS2_SCRIPT = Path(__file__).with_name("aomdv-untraced.tcl")
# The crates, Rust's own library, and cxx's glue on either side.
RUST_SYMBOL = re.compile(
    r"manet_core|manet_bridge|cxxbridge|^<?(core|alloc|hashbrown|rand\w*|cxx)::|^_+(rust|rdl)"
)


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

    @property
    def frame_us(self) -> float:
        return 1e6 * self.cpu_s / self.frames


def ns2_twin(name: str, ours: Case, movement: Path) -> Case:
    """ns-2's AOMDV on the movement and flows of a case that has run."""
    result = ours.result
    flows = [f"{f['source']}:{f['destination']}@{f['start_s']}" for f in result["flows"]]

    def command(mac_trace: str, trace_file: str) -> list[str]:
        size = [str(len(result["nodes"])), str(result["duration_s"])]
        return ["ns", str(NS2_SCRIPT), mac_trace, *size, str(movement), trace_file, *flows]

    # Counting frames needs a trace, so it has a run of its own that is not timed.
    with tempfile.NamedTemporaryFile("r") as trace:
        run(command("ON", trace.name))
        frames = sum(line.startswith("s ") and " MAC " in line for line in trace)
    return Case(name, command("OFF", os.devnull), frames)


def rust_share(command: list[str]) -> float | None:
    """The percentage of perf's samples that fall in core and bridge, if perf can run here."""
    if not shutil.which("perf"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        data = f"{folder}/perf.data"
        record = ["perf", "record", "-N", "-e", "cpu-clock", "-F", "2000", "-o", data, "--"]
        if subprocess.run([*record, *command], capture_output=True).returncode != 0:
            return None
        symbols = run(["perf", "script", "-i", data, "-F", "ip,sym"]).output.decode().splitlines()
    in_rust = sum(bool(RUST_SYMBOL.search(line.strip().partition(" ")[2])) for line in symbols)
    return 100 * in_rust / len(symbols) if in_rust else None
