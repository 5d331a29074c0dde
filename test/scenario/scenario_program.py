"""Runs manet-scenario as a user would."""

import csv
import json
import os
import struct
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("MANET_BIN", ROOT / "build/bin")).resolve() / "manet-scenario"

DESCRIPTION = json.loads(subprocess.check_output([PROGRAM, "--describe"]))
PROTOCOLS = [protocol["name"] for protocol in DESCRIPTION["protocols"]]
STOCK_PROTOCOLS = [name for name in PROTOCOLS if name.startswith("ns3-")]
MODULE_PROTOCOLS = [name for name in PROTOCOLS if name not in STOCK_PROTOCOLS]
NO_HELLO = "--ns3::multipath::RoutingProtocol::HelloMode=off"

# Nodes 0 and 3 reach each other only through 1 or 2, which are out of each other's range.
DIAMOND = [(0, 150), (190, 290), (190, 10), (380, 150)]


def call(*words, **flags):
    command = [PROGRAM, *(f"--{name}={value}" for name, value in flags.items()), *words]
    return subprocess.run(command, capture_output=True, text=True, timeout=3600)


def simulate(*words, **flags):
    """The result of a run, whose books must balance.

    It lacks the settings, with which any two runs would differ although a flag did nothing.
    """
    done = call(*words, **flags)
    assert done.returncode == 0, f"{done.args}: {done.stderr}"
    result = json.loads(done.stdout)
    dropped = sum(result["drops"].values())
    assert result["sent"] == result["delivered"] + dropped + result["in_flight"]
    del result["settings"]
    return result


def refusal(*words, **flags):
    """The one line with which the program refuses its input."""
    done = call(*words, **flags)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert done.stderr.count("\n") == 1, done.stderr
    return done.stderr


def warnings(*words, **flags):
    """The lines with which the program accepts its input."""
    done = call("--check", *words, **flags)
    assert done.returncode == 0, done.stderr
    return done.stderr.splitlines()


def place(folder, positions, *orders):
    """A movement file. Each order is (time, node, x, y, speed)."""
    lines = [
        f"$node_({node}) set {axis} {value}"
        for node, position in enumerate(positions)
        for axis, value in zip(["X_", "Y_"], position, strict=True)
    ]
    lines += ['$ns_ at {} "$node_({}) setdest {} {} {}"'.format(*order) for order in orders]
    path = folder / "movement.tcl"
    path.write_text("\n".join(lines) + "\n")
    return path


def switch(trace, *switches):
    """Adds to a movement file. Each switch is (time, node, "ON" or "OFF")."""
    with trace.open("a") as file:
        file.writelines('$ns_ at {} "$node_({}) switch {}"\n'.format(*item) for item in switches)
    return trace


def chain(nodes, spacing=200):
    return [(spacing * node, 0) for node in range(nodes)]


def forwarded(result):
    return [node["forwarded"] for node in result["nodes"]]


def read_capture(path):
    """(time, 802.11 frame) for each record of a pcap file with radiotap headers."""
    data, at, frames = Path(path).read_bytes(), 24, []
    while at < len(data):
        seconds, micros, size, _, radiotap = struct.unpack_from("<4I2xH", data, at)
        frames.append((seconds + micros / 1e6, data[at + 16 + radiotap : at + 16 + size]))
        at += 16 + size
    return frames


def read_packets(path):
    """The rows of --packets in the order of sending, with numbers as numbers."""
    with open(path, newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        for column in ["flow", "sent_s", "ended_s", "node", "fewest_hops"]:
            row[column] = json.loads(row[column] or "null")
        row["path"] = [int(node) for node in row["path"].split()]
    return sorted(rows, key=lambda row: row["sent_s"])


def mac_address(node):
    return (node + 1).to_bytes(6, "big")
