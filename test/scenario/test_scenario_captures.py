"""pcap and NetAnim files, read by other programs."""

import os
import resource
import shutil
import subprocess
from collections import Counter
from xml.etree import ElementTree

import pytest
from scenario_program import MODULE_PROTOCOLS, PROGRAM, call, chain, place, simulate


def run_with_a_break(folder, protocol, **flags):
    trace = place(folder, chain(4), (6, 3, 5000, 0, 1000))
    return simulate(protocol=protocol, mobilityTrace=trace, flowList="0:3@1", duration=8, **flags)


@pytest.mark.skipif(not shutil.which("tshark") and "CI" not in os.environ, reason="needs tshark")
@pytest.mark.parametrize("protocol", MODULE_PROTOCOLS)
def test_tshark_decodes_every_rreq_rrep_and_rerr(tmp_path, protocol):
    result = run_with_a_break(tmp_path, protocol, pcap=tmp_path / "run")
    captures = [tmp_path / f"run-{node}-0.pcap" for node in range(4)]
    subprocess.run(["mergecap", "-w", tmp_path / "all.pcap", *captures], check=True)
    fields = ["wlan.ta", "wlan.seq", "aodv.type", "_ws.malformed"]
    rows = subprocess.run(
        ["tshark", "-n", "-r", tmp_path / "all.pcap", "-Y", "udp.port == 654", "-T", "fields"]
        + [word for field in fields for word in ["-e", field]],
        **{"capture_output": True, "text": True, "check": True},
    ).stdout.splitlines()
    # Sender and sequence number tell a frame from its copies in other nodes' captures.
    frames = {tuple(row.split("\t")) for row in rows}
    assert [frame for frame in frames if frame[3]] == []
    decoded = Counter(frame[2] for frame in frames)
    sent = Counter(result["control_by_kind"])
    assert decoded["1"] == sent["rreq"] > 0
    assert decoded["2"] == sent["rrep"] + sent["hello"] > 0
    assert decoded["3"] == sent["rerr"] > 0


def test_netanim_file_holds_the_nodes_and_packets(tmp_path):
    result = run_with_a_break(tmp_path, "aomdv", netanim=tmp_path / "run.xml")
    assert result == run_with_a_break(tmp_path, "aomdv")
    animation = ElementTree.parse(tmp_path / "run.xml").getroot()
    assert [float(node.get("locX")) for node in animation.iter("node")] == [0, 200, 400, 600]
    assert len(animation.findall("pr")) == result["frames_tx"]


@pytest.mark.parametrize("duration", [0.001, 9])
@pytest.mark.parametrize(
    ("flag", "name"),
    [("pcap", "run-1-0.pcap"), ("netanim", "run"), ("flowmon", "run"), ("packets", "run")],
)
def test_full_disk_fails_the_run_and_names_the_file(tmp_path, flag, name, duration):
    (tmp_path / name).symlink_to("/dev/full")
    done = call(nodes=2, width=9, height=9, duration=duration, **{flag: tmp_path / "run"})
    assert (done.returncode, done.stdout) == (1, "")
    assert f"cannot write {tmp_path / name}: No space left on device" in done.stderr


@pytest.mark.parametrize("flag", ["pcap", "netanim"])
def test_file_that_is_cut_short_fails_the_run(tmp_path, flag):
    done = subprocess.run(
        [PROGRAM, "--nodes=2", "--width=9", "--height=9", "--duration=60", f"--{flag}=run"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        **{"cwd": tmp_path, "capture_output": True, "text": True},
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert f"--{flag}: cannot write run" in done.stderr


@pytest.mark.parametrize("word", ["--duration=1", "--describe", "--PrintHelp"])
def test_full_standard_output_fails(word):
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, word], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "standard output" in done.stderr
