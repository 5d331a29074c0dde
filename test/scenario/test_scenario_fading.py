"""--fading against the Nakagami distribution, and the books on a channel that loses ACKs."""

import math

import pytest
from scenario_program import (
    STOCK_PROTOCOLS,
    chain,
    place,
    read_capture,
    refusal,
    simulate,
    warnings,
)

SHARED = "--ns3::multipath::RoutingProtocol"
# The chance that the power is at least x times its mean: the upper tail of a gamma distribution.
TAIL = {
    0.5: lambda x: math.erfc(math.sqrt(x / 2)),
    1: lambda x: math.exp(-x),
    3: lambda x: math.exp(-3 * x) * (1 + 3 * x + (3 * x) ** 2 / 2),
}
LOSSY = {"nodes": 10, "width": 700, "height": 300, "maxSpeed": 20, "duration": 16, "fading": 1}


@pytest.mark.parametrize(
    ("m", "distance", "reach"),
    [(1, 150, 250), (1, 250, 250), (1, 300, 250), (3, 220, 250), (0.5, 200, 250), (1, 400, 500)],
)
def test_share_of_broadcasts_that_arrive(tmp_path, m, distance, reach):
    result = simulate(
        *[f"{SHARED}::HelloMode=always", f"{SHARED}::HelloInterval=0.1s"],
        **{"protocol": "aodv", "mobilityTrace": place(tmp_path, chain(2, distance)), "flows": 0},
        **{"fading": m, "range": reach, "duration": 150, "pcap": tmp_path / "run"},
    )
    sent = result["frames_tx"]
    # A capture has what its node sent and what it received.
    arrived = sum(len(read_capture(tmp_path / f"run-{node}-0.pcap")) for node in [0, 1]) - sent
    # Beyond 86 m the mean power falls with the fourth power of the distance.
    chance = TAIL[m]((distance / reach) ** 4)
    assert sent > 2500 and result["channel"] == "stock"
    assert arrived / sent == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / sent))


@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.parametrize("protocol", ["aomdv", "aodvme-plus", *STOCK_PROTOCOLS])
def test_books_balance_under_fading_with_deaths(protocol, transport):
    flags = {"flows": 4, "rate": 60, "batteryMin": 0.02, "batteryMax": 0.25}
    result = simulate(**LOSSY, **flags, protocol=protocol, transport=transport)
    assert 0 < result["delivered"] < result["sent"]
    assert result["death_times_s"]


def test_fading_repeats_and_leaves_the_network_as_it_was():
    first, again, plain = (simulate(**LOSSY | {"fading": m}, map="true") for m in [1, 1, 0])
    assert first == again
    assert first["frames_tx"] != plain["frames_tx"]
    assert first["map"]["frames"][-1]["x"] == plain["map"]["frames"][-1]["x"]
    assert first["flows"][0]["start_s"] == plain["flows"][0]["start_s"]


def test_what_fading_cannot_do_is_said():
    assert "m is at least 0.5" in refusal(fading=0.3)
    [warning] = warnings(fading=1, channel="fast", nodes=2)
    assert "--channel=fast has no effect with --fading" in warning
    assert warnings(fading=1, nodes=2) == []
