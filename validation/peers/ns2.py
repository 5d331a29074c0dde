"""Runs ns-2, and reads from its trace the figures that manet-scenario reports."""

import re
import statistics
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from comparison import Result

SCRIPT = Path(__file__).with_name("network.tcl")
BATTERY = re.compile(r"\[energy [^]]*\] ")
KINDS = {"(REQUEST)": "rreq", "(REPLY)": "rrep", "(ERROR)": "rerr", "(HELLO)": "hello"}


class Trace:
    """ns-2's old wireless format: event, time, _node_, layer, reason, packet, type, and more."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.sent = 0
        self.paths: dict[str, list[int]] = {}
        self.delivered: dict[str, list[int]] = {}
        self.sent_s: dict[str, float] = {}
        self.delays_s: dict[str, float] = {}
        self.used_j: list[float] = []
        self.drops: Counter[str] = Counter()
        self.control: Counter[str] = Counter()
        self.discoveries = 0
        self.searching: defaultdict[int, set[int]] = defaultdict(set)
        for line in lines:
            if " cbr " in line:
                self.read_data(BATTERY.sub("", line).split())
            elif line[0] in "sf" and (" AOMDV " in line or " AODV " in line):
                self.read_control(BATTERY.sub("", line).split())
            elif line.startswith("used "):
                self.used_j.append(float(line.split()[1]))

    def read_data(self, words: list[str]) -> None:
        event, time, place, layer, reason, packet = words[:6]
        node = int(place.strip("_"))
        if (event, layer) == ("s", "AGT"):
            self.sent += 1
            self.paths[packet] = [node]
            self.sent_s[packet] = float(time)
        elif (event, layer) == ("r", "AGT"):
            self.delivered.setdefault(packet, [*self.paths[packet], node])
            self.delays_s.setdefault(packet, float(time) - self.sent_s[packet])
        elif event == "f":
            self.paths[packet].append(node)
        elif event == "D":
            self.drops[reason] += 1
        # A discovery ends when its source sends a packet on, or gives up.
        if layer == "RTR" and (event == "s" or reason == "NRTE"):
            self.searching[node].discard(int(words[14].split(":")[0]))

    def read_control(self, words: list[str]) -> None:
        kind = next(KINDS[word] for word in words if word in KINDS)
        self.control[kind] += 1
        node = int(words[2].strip("_"))
        if kind == "rreq" and int(words[22].strip("[")) == node:
            destination = int(words[20].strip("["))
            self.discoveries += destination not in self.searching[node]
            self.searching[node].add(destination)


def ns2_command(ours: Result, movement: Path, program: str = "ns", **options: object) -> list[str]:
    """Repeats a run of manet-scenario: the same nodes, movement, flows and duration."""
    flows = " ".join("{source}:{destination}@{start_s}".format(**flow) for flow in ours["flows"])
    options |= {"nodes": len(ours["nodes"]), "duration": ours["duration_s"]}
    options |= {"movement": movement, "flows": flows}
    return [program, str(SCRIPT), *(str(word) for pair in options.items() for word in pair)]


def simulate_ns2(ours: Result, movement: Path, program: str = "ns", **options: object) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.tr"
        command = ns2_command(ours, movement, program, trace=path, **options)
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(command)} failed: {done.stderr}")
        with path.open() as lines:
            trace = Trace(lines)
    if ours["sent"] != trace.sent:
        raise RuntimeError(f"{movement}: we sent {ours['sent']} packets, ns-2 {trace.sent}")
    paths = list(trace.delivered.values())
    return {
        "sent": trace.sent,
        "delivered": len(paths),
        "drops": dict(trace.drops),
        "hops_mean": sum(len(path) - 1 for path in paths) / len(paths) if paths else None,
        "delay_mean_s": statistics.mean(trace.delays_s.values()) if paths else None,
        "energy_mean_j": statistics.mean(trace.used_j) if trace.used_j else None,
        "discoveries": trace.discoveries,
        "control_tx": sum(trace.control.values()),
        "control_by_kind": dict(trace.control),
        "paths": {tuple(path) for path in paths},
    }
