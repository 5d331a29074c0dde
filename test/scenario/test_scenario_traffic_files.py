"""Traffic files as ns-2's cbrgen writes them."""

import pytest
from scenario_program import chain, place, refusal, simulate, warnings


def connection(number, source, destination, start, *more, size=100, interval=0.5):
    return f"""#
# {source} connecting to {destination} at time {start}
#
set udp_({number}) [new Agent/UDP]
$ns_ attach-agent $node_({source}) $udp_({number})
set null_({number}) [new Agent/Null]
$ns_ attach-agent $node_({destination}) $null_({number})
set cbr_({number}) [new Application/Traffic/CBR]
$cbr_({number}) set packetSize_ {size}
$cbr_({number}) set interval_ {interval}
$cbr_({number}) attach-agent $udp_({number})
$ns_ connect $udp_({number}) $null_({number})
$ns_ at {start} "$cbr_({number}) start"
""" + "".join(f"{line}\n" for line in more)


ONE = connection(0, 0, 1, 2)


def flags(folder, text, encoding="utf-8"):
    path = folder / "flows.cbr"
    path.write_text(text, encoding=encoding)
    return {"mobilityTrace": place(folder, chain(2)), "traffic": path, "protocol": "aodv"}


def test_each_flow_has_its_own_start_interval_size_and_end(tmp_path):
    text = ONE + connection(1, 1, 0, 3.1, "$cbr_(1) set maxpkts_ 5", size=1000, interval=0.2)
    text += connection(2, 0, 1, 4.2, '$ns_ at 6.2 "$cbr_(2) stop"').replace(
        "interval_ 0.5", "rate_ 3.2Kb"
    )
    flows = simulate(**flags(tmp_path, text, "utf-32"), duration=12)["flows"]
    assert [(f["source"], f["destination"], f["start_s"], f["sent"]) for f in flows] == [
        *[(0, 1, 2, 20), (1, 0, 3.1, 5), (0, 1, 4.2, 8)]
    ]
    assert [flow["throughput_bps"] for flow in flows] == pytest.approx([1600, 40000, 3200])


def test_random_gaps_keep_the_mean_and_are_the_same_for_all_protocols(tmp_path):
    text = connection(0, 0, 1, 0, "$cbr_(0) set random_ 1", "$cbr_(0) set maxpkts_ 100")

    def seconds(**more):
        [flow] = simulate(**flags(tmp_path, text) | more, duration=70)["flows"]
        return flow["delivered"] * 800 / flow["throughput_bps"]

    # 100 gaps, each uniform from 0.25 to 0.75 s, add up to 50 s with a deviation of 1.44 s.
    first, second = seconds(RngRun=1), seconds(RngRun=2)
    assert first != second
    assert [first, second] == pytest.approx([50, 50], abs=5)
    assert seconds(protocol="ns3-aodv") == pytest.approx(first, abs=1e-9)


def test_flows_and_flags_that_do_nothing_are_named(tmp_path):
    late, unused = warnings(**flags(tmp_path, ONE + connection(1, 1, 0, 170)), duration=12, rate=9)
    assert "1 of its 2 flows send nothing within --duration=12" in late
    assert "--rate=9 has no effect with --traffic" in unused


def test_packets_that_ns2_would_split_are_named(tmp_path):
    large = connection(0, 0, 1, 2, size=1001)
    [warning] = warnings(**flags(tmp_path, large))
    assert "$cbr_(0) of line 8 sends its 1001 bytes as one packet" in warning
    assert "ns-2 splits them at 1000 bytes" in warning
    assert warnings(**flags(tmp_path, connection(0, 0, 1, 2, size=1000))) == []
    assert warnings(**flags(tmp_path, large + "$udp_(0) set packetSize_ 1001")) == []
    [warning] = warnings(**flags(tmp_path, ONE + "$udp_(0) set packetSize_ 60"))
    assert "ns-2 splits them at 60 bytes" in warning


@pytest.mark.parametrize(("first_size", "rate_in_ns2"), [(None, "1.000"), (105, "0.500")])
def test_interval_that_ns2_would_change_is_named(tmp_path, first_size, rate_in_ns2):
    # ns-2 starts with 210 bytes, and keeps the bit rate when the size changes.
    line = f"$cbr_(0) set packetSize_ {first_size}" if first_size else ""
    text = ONE.replace("$cbr_(0) set packetSize_ 100", line) + "$cbr_(0) set packetSize_ 420"
    [warning] = warnings(**flags(tmp_path, text))
    assert f"sends 2.000 packets/s, but ns-2 sends {rate_in_ns2}," in warning


def test_transport_tcp_turns_a_cbr_flow_into_a_transfer(tmp_path):
    text = connection(0, 0, 1, 2, "$cbr_(0) set maxpkts_ 50")
    [flow] = simulate(**flags(tmp_path, text), transport="tcp", duration=4)["flows"]
    assert flow["delivered"] == 50
    # It ends when all has arrived, well within a second.
    assert flow["throughput_bps"] > 50 * 800
    too_large = flags(tmp_path, connection(0, 0, 1, 2, size=2245))
    assert ":8: $cbr_(0) has a packetSize_ that is above the limit of 2244" in refusal(
        **too_large, transport="tcp"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ONE.replace("Agent/UDP", "Agent/TCP"), ":8: $cbr_(0) is neither CBR over UDP"),
        ("set tcp [new Agent/TCP/FullTcp]", ":1: Agent/TCP/FullTcp is not simulated"),
        (connection(0, 1, 2, 1), ":7: there is no node 2"),
        (connection(0, 1, 2, 1), "0 to -nn itself, so make the file again with -nn 1,"),
        (connection(0, 1, 3, 1), "the 2 nodes are 0 to 1, in:"),
        (connection(0, 1, 1, 1), ":8: $cbr_(0) goes from a node to itself"),
        (connection(0, 0, 1, 1, size=3000), ":9: packetSize_ '3000' is not a number from 1 to"),
        (connection(0, 0, 1, 1, interval=0), ":10: interval_ '0'"),
        (ONE.replace("$ns_ connect", "#"), "connected to none"),
        (ONE.replace("$ns_ at 2", "#"), "never starts"),
        (ONE + ONE, ":17: this name has been set before"),
        (ONE + "$cbr_(1) set interval_ 1", "$cbr_(1) is no CBR application"),
        ("# empty", "no CBR flow"),
    ],
    ids=range(13),
)
def test_bad_file_is_refused_with_its_line(tmp_path, text, cause):
    assert cause in refusal(**flags(tmp_path, text))
