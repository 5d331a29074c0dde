"""A clumsy protocol in ns-3, where the build had MANET_PROTOCOLS=test/own-protocol/protocols."""

import json
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scenario"))
from scenario_program import DESCRIPTION, NO_HELLO, PROTOCOLS, call, chain, place, simulate

pytestmark = pytest.mark.skipif("clumsy" not in PROTOCOLS, reason="built without test protocols")
SOURCE = (Path(__file__).parent / "protocols/clumsy.rs").read_text().splitlines()


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.delenv("RUST_BACKTRACE", raising=False)
    flags = {"mobilityTrace": place(tmp_path, chain(2)), "flowList": "0:1@1", "duration": 3}
    return lambda mistake: call(
        f"--ns3::multipath::Clumsy::Mistake={mistake}", protocol="clumsy", **flags
    )


def place_of(text):
    return f"clumsy.rs:{next(n for n, line in enumerate(SOURCE, 1) if text in line)}"


def test_what_a_protocol_prints_goes_to_standard_error(run):
    done = run("print")
    assert json.loads(done.stdout)["delivered"] == 8
    assert set(done.stderr.split()) == {"building", "searching"}


def test_a_panic_names_the_protocol_and_its_line(run):
    done = run("index")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "protocol clumsy panicked at " in done.stderr
    assert f"{place_of('frames[7]')}: index out of bounds" in done.stderr
    assert done.stderr.endswith("(node 0, at 1 s)\n")


def test_so_does_a_panic_in_build(run):
    done = run("build")
    assert done.returncode != 0
    assert f"{place_of('a bad start')}: a bad start" in done.stderr


def test_a_wrong_number_of_metrics_ends_the_run(run):
    done = run("metrics")
    assert (done.returncode, done.stdout) == (1, "")
    assert "protocol clumsy: `answers` returned 0 metrics" in done.stderr


def test_an_address_as_a_metric_gets_one_warning(run):
    done = run("address")
    assert (done.returncode, done.stderr.count("\n")) == (0, 1)
    assert f"{place_of('u32::from')} makes a metric from a whole number" in done.stderr


@pytest.mark.parametrize("feedback", ["true", "false"])
def test_frames_are_reported_with_their_time(tmp_path, feedback):
    # Packets leave at 1, 1.25 … 26 s, and the last finds the sink gone.
    result = simulate(
        NO_HELLO,
        f"--ns3::multipath::RoutingProtocol::LinkFeedback={feedback}",
        "--ns3::multipath::RoutingProtocol::LinkPatience=1",
        protocol="clumsy",
        mobilityTrace=place(tmp_path, chain(2), (25.8, 1, 2000, 0, 10000)),
        flowList="0:1@1",
        duration=26.2,
    )
    counters = result["counters"]
    assert (counters["acknowledged"], counters["lost"]) == (100 + 1, 1), "data and one RREP"
    # 576 bytes at 2 Mbit/s and their preamble take 2,496 µs. DIFS, SIFS and the ACK add 308 µs.
    assert counters["took_s"] / 101 == pytest.approx(2804e-6, rel=0.03)
    # Seven attempts, with backoffs of at most 31, 63 … 1023 and 1023 slots of 20 µs.
    assert 7 * 2496e-6 < counters["lost_took_s"] < 7 * 2900e-6 + 3033 * 20e-6


def test_the_description_tells_own_protocols_from_ours():
    described = {protocol["name"]: protocol for protocol in DESCRIPTION["protocols"]}
    own = [name for name, protocol in described.items() if "source_hash" in protocol]
    assert own == ["calm", "clumsy", "etx", "q-routing", "trust"]
    assert described["q-routing"]["counters"] == ["explorations", "lost_frames"]
    assert DESCRIPTION["module_hash"]
