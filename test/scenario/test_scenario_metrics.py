"""Throughput, delay, jitter and control bytes, against arithmetic and against FlowMonitor."""

from xml.etree import ElementTree

import pytest
from scenario_program import NO_HELLO, chain, place, simulate

# 512 bytes with UDP, IP, LLC, MAC header and checksum are 576, at 2 Mb/s after a 192 us preamble.
DATA_S = 192e-6 + 576 * 8 / 2e6
# An idle MAC waits 50 us, and light takes 0.667 us for 200 m.
HOP_S = 50e-6 + DATA_S + 200 / 299792458


def test_two_nodes_on_paper(tmp_path):
    trace = place(tmp_path, chain(2))
    result = simulate(
        NO_HELLO, protocol="aodv", mobilityTrace=trace, flowList="0:1@1,1:0@6.1", duration=11
    )
    first, second = result["flows"]
    assert first["throughput_bps"] == 40 * 512 * 8 / 10
    assert second["throughput_bps"] == pytest.approx(20 * 512 * 8 / 4.9)
    assert result["throughput_bps"] == first["throughput_bps"] + second["throughput_bps"]
    # One RREQ of 24 bytes and one RREP of 20, each under UDP and IP.
    assert (result["control_tx"], result["control_bytes"]) == (2, 24 + 20 + 2 * 28)
    # Only the very first packet waits for the route.
    assert result["delay_p50_s"] == result["delay_p95_s"] == pytest.approx(HOP_S, abs=1e-8)
    assert (second["delay_mean_s"], second["jitter_mean_s"]) == (pytest.approx(HOP_S, abs=1e-8), 0)
    wait = result["discovery_delay_mean_s"] - HOP_S
    assert first["delay_mean_s"] == pytest.approx(HOP_S + wait / 40, abs=1e-8)
    assert first["jitter_mean_s"] == pytest.approx(wait / 39, abs=1e-9)
    assert result["jitter_mean_s"] == pytest.approx(wait / (39 + 19), abs=1e-9)


def test_control_bytes_of_ns3_aodv_are_counted_alike(tmp_path):
    result = simulate(
        "--ns3::aodv::RoutingProtocol::EnableHello=false",
        **{"protocol": "ns3-aodv", "mobilityTrace": place(tmp_path, chain(2))},
        **{"flowList": "0:1@1", "duration": 2},
    )
    assert (result["control_tx"], result["control_bytes"]) == (2, 24 + 20 + 2 * 28)


def test_percentiles_follow_a_wait_for_the_route(tmp_path):
    # AOMR-LM waits 2 s for its paths, so the first of 20 packets waits 2 s and the second 1.75 s.
    trace = place(tmp_path, chain(3))
    result = simulate(protocol="aomr-lm", mobilityTrace=trace, flowList="0:2@1", duration=6)
    assert result["delivered"] == 20
    assert result["delay_p50_s"] == pytest.approx(2 * HOP_S, abs=0.002)
    assert result["delay_p95_s"] == pytest.approx(1.75, abs=0.05)


def test_without_arrivals_delays_are_missing_and_throughput_is_zero(tmp_path):
    result = simulate(mobilityTrace=place(tmp_path, chain(2, 800)), flowList="0:1@1", duration=3)
    [flow] = result["flows"]
    assert result["throughput_bps"] == flow["throughput_bps"] == 0
    assert result["delay_p50_s"] is result["delay_p95_s"] is result["jitter_mean_s"] is None
    assert flow["delay_mean_s"] is flow["jitter_mean_s"] is None


@pytest.mark.parametrize("protocol", ["aomdv", "ns3-aodv"])
def test_flow_monitor_agrees_under_load(tmp_path, protocol):
    flags = {"protocol": protocol, "nodes": 12, "width": 600, "height": 200, "duration": 20}
    flags |= {"flowList": "0:1@9,2:3@9,4:5@9,6:7@9", "rate": 40, "maxSpeed": 10}
    bins = "--ns3::FlowMonitor::DelayBinWidth=0.00001"
    result = simulate(bins, **flags, flowmon=tmp_path / "flows.xml")
    assert result == simulate(**flags)
    monitor = ElementTree.parse(tmp_path / "flows.xml").getroot()
    stats = {flow.get("flowId"): flow for flow in monitor.find("FlowStats")}
    by_source = {
        flow.get("sourceAddress"): stats[flow.get("flowId")]
        for flow in monitor.find("Ipv4FlowClassifier")
        if flow.get("destinationPort") == "9"
    }
    delays, jitter, pairs = [], 0, 0
    for ours in result["flows"]:
        theirs = by_source[f"10.0.0.{ours['source'] + 1}"]
        arrived = int(theirs.get("rxPackets"))
        delay_s, jitter_s = (float(theirs.get(key)[:-2]) / 1e9 for key in ["delaySum", "jitterSum"])
        assert ours["delivered"] == arrived > 1
        assert ours["throughput_bps"] == 8 * (int(theirs.get("rxBytes")) - 28 * arrived) / 11
        # The file has six digits.
        assert ours["delay_mean_s"] == pytest.approx(delay_s / arrived, rel=1e-5)
        assert ours["jitter_mean_s"] == pytest.approx(jitter_s / (arrived - 1), rel=1e-5)
        jitter, pairs = jitter + jitter_s, pairs + arrived - 1
        for item in theirs.find("delayHistogram"):
            delays += [float(item.get("start"))] * int(item.get("count"))
    assert result["jitter_mean_s"] == pytest.approx(jitter / pairs, rel=1e-5)
    for percent in [50, 95]:
        exact = sorted(delays)[(len(delays) * percent + 99) // 100 - 1]
        assert result[f"delay_p{percent}_s"] == pytest.approx(exact + 5e-6, abs=5e-6 + exact / 1000)
