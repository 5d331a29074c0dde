"""The quick part of the comparisons with ns-3's AODV and ns-2's AOMDV."""

import os
import shutil
import subprocess
import sys

import pytest
from scenario_program import PROGRAM, ROOT

PEERS = ROOT / "validation/peers"


def verdicts(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return [line.split("\t")[2] for line in done.stdout.splitlines()]


def test_headers_and_mixed_networks_with_ns3_aodv():
    assert verdicts(PROGRAM.parents[1] / "validation/aodv-interop") == ["pass"] * 4


def test_hop_counts_equal_those_of_ns3_aodv():
    assert verdicts(sys.executable, PEERS / "ns3_aodv.py", PROGRAM, "--quick") == ["pass"]


@pytest.mark.skipif(not shutil.which("ns") and "CI" not in os.environ, reason="needs ns-2")
def test_paths_equal_those_of_ns2_aomdv():
    assert verdicts(sys.executable, PEERS / "ns2_aomdv.py", PROGRAM, "--quick") == ["pass"]


# Set-ups with rate control under fading, a loud node, and two radios on one channel.
@pytest.mark.parametrize(
    ("number", "protocols"),
    [(23, ["aomdv", "mep-aodv"]), (24, ["aodv", "aomr-lm"]), (36, ["zd-aomdv", "longlife"])],
)
def test_delivery_on_random_radios_is_near_that_of_ns3_aodv(number, protocols):
    program = PROGRAM.parents[1] / "validation/radio-network"
    options = [f"--first={number}", "--count=1", "--protocols", *protocols]
    assert verdicts(sys.executable, PEERS / "random_radios.py", program, *options) == ["pass"] * 2
