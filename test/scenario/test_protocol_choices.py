"""Small networks in which each protocol's paper, worked out on paper, names the path."""

import math

import pytest
from scenario_program import DIAMOND, NO_HELLO, chain, forwarded, place, simulate

SHORT, LONG = [1], [3, 4]


def polygon(corners, side=230):
    """Only neighbouring corners hear each other."""
    radius = side / 2 / math.sin(math.pi / corners)
    angles = [2 * math.pi * corner / corners for corner in range(corners)]
    return [(1000 + radius * math.cos(a), 1000 + radius * math.sin(a)) for a in angles]


# From 0 to 2: through 1, or through 4 and 3.
PENTAGON = polygon(5)

# From 0 to 1 by three ways that do not hear each other.
MIDDLE, UPPER, LOWER = [2, 3], [4, 5, 6], [7, 8, 9]
THREE_WAYS = [
    *[(0, 300), (600, 300), (200, 300), (400, 300)],
    *[(60, 540), (300, 600), (540, 540), (60, 60), (300, 0), (540, 60)],
]


def joules(*values):
    return ",".join(map(str, values))


def shares(result, *ways):
    """The share of the delivered packets that each way's last relay passed on."""
    assert result["delivered"] >= 0.97 * result["sent"] > 0
    return [forwarded(result)[way[-1]] / result["delivered"] for way in ways]


def way_taken(folder, protocol, *words, short_j=50, long_j=50, ends_j=50, **flags):
    """The way of at least two runs in three: about one flood in 50 loses a way to a collision."""
    extras, orders = flags.pop("extras", []), flags.pop("orders", [])
    ways = []
    for run in (1, 2, 3):
        result = simulate(
            *words,
            protocol=protocol,
            mobilityTrace=place(folder, PENTAGON + extras, *orders),
            batteries=joules(ends_j, short_j, ends_j, long_j, long_j, *[50] * len(extras)),
            flowList="0:2@1",
            duration=20,
            RngRun=run,
            **flags,
        )
        short, long = shares(result, SHORT, LONG)
        # Protocols that start with the first RREP may send a packet or two the other way.
        assert max(short, long) > 0.95
        ways.append(SHORT if short > long else LONG)
    return max(ways, key=ways.count)


@pytest.mark.parametrize("protocol", ["mmre", "aomr-lm", "aodvme-plus", "mmbcr", "longlife"])
def test_the_weak_relay_is_avoided(tmp_path, protocol):
    # aomr-lm: beta = (105 + 200) / 7 = 43.6, so 5 J is low and 50 J high.
    # aodvme-plus: 0.4 * 5 + 0.6 * 35 = 23, against 50.
    assert way_taken(tmp_path, protocol, short_j=5) == LONG


@pytest.mark.parametrize("protocol", ["mmre", "aomr-lm", "aodvme-plus", "mmbcr", "longlife"])
def test_the_short_way_is_taken_where_it_is_also_the_strong_one(tmp_path, protocol):
    assert way_taken(tmp_path, protocol, long_j=5) == SHORT


@pytest.mark.parametrize("protocol", ["aodv", "aodvm"])
def test_hop_count_protocols_ignore_the_weak_relay(tmp_path, protocol):
    assert way_taken(tmp_path, protocol, short_j=5) == SHORT


@pytest.mark.parametrize("protocol", ["eapr", "mep-aodv"])
def test_a_nearly_empty_relay_stays_out(tmp_path, protocol):
    # Its charge is 0.0005: below R2, and a chance of 0.001 under eapr.
    full = {"long_j": 10_000, "ends_j": 10_000, "capacity": 10_000}
    assert way_taken(tmp_path, protocol, short_j=5, **full) == LONG


@pytest.mark.parametrize(("alpha", "way"), [(0.42, SHORT), (0.7, LONG)])
def test_aomr_lm_alpha_decides_whether_a_relay_is_low(tmp_path, alpha, way):
    # beta = (125 + 160) / 7 = 40.7, so the levels are 0.61 and 0.74. Equal classes go by hops.
    flag = f"--ns3::multipath::AomrLm::Alpha={alpha}"
    assert way_taken(tmp_path, "aomr-lm", flag, short_j=25, long_j=30) == way


@pytest.mark.parametrize(
    ("alpha", "count_ends", "way"), [(0.2, True, SHORT), (0.8, True, LONG), (0.2, False, LONG)]
)
def test_aodvme_plus_alpha_changes_the_choice(tmp_path, alpha, count_ends, way):
    # Short: lowest 30, mean 76.7. Long: lowest 40, mean 70. At 0.2 that is 67.3 against 64, and
    # at 0.8 it is 39.3 against 46. Without the ends it is 30 against 40.
    flags = [
        f"--ns3::multipath::AodvmePlus::Alpha={alpha}",
        f"--ns3::multipath::AodvmePlus::CountEndNodes={str(count_ends).lower()}",
    ]
    assert way_taken(tmp_path, "aodvme-plus", *flags, short_j=30, long_j=40, ends_j=100) == way


def test_st_aodv_avoids_links_that_are_about_to_break(tmp_path):
    # Relay 1 leaves at 0.5 m/s, so its links last at most 65 s: (1 + 2 * 0.065) / (2/3) = 1.7,
    # against (1 + 2) / 1 = 3.
    x, y = PENTAGON[1]
    outwards = (0, 1, 2 * x - 1000, 2 * y - 1000, 0.5)
    assert way_taken(tmp_path, "st-aodv", orders=[outwards]) == LONG


def test_st_aodv_weighs_hops_above_a_low_charge(tmp_path):
    # (0.1 + 2) / (2/3) = 3.15, against 3.
    assert way_taken(tmp_path, "st-aodv", short_j=5, capacity=50) == SHORT


def test_zd_aomdv_keeps_the_way_with_fewer_active_neighbours(tmp_path):
    # Six bystanders hear only 0, 1 and each other, so the sums are 1 + 6 against 1 + 1.
    crowd = [(1215 + node, 1156 - node) for node in range(6)]
    one_path = "--ns3::multipath::ZdAomdv::MaxPaths=1"
    assert way_taken(tmp_path, "zd-aomdv", one_path, extras=crowd) == LONG


def three_ways(folder, protocol, *words, orders=(), **flags):
    trace = place(folder, THREE_WAYS, *orders)
    return simulate(*words, protocol=protocol, mobilityTrace=trace, flowList="0:1", **flags)


@pytest.mark.parametrize(
    ("protocol", "words"),
    [("zd-aomdv", []), ("aomdv", ["--ns3::multipath::Aomdv::PathUse=round-robin"])],
)
def test_paths_used_at_the_same_time_get_equal_shares(tmp_path, protocol, words):
    result = three_ways(tmp_path, protocol, *words, duration=60)
    assert shares(result, MIDDLE, UPPER, LOWER) == pytest.approx([1 / 3] * 3, abs=0.02)


def test_mep_aodv_figure_1(tmp_path):
    # Of the ways with 0.7, 0.8 and 0.6, k = 2 keeps two, which get 0.7 / 1.5 and 0.8 / 1.5.
    # Over 6,000 packets a share's standard deviation is 0.0064, so 0.02 rules out an even split.
    charges = [1, 1, 0.9, 0.7, 0.9, 0.8, 1, 1, 0.6, 1]
    result = three_ways(
        tmp_path,
        "mep-aodv",
        "--ns3::multipath::MepAodv::MaxPaths=2",
        batteries=joules(*[charge * 100_000 for charge in charges]),
        capacity=100_000,
        rate=20,
        duration=315,
    )
    assert shares(result, MIDDLE, UPPER, LOWER) == pytest.approx([0.467, 0.533, 0], abs=0.02)


def test_mep_aodv_searches_again_when_a_relay_crosses_r1(tmp_path):
    # Relay 3 spends about 0.002 J on each of some 80 packets, and has 0.05 J above R1.
    def run(relay_j):
        batteries = joules(10, 10, 10, relay_j, *[10] * 6)
        return three_ways(tmp_path, "mep-aodv", batteries=batteries, capacity=10, duration=100)

    steady, crossing = run(8), run(5.05)
    assert (steady["discoveries"], crossing["discoveries"]) == (1, 2)
    assert crossing["delivered"] >= steady["delivered"] - 1


MULTIPATH = ["aomdv", "mmre", "zd-aomdv", "aomr-lm", "aodvm", "aodvme-plus", "mep-aodv", "st-aodv"]


@pytest.mark.parametrize("protocol", [*MULTIPATH, "aodv"])
def test_losing_the_busiest_relay_needs_no_discovery_with_a_spare(tmp_path, protocol):
    calm = forwarded(three_ways(tmp_path, protocol, duration=48))
    # A way's last relay, so that a RERR has to travel and the spare's relays must still know it.
    busiest = max([MIDDLE[-1], UPPER[-1], LOWER[-1]], key=lambda node: calm[node])
    result = three_ways(tmp_path, protocol, orders=[(48, busiest, 5000, 5000, 1e5)], duration=70)
    # MEP-AODV searches after every break, while the spares carry on.
    assert result["discoveries"] == (2 if protocol in ["aodv", "mep-aodv"] else 1)
    assert result["sent"] - result["delivered"] - result["in_flight"] <= 2


def test_mdr_avoids_the_relay_that_drains_fastest(tmp_path):
    # Relay 1 has the most energy, but also sinks a flow from node 5, at 3 mW: 60 J last 20,000 s.
    # Relays 3 and 4 have heard one flood, so their 50 J last over a million.
    def relayed(protocol):
        result = simulate(
            NO_HELLO,
            protocol=protocol,
            mobilityTrace=place(tmp_path, [*PENTAGON, (1120, 1370)]),
            batteries=joules(50, 60, 50, 50, 50, 50),
            flowList="5:1@1,0:2@13",
            duration=20,
        )
        return [forwarded(result)[way[-1]] > 0 for way in (SHORT, LONG)]

    assert relayed("mdr") == [False, True]
    assert relayed("mmbcr") == [True, False]


def three_short_hops(folder, protocol, **flags):
    """0 hears 3 directly."""
    trace = place(folder, chain(4, spacing=80))
    return simulate(protocol=protocol, mobilityTrace=trace, flowList="0:3@1", duration=6, **flags)


def test_mtpr_takes_three_short_hops_for_one_long_one(tmp_path):
    # In units of 80^4 the ways cost 3, 1 + 16 and 81.
    assert three_short_hops(tmp_path, "mtpr")["hops_mean"] == 3
    assert three_short_hops(tmp_path, "mmbcr")["hops_mean"] == 1


def test_mtpr_saves_energy_only_where_the_draw_follows_the_length(tmp_path):
    def used_j(protocol, exponent):
        flags = {"txPowerExponent": exponent, "rxPower": 0, "rate": 50}
        return three_short_hops(tmp_path, protocol, **flags)["energy_total_j"]

    # The data alone costs 3 times as much, or 1/27 as much; broadcasts cost the same.
    assert used_j("mtpr", 0) > 2.5 * used_j("mmbcr", 0)
    assert used_j("mtpr", 4) < 0.2 * used_j("mmbcr", 4)


def test_longlife_spares_a_relay_that_has_a_flow_of_its_own(tmp_path):
    # Relay 1 costs (8 / 60)^2 = 0.018, and the other two together 2 / 50^2 = 0.0008.
    result = simulate(
        protocol="longlife",
        mobilityTrace=place(tmp_path, [*PENTAGON, (1120, 1370)]),
        batteries=joules(50, 60, 50, 50, 50, 50),
        flowList="5:1@1,0:2@3",
        duration=10,
    )
    assert [forwarded(result)[way[-1]] > 0 for way in (SHORT, LONG)] == [False, True]


def test_longlife_hands_over_without_a_loss(tmp_path):
    # Either relay alone would be empty after 0.3 J / 1.55 mJ = 194 of the 236 packets.
    result = simulate(
        protocol="longlife",
        mobilityTrace=place(tmp_path, DIAMOND),
        batteries=joules(50, 0.3, 0.3, 50),
        flowList="0:3@1",
        duration=60,
    )
    assert (result["drops"], result["first_death_s"]) == ({}, None)
    assert min(forwarded(result)[1:3]) > 70


def test_longlife_serves_a_sensor_network_in_which_every_relay_is_a_source(tmp_path):
    # Idling at 20 mW takes every battery below half charge after 250 s.
    grid = [(200 * column, 200 * row) for row in range(3) for column in range(3)]
    result = simulate(
        protocol="longlife",
        mobilityTrace=place(tmp_path, grid),
        flowList=",".join(f"{sensor}:0" for sensor in range(1, 9)),
        batteries=joules(*[10] * 9),
        rate=0.2,
        packetSize=64,
        idlePower=0.02,
        duration=400,
    )
    assert result["first_death_s"] is None
    assert result["delivered"] + result["in_flight"] == result["sent"] > 600
