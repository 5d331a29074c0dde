"""The fast channel gives the stock channel's whole result, with real protocols on top."""

import json
import os
import subprocess
from pathlib import Path

import pytest

PROGRAMS = Path(os.environ.get("MANET_BIN", Path(__file__).parents[2] / "build" / "bin"))
ALWAYS = "--ns3::multipath::RoutingProtocol::HelloMode=always"
NO_FEEDBACK = "--ns3::multipath::RoutingProtocol::LinkFeedback=false"
# Fast nodes, hidden senders, and batteries that run out.
SCENARIO = "--nodes=30 --width=1200 --height=500 --maxSpeed=60 --flows=5 --rate=10 --duration=20"
# Between them they listen promiscuously, carry positions, choose by battery and go idle.
PROTOCOLS = ["aomdv", "aomr-lm", "aodvme-plus", "st-aodv", "zd-aomdv", "ns3-olsr", "mep-aodv"]
ENERGY = [
    "--energyModel=addressed --batteryMin=0.01 --batteryMax=0.5",
    f"--energyModel=overhearing --batteryMin=0.05 --batteryMax=2 --idlePower=0.01 {ALWAYS}",
    f"--batteryMin=0.01 --batteryMax=0.5 --rts --basicRate=1 {ALWAYS} {NO_FEEDBACK}",
]


def simulate(flags):
    command = [PROGRAMS / "manet-scenario", *flags.split()]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.mark.parametrize("energy", ENERGY, ids=["addressed", "overhearing", "rts"])
@pytest.mark.parametrize(("run", "protocol"), list(enumerate(PROTOCOLS, 1)))
def test_channels_give_the_same_result(run, protocol, energy):
    flags = f"{SCENARIO} --protocol={protocol} --RngRun={run} {energy}"
    fast, stock = (simulate(f"{flags} --channel={channel}") for channel in ["fast", "stock"])
    assert (fast.pop("channel"), stock.pop("channel")) == ("fast", "stock")
    assert stock["delivered"] > 0
    assert stock["death_times_s"]
    assert fast == stock
