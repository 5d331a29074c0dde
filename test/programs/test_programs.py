"""The examples and manet-scenario's capture files, for every protocol. Small enough to run under
the sanitizers too."""

import json
import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest

BIN = Path(os.environ.get("MANET_BIN", Path(__file__).resolve().parents[2] / "build/bin"))
SCENARIO = BIN / "manet-scenario"
EXAMPLES = BIN.parent / "examples"


def run(*command, **environment):
    result = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def pytest_generate_tests(metafunc):
    if "protocol" in metafunc.fixturenames:
        described = json.loads(run(SCENARIO, "--describe").stdout)["protocols"]
        ours = [p["name"] for p in described if not p["name"].startswith("ns3-")]
        metafunc.parametrize("protocol", ours)


def test_first_program_delivers_and_logs_the_cores_decisions(protocol):
    result = run(
        EXAMPLES / "multipath-first",
        f"--protocol={protocol}",
        NS_LOG="MultipathRoutingProtocol=info",
    )
    assert "received 20 of 20" in result.stdout
    assert re.search(r"^10\.0\.0\.5\s+\S+\s+10\.0\.0\.2\s+4\s", result.stdout, re.MULTILINE)
    assert "10.0.0.5" in result.stderr


@pytest.mark.parametrize(("name", "discoveries"), [("aomdv", 1), ("aodv", 2)])
def test_failover_needs_a_second_discovery_only_without_a_spare(name, discoveries):
    output = run(EXAMPLES / "multipath-failover", f"--protocol={name}").stdout
    assert output.count("started") == discoveries
    assert "lost path to 10.0.0.4" in output.split("leaves")[1]
    assert "received 150 of 150" in output


def test_batteries_example_shows_the_weak_relay_spared():
    aodv, aomr_lm = run(EXAMPLES / "multipath-batteries").stdout.split("aomr-lm:")
    assert "node 1 dies" in aodv
    assert "dies" not in aomr_lm
    assert "received 200 of 200" in aomr_lm


def test_mixed_network_answers_every_echo():
    assert "received 10 of 10" in run(EXAMPLES / "multipath-mixed-aodv").stdout


@pytest.fixture
def broken_line(tmp_path):
    """Flags for a flow over four nodes in a line, whose last leaves: RREQ, RREP, then RERR."""
    movement = tmp_path / "line.tcl"
    lines = [f"$node_({i}) set X_ {200 * i + 1}\n$node_({i}) set Y_ 1\n" for i in range(4)]
    movement.write_text("".join(lines) + '$ns_ at 20 "$node_(3) setdest 839 839 100"\n')
    return ["--nodes=4", f"--mobilityTrace={movement}", "--flowList=0:3", "--duration=30"]


@pytest.mark.skipif(not shutil.which("tshark") and "CI" not in os.environ, reason="needs tshark")
def test_tshark_decodes_every_control_message(protocol, broken_line, tmp_path):
    output = run(SCENARIO, f"--protocol={protocol}", *broken_line, f"--pcap={tmp_path}/node").stdout
    sent = Counter(json.loads(output)["control_by_kind"])
    merged = tmp_path / "all.pcapng"
    run("mergecap", "-w", merged, *tmp_path.glob("node*.pcap"))
    fields = ["wlan.ta", "wlan.seq", "aodv.type", "_ws.malformed"]
    options = [word for field in fields for word in ("-e", field)]
    rows = run("tshark", "-n", "-r", merged, "-Y", "udp.port == 654", "-T", "fields", *options)

    # A frame is in the capture of its sender and of each node that heard it, retries included.
    frames = {tuple(row.split("\t")) for row in rows.stdout.splitlines()}
    assert not [frame for frame in frames if frame[3]]
    decoded = Counter(frame[2] for frame in frames)
    assert min(sent["rreq"], sent["rrep"], sent["rerr"]) > 0
    assert decoded["1"] == sent["rreq"]
    assert decoded["2"] == sent["rrep"] + sent["hello"]
    assert decoded["3"] == sent["rerr"]


def test_netanim_file_holds_the_nodes_and_their_packets(broken_line, tmp_path):
    run(SCENARIO, *broken_line, f"--netanim={tmp_path}/run.xml")
    animation = ElementTree.parse(tmp_path / "run.xml").getroot()
    assert [float(node.get("locX")) for node in animation.iter("node")] == [1, 201, 401, 601]
    assert len(list(animation.iter("wpr"))) > 0
