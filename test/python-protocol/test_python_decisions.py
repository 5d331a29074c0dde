"""A protocol in Python sees and decides what one in Rust does."""

import json
import sys
from pathlib import Path

import pytest
from python_protocols import (
    EXAMPLES,
    NETWORK,
    describe,
    line_of_three,
    without_names,
    write,
)
from scenario_program import DIAMOND, NO_HELLO, call, chain, forwarded, place, simulate


@pytest.mark.parametrize("wait", [None, "0.5s"])
def test_the_port_of_mmbcr_gives_the_same_json(wait):
    def result(protocol, type_name):
        words = [f"--ns3::multipath::{type_name}::RreqWaitTime={wait}"] if wait else []
        return without_names(protocol, *words, **NETWORK)

    ours = result("mmbcr", "Mmbcr")
    assert result(EXAMPLES / "mmbcr.py", "PyMmbcr") == ours
    assert ours["delivered"] > 0 < ours["drops"]["link_broken"]


@pytest.mark.parametrize(
    "rules",
    [
        "",
        "paths=manet.PerDestination(manet.Disjoint.Link, 3, 1)",
        "paths=manet.PerDestination(manet.Disjoint.Node, 3, 1), open_wait=0.1",
        "paths=manet.PerFlow(3), answering=manet.Destination(0.1)",
    ],
)
def test_the_defaults_that_super_reaches_are_those_of_rust(tmp_path, rules):
    plain = write(tmp_path, f"rules = manet.Rules({rules})")
    expected = without_names(plain, **NETWORK)
    plain.write_text(
        plain.read_text()
        + "for name, method in vars(manet.Protocol).items():\n"
        + "    if callable(method):\n"
        + "        setattr(Mine, name, lambda *arguments, method=method: method(*arguments))\n"
    )
    assert without_names(plain, **NETWORK) == expected


def test_a_class_without_methods_is_aodv(tmp_path):
    file = write(tmp_path, "rules = manet.Rules(expanding_ring=True)")
    mine, aodv = simulate(protocol=file, **NETWORK), simulate(protocol="aodv", **NETWORK)
    assert mine | {"protocol": "aodv"} == aodv


def test_what_the_methods_see(tmp_path):
    body = """
        rules = manet.Rules(uses_motion=True, uses_radio=True, hello_metrics=["far"],
                            parts=[manet.Part.frame_reports()])
        def say(self, *what):
            print(json.dumps([str(each) for each in what]))
        def start_request(self, here, search):
            self.say("search", here.address, here.now, here.source(), here.destination(), search)
            return []
        def request_arrives(self, here, carried):
            self.say("copy", here.sender(), here.position(), round(here.rssi_dbm(), 1))
            return carried
        def hello(self, here):
            return [float("inf")]
        def on_hello(self, here, sender, carried):
            self.say("hello", carried)
        def on_packet(self, here, packet, role):
            self.say("packet", role.name, [each.address for each in here.neighbours()])
        def on_frame(self, here, frame):
            self.say("frame", frame.neighbour, frame.is_acknowledged, 0 < frame.took < 0.1)
    """
    done = call(protocol=write(tmp_path, body, "import json"), **line_of_three(tmp_path))
    assert json.loads(done.stdout)["delivered"] == 8
    said = [json.loads(line) for line in done.stderr.splitlines()]
    first, second, third = (f"{said[0][1][:-1]}{number}" for number in (1, 2, 3))
    search = f"Search(destination={third}, attempt=0, has_path=False)"
    assert said[0] == ["search", first, "1.0", first, third, search]
    # At 200 m a signal has -64.37 + 40 * log10(250 / 200) = -60.5 dBm.
    assert said[1] == ["copy", first, "(200.0, 0.0, 0.0)", "-60.5"]
    assert ["hello", "(inf,)"] in said
    assert said.count(["packet", "Relay", f"[{first}, {third}]"]) == 8
    assert said.count(["packet", "Destination", f"[{second}]"]) == 8
    assert said.count(["frame", third, "True", "True"]) == 8


def test_a_late_call_sees_the_neighbours_of_its_own_time(tmp_path):
    # No call needs an answer, so Python gets them all after the run.
    body = """
        def on_message(self, here, sender, kind):
            print(kind.name, len(here.neighbours()))
    """
    done = call(NO_HELLO, protocol=write(tmp_path, body), **line_of_three(tmp_path))
    assert done.stderr.splitlines()[0] == "Rreq 0"
    assert done.stderr.splitlines()[-1] == "Rrep 1"


def test_random_numbers_follow_from_the_seed(tmp_path):
    body = """
        rules = manet.Rules(delivers_directly=False)
        drawn = 0
        def on_packet(self, here, packet, role):
            self.drawn += sum(here.draw() for _ in range(100))
        def choose(self, here, paths, turn, dice):
            self.drawn += dice.draw() * 1e-3
            return 0
        def counters(self):
            return {"drawn": self.drawn}
    """
    flags = {"protocol": write(tmp_path, body), **line_of_three(tmp_path)}
    one, again, other = (simulate(RngRun=run, **flags)["counters"]["drawn"] for run in (1, 1, 2))
    assert one == again != other
    # The sum of 2,400 uniform numbers has a standard deviation of 14.
    assert one == pytest.approx(1200, abs=60)


def test_parameters_become_attributes(tmp_path):
    body = """
        weight = manet.Parameter(1.0, "A weight.")
        most_paths = manet.Parameter(2, "A count.", range=(1, 5))
        is_shy = manet.Parameter(False, "A flag.")
        pause = manet.Parameter.wait(0.25, "A span.")
        mood = manet.Parameter.choice(["calm", "wild"], "A word.")
        def __init__(self):
            self.rules = manet.Rules(paths=manet.PerFlow(self.most_paths),
                                     answering=manet.Destination(self.pause))
        def start_request(self, here, search):
            print([self.weight, self.most_paths, self.is_shy, self.pause, self.mood])
            return []
    """
    file = write(tmp_path, body)
    entry, attributes = describe(file)
    assert entry["type_id"] == "ns3::multipath::Mine"
    own = [each["name"] for each in attributes if each["name"].startswith("ns3::multipath::Mine")]
    values = ["Weight=-2.5", "MostPaths=3", "IsShy=true", "Pause=30ms", "Mood=wild"]
    words = [f"--ns3::multipath::Mine::{value}" for value in values]
    assert own == [word[2:].split("=")[0] for word in words]
    flags = {"protocol": file, **line_of_three(tmp_path)}
    assert call(*words, **flags).stderr == "[-2.5, 3, True, 0.03, 'wild']\n"
    assert call("--ns3::multipath::Mine::MostPaths=6", **flags).returncode == 2


@pytest.mark.parametrize(
    ("part", "method", "value"),
    [
        ("better_copies()", "cost(self, copy)", "copy.hops"),
        ("delay(0.05)", "delay(self, here, copy)", "0.01"),
        ("relief(2)", "price(self, here)", "1 / here.energy_j"),
        ("withdrawal(0.5)", "grade(self, here)", "int(here.charge * 3)"),
    ],
)
def test_a_part_calls_its_method(tmp_path, part, method, value):
    body = f"""
        rules = manet.Rules(paths=manet.PerFlow(1), answering=manet.Destination(0.1),
                            parts=[manet.Part.{part}])
        calls = 0
        def {method}:
            self.calls += 1
            return {value}
        def counters(self):
            return {{"calls": self.calls}}
    """
    flags = {"mobilityTrace": place(tmp_path, chain(4, 120)), "flowList": "0:3@1", "duration": 3}
    result = simulate(protocol=write(tmp_path, body), **flags)
    assert result["counters"]["calls"] > 0 < result["delivered"]


def test_the_parts_without_a_method_are_accepted(tmp_path):
    parts = "P.backtracking(), P.rediscovery(), P.steering(), P.trials(1, 0.5), P.survey(0.02)"
    rules = f"paths=manet.PerFlow(2), answering=manet.Destination(0.1), parts=[{parts}]"
    file = write(tmp_path, f"rules = manet.Rules({rules})", "P = manet.Part")
    result = simulate(protocol=file, **line_of_three(tmp_path))
    assert result["delivered"] == 8
    assert '"query"' in json.dumps(result)


@pytest.mark.parametrize("relay", [1, 2])
def test_choose_picks_the_path(tmp_path, relay):
    body = f"""
        rules = manet.Rules(paths=manet.PerFlow(2), answering=manet.Destination(0.1),
                            source_wait=0.1)
        def choose(self, here, paths, turn, dice):
            wanted = [path.next_hop == here.address + {relay} for path in paths]
            return wanted.index(True) if any(wanted) else 0
    """
    flags = {"mobilityTrace": place(tmp_path, DIAMOND), "flowList": "0:3@1", "duration": 3}
    result = simulate(protocol=write(tmp_path, body), **flags)
    assert (forwarded(result)[relay], forwarded(result)[3 - relay]) == (8, 0)


def test_the_watchdog_finds_a_greyhole_and_the_source_shuns_it(tmp_path):
    flags = {"mobilityTrace": place(tmp_path, DIAMOND), "flowList": "0:3@1", "duration": 12}
    lost = []
    for greyhole in (1, 2):
        attack = {"greyholeList": greyhole, "greyholeDrop": 1}
        result = simulate(protocol=EXAMPLES / "trust.py", **flags, **attack)
        lost.append(result["drops"].get("attacker", 0))
        assert result["shunned"] == {"attackers": int(lost[-1] > 0), "honest": 0}
    # It takes four misses, and in the 0.6 s that the fourth takes, two more packets leave.
    assert sorted(lost) == [0, 4 + 2]


def test_a_path_that_is_given_up_is_searched_again(tmp_path):
    body = """
        searches = 0
        def start_request(self, here, search):
            self.searches += 1
            return []
        def on_tick(self, here, tick):
            for key, path in tick.paths():
                tick.give_up(key, path)
            return 0.9
        def counters(self):
            return {"searches": self.searches}
    """
    result = simulate(protocol=write(tmp_path, body), **line_of_three(tmp_path))
    # At 1 s, and after the ticks at 1.8 and 2.7 s.
    assert result["counters"]["searches"] == 3


def test_numpy_values_may_be_returned(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent))
    body = """
        rules = manet.Rules(paths=manet.PerFlow(np.int64(2)), answering=manet.Destination(0.1),
                            request_metrics=["a", "b"])
        def start_request(self, here, search):
            return np.zeros(2, np.float32)
        def relay_request(self, here, carried):
            return np.array(carried) + [1, 2]
        def passes_on(self, here, relaying):
            return np.float64(here.charge) > 0
        def answers(self, here, copies):
            print(copies[0].metrics)
            yield copies[0], np.empty(0)
        def choose(self, here, paths, turn, dice):
            return np.argmin([path.hops for path in paths])
        def counters(self):
            return {"nodes": np.int32(1)}
    """
    done = call(protocol=write(tmp_path, body, "import numpy as np"), **line_of_three(tmp_path))
    assert done.stderr == "(1.0, 2.0)\n"
    result = json.loads(done.stdout)
    assert (result["delivered"], result["counters"]) == (8, {"nodes": 3})


def test_each_node_has_an_instance(tmp_path):
    body = """
        def __init__(self):
            self.ticks = 0
        def on_tick(self, here, tick):
            self.ticks += 1
            return 1.0
        def counters(self):
            return {"ticks": self.ticks, "squares": self.ticks**2}
    """
    flags = line_of_three(tmp_path) | {"duration": 3.5}
    counters = simulate(protocol=write(tmp_path, body), **flags)["counters"]
    # Each ticks at 0, 1, 2 and 3 s.
    assert counters == {"ticks": 3 * 4, "squares": 3 * 16}
