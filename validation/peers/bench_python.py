"""Measures protocols in Python against the same ones in Rust, by both processes' processor time.

It fails only if a run fails, or if the two disagree.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from measure import Case, run

EXAMPLES = Path(__file__).resolve().parents[2] / "examples/own-protocol"
BUSY = ["--nodes=90", "--flows=10", "--batteryMin=10000", "--batteryMax=10000"]
HEAD = "import manet_multipath as manet\nclass Timed(manet.Protocol):\n    calls = 0\n"
# Each node ticks every millisecond, and the tick changes nothing.
TICKING = f"""{HEAD}
    def on_tick(self, here, tick):
        self.calls += 1
        return 0.001
    def counters(self):
        return {{"calls": self.calls}}
"""


def measure(cases: list[Case], repeats: int) -> None:
    """Takes turns, so that a change in the machine's load falls on all cases alike."""
    for _ in range(repeats):
        for case in cases:
            case.repeat()


def time_a_call(scenario: str, folder: Path, seconds: int, repeats: int) -> None:
    cases = []
    for name, text in [("idle", HEAD), ("ticking", TICKING)]:
        (file := folder / f"{name}.py").write_text(text)
        flags = ["--nodes=2", "--width=100", "--height=100", f"--duration={seconds / 5}"]
        cases.append(Case(name, [scenario, f"--protocol={file}", *flags]))
    measure(cases, repeats)
    idle, ticking = cases
    calls = ticking.result["counters"]["calls"]
    print(f"A run that calls nothing: {idle.cpu_s:.2f} s")
    print(f"One call and its answer: {(ticking.cpu_s - idle.cpu_s) / calls * 1e6:.0f} µs")


def compare(scenario: str, name: str, seconds: int, repeats: int) -> None:
    rust, python = (
        Case(name, [scenario, f"--protocol={protocol}", f"--duration={seconds}", *BUSY])
        for protocol in (name, EXAMPLES / f"{name}.py")
    )
    measure([rust, python], repeats)
    names = {"protocol": None, "settings": None}
    if rust.result | names != python.result | names:
        raise SystemExit(f"The port disagrees: {' '.join(python.command)}")
    ratio = python.cpu_s / rust.cpu_s
    print(f"{name}: {rust.cpu_s:.2f} s in Rust, {python.cpu_s:.2f} s in Python, {ratio:.2f} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", help="the path of manet-scenario")
    parser.add_argument("--quick", action="store_true", help="25 simulated seconds, one run each")
    arguments = parser.parse_args()
    scenario, size = arguments.scenario, (25, 1) if arguments.quick else (100, 3)
    described = json.loads(run([scenario, "--describe"]).output)
    compiled = [protocol["name"] for protocol in described["protocols"]]

    print(f"\nPython: medians of processor time. 90 nodes, 10 flows, {size[0]} simulated seconds.")
    with tempfile.TemporaryDirectory() as folder:
        time_a_call(scenario, Path(folder), *size)
    for name in ["mmbcr", "q-routing", "trust"]:
        if name in compiled:
            compare(scenario, name, *size)
        else:
            print(f"{name} needs MANET_PROTOCOLS=examples/own-protocol.", file=sys.stderr)


if __name__ == "__main__":
    main()
