"""Joules by use and their fairness, on paper and counted again from captures."""

from collections import Counter

import pytest
from scenario_program import (
    NO_HELLO,
    STOCK_PROTOCOLS,
    chain,
    mac_address,
    place,
    read_capture,
    simulate,
)

TX_W, RX_W, IDLE_W = 0.6, 0.2, 0.01
MOVING = {"nodes": 12, "width": 800, "height": 300, "maxSpeed": 30, "duration": 20, "flows": 3}


def air_s(frame_bytes):
    return 192e-6 + frame_bytes * 8 / 2e6


DATA_S, RTS_S, REPLY_S = air_s(576), air_s(20), air_s(14)


def by_use(result, use):
    return [node["energy_by_use_j"][use] for node in result["nodes"]]


@pytest.mark.parametrize("model", ["addressed", "overhearing"])
@pytest.mark.parametrize("rts", [False, True])
def test_chain_with_a_bystander_on_paper(tmp_path, model, rts):
    # The bystander senses all three and can decode none.
    result = simulate(
        NO_HELLO,
        **{"protocol": "aodv", "mobilityTrace": place(tmp_path, [*chain(3), (200, 400)])},
        **{"flowList": "0:2@1", "rate": 2, "duration": 21, "energyModel": model, "rts": rts},
        **{"txPower": TX_W, "rxPower": RX_W, "idlePower": IDLE_W},
    )
    forth_s, back_s = DATA_S + rts * RTS_S, (1 + rts) * REPLY_S
    sender_j, receiver_j = (
        40 * (TX_W * forth_s + RX_W * back_s),
        40 * (RX_W * forth_s + TX_W * back_s),
    )
    assert by_use(result, "own_data") == pytest.approx([sender_j, 0, receiver_j, 0])
    assert by_use(result, "relayed_data") == pytest.approx([0, sender_j + receiver_j, 0, 0])
    # The sink hears one RREQ of 88 bytes and sends one RREP of 84, for which the same rules hold.
    # With rings there is also an RREQ before, which does not reach it.
    rrep_j = TX_W * (air_s(84) + rts * RTS_S) + RX_W * back_s
    assert by_use(result, "control")[2:] == pytest.approx([RX_W * air_s(88) + rrep_j, 0])
    # Each end senses the other hop. The search adds up to 2%.
    hop_s = 40 * (forth_s + back_s) * (model == "overhearing")
    expected = [RX_W * hop_s, 0, RX_W * hop_s, 2 * RX_W * hop_s]
    assert by_use(result, "overheard") == pytest.approx(expected, rel=0.02)
    assert by_use(result, "idle")[3] == pytest.approx(IDLE_W * (21 - 2 * hop_s), rel=0.001)


def test_unanswered_rts_counts_with_the_frame_that_it_was_for(tmp_path):
    # The relay's last exchange was for its own data when the sink leaves.
    flags = {"protocol": "aodv", "rts": "true", "flowList": "0:2@1,1:0@1.5", "rate": 1}
    flags |= {
        "mobilityTrace": place(tmp_path, chain(3), (2.7, 2, 5000, 0, 1e9)),
        "txPower": 1,
        "rxPower": 0,
    }
    before, after = (simulate(NO_HELLO, **flags, duration=end) for end in [2.9, 3.4])
    assert by_use(after, "own_data")[1] == by_use(before, "own_data")[1]
    more_j = by_use(after, "relayed_data")[1] - by_use(before, "relayed_data")[1]
    attempts = (more_j - 2 * REPLY_S) / RTS_S
    assert attempts == pytest.approx(round(attempts)) and attempts >= 4


@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.parametrize("protocol", ["aomdv", *STOCK_PROTOCOLS])
def test_only_the_ends_have_own_data_and_tcp_replies_are_data(tmp_path, protocol, transport):
    result = simulate(
        **{
            "protocol": protocol,
            "mobilityTrace": place(tmp_path, chain(3)),
            "transport": transport,
        },
        **{"flowList": "0:2@20", "duration": 23, "txPower": 1, "rxPower": 0},
    )
    own, relayed = by_use(result, "own_data"), by_use(result, "relayed_data")
    assert own[1] == relayed[0] == relayed[2] == 0
    assert min(own[0], relayed[1]) > 0.999 * result["delivered"] * DATA_S > 0
    # The sink acknowledges every frame, and under TCP at least every second segment as well.
    least_s = REPLY_S + (transport == "tcp") * 0.4 * air_s(88)
    assert own[2] > 0.999 * result["delivered"] * least_s


@pytest.mark.parametrize(
    "words",
    [
        "--protocol=aomdv --idlePower=0.005 --txPowerExponent=2 --rts",
        "--protocol=mep-aodv --energyModel=overhearing --capacity=0.5",
        "--protocol=ns3-aodv --transport=tcp --fading=1 --idlePower=0.005",
    ],
)
def test_uses_add_up_even_in_nodes_that_die(words):
    result = simulate(*words.split(), **MOVING, rate=30, batteryMin=0.01, batteryMax=0.3)
    assert result["death_times_s"]
    for node in result["nodes"]:
        assert sum(node["energy_by_use_j"].values()) == pytest.approx(node["used_j"], abs=1e-9)
        assert min(node["energy_by_use_j"].values()) >= 0
    for use, joules in result["energy_by_use_j"].items():
        assert joules == pytest.approx(sum(by_use(result, use)))
    shares = [node["used_j"] / node["initial_j"] for node in result["nodes"]]
    jain = sum(shares) ** 2 / (len(shares) * sum(share**2 for share in shares))
    assert result["energy_fairness"] == pytest.approx(jain)


def count_air_time(capture, node):
    """Seconds by use, of the frames that the node sent and of those that were for it."""
    own, sent, received = mac_address(node), Counter(), Counter()
    ip = bytes([10, 0, 0, node + 1])
    use, owes_ack = None, False
    for time_s, frame in read_capture(capture):
        is_ack, is_for_it = len(frame) == 14, frame[4:10] in [own, b"\xff" * 6]
        is_own = owes_ack if is_ack else frame[10:16] == own
        if not is_ack and (is_own or is_for_it):
            is_data = len(frame) == 576
            is_end = ip in [frame[44:48], frame[48:52]]
            use = ("own_data" if is_end else "relayed_data") if is_data else "control"
        if is_own:
            sent[use] += min(air_s(len(frame)), MOVING["duration"] - time_s)
        elif is_for_it:
            received[use] += air_s(len(frame))
        owes_ack = not is_ack and frame[4:10] == own
    return sent, received


@pytest.mark.parametrize("protocol", ["aomdv", "ns3-aodv"])
def test_uses_equal_the_air_time_in_captures_of_a_moving_network(tmp_path, protocol):
    flags = {**MOVING, "protocol": protocol}
    sending = simulate(**flags, txPower=1, rxPower=0, pcap=tmp_path / "run")
    receiving = simulate(**flags, txPower=0, rxPower=1)
    times = [count_air_time(tmp_path / f"run-{node}-0.pcap", node) for node in range(12)]
    for use in ["own_data", "relayed_data", "control"]:
        # The run can end in mid-frame, and a capture's times are whole microseconds.
        assert by_use(sending, use) == pytest.approx([sent[use] for sent, _ in times], abs=2e-6)
        # A frame with errors is paid for, but is not in the capture.
        captured = sum(received[use] for _, received in times)
        assert 0 < 0.999999 * captured < receiving["energy_by_use_j"][use] < 1.05 * captured


def test_fairness_on_paper():
    # Each node uses 1 J: a half, a quarter and a quarter. The empty battery has no share.
    flags = {"nodes": 4, "flows": 0, "duration": 10, "batteries": "2,4,4,0"}
    for model in ["addressed", "stock"]:
        result = simulate(NO_HELLO, **flags, idlePower=0.1, energyModel=model)
        assert result["energy_fairness"] == pytest.approx(1 / (3 * 6 / 16))
    assert result["energy_by_use_j"] is result["nodes"][0]["energy_by_use_j"] is None
    assert simulate(NO_HELLO, **flags)["energy_fairness"] is None
