"""Rules that every protocol has or can be given, on real ns-3."""

import pytest
from scenario_program import MODULE_PROTOCOLS, NO_HELLO, chain, place, simulate, warnings

SHARED = "--ns3::multipath::RoutingProtocol::"


def test_the_search_for_a_sink_that_has_left_backs_off(tmp_path):
    trace = place(tmp_path, chain(4), (10, 3, 3000, 0, 1e9))
    result = simulate(protocol="aomdv", mobilityTrace=trace, flowList="0:3@1", duration=310)
    # Release bd4c16c, which had no quick searches, sent 144.
    assert result["control_by_kind"]["rreq"] <= 144


@pytest.mark.parametrize("protocol", MODULE_PROTOCOLS)
def test_a_sink_that_returns_is_found_within_15_s(tmp_path, protocol):
    trace = place(tmp_path, chain(4), (10, 3, 3000, 0, 1e9), (200, 3, 600, 0, 1e9))
    flags = {"protocol": protocol, "mobilityTrace": trace, "flowList": "0:3@1"}
    before, after = (simulate(**flags, duration=end)["delivered"] for end in (200, 215))
    assert after > before


@pytest.mark.parametrize("channel", ["fast", "stock"])
def test_a_bystander_stops_paying_at_idle_below(tmp_path, channel):
    result = simulate(
        NO_HELLO,
        SHARED + "IdleBelow=0.25",
        **{"protocol": "aodv", "mobilityTrace": place(tmp_path, [*chain(2), (100, 50)])},
        **{"flowList": "0:1@1", "duration": 101, "batteries": "1,1,0.1"},
        **{"energyModel": "overhearing", "channel": channel},
    )
    # It hears no routing message after the first search. One overheard packet costs 0.8 mJ.
    assert result["nodes"][2]["used_j"] == pytest.approx(0.075, abs=0.001)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ([SHARED + "IdleBelow=0.2"], "--energyModel=overhearing"),
        ([SHARED + "RelayReserve=0.2", "--energyModel=none"], "no node has a battery"),
    ],
)
def test_a_rule_that_cannot_act_is_warned_of(words, reason):
    assert reason in "".join(warnings(*words))
