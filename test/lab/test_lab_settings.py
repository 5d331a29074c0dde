"""What the report says of the settings in force, with the real manet-scenario."""

import json
import re
import shutil

import pytest
from lab_bench import BIN, HERE, visible

LINE = "".join(f"$node_({n}) set X_ {200 * n}\n$node_({n}) set Y_ 0\n" for n in range(3))
TRANSFER = """set tcp_(0) [$ns_ create-connection TCP $node_(0) TCPSink $node_(2) 0]
$tcp_(0) set window_ 4
$tcp_(0) set packetSize_ 1200
set ftp_(0) [$tcp_(0) attach-source FTP]
$ns_ at 1 "$ftp_(0) start"
"""
FROM_FILES = """protocols = ["aodv"]
runs = 2
[scenario]
mobilityTrace = "line.tcl"
traffic = "ftp.tcl"
duration = 2
"""
TUNED = """protocols = [{name = "st-aodv", tune = {Range = %s}}]
runs = 1
scenario = {nodes = 3, width = 100, height = 100, duration = 2}
tune = {metric = "delay", runs = 1}
sweep.range = %s
"""


@pytest.fixture
def real(bench):
    (bench.folder / "line.tcl").write_text(LINE)
    (bench.folder / "ftp.tcl").write_text(TRANSFER)
    bench.environment["MANET_SCENARIO"] = str(BIN / "manet-scenario")
    return bench


def parameters(bench, title="Parameters"):
    table = re.search(f"<summary>{title}<.*?</details>", bench.report(), re.S)[0]
    rows = re.findall(r"<tr><td>(.*?)</td><td>(.*?)</td>", table)
    assert len(rows) == len(dict(rows))
    return {visible(name): visible(value) for name, value in rows}


def as_an_older_release_stored_it(bench):
    for path in bench.out.glob("runs/*/*.json"):
        stored = json.loads(path.read_text())
        del stored["result"]["settings"]
        path.write_text(json.dumps(stored))
    bench.command("report", bench.out)


def test_files_take_the_place_of_flags(real):
    real.write(FROM_FILES + "maxSpeed = 9\npacketSize = 512\nrange = 260\n")
    assert "With TCP, compare the goodput" in real.run().stdout
    table = parameters(real)
    certain = {"Nodes": "3", "Flows": "1", "Duration": "2 s", "Radio range": "260 m"}
    certain |= {"Movement file": "line.tcl", "Traffic file": "ftp.tcl"}
    from_file = {"Transport": "TCP", "Packet size": "1200 bytes", "TCP window": "4 segments"}
    assert (certain | from_file).items() <= table.items()
    assert "802.11b" in table["Radio"]
    assert not table.keys() & {"Area", "Speed", "Top speed", "Mobility model", "Rate per flow"}
    assert "1200 bytes" in (real.out / "tables/parameters.tex").read_text()

    as_an_older_release_stored_it(real)
    table = parameters(real)
    assert table.keys() - certain.keys() == {"Protocols", "Simulator", "Seeds"}
    assert certain.items() <= table.items()
    assert "An older release made these runs" in real.text("study-1")
    assert "With TCP, compare the goodput" in real.text("found")


def test_the_table_is_short_and_says_which_protocol_got_what(real):
    real.write(
        'protocols = ["aomr-lm", {name = "aomr-lm", label = "B", Alpha = 0.6, rate = 2},'
        ' "ns3-olsr"]\nruns = 1\nsweep.maxSpeed = [1, 2.5]\n[scenario]\nnodes = 3\nduration = 1\n'
        'flowList = "0:1,1:2"\nbatteries = [5, 6, 7]\ndepth = 30\nHelloMode = "off"\n'
    )
    real.run()
    table = parameters(real)
    assert {
        "Flows": "2",
        "Starting energy": "5, 6, 7 J",
        "Area": "840 × 840 m",
        "Greatest altitude": "30 m",
        "Range at any height": "yes",
        "Top speed": "1; 2.5 m/s",
        "Rate per flow": "4 packets/s for AOMR-LM and OLSR (ns-3); 2 packets/s for B",
        "HelloMode": "off for AOMR-LM and B",
    }.items() <= table.items()
    assert table["AOMR-LM Alpha"].endswith("for AOMR-LM; 0.6 for B")
    assert "HelloInterval" not in parameters(real, "Attributes at their defaults")

    real.write('protocols = ["aodv", "longlife"]\nruns = 1\nscenario = {nodes = 3, duration = 1}')
    real.run()
    table = parameters(real)
    assert (table["Speed"], table["Starting energy"]) == ("0.1 to 5 m/s", "10 to 60 J")
    assert len(table) <= 25


def test_another_radio_a_load_and_attackers_are_listed_once(real):
    real.write(
        'protocols = ["aodv"]\nruns = 1\nsweep.greyholes = [0, 1]\n[scenario]\nnodes = 4\n'
        'duration = 1\nstandard = "802.11g"\nloss = "friis"\nrange = 300\nloadPower = 2\n'
    )
    real.run()
    table = parameters(real)
    assert re.match("802.11g .* friis", table["Radio"])
    assert not table.keys() & {"WiFi standard", "Path loss", "Basic rate", "Blackholes"}
    shown = {"Radio range": "300 m", "Other load": "2 W", "Greyholes": "0; 1"}
    assert shown.items() <= table.items()
    row = real.rows()[1]
    assert [row[key] for key in ["range_m", "attackers"]] == ["300", "1"]
    assert float(row["energy_by_use_j_load"]) == pytest.approx(4 * 2)


@pytest.mark.parametrize("folder", ["format-1", "format-2", "format-3"])
def test_an_earlier_releases_table_has_no_guessed_default(bench, folder):
    shutil.copytree(HERE / folder, bench.out)
    bench.command("report", bench.out)
    assert not parameters(bench).keys() & {"Mobility model", "Radio range", "Largest battery"}
    assert "An older release made these runs" in bench.text("study-1")


@pytest.mark.parametrize(
    ("values", "ranges", "candidates"),
    [
        ([100, 150, 250], [150], ["defaults", "100", "250"]),
        ([250], [150], ["defaults", "250"]),
        ([150, 250], [150, 250], ["defaults", "150", "250"]),
    ],
    ids=["one repeats it", "the catalog's alone", "it varies"],
)
def test_the_tuners_default_is_the_one_in_force(real, values, ranges, candidates):
    real.write(TUNED % (values, ranges))
    real.run()
    assert [row["settings"].split()[-1] for row in real.rows("tuning.csv")] == candidates
    assert "won with Range = 250" not in real.text("found")
    page = real.report()
    real.command("report", real.out)
    assert real.report() == page


def test_a_tune_that_only_repeats_the_default_in_force_is_refused(real):
    real.write(TUNED % ([150], [150]))
    real.assert_refused(1, "nothing to try")


@pytest.mark.parametrize(
    ("old", "new", "is_one"),
    [
        ("batteries = 50", "batteries = 50", True),
        ("batteries = 50", "batteryMin = 5\nbatteryMax = 5", True),
        ('traffic = "ftp.tcl"', 'flowList = "0:2"', True),
        ("batteries = 50", "", False),
        ('traffic = "ftp.tcl"', "", False),
        ('mobilityTrace = "line.tcl"', "nodes = 3\nmaxSpeed = 0", False),
    ],
)
def test_intervals_over_one_network_are_warned_of(real, old, new, is_one):
    real.write((FROM_FILES + "batteries = 50\n").replace(old, new))
    assert ("The intervals cover one network only" in real.run().stdout) == is_one
    assert ("cover one network only" in real.text("found")) == is_one
    assert "random network" not in real.text()


def test_a_wait_that_is_switched_off_is_not_counted(real):
    head = 'protocols = ["aodv", "aodvme-plus"]\nruns = 1\n' + FROM_FILES.split("\n", 2)[2]
    delay = '\n[[figure]]\nmetric = "delay"\nx = "protocol"'
    real.write(head + delay)
    assert "waits 1 s in each search" in real.run().stdout
    waiting = head.replace("duration = 2", "duration = 4") + "AodvmePlus.AnswerAtOnce = false"
    real.write(waiting + delay)
    assert "waits 2 s in each search" in real.run().stdout
