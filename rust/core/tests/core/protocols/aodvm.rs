//! AODVM, as section 2.1.2 of the AODVME+ paper describes it.

use crate::support::network::Network;
use crate::support::*;

/// Has copies from A, B and C, which are 3, 1 and 2 hops from the source.
fn relay() -> Probe {
    let mut node = Probe::new("aodvm");
    let sent = [(A, 3), (B, 1), (C, 2)]
        .map(|(from, hops)| node.hear(from, rreq(S, D).path(hops, X)).sent.len());
    assert_eq!(sent, [1, 0, 0]);
    node
}

fn reply(hops: u8) -> Message {
    rrep(S, D).id(1).path(hops, Y)
}

#[test]
fn a_relay_tries_the_nearest_neighbour_first_and_returns_the_reply_when_none_is_left() {
    let mut node = relay();
    assert_eq!(node.hear(E, reply(2)).sent, [(B, reply(3))]);
    assert_eq!(node.hear(B, about(RDER, S)).sent, [(C, reply(3))]);
    assert_eq!(node.precursors(D), [C]);
    assert!(node.hear(B, about(RDER, S)).is_silent());
    assert_eq!(node.hear(C, about(RDER, S)).addressees(), [A]);
    assert_eq!(node.hear(A, about(RDER, S)).sent, [(E, about(RDER, S))]);
    assert_eq!(node.next_hops(D), []);
}

#[test]
fn a_relay_serves_one_path() {
    let mut node = relay();
    node.hear(E, reply(2));
    assert!(node.hear(E, reply(2)).is_silent(), "a repeat");
    assert_eq!(
        node.hear(20, rrep(S, D).id(1).path(1, 20)).sent,
        [(20, about(RDER, S))]
    );
    assert_eq!(node.next_hops(D), [E]);
}

#[test]
fn a_later_discovery_replaces_the_path_and_voids_refusals_of_the_earlier() {
    let mut node = relay();
    node.hear(E, reply(2));
    node.hear(A, rreq(S, D).id(2).path(1, A));
    assert_eq!(node.hear(E, reply(2).id(2).seq(2)).addressees(), [A]);
    assert!(node.hear(B, about(RDER, S)).is_silent());
    assert_eq!(node.hear(E, reply(2)).sent, [(E, about(RDER, S))]);
}

#[test]
fn an_overheard_reply_strikes_its_sender() {
    let mut node = relay();
    node.event(Event::Overheard {
        from: address(B),
        bytes: &reply(4).bytes(),
    });
    node.event(Event::Overheard {
        from: address(C),
        bytes: &reply(4).id(2).bytes(),
    });
    assert_eq!(node.hear(E, reply(2)).addressees(), [C]);
}

#[test]
fn protocols_that_do_not_backtrack_neither_overhear_nor_refuse() {
    let (mut node, reply) = (Probe::new("mmbcr"), reply(2).metrics(&[0.0]));
    node.hear(A, rreq(S, D).metrics(&[0.0]));
    node.event(Event::Overheard {
        from: address(A),
        bytes: &reply.bytes(),
    });
    assert_eq!(node.hear(B, reply.clone()).addressees(), [A]);
    assert!(node.hear(C, reply).is_silent() && node.hear(A, about(RDER, S)).is_silent());
    assert_eq!(node.next_hops(D), [B]);
}

#[test]
fn the_destination_answers_each_neighbour() {
    let mut node = Probe::new("aodvm");
    for (from, hops) in [(A, 1), (B, 9), (C, 2)] {
        assert_eq!(
            node.hear(from, rreq(S, ME).path(hops, A)).addressees(),
            [from]
        );
    }
}

#[test]
fn the_source_keeps_and_uses_the_shortest() {
    let mut node = Probe::with("aodvm", &[("MaxPaths", 2.0)]);
    for (from, hops) in [(A, 5), (B, 9), (C, 2)] {
        node.learn(from, hops, from + 100);
    }
    assert_eq!(
        (node.next_hops(D), node.next_hop(ME, D)),
        (vec![A, C], Some(C))
    );
}

#[test]
fn a_reply_that_meets_a_taken_relay_finds_another_way() {
    // Both 3 and 4 are nearest to the source through 1; only 4 has the detour through 6 and 2.
    let links = [
        (0, 1),
        (1, 3),
        (1, 4),
        (3, 5),
        (4, 5),
        (0, 2),
        (2, 6),
        (6, 4),
    ];
    let mut network = Network::new("aodvm", &[("MaxJitter", 0.0)], &links);
    assert_eq!(network.deliver(0, 5), [0, 1, 3, 5]);
    network.set_link(0, 1, false);
    assert_eq!(network.deliver(0, 5), [0, 2, 6, 4, 5]);
    assert_eq!(network.discoveries, 1);
}
