//! The source's side of a discovery (RFC 3561, 6.3 and 6.4).

use crate::support::*;

/// The time in milliseconds and the TTL of each RREQ for a destination that never answers, and when
/// the search fails.
fn vain_search(mut node: Probe) -> (Vec<(u64, u8)>, u64) {
    let start = node.now;
    let (first, rest) = (node.data(ME, D), node.run_until(start + 29 * SECOND));
    assert_eq!(first.stages, [(start, Stage::Started)]);
    assert_eq!(rest.dropped, [(1, DropCause::DiscoveryFailed)]);
    let (&(end, last), retries) = rest.stages.split_last().unwrap();
    assert_eq!(last, Stage::Failed);
    assert_eq!(
        retries,
        Vec::from_iter(rest.sent_at.iter().map(|&time| (time, Stage::Retried)))
    );
    let times = [first.sent_at, rest.sent_at]
        .concat()
        .into_iter()
        .map(|time| (time - start) / MS);
    (
        times.zip([first.ttls, rest.ttls].concat()).collect(),
        (end - start) / MS,
    )
}

#[test]
fn rings_widen_and_then_the_timeout_doubles() {
    // A ring takes 2 · 40 ms · (TTL + 2); the whole network 2.8, 5.6 and 11.2 s.
    let expected = vec![
        (0, 1),
        (240, 3),
        (640, 5),
        (1200, 7),
        (1920, 35),
        (4720, 35),
        (10_320, 35),
    ];
    for protocol in ["aodv", "eapr"] {
        assert_eq!(
            vain_search(Probe::new(protocol)),
            (expected.clone(), 21_520)
        );
    }
    for protocol in ["aomdv", "mmre"] {
        assert_eq!(
            vain_search(Probe::with(protocol, &[("ExpandingRing", 1.0)])).0,
            expected
        );
    }
}

#[test]
fn no_ring_is_as_wide_as_the_network() {
    let node = Probe::with("aodv", &[("NetDiameter", 3.0), ("RreqRetries", 0.0)]);
    assert_eq!(vain_search(node), (vec![(0, 1), (240, 3)], 3040));
    let node = Probe::with("aodv", &[("TtlIncrement", 255.0), ("RreqRetries", 0.0)]);
    assert_eq!(vain_search(node).0, [(0, 1), (240, 35)]);
}

#[test]
fn timeouts_include_every_wait() {
    let waits = [
        ("aomdv", 0),
        ("aodvm", 0),
        ("aomr-lm", 1000),
        ("aodvme-plus", 0),
        ("mep-aodv", 100),
        ("st-aodv", 100),
        ("mmbcr", 100),
        ("mdr", 100),
        ("mtpr", 100 + 35 * 50),
        ("zd-aomdv", 35 * 50),
    ];
    for (protocol, wait) in waits {
        let expected = vec![(0, 35), (2800 + wait, 35), (8400 + 2 * wait, 35)];
        assert_eq!(
            vain_search(Probe::with(protocol, &[("QuickSearches", 0.0)])),
            (expected, 19_600 + 3 * wait),
            "{protocol}"
        );
    }
}

fn times_of_requests(node: Probe) -> Vec<u64> {
    let (requests, _) = vain_search(node);
    requests.into_iter().map(|(time, _)| time).collect()
}

fn after_losing_two_hops(mut node: Probe) -> Probe {
    node.hear_filled(A, rrep(ME, D).path(1, A));
    node.break_link(A);
    node
}

#[test]
fn the_first_three_requests_time_out_quickly_and_use_up_no_retry() {
    // With no path known, 2 · 40 ms · (7 + 2). After one of two hops, 2 · 40 ms · (4 + 2).
    let aomdv = || Probe::new("aomdv");
    assert_eq!(
        times_of_requests(aomdv()),
        [0, 720, 1440, 2160, 4960, 10_560]
    );
    assert_eq!(
        times_of_requests(after_losing_two_hops(aomdv())),
        [0, 480, 960, 1440, 4240, 9840]
    );
    // Relays hold a RREQ for up to 50 ms on each of the 4 hops, and the destination for 100 ms.
    assert_eq!(
        times_of_requests(after_losing_two_hops(Probe::new("mtpr")))[1],
        780
    );
    // Rings of 4 and 6 hops count among the three.
    assert_eq!(
        times_of_requests(after_losing_two_hops(Probe::new("aodv"))),
        [0, 480, 1120, 1600, 4400, 10_000]
    );
}

#[test]
fn a_quick_search_beside_a_path_expects_that_length() {
    let mut node = Probe::new("mep-aodv");
    node.data(ME, D);
    node.hear_filled(A, rrep(ME, D).path(1, A));
    node.hear_filled(B, rrep(ME, D).path(3, B));
    node.break_link(A);
    // 2 · 40 ms · (4 + 2 + 2), and the destination's 100 ms.
    assert_eq!(node.run_until(SECOND).sent_at, [740 * MS]);
}

#[test]
fn a_quick_search_is_never_slower_than_a_full_one_and_needs_retries() {
    let node = Probe::with("aomdv", &[("NetTraversalTime", 0.1)]);
    assert_eq!(times_of_requests(node), [0, 100, 200, 300, 400, 600]);
    let node = Probe::with("aomdv", &[("RreqRetries", 0.0), ("QuickSearches", 5.0)]);
    assert_eq!(node.station.router.unused_settings(), ["QuickSearches"]);
    assert_eq!(vain_search(node), (vec![(0, 35)], 2800));
}

/// The times in milliseconds of the RREQs for `D` while a packet comes every `gap`.
fn requests_under_traffic(node: &mut Probe, gap: Nanos, end: Nanos) -> Vec<u64> {
    let mut times = Vec::new();
    while node.now < end {
        times.extend(node.data(ME, D).sent_at);
        times.extend(node.run_until(node.now + gap).sent_at);
    }
    times.into_iter().map(|time| time / MS).collect()
}

#[test]
fn after_a_failed_discovery_the_timeout_stays_at_its_longest() {
    // The first discovery fails at 21.76 s, and the second at 21.8 + 3 · 11.2 s.
    let first = [0, 720, 1440, 2160, 4960, 10_560];
    assert_eq!(
        requests_under_traffic(&mut Probe::new("aomdv"), 100 * MS, 60 * SECOND),
        [&first[..], &[21_800, 33_000, 44_200, 55_400]].concat()
    );
}

#[test]
fn no_protocol_searches_in_vain_more_than_once_in_11_2_s() {
    for protocol in ["aodv", "aomdv", "aomr-lm", "mtpr", "longlife"] {
        // Short patience ends a discovery early, and so must not start the next one afresh.
        for (gap_ms, patience) in [(250, 30.0), (250, 0.1), (5000, 2.0), (60_000, 30.0)] {
            let mut node = Probe::with(protocol, &[("MaxQueueTime", patience)]);
            let times = requests_under_traffic(&mut node, gap_ms * MS, 600 * SECOND);
            // At most 4 rings, or 3 trials and quick searches, come before the 3 full searches.
            let gaps = times[6..].windows(2).map(|pair| pair[1] - pair[0]);
            // The longest waits are those of `longlife`: 40 ms, and 80 ms on each of 35 hops.
            let allowed = 11_200..=11_200 + 2840 + gap_ms;
            assert!(gaps.clone().count() > 1, "{protocol}");
            assert!(
                gaps.clone().all(|gap| allowed.contains(&gap)),
                "{protocol}: {times:?}"
            );
        }
    }
}

#[test]
fn a_sign_of_the_destination_or_two_quiet_minutes_end_the_back_off() {
    let first_gap = |node: &mut Probe| {
        let times = requests_under_traffic(node, SECOND, node.now + 12 * SECOND);
        times[1] - times[0]
    };
    let mut failed = Probe::new("aomdv");
    failed.data(ME, D);
    failed.run_until(22 * SECOND);
    for (time, gap) in [(141_760 * MS - 1, 11_200), (141_760 * MS, 720)] {
        let mut node = failed.clone();
        node.run_until(time);
        assert_eq!(first_gap(&mut node), gap);
    }
    assert_eq!(first_gap(&mut after_losing_two_hops(failed.clone())), 480);
    failed.hear(D, hello(D));
    failed.break_link(D);
    assert_eq!(first_gap(&mut failed), 720);
}

#[test]
fn a_new_search_starts_beyond_the_lost_path_and_asks_for_a_newer_number() {
    let mut node = Probe::new("aodv");
    node.hear(A, rrep(ME, D).hops(2).seq(7));
    node.break_link(A);
    let output = node.data(ME, D);
    assert_eq!(
        (output.only(), output.ttls[0]),
        (&rreq(ME, D).asking(8), 3 + 2)
    );
}

#[test]
fn each_request_takes_the_next_numbers_through_the_wrap() {
    let mut node = Probe::new("aodv");
    node.station.router.start_counters_at(u32::MAX - 1);
    assert_eq!(
        node.data(ME, D).sent,
        [(ALL, rreq(ME, D).id(u32::MAX).seq(u32::MAX))]
    );
    assert_eq!(
        node.run_until(240 * MS).sent,
        [(ALL, rreq(ME, D).id(0).seq(0))]
    );
}

#[test]
fn flags_follow_the_settings_where_relays_may_reply() {
    let flags = |protocol, name| {
        Probe::with(protocol, &[(name, 1.0)])
            .data(ME, D)
            .only()
            .flags
    };
    assert_eq!(flags("aodv", "DestinationOnly"), FLAG_U | FLAG_D);
    assert_eq!(flags("aodv", "GratuitousReply"), FLAG_U | FLAG_G);
    assert_eq!(flags("aodvm", "GratuitousReply"), FLAG_U | FLAG_D);
}

#[test]
fn a_request_beyond_the_rate_limit_waits_for_room() {
    let mut node = Probe::with("aomdv", &[("RreqRateLimit", 2.0), ("QuickSearches", 0.0)]);
    node.run_until(100 * MS);
    assert_eq!(node.data(ME, X).sent.len(), 1);
    node.run_until(300 * MS);
    let sent: Vec<_> = (80..84)
        .map(|destination| node.data(ME, destination).sent.len())
        .collect();
    assert_eq!(sent, [1, 0, 0, 0]);
    let output = node.run_until(2500 * MS);
    assert_eq!(output.sent_at, [1100 * MS, 1300 * MS, 2100 * MS]);
    assert_eq!(output.stages, []);
}

#[test]
fn a_reply_a_request_or_a_hello_from_the_destination_ends_the_search() {
    for (from, message) in [
        (A, rrep(ME, D).hops(1)),
        (A, rreq(D, X).hops(1)),
        (D, hello(D)),
    ] {
        let mut node = Probe::new("aodv");
        node.data(ME, D);
        let output = node.hear(from, message);
        assert_eq!(
            (output.stages, output.forwarded),
            (vec![(0, Stage::Found)], vec![(1, from)])
        );
        assert!(node.run_until(30 * SECOND).is_silent());
    }
}

#[test]
fn an_outdated_reply_does_not() {
    let mut node = Probe::new("aodv");
    node.learn(A, 1, A);
    node.break_link(A);
    node.data(ME, D);
    assert_eq!(node.learn(B, 1, B).stages, []);
}

#[test]
fn the_source_waits_from_the_first_reply() {
    for protocol in ["aomr-lm", "aodvme-plus"] {
        let mut node = Probe::new(protocol);
        node.data(ME, D);
        for (time, from, figure) in [(1200 * MS, A, 1.0), (1900 * MS, B, 2.0)] {
            node.run_until(time);
            node.hear(from, rrep(ME, D).path(1, from).id(1).metrics(&[figure; 2]));
        }
        assert_eq!(node.next_hop(ME, D), None);
        let output = node.run_until(5 * SECOND);
        assert_eq!(output.stages, [(2200 * MS, Stage::Found)]);
        assert_eq!(output.forwarded, [(1, B), (2, B)]);
    }
}

#[test]
fn broadcasts_are_jittered_and_unicasts_are_not() {
    let mut node = Probe::with("aodv", &[("MaxJitter", 0.01)]).drawing(0.25);
    assert!(node.hear(A, rreq(S, D)).is_silent() && node.hear(A, rreq(X, D)).is_silent());
    let output = node.run_until(SECOND);
    assert_eq!(output.sent_at, [2_500_000; 2]);
    assert_eq!(
        [output.sent[0].1.originator, output.sent[1].1.originator],
        [S, X]
    );
    assert_eq!(node.hear(A, rreq(Y, ME)).addressees(), [A]);
}

#[test]
fn the_baselines_can_be_given_both_waits() {
    for protocol in ["aomdv", "mmre", "zd-aomdv", "aodvm"] {
        let mut node = Probe::with(protocol, &[("RreqWaitTime", 0.3), ("RrepWaitTime", 0.7)]);
        assert!(node.hear_filled(A, rreq(S, ME).path(1, A)).is_silent());
        assert_eq!(node.run_until(SECOND).sent_at, [300 * MS], "{protocol}");
        node.data(ME, D);
        node.hear_filled(B, rrep(ME, D).path(1, B));
        assert_eq!(
            node.run_until(2 * SECOND).forwarded_at,
            [1700 * MS],
            "{protocol}"
        );
    }
}
