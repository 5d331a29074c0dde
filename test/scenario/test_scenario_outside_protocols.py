"""Protocols that come from a shared library, and of which the program knows only the TypeId."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from scenario_program import (
    DESCRIPTION,
    PROGRAM,
    ROOT,
    call,
    chain,
    forwarded,
    place,
    read_packets,
    refusal,
    simulate,
    warnings,
)

GREEDY = "ns3::greedy::RoutingProtocol"
INTERVAL = f"{GREEDY}::BeaconInterval"
MOVING = {"nodes": 15, "width": 900, "height": 400, "maxSpeed": 30, "duration": 20, "flows": 4}
# 512 bytes with all headers are 576, at 2 Mb/s after a preamble of 192 us.
DATA_S, ACK_S = 192e-6 + 576 * 8 / 2e6, 192e-6 + 14 * 8 / 2e6


def build(library, *words):
    """As docs/cpp-protocol.md says."""
    environment = {**os.environ, "PKG_CONFIG_PATH": PROGRAM.parents[1] / "lib/pkgconfig"}
    ask = ["pkg-config", "--cflags", "--libs", "ns3-manet-multipath"]
    flags = subprocess.check_output(ask, env=environment, text=True).split()
    subprocess.run(["g++", "-shared", "-fPIC", "-o", library, *words, *flags], check=True)
    return library


@pytest.fixture(scope="module")
def greedy(tmp_path_factory):
    library = tmp_path_factory.mktemp("greedy") / "libgreedy.so"
    return {"load": build(library, ROOT / "examples/own-module/greedy.cc"), "protocol": GREEDY}


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    library = build(folder / "libodd.so", Path(__file__).with_name("odd-routing.cc"))
    flags = {"load": library, "protocol": "ns3::Ipv4StaticRouting", "txPower": 1, "rxPower": 1}
    return {**flags, "mobilityTrace": place(folder, [*chain(2), (900, 0)]), "rate": 1}


def test_greedy_chain_on_paper(tmp_path, greedy):
    flags = {"mobilityTrace": place(tmp_path, chain(4)), "flowList": "0:3@2", "duration": 12}
    result = simulate(**greedy, **flags, txPower=1, rxPower=1)
    assert (result["protocol"], result["delivered"], result["hops_mean"]) == (GREEDY, 40, 3)
    assert forwarded(result) == [0, 40, 40, 0]
    # A beacon has 24 bytes, and each node sends one a second.
    assert result["control_by_kind"] == {"other": pytest.approx(4 * 12, abs=4)}
    assert result["control_bytes"] == result["control_tx"] * (24 + 28)
    relayed_j = result["nodes"][1]["energy_by_use_j"]["relayed_data"]
    assert relayed_j == pytest.approx(2 * 40 * (DATA_S + ACK_S))
    for key in ["discoveries", "discovery_delay_mean_s", "paths", "control_malformed"]:
        assert result[key] is None


def test_greedy_drops_at_a_dead_end_although_a_way_round_exists(tmp_path, greedy):
    trace = place(tmp_path, [(0, 0), (200, 0), (200, 240), (420, 240), (480, 0)])
    result = simulate(**greedy, mobilityTrace=trace, flowList="0:4@2,1:4@2.1", duration=7)
    assert (result["drops"], result["connected_lost"]) == ({"no_route": 40}, 40)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_books_balance_on_both_channels_while_nodes_move_and_die(greedy, transport):
    flags = {**greedy, **MOVING, "transport": transport, "batteryMin": 0.05, "batteryMax": 0.4}
    result = simulate(**flags)
    assert result["delivered"] > 0
    assert result["first_death_s"] is not None
    assert sum(result["energy_by_use_j"].values()) == pytest.approx(result["energy_total_j"])
    assert result["control_bytes"] == result["control_tx"] * (24 + 28)
    assert simulate(**flags, channel="stock") == {**result, "channel": "stock"}


def test_a_greyhole_works_under_it(tmp_path, greedy):
    flags = {"mobilityTrace": place(tmp_path, chain(3)), "flowList": "0:2@2", "duration": 7}
    result = simulate(**greedy, **flags, greyholeList=1, greyholeDrop=1)
    assert (result["drops"], result["shunned"]) == ({"attacker": 20}, None)


def test_attributes_work_like_any_others(greedy):
    done = call(f"--{INTERVAL}=0.25s", **greedy, nodes=2, flows=0, duration=10)
    result = json.loads(done.stdout)
    assert (done.stderr, result["settings"]["given"][INTERVAL]) == ("", "0.25s")
    assert result["control_tx"] == pytest.approx(80, abs=4)
    assert json.loads(call("--settings", **greedy).stdout)["default"][INTERVAL] == "1s"
    assert f"did you mean --{INTERVAL}?" in refusal(f"--{INTERVAL}l=1s", **greedy)
    unused = warnings(f"--{INTERVAL}=2s", load=greedy["load"], protocol="aodv", nodes=2)
    assert f"has the protocol {GREEDY}, but this run uses --protocol=aodv" in unused[0]
    assert f"--{INTERVAL} has no effect" in unused[1]


def test_description_has_one_more_protocol(greedy, monkeypatch):
    monkeypatch.chdir(greedy["load"].parent)
    description = json.loads(call("--describe", load="libgreedy.so", protocol=GREEDY).stdout)
    added = {"name": GREEDY, "type_id": GREEDY}
    assert description["protocols"] == [*DESCRIPTION["protocols"], added]
    assert INTERVAL in [attribute["name"] for attribute in description["attributes"]]


def test_a_packet_may_wait_unseen_for_any_time(odd):
    result = simulate(**odd, flowList="0:1@0.5", duration=710, Oddity="holds")
    assert (result["delivered"], result["drops"]) == (10, {"routing_unexplained": 700})
    assert result["delay_mean_s"] == pytest.approx(700, abs=0.1)
    assert result["service_s"] == 60


def test_broadcast_data_is_data(odd):
    result = simulate(**odd, flowList="0:1@0.5,2:0@0.7", duration=10, Oddity="broadcasts")
    assert (result["delivered"], result["drops"]) == (10, {"routing_unexplained": 10})
    assert result["control_tx"] == 0
    own_j = [node["energy_by_use_j"]["own_data"] for node in result["nodes"]]
    assert own_j == pytest.approx([10 * DATA_S] * 3)


def test_data_behind_an_unknown_header_is_data(odd):
    result = simulate(**odd, flowList="0:1@0.5", duration=10, Oddity="wraps")
    assert (result["control_tx"], result["drops"]) == (0, {"routing_unexplained": 10})
    assert result["energy_by_use_j"]["own_data"] == pytest.approx(2 * 10 * (DATA_S + ACK_S))


def test_a_packet_that_was_made_anew_gives_no_result(odd):
    done = call(**odd, flowList="0:1@0.5", duration=2, Oddity="remakes")
    assert (done.returncode, done.stdout) == (3, "")
    assert "must pass on the Packet that it was given" in done.stderr


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ns3::gready::RoutingProtocol", f"unknown type .*{GREEDY}"),
        ("ns3::Node", "is no routing protocol"),
        ("ns3::multipath::Aomdv", "give it as --protocol=aomdv"),
    ],
)
def test_wrong_type_is_refused(greedy, name, cause):
    assert re.search(cause, refusal(load=greedy["load"], protocol=name))


def test_wrong_library_is_refused(tmp_path, greedy):
    def needing(name):
        empty = ["-x", "c", "/dev/null", "-x", "none"]
        other = build(tmp_path / "other.so", *empty, f"-Wl,-soname,{name}")
        return build(tmp_path / "mine.so", *empty, "-Wl,--no-as-needed", other)

    assert "for another ns-3, with libns3.30-core.so" in refusal(load=needing("libns3.30-core.so"))
    assert "holds its own copy" in refusal(load=needing("libns3-manet-multipath.so"))
    assert "libabsent.so: cannot open" in refusal(load=needing("libabsent.so"))
    assert "absent.so: No such file" in refusal(load=f"{greedy['load']},absent.so")
    assert "is not a shared library" in refusal(load=__file__)
    assert "would overwrite the file of --load" in refusal(**greedy, packets=greedy["load"])


def test_a_copy_of_a_protocol_that_keeps_its_names_does_not_pass_in_silence(tmp_path):
    source = tmp_path / "copy.cc"
    source.write_text("namespace ns3::aodv { struct RoutingProtocol {}; }")
    (line,) = warnings(load=build(tmp_path / "libcopy.so", source), nodes=2)
    assert "it registers no new type" in line
    source.write_text('#include "ns3/log.h"\nNS_LOG_COMPONENT_DEFINE("AodvRoutingProtocol");')
    assert "already been registered" in refusal(load=build(tmp_path / "libcopy.so", source))


def debian_source():
    fetch = """source scripts/cache.sh
        fetch_source() { debian_source "$1" ns3; }
        cache=$MANET_CACHE/debian-source
        [[ -e $cache/.complete ]] || fill_once "$cache" fetch_source
        echo -n "$cache"
    """
    return Path(subprocess.check_output(["bash", "-ec", fetch], cwd=ROOT, text=True))


@pytest.mark.skipif(DESCRIPTION["ns3_version"] != "3.37", reason="Debian's source is of ns-3.37")
def test_a_renamed_copy_of_ns3_aodv_delivers_the_same_packets(tmp_path):
    def rename(text):
        return text.replace("aodv", "twin").replace("Aodv", "Twin").replace("AODV", "TWIN")

    for path in (debian_source() / "ns3-3.37/ns-3.37/src/aodv/model").iterdir():
        (tmp_path / rename(path.name)).write_text(rename(path.read_text()))
    (tmp_path / "install.cc").write_text("""
        #include "twin-routing-protocol.h"
        #include "ns3/node-container.h"
        extern "C" void ManetInstall(const ns3::NodeContainer& nodes, int64_t stream) {
            using Twin = ns3::twin::RoutingProtocol;
            for (uint32_t i = 0; i < nodes.GetN(); ++i)
                stream += nodes.Get(i)->GetObject<Twin>()->AssignStreams(stream);
        }""")
    library = build(tmp_path / "libtwin.so", *tmp_path.glob("*.cc"))

    def run(**flags):
        result = simulate(**MOVING, **flags, packets=tmp_path / "packets.csv")
        rows = read_packets(tmp_path / "packets.csv")
        return result, [row for row in rows if row["outcome"] == "delivered"]

    stock, stock_rows = run(protocol="ns3-aodv")
    twin, twin_rows = run(protocol="ns3::twin::RoutingProtocol", load=library)
    assert 0 < len(stock_rows) < stock["sent"]
    assert twin_rows == stock_rows
    assert twin["control_by_kind"]["other"] == stock["control_tx"]
    for key in ["frames_tx", "energy_by_use_j"]:
        assert twin[key] == stock[key]
