"""Bulk transfers against arithmetic, FlowMonitor, the sink's acknowledgements and ns-2."""

import os
import shutil
import struct
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from scenario_program import (
    NO_HELLO,
    PROGRAM,
    ROOT,
    STOCK_PROTOCOLS,
    call,
    chain,
    forwarded,
    mac_address,
    place,
    read_capture,
    refusal,
    simulate,
    switch,
    warnings,
)

FTP = """set tcp_(0) [$ns_ create-connection  TCP $node_(0) TCPSink $node_(1) 0]
$tcp_(0) set window_ 1
$tcp_(0) set packetSize_ 1000
set ftp_(0) [$tcp_(0) attach-source FTP]
$ns_ at 1 "$ftp_(0) start"
"""
BY_HAND = """set tcp [new Agent/TCP/Reno]
set sink [new Agent/TCPSink]
$ns attach-agent $node(0) $tcp
$ns attach-agent $node(1) $sink
$ns connect $tcp $sink
$tcp set window_ 1
set ftp [new Application/FTP]
$ftp attach-agent $tcp
$ns at 1 "$ftp start"
"""


def from_file(folder, text):
    (folder / "flows.tcl").write_text(text)
    trace = place(folder, chain(2))
    return {"protocol": "aodv", "mobilityTrace": trace, "traffic": folder / "flows.tcl"}


def test_window_of_one_segment_on_paper(tmp_path):
    result = simulate(NO_HELLO, **from_file(tmp_path, FTP), duration=11)
    # A segment and its acknowledgement each have 88 bytes of headers, a preamble, a SIFS, an ACK
    # and a DIFS. Each node draws a backoff of up to 31 slots in a round, and they may overlap.
    round_s = 1000 * 4e-6 + 2 * (88 * 4e-6 + 192e-6 + 10e-6 + 248e-6 + 50e-6)
    backoff_s = 15.5 * 20e-6
    assert (
        8000 / (round_s + 2 * backoff_s) < result["throughput_bps"] < 8000 / (round_s + backoff_s)
    )
    assert result["throughput_bps"] == 8000 * result["delivered"] / 10
    assert simulate(NO_HELLO, **from_file(tmp_path, BY_HAND), duration=11) == result


def test_connect_joins_two_agents_in_either_order(tmp_path):
    result = simulate(**from_file(tmp_path, BY_HAND), duration=2)
    turned = BY_HAND.replace("connect $tcp $sink", "connect $sink $tcp")
    assert simulate(**from_file(tmp_path, turned), duration=2) == result
    assert result["delivered"] > 100


def test_delack_sink_waits_100_ms_as_in_ns2(tmp_path):
    # A round takes the wait and about 6 ms on the air, so 94 fit into 10 s, as in ns-2.
    # ns-3 answers the first segment at once, and the last is delivered but not yet answered.
    flags = from_file(tmp_path, FTP.replace("TCPSink", "TCPSink/DelAck")) | {"duration": 11}
    assert simulate(**flags)["delivered"] in range(94, 97)
    slower = simulate("--ns3::TcpSocket::DelAckTimeout=0.5s", **flags)
    assert slower["delivered"] == pytest.approx(20, abs=2)


def test_ftp_stops_when_the_file_says(tmp_path):
    stopped = simulate(**from_file(tmp_path, FTP + '$ns_ at 2 "$ftp_(0) stop"'), duration=9)
    short = simulate(**from_file(tmp_path, FTP), duration=2)
    assert stopped["throughput_bps"] == short["throughput_bps"]
    assert stopped["sent"] == short["sent"]


@pytest.mark.parametrize("protocol", ["aomdv", "ns3-aodv"])
def test_segments_equal_flow_monitor_and_goodput_the_acknowledged_bytes(tmp_path, protocol):
    result = simulate(
        "--ns3::TcpSocket::DelAckCount=1",
        **{"protocol": protocol, "mobilityTrace": place(tmp_path, chain(4)), "transport": "tcp"},
        **{"flowList": "0:3@1", "duration": 9, "queueLength": 10},
        **{"flowmon": tmp_path / "flows.xml", "pcap": tmp_path / "run"},
    )
    monitor = ElementTree.parse(tmp_path / "flows.xml").getroot()
    [number] = [
        flow.get("flowId")
        for flow in monitor.find("Ipv4FlowClassifier")
        if flow.get("destinationPort") == "10000"
    ]
    stats = monitor.find(f"FlowStats/Flow[@flowId='{number}']")
    # The handshake adds packets of at most 60 bytes to the segments of 564.
    assert result["sent"] == int(stats.get("txBytes")) // 564
    assert result["delivered"] == int(stats.get("rxBytes")) // 564
    assert sum(result["drops"].values()) > 0

    # The application gets the bytes that have arrived without a gap. A frame has IP at byte 32.
    starts = {
        struct.unpack_from(">I", frame, 56)[0]
        for _, frame in read_capture(tmp_path / "run-3-0.pcap")
        if len(frame) == 600 and frame[4:10] == mac_address(3)
    }
    in_order = next(count for count in range(10**6) if 1 + 512 * count not in starts)
    assert result["throughput_bps"] == 8 * 512 * in_order / 8 > 100_000


@pytest.mark.parametrize("protocol", ["aomr-lm", *STOCK_PROTOCOLS])
def test_every_kind_of_protocol_carries_tcp(tmp_path, protocol):
    # OLSR has no route at the start, so the source must dial again.
    trace = place(tmp_path, chain(3))
    result = simulate(
        protocol=protocol, mobilityTrace=trace, flowList="0:2@1", transport="tcp", duration=12
    )
    assert result["hops_mean"] == 2
    assert forwarded(result)[1] >= result["delivered"] > 100


def test_handshake_counts_as_a_discovery_of_ns3_aodv(tmp_path):
    trace = place(tmp_path, chain(3))
    result = simulate(
        protocol="ns3-aodv", mobilityTrace=trace, flowList="0:2@1", transport="tcp", duration=1.5
    )
    assert result["discoveries"] == 1


@pytest.mark.parametrize("away_s", [0, 2])
def test_transfer_outlasts_a_long_partition(tmp_path, away_s):
    # ns-3's own limits would end the connection, or the attempts to open it, after 200 s.
    trace = switch(place(tmp_path, chain(2)), (away_s, 1, "OFF"), (360, 1, "ON"))
    flags = {"protocol": "aodv", "mobilityTrace": trace, "flowList": "0:1@1", "transport": "tcp"}
    flags |= {"endBattery": 1}
    before, after = (simulate(**flags, duration=end)["delivered"] for end in [359, 440])
    assert after > before + 100


@pytest.mark.parametrize(("protocol", "back_s"), [("aodv", 228), ("ns3-aodv", 228), ("aodv", 2000)])
def test_connection_opens_within_a_minute_of_the_sinks_coming(tmp_path, protocol, back_s):
    trace = place(tmp_path, chain(2, 900), (back_s, 1, 200, 0, 1e9))
    flags = {"protocol": protocol, "mobilityTrace": trace, "flowList": "0:1@1", "transport": "tcp"}
    assert simulate(**flags, endBattery=1, duration=back_s + 60)["delivered"] > 100


def test_service_ends_when_a_transfer_stalls_and_not_by_its_own_losses(tmp_path):
    text = FTP.replace("window_ 1", "window_ 100").replace("$node_(1)", "$node_(4)")
    flags = from_file(tmp_path, text + '$ns_ at 4 "$ftp_(0) stop"') | {"queueLength": 5}
    flags |= {"mobilityTrace": place(tmp_path, chain(5)), "duration": 100}
    ended = simulate(**flags)
    assert ended["connected_lost"] > ended["connected"] / 20 and ended["service_s"] is None
    # The relay dies in mid-transfer. Within a minute, only lost segments are left in the window.
    stalled = simulate(**flags, batteries="50,50,0.1,50,50")
    assert 60 <= stalled["service_s"] <= stalled["first_death_s"] + 60


def test_dsr_is_warned_of_where_a_source_sends_bursts(tmp_path):
    for flags in [{}, {"flowList": "0:1"}, {"flowList": "0:1@1,0:1@1", "transport": "udp"}]:
        [warning] = warnings(protocol="ns3-dsr", nodes=2, **{"transport": "tcp"} | flags)
        assert "in one instant" in warning
    assert warnings(protocol="ns3-dsr", nodes=2, flowList="0:1@1,1:0@1,0:1@1.1") == []
    assert "instant" not in str(warnings(**from_file(tmp_path, FTP) | {"protocol": "ns3-dsr"}))


def test_flow_without_a_connection_is_named(tmp_path):
    done = call(
        mobilityTrace=place(tmp_path, chain(2, 800)), flowList="0:1@1", transport="tcp", duration=5
    )
    assert done.returncode == 0
    assert "1 of the 1 flows never opened their TCP connection, the first being 0:1" in done.stderr


def test_settings_that_tcp_does_not_follow_are_named(tmp_path):
    [rate] = warnings(transport="tcp", rate=9, nodes=2)
    assert "--rate=9 has no effect with --transport=tcp" in rate
    [size] = warnings("--ns3::TcpSocket::SegmentSize=900", transport="tcp", nodes=2)
    assert "SegmentSize has no effect" in size
    variant = "--ns3::TcpL4Protocol::SocketType=ns3::TcpNewReno"
    assert warnings(variant, "--ns3::TcpSocket::DataRetries=3", transport="tcp", nodes=2) == []
    [unused] = warnings(variant, nodes=2)
    assert "has no TCP flow" in unused
    [other] = warnings(**from_file(tmp_path, FTP))
    assert "$ftp_(0) of line 4 runs on ns-3's TCP" in other
    assert "no room for one segment" in refusal("--ns3::TcpSocket::SndBufSize=9", transport="tcp")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FTP.replace("FTP]", "Telnet]"), ":4: Application/Telnet is not simulated"),
        (FTP.replace(" TCPSink", " Null"), ":4: $ftp_(0) is neither CBR over UDP, nor FTP"),
        (FTP.replace("window_ 1", "window_ 0"), ":2: window_ '0' is not a number from 1"),
        (FTP.replace("window_", "ecn_"), ":2: expected packetSize_ or window_"),
        (FTP.replace("[$tcp_(0)", "[$tcp_(1)"), ":4: $tcp_(1) is no agent"),
        (FTP.replace("1000", "2245"), ":3: packetSize_ '2245' is not a number from 1 to 2244"),
    ],
    ids=range(6),
)
def test_bad_tcp_file_is_refused(tmp_path, text, cause):
    assert cause in refusal(**from_file(tmp_path, text))


@pytest.mark.skipif(not shutil.which("ns") and "CI" not in os.environ, reason="needs ns-2")
def test_goodput_on_a_chain_is_near_that_of_ns2():
    script = ROOT / "validation/scenario/tcp_chain.py"
    done = subprocess.run(
        [sys.executable, script, PROGRAM, "--quick"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("\tpass\n") == 2
