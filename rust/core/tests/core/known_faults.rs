//! Faults that other implementations of AODV have had.

use crate::support::network::{Fate, Network};
use crate::support::*;
use manet_core::MessageKind;

const LINE: [(Node, Node); 3] = [(0, 1), (1, 2), (2, 3)];

#[test]
fn two_originators_with_one_request_id() {
    for protocol in protocol_names() {
        // Rings and trials are retries by design.
        let whole = match protocol {
            "longlife" => ("Trials", 0.0),
            _ => ("TtlStart", 35.0),
        };
        let mut network = Network::new(protocol, &[whole], &[(0, 2), (1, 2), (2, 3), (3, 4)]);
        for packet in [network.send(0, 4), network.send(1, 4)] {
            assert_eq!(network.await_fate(packet), Fate::Delivered);
        }
        let own = |node| {
            network
                .sent
                .iter()
                .filter(|sent| (sent.1, sent.2) == (node, MessageKind::Rreq))
                .count()
        };
        assert_eq!(
            [own(0), own(1), own(2)],
            [2; 3],
            "{protocol} retried or did not relay"
        );
    }
}

#[test]
fn a_refresh_does_not_revive_an_invalid_route() {
    for protocol in ["aodv", "aomdv"] {
        let mut node = Probe::new(protocol).relaying();
        node.break_link(A);
        assert_eq!(node.next_hop(S, D), Some(B));
        let packet = node.packet(S, ME);
        node.event(Event::Delivered(packet));
        node.hear(A, hello(A));
        node.hear(A, rreq(S, X).id(9).hops(1));
        node.hear(B, rrep(S, D).seq(2));
        assert_eq!(node.next_hop(D, S), None, "{protocol}");
    }
}

#[test]
fn an_error_that_names_a_direct_neighbour() {
    for protocol in ["aodv", "aomdv"] {
        let mut node = Probe::with(protocol, &[("DeliverDirectly", 0.0)]);
        node.hear(D, rrep(ME, D));
        node.hear(A, rerr(&[(D, 9)]));
        assert_eq!((node.next_hop(ME, D), node.seq(D)), (Some(D), 1));

        let mut node = Probe::new(protocol);
        node.learn(A, 1, A);
        node.hear(D, hello(D));
        node.hear(A, rerr(&[(D, 9)]));
        assert_eq!(node.next_hop(ME, D), Some(D));
    }
}

#[test]
fn a_mass_break_causes_no_flood_of_errors() {
    let mut node = Probe::new("aodv").relaying();
    for destination in 200..269 {
        node.hear(B, rrep(S, destination));
    }
    let lengths: Vec<_> = node
        .break_link(B)
        .sent
        .iter()
        .map(|sent| sent.1.lost.len())
        .collect();
    assert_eq!(lengths, [63, 7]);
    for (time, room) in [(SECOND - 1, 8), (SECOND, 2)] {
        node.run_until(time);
        assert_eq!(
            (200..269)
                .map(|destination| node.data(S, destination).sent.len())
                .sum::<usize>(),
            room
        );
    }
}

#[test]
fn back_off_does_not_overflow() {
    let settings = [
        ("RreqRetries", 100.0),
        ("QuickSearches", 0.0),
        ("MaxQueueTime", 1e6),
    ];
    let mut node = Probe::with("aomdv", &settings);
    let mut times = Vec::new();
    // Fresh packets keep the search going, and its timeout stops growing at 10⁶ s.
    for _ in 0..170 {
        times.extend(node.data(ME, D).sent_at);
        times.extend(node.run_until(node.now + 500_000 * SECOND).sent_at);
    }
    let gaps: Vec<_> = times[..=100]
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .collect();
    assert!(gaps.is_sorted());
    assert_eq!(
        [gaps[0], gaps[18], gaps[99]],
        [2800 * MS, (2800 * MS) << 18, 1_000_000 * SECOND]
    );
}

#[test]
fn a_far_node_becomes_adjacent_and_leaves_again() {
    for protocol in protocol_names() {
        let mut network = Network::new(protocol, &[], &LINE);
        assert_eq!(network.deliver(0, 3), [0, 1, 2, 3]);
        network.set_link(0, 3, true);
        network.run(SECOND + 20 * MS);
        let router = &network.station(0).router;
        let is_per_flow = router.routes().any(|(key, _)| key.source.is_some());
        let goes_direct = router.rules().delivers_directly && !is_per_flow;
        assert_eq!(
            network.deliver(0, 3).len(),
            if goes_direct { 2 } else { 4 },
            "{protocol}"
        );
        network.set_link(0, 3, false);
        assert_eq!(network.deliver(0, 3), [0, 1, 2, 3]);
        assert_eq!(network.discoveries, 1, "{protocol}");
    }
}

#[test]
fn an_expired_route_takes_no_path_from_a_node_that_uses_it() {
    let mut node = Probe::new("aodv").relaying();
    node.run_until(60 * SECOND);
    assert_eq!(node.data(ME, D).only().asked_seq, 2);
    node.hear(A, rrep(ME, D).hops(4));
    assert_eq!(node.next_hops(D), []);
}

#[test]
fn the_neighbours_of_a_destination_cause_no_reply_storm() {
    let star = (1..8)
        .flat_map(|relay| [(0, relay), (relay, 8)])
        .collect::<Vec<_>>();
    let mut network = Network::new("aodv", &[("HelloMode", 1.0)], &star);
    network.run(1100 * MS);
    network.deliver(0, 8);
    assert_eq!(network.count(MessageKind::Rrep), 2);
}
