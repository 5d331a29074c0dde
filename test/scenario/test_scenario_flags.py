"""Flags as people and programs write them, and the refusal of bad ones."""

import json
import re

import pytest
from scenario_program import PROTOCOLS, call, refusal, simulate, warnings

TINY = {"nodes": 4, "width": 200, "height": 200, "duration": 8}
ALPHA = "--ns3::multipath::AomrLm::Alpha"
MTU = "--ns3::WifiNetDevice::Mtu"
SHARED = "--ns3::multipath::RoutingProtocol"


@pytest.mark.parametrize(
    "word",
    [
        *["--protocol=dsr", "--protocol=", "--channel=slow", "--energyModel=linear"],
        *["--nodes=1", "--nodes=-4", "--nodes=10001", "--nodes=4.5", "--nodes=4x", "--nodes"],
        *["--duration=0", "--duration=nan", "--duration=1e999", "--rate=0", "--rate=2,5"],
        *["--width=", "--range=-1", "--maxSpeed=inf", "--packetSize=2269", "--queueLength=0"],
        *["--flows=13", "--minSpeed=6", "--batteryMin=61", "--capacity=59", "--map=maybe"],
        *["--sampleInterval=0.00001", "--bogus=1", "stray"],
        *["--RngRun=abc", "--RngRun=-1", "--RngRun=1.5", "--RngRun=", "--RngRun=1x"],
        *["--RngRun=99999999999999999999", "--RngSeed=0", "--RngSeed=4294967295"],
        *[f"{ALPHA}={value}" for value in ["abc", "0.5x", "0,5", "", "nan", "-1", "1e9"]],
        *[f"{SHARED}::HelloInterval={value}" for value in ["soon", "s", "1 week", "-1s", "1e30s"]],
        *[f"{SHARED}::HelloMode=sometimes", f"{SHARED}::Bogus=1", "--ns3::Bogus::Alpha=1"],
        "--ns3::aodv::RoutingProtocol::DestinationOnly=perhaps",
        "--ns3::aodv::RoutingProtocol::RreqRetries=-1",
        "--ns3::aodv::RoutingProtocol::UniformRv=ns3::Bogus",
        "--ns3::aodv::RoutingProtocol::UniformRv=ns3::Channel",
        "--ns3::WifiMacQueue::MaxSize=many",
        "--PrintAttributes=ns3::Bogus",
        *[
            f"--ns3::TcpL4Protocol::{name}=ns3::{value}"
            for name, value in [
                *[("SocketType", "TcpPrrRecovery"), ("SocketType", "TcpCongestionOps")],
                *[("SocketType", "Bogus"), ("RecoveryType", "TcpCubic")],
                ("RttEstimatorType", "Node"),
            ]
        ],
        *["--SchedulerType=ns3::Node", "--SimulatorImplementationType=ns3::MapScheduler"],
        "--ns3::NetDeviceQueueInterface::TxQueuesType=ns3::Node",
    ],
)
def test_bad_value_is_named(word):
    assert word.replace("0.00001", "1e-05") in refusal("--check", word, **TINY)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--flowList=0:4"], "'0:4' names node 4, but the nodes are 0 to 3"),
        (["--flowList=0:1,-1:2"], "'-1:2' names node -1"),
        (["--flowList=2:2"], "'2:2' goes from a node to itself"),
        (["--flowList=0-3"], "'0-3' is not SOURCE:DESTINATION"),
        (["--flowList=0:1@8"], "'0:1@8' does not start within --duration=8"),
        (["--batteries=1,2,3"], "3 values for 4 nodes"),
        (["--batteries=1,2,-3,4"], "'-3' is not a number from 0"),
        (["--batteries=1,2,3,4", "--capacity=3"], "--capacity=3 is below a starting energy of 4"),
        (["--batteries=5", "--batteryMah=30"], "give one of them"),
        (["--txPower=1", "--txCurrent=800"], "give one of them"),
        (["--mobilityTrace=absent.tcl"], "absent.tcl: No such file"),
        (["--mobilityTrace=."], "it is a folder"),
        (["--pcap=absent/run"], "cannot write absent/run-0-0.pcap"),
        (["--netanim=absent/run.xml"], "cannot write absent/run.xml"),
        (["--ns3::WifiRemoteStationManager::FragmentationThreshold=574"], "below the 576 bytes"),
        ([f"{MTU}=1500", "--packetSize=1473"], "is 1500, below the 1501 bytes of a data packet"),
        ([f"{MTU}=1500", "--packetSize=1449", "--transport=tcp"], "below the 1501 bytes"),
        (["--transport=tcp", "--packetSize=2245"], "--packetSize=2245 is above the limit of 2244"),
        (["--transport=tcp", "--ns3::TcpSocket::ConnTimeout=0s"], "at least 1ms"),
        (["--range=400000"], "to 100000 m; an 802.11 slot must cover a round trip"),
        ([f"{MTU}=540", "--protocol=ns3-dsr"], "fragments are not supported"),
        ([f"{MTU}=67", "--packetSize=1"], "the least that IP needs"),
        (["--protocol=mep-aodv", "--ns3::multipath::MepAodv::R2=0.7"], "R2"),
        (["--txPowerExponent=2", "--energyModel=stock"], "cannot work with --energyModel=stock"),
        (["--traffic=a", "--flowList=0:1"], "give one of them"),
        (["--mobility=steady-state", "--minSpeed=0"], "--minSpeed=0 slows nodes down for ever"),
        (["--mobility=random-walk", "--ns3::RandomWalk2dMobilityModel::Time=0s"], "above 0"),
        (["--protocol=ns3-dsr", "--nodes=256"], "cannot number 256 nodes"),
        (["--protocol=ns3-dsr", "--packetSize=2001"], "at most 2000 bytes"),
        (["--protocol=aomrlmm"], "did you mean aomr-lm?"),
        (["--maxspeed=3"], "did you mean --maxSpeed?"),
        (["--ns3::multipath::AomrLm::Alfa=1"], f"did you mean {ALPHA}?"),
        (["--ns3::multipath::Aomdv::HelloMode=off"], f"set it as {SHARED}::HelloMode"),
        (["--protocol=two\nlines"], "two\\x0alines"),
    ],
)
def test_refusal_gives_the_cause(words, cause):
    assert cause in refusal(*(f"--{name}={value}" for name, value in TINY.items()), *words)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        *[("AOMR-LM", "aomr-lm"), ("aomr_lm", "aomr-lm")],
        *[("AODVME+", "aodvme-plus"), ("NS3_AODV", "ns3-aodv")],
    ],
)
def test_protocol_spellings(spelling, name):
    assert simulate(**TINY, protocol=spelling) == simulate(**TINY, protocol=name)


def test_attribute_reaches_the_protocol():
    assert "hello" in simulate(**TINY)["control_by_kind"]
    assert "hello" not in simulate(f"{SHARED}::HelloMode=off", **TINY)["control_by_kind"]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("--flows=3 --flowList=0:1", "with --flowList"),
        ("--rate=9 --flows=0", "with --flows=0"),
        ("--batteryMax=70 --energyModel=none", "with --energyModel=none"),
        ("--voltage=5", "unless a flag is in mA"),
        ("--pause=3 --mobility=gauss-markov", "with --mobility=gauss-markov"),
        ("--mobility=random-walk --maxSpeed=0", "with --maxSpeed=0"),
        ("--rangeAtAnyHeight=true", "on the ground"),
        ("--rate=1 --rate=2", "as --rate=2 follows it"),
        ("--ns3::aodv::RoutingProtocol::EnableHello=true --protocol=aodv", "has no ns3::aodv::"),
        (f"{SHARED}::HelloMode=off --protocol=ns3-aodv", "has no ns3::multipath::"),
        (f"{ALPHA}=0.5 --protocol=aomdv", "has no ns3::multipath::AomrLm"),
        ("--ns3::GaussMarkovMobilityModel::Alpha=0.5", "has no ns3::GaussMarkov"),
        ("--ns3::WifiMacQueue::MaxSize=500p", "another value"),
        ("--ns3::ArpCache::PendingQueueSize=9", "raise it to 256"),
        (f"{SHARED}::NominalEnergy=9", "every node has a battery"),
        (f"{SHARED}::EnableBroadcast=false", "no flow is broadcast"),
        ("--ns3::ArpCache::DeadTimeout=9s", "ask again at once"),
        ("--ns3::WifiPhy::TxPowerStart=3", "another value"),
        ("--ns3::WifiPhy::RxNoiseFigure=3", "another value"),
        ("--ns3::ConstantRateWifiManager::DataMode=DsssRate11Mbps", "another value"),
        ("--ns3::WifiRemoteStationManager::RtsCtsThreshold=900 --rts", "another value"),
        ("--ns3::multipath::MepAodv::IdleMode=false --protocol=mep-aodv", "overhearing"),
    ],
)
def test_setting_without_effect_is_named(words, reason):
    [warning] = warnings(*words.split(), **TINY)
    assert f"warning: {words.split('=')[0]}" in warning
    assert " has no effect" in warning and reason in warning


@pytest.mark.parametrize(
    "words",
    [
        f"{ALPHA}=0.5 {SHARED}::HelloInterval=2s --RngRun=4 --voltage=5 --txCurrent=9",
        "--protocol=ns3-aodv --ns3::aodv::RoutingProtocol::EnableHello=false",
        "--protocol=ns3-dsr --ns3::dsr::DsrRouting::MaxSendBuffLen=9",
        "--ns3::WifiMacQueue::MaxDelay=1s --ns3::ArpCache::PendingQueueSize=900",
        "--protocol=ns3-aodv --ns3::ArpCache::PendingQueueSize=3 --ns3::ArpCache::DeadTimeout=9s",
        "--transport=tcp --packetSize=2244 --ns3::TcpL4Protocol::SocketType=ns3::TcpCubic",
        "--transport=tcp --ns3::TcpL4Protocol::RecoveryType=ns3::TcpClassicRecovery",
        "--ns3::WifiRemoteStationManager::RtsCtsThreshold=0",
        "--mobility=gauss-markov --ns3::GaussMarkovMobilityModel::Alpha=0.5",
    ],
)
def test_setting_with_an_effect_gets_no_warning(words):
    assert warnings(*words.split(), **TINY) == []


@pytest.mark.parametrize(("transport", "size"), [("udp", 1472), ("tcp", 1448)])
def test_packet_that_just_fits_the_mtu_arrives(transport, size):
    flags = TINY | {"flowList": "0:1@7", "protocol": "aodv", "width": 100, "height": 100}
    assert simulate(f"{MTU}=1500", **flags, transport=transport, packetSize=size)["delivered"] > 0


def test_contention_window_is_warned_of_only_if_it_changes_nothing():
    # Older releases of ns-3 put the standard's value in its place, and newer ones keep it.
    name = "MinCws" if "MinCws" in call("--PrintAttributes=ns3::Txop").stdout else "MinCw"
    word = f"--ns3::Txop::{name}=1023"
    flags = TINY | {"flowList": "0:1@7", "protocol": "aodv", "rate": 200}
    assert (warnings(word, **flags) == []) == (simulate(word, **flags) != simulate(**flags))


@pytest.mark.parametrize(
    ("word", "severity", "flags"),
    [
        ("--minSpeed=6", "bad_input", ["minSpeed", "maxSpeed"]),
        (f"{ALPHA}=2", "bad_input", [ALPHA[2:]]),
        (f"{SHARED}::HelloMode=sometimes", "bad_input", [f"{SHARED[2:]}::HelloMode"]),
        (f"{MTU}=100", "bad_input", [MTU[2:], "packetSize"]),
        ("--flowList=0:1", "warning", ["flows"]),
    ],
)
def test_complaints_for_programs_name_their_flags(monkeypatch, word, severity, flags):
    monkeypatch.setenv("MANET_COMPLAINTS", "json")
    complaint = json.loads(call("--check", word, **TINY, flows=2).stderr)
    assert (complaint["severity"], complaint["flags"]) == (severity, flags)


def test_check_runs_and_writes_nothing(tmp_path):
    done = call("--check", duration=1e6, pcap=tmp_path / "run")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert list(tmp_path.iterdir()) == []


def test_description_lists_protocols_flags_and_attributes():
    description = json.loads(call("--describe").stdout)
    assert {"name": "aomr-lm", "type_id": "ns3::multipath::AomrLm"} in description["protocols"]
    assert {"aodv", "aodvme-plus", "ns3-olsr"} <= set(PROTOCOLS)
    defaults = {flag["name"]: flag["default"] for flag in description["flags"]}
    paper = {"nodes": 90, "width": 840, "height": 840, "maxSpeed": 5, "duration": 300, "rate": 4}
    assert paper.items() <= defaults.items()
    attributes = {item["name"]: item["default"] for item in description["attributes"]}
    assert float(attributes[ALPHA[2:]]) == 0.42
    assert call("--check", **{k: v for k, v in attributes.items() if "multipath" in k}).stderr == ""


def test_defaults_from_the_help_can_be_passed_back_as_sem_does():
    options = call("--PrintHelp").stdout.split("Program Options:")[1].split("General Arguments")[0]
    flags = {}
    for line in options.strip().splitlines():
        name, default = re.fullmatch(
            r" *--(\w+): +(?:(?!--)[^][])+(?: \[([^][]*)\])+", line
        ).groups()
        # SEM turns every number into a float, and writes booleans as Python does.
        flags[name] = float(default) if default[:1].isdigit() else default.replace("false", "False")
    assert len(flags) == len(json.loads(call("--describe").stdout)["flags"])
    assert simulate(**{**flags, **TINY, "nodes": 4.0}) == simulate(**TINY)


def test_a_run_in_which_nothing_reveals_a_break_says_so():
    blind = call(f"{SHARED}::LinkFeedback=false", f"{SHARED}::HelloMode=off", **TINY)
    assert blind.returncode == 0 and "never notices a broken link" in blind.stderr
    assert call(f"{SHARED}::LinkFeedback=false", **TINY).stderr == ""


def test_basic_rates_that_cannot_work_are_refused(monkeypatch):
    assert "basicRate" in refusal(basicRate=5.5)
    assert "at most 2000 nodes" in refusal(basicRate=1, nodes=2001)
    monkeypatch.setenv("MANET_COMPLAINTS", "json")
    assert json.loads(refusal(basicRate=1, nodes=2001))["flags"] == ["basicRate", "nodes"]


def test_idling_that_costs_more_than_work_is_warned_of():
    [sending] = warnings(**TINY, idlePower=100)
    assert "--idlePower=100 is above the 0.2818 W that sending draws" in sending
    [receiving] = warnings(**TINY, txCurrent=300, rxCurrent=100, idleCurrent=200)
    assert "--idleCurrent=200 is above the 0.3 W that receiving draws" in receiving
    assert warnings(**TINY, idlePower=0.2818) == []
