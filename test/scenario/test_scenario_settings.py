"""The settings in force: only those with an effect, with the values that ran."""

import json

import pytest
from scenario_program import PROTOCOLS, call, chain, place

SHARED = "ns3::multipath::RoutingProtocol::"
RANGE = "ns3::multipath::StAodv::Range"
VARIANT = "ns3::TcpL4Protocol::SocketType"
MOVEMENT = {"width", "height", "depth", "mobility", "minSpeed", "maxSpeed", "pause"}
FTP = """set tcp [$ns_ create-connection TCP $node_(0) TCPSink $node_(4) 0]
$tcp set window_ 2
$tcp set packetSize_ 1460
set ftp [$tcp attach-source FTP]
$ns_ at 5 "$ftp start"
"""
CBR = """set udp [$ns_ create-connection UDP $node_(1) Null $node_(2) 0]
set cbr [$udp attach-app Traffic/CBR]
$cbr set packetSize_ 64
$cbr set interval_ 0.125
$ns_ at 1 "$cbr start"
"""


def in_force(*words, **flags):
    """By name: (value, origin)."""
    done = call("--settings", *words, **flags)
    assert done.returncode == 0, done.stderr
    groups = json.loads(done.stdout).items()
    return {name: (value, origin) for origin, group in groups for name, value in group.items()}


def test_files_take_the_place_of_flags(tmp_path):
    traffic = tmp_path / "traffic.tcl"
    traffic.write_text(FTP)
    flags = {"mobilityTrace": place(tmp_path, chain(5)), "traffic": traffic, "map": "true"}
    settings = in_force(**flags, rate=9, duration=6)
    from_files = {"nodes": 5, "flows": 1, "transport": "tcp", "packetSize": 1460, "tcpWindow": 2}
    assert {n: value for n, (value, origin) in settings.items() if origin == "file"} == from_files
    assert settings["duration"] == (6, "given")
    assert settings[VARIANT] == ("ns3::TcpCubic", "default")
    assert not settings.keys() & {*MOVEMENT, "rate", "map", "check", "settings"}

    traffic.write_text(FTP + CBR)
    settings = in_force(**flags)
    mixed = [settings[name][0] for name in ["flows", "transport", "packetSize", "rate"]]
    assert mixed == [2, ["tcp", "udp"], [1460, 64], 8]
    assert in_force(**flags, transport="tcp")["transport"] == ("tcp", "given")


def test_flags_take_the_place_of_others():
    settings = in_force(nodes=3, flowList="0:1,1:2", batteries="5,6,7", depth=50, txCurrent=100)
    assert settings["flows"] == (2, "given")
    assert settings["rangeAtAnyHeight"] == (True, "default")
    assert settings["voltage"] == (3, "default")
    assert "802.11b" in settings["radio"][0]
    assert not settings.keys() & {"batteryMin", "batteryMax", "txPower", "capacity", VARIANT}
    assert in_force(nodes=3, maxSpeed=0).keys() & MOVEMENT == {
        *["width", "height", "depth", "maxSpeed"]
    }


def test_a_default_can_follow_from_a_flag():
    flags = {"nodes": 2, "protocol": "st-aodv", "range": 150.1234567}
    assert in_force(**flags)[RANGE] == (150.1234567, "default")
    assert in_force(f"--{RANGE}=250", **flags)[RANGE] == (250, "given")


def test_attributes_without_effect_are_left_out():
    words = [f"--{SHARED}HelloMode=off", f"--{SHARED}HelloInterval=2s", "--RngRun=7"]
    words += ["--ns3::multipath::AomrLm::Alpha=0.5", "--ns3::WifiMacQueue::MaxSize=9p"]
    settings = in_force(*words, "--ns3::WifiMacQueue::MaxDelay=2800ms", nodes=2, protocol="aodv")
    assert {name: value for name, (value, origin) in settings.items() if origin == "given"} == {
        "nodes": 2,
        "RngRun": 7,
        f"{SHARED}HelloMode": "off",
        "ns3::WifiMacQueue::MaxDelay": "2.8s",
    }
    # RFC 3561, section 10.
    assert settings[f"{SHARED}ActiveRouteTimeout"] == ("3s", "default")
    for name in ["SparePathLifetime", "AllowedHelloLoss", "NextHopWait", "NominalEnergy"]:
        assert SHARED + name not in settings
    assert f"{SHARED}SparePathLifetime" in in_force(nodes=2, protocol="aomdv")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_giving_the_settings_again_repeats_the_run(protocol):
    flags = {"protocol": protocol, "nodes": 4, "width": 400, "height": 100, "duration": 4}
    first = json.loads(call(**flags).stdout)
    assert first.pop("settings") == json.loads(call("--settings", **flags).stdout)
    values = {name: value for name, (value, _) in in_force(**flags).items() if name != "radio"}
    assert any("::" in name for name in values)
    done = call(protocol=protocol, **values)
    assert "no effect" not in done.stderr
    again = json.loads(done.stdout)
    assert again.pop("settings")["given"] == values
    assert again == first
