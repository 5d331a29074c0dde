//! The rules for saving energy that every protocol can be given.

use crate::support::*;

/// One of each kind, and those with rules of their own on who relays.
const PROTOCOLS: [&str; 7] = [
    "aodv", "eapr", "aomdv", "aomr-lm", "aodvm", "mep-aodv", "longlife",
];

/// Whether the node sends anything for a RREQ of X's.
fn reacts(node: &Probe, time: Nanos, destination: Node) -> bool {
    let mut node = node.clone();
    node.run_until(time);
    let at_once = node.hear_filled(C, rreq(X, destination).path(1, C));
    !at_once.is_silent() || !node.run_until(time + 2 * SECOND).is_silent()
}

#[test]
fn an_end_of_a_flow_relays_no_search_for_30_s_but_still_answers() {
    for protocol in PROTOCOLS {
        let [mut sink, mut source, mut relay] =
            [(); 3].map(|()| Probe::with(protocol, &[("SpareEnds", 1.0)]));
        let packet = sink.packet(S, ME);
        sink.event(Event::Delivered(packet));
        source.hear_filled(A, rrep(ME, D).path(1, A));
        assert_eq!(source.next_hop(ME, D), Some(A));
        for end in [sink, source] {
            assert!(!reacts(&end, 30 * SECOND - 1, Y), "{protocol}");
            assert!(
                reacts(&end, 30 * SECOND, Y) && reacts(&end, 0, ME),
                "{protocol}"
            );
        }
        relay.hear_filled(A, rreq(S, D).path(1, A));
        relay.hear_filled(B, rrep(S, D).path(1, B).id(1));
        assert_eq!(relay.next_hop(S, D), Some(B));
        assert!(reacts(&relay, SECOND, Y), "{protocol}");
    }
}

#[test]
fn a_node_at_its_reserve_relays_no_search_but_still_answers() {
    for protocol in PROTOCOLS {
        let node = |joules| Probe::with(protocol, &[("RelayReserve", 0.75)]).charged(joules);
        assert!(
            !reacts(&node(75.0), 0, Y) && reacts(&node(75.1), 0, Y),
            "{protocol}"
        );
        assert!(reacts(&node(75.0), 0, ME), "{protocol}");
    }
}

#[test]
fn the_higher_of_two_idle_thresholds_counts() {
    for (protocol, given, expected) in [
        ("aodv", 0.1, 0.1),
        ("mep-aodv", 0.1, 0.2),
        ("mep-aodv", 0.3, 0.3),
    ] {
        let router = Probe::with(protocol, &[("IdleBelow", given)])
            .station
            .router;
        assert_eq!(router.idle_below(), expected);
        assert_eq!(
            router.unused_settings().contains(&"IdleBelow"),
            given < expected
        );
    }
}
