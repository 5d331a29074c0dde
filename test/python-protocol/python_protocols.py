"""Writes small protocols as a user would, and runs them."""

import json
import sys
import textwrap
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scenario"))
from scenario_program import ROOT, call, chain, place

EXAMPLES = ROOT / "examples/own-protocol"
# Links break and nodes die.
NETWORK = {"nodes": 15, "width": 700, "height": 400, "flows": 3, "minSpeed": 10, "maxSpeed": 20}
NETWORK |= {"duration": 20, "batteryMin": 0.05, "batteryMax": 0.3, "endBattery": 1}


def write(folder, body, before="", name="mine.py"):
    """The class Mine. `body` starts in line 4 if `before` is empty."""
    head = f"import manet_multipath as manet\n{textwrap.dedent(before)}\n"
    members = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
    (folder / name).write_text(f"{head}class Mine(manet.Protocol):\n{members}\n")
    return folder / name


def line_of_three(folder):
    """Node 0 sends 8 packets to node 2, through node 1."""
    return {"mobilityTrace": place(folder, chain(3)), "flowList": "0:2@1", "duration": 3}


def without_names(protocol, *words, **flags):
    """The whole result, with the protocol's name and class replaced."""
    done = call(*words, protocol=protocol, **flags)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout.replace("ns3::multipath::Py", "ns3::multipath::"))
    assert result.pop("protocol") == str(protocol)
    return result


def describe(file):
    done = call("--describe", protocol=file)
    assert done.returncode == 0, done.stderr
    description = json.loads(done.stdout)
    entry = next(each for each in description["protocols"] if each["name"] == str(file))
    return entry, description["attributes"]
