//! Neighbours whose link has failed: the blacklist (RFC 3561, 6.8) and direct delivery.

use crate::support::network::{Fate, Network};
use crate::support::*;

fn is_answered(node: &Probe, time: Nanos) -> bool {
    let mut node = node.clone();
    node.run_until(time);
    !node.hear(A, rreq(X, ME)).is_silent()
}

#[test]
fn a_missing_acknowledgement_blacklists_for_5_6_s() {
    let mut node = Probe::with("aodv", &[("AcknowledgeReplies", 1.0)]);
    node.run_until(SECOND);
    assert_eq!(node.hear(A, rreq(S, ME)).only().flags, FLAG_A);
    node.run_until(SECOND + 20 * MS);
    node.hear(A, rreq(Y, ME));
    let times = [1050 * MS - 1, 1050 * MS, 6650 * MS - 1, 6650 * MS];
    assert_eq!(
        times.map(|time| is_answered(&node, time)),
        [true, false, false, true]
    );
    node.hear(A, rrep_ack());
    assert!(is_answered(&node, 2 * SECOND));
}

fn fail(node: &mut Probe, message: Message) {
    node.event(Event::LinkBroken {
        neighbour: address(A),
        bytes: &message.bytes(),
    });
}

fn goes_direct(node: &Probe, time: Nanos) -> bool {
    let mut node = node.clone();
    node.run_until(time);
    node.hear(A, hello(A));
    node.next_hop(S, A) == Some(A)
}

#[test]
fn only_a_failed_reply_blacklists_but_any_failure_stops_direct_delivery() {
    // A HELLO has the form of a reply, but is none.
    for (message, blacklists) in [
        (rrep(S, ME), true),
        (rerr(&[(D, 1)]), false),
        (hello(ME), false),
    ] {
        let mut node = Probe::new("aodv");
        fail(&mut node, message);
        assert_eq!(is_answered(&node, SECOND), !blacklists);
        assert!(!goes_direct(&node, 5600 * MS - 1) && goes_direct(&node, 5600 * MS));
    }
}

#[test]
fn each_failure_in_a_row_lasts_four_times_as_long_up_to_the_fourth() {
    let mut node = Probe::new("aodv");
    for span in [5600, 22_400, 89_600, 358_400, 358_400].map(|ms| ms * MS) {
        // The second frame is lost to the same break, and leaves the neighbour blacklisted.
        fail(&mut node, rrep(S, ME));
        node.break_link(A);
        let end = node.now + span;
        assert!(!is_answered(&node, end - 1) && is_answered(&node, end));
        node.run_until(end);
    }
    node.break_link(A);
    assert!(is_answered(&node, node.now), "lost data blacklists nobody");
}

#[test]
fn proof_that_the_neighbour_hears_us_wipes_out_its_failures() {
    let proofs: [fn(&mut Probe) -> Output; 3] = [
        |node| node.event(Event::LinkConfirmed(address(A))),
        |node| node.hear(A, rrep(ME, D).hops(1)),
        |node| node.hear(A, rrep_ack()),
    ];
    for prove in proofs {
        let mut node = Probe::new("aodv");
        fail(&mut node, rrep(S, ME));
        node.hear(A, rerr(&[(D, 1)]));
        assert!(!is_answered(&node, 0), "a broadcast proves nothing");
        prove(&mut node);
        assert!(is_answered(&node, 0) && goes_direct(&node, 0));
        fail(&mut node, rrep(S, ME));
        assert!(is_answered(&node, 5600 * MS));
    }
}

/// How many of A's RREQs are ignored before one is answered, of at most 20.
fn count_ignored(node: &mut Probe, first_id: u32, also_from_b: bool) -> usize {
    let is_ignored = |&id: &u32| {
        let copy = || rreq(S, ME).hops(1).id(id).seq(id);
        let is_ignored = node.hear(A, copy()).is_silent();
        // A second copy of one RREQ is no further RREQ.
        assert!(node.hear(A, copy()).is_silent());
        if also_from_b {
            assert_eq!(node.hear(B, copy()).addressees(), [B]);
        }
        is_ignored
    };
    (first_id..first_id + 20).take_while(is_ignored).count()
}

#[test]
fn the_only_way_in_gets_another_chance_after_ever_more_requests() {
    let mut node = Probe::new("aodv");
    for (first_id, ignored) in [(100, 1), (200, 2), (300, 4), (400, 8), (500, 8)] {
        fail(&mut node, rrep(S, ME));
        assert_eq!(count_ignored(&mut node, first_id, false), ignored);
    }
}

#[test]
fn a_blacklisted_neighbour_stays_out_while_others_bring_the_same_requests() {
    let mut node = Probe::new("aodv");
    fail(&mut node, rrep(S, ME));
    assert_eq!(count_ignored(&mut node, 1, true), 20);
}

#[test]
fn a_destination_whose_reply_fails_answers_the_next_best_copy() {
    for protocol in ["aodv", "aomdv", "mmbcr", "mdr", "longlife"] {
        let mut node = Probe::new(protocol);
        let mut sent = Vec::new();
        for (from, hops) in [(A, 1), (B, 3), (C, 5)] {
            sent.extend(node.hear_filled(from, rreq(S, ME).path(hops, from)).sent);
        }
        sent.extend(node.run_until(SECOND).sent);
        for expected in [A, B, C] {
            let (to, reply) = sent.pop().unwrap();
            assert_eq!((to, sent.len()), (expected, 0), "{protocol}");
            let (neighbour, bytes) = (address(to), &reply.bytes());
            sent = node.event(Event::LinkBroken { neighbour, bytes }).sent;
        }
        assert_eq!(sent, [], "{protocol}");
    }
}

#[test]
fn nobody_answers_again_without_a_path_or_before_its_wait_is_over() {
    let mut node = Probe::new("mmbcr");
    node.hear_filled(B, rreq(S, ME).path(1, B));
    node.hear_filled(B, rreq(S, D).path(1, B).id(2));
    for reply in [rrep(S, ME), rrep(S, D)] {
        let (neighbour, bytes) = (address(A), &reply.bytes());
        assert!(
            node.event(Event::LinkBroken { neighbour, bytes })
                .is_silent()
        );
    }
}

#[test]
fn a_relay_whose_reply_fails_tries_the_other_senders_that_are_no_further_off() {
    for protocol in ["aodv", "eapr", "mmre", "mmbcr", "mep-aodv", "aomr-lm"] {
        let mut node = Probe::new(protocol);
        // We are 2 hops from S. Y is 3 hops from it, and may have the RREQ from us.
        for (from, hops) in [(A, 1), (Y, 3), (E, 2), (B, 2), (C, 1)] {
            node.hear_filled(from, rreq(S, D).path(hops, A));
        }
        let mut sent = node.hear_filled(E, rrep(S, D).path(1, E).id(1)).sent;
        for expected in [A, C, B] {
            let (to, reply) = sent.pop().unwrap();
            assert_eq!((to, sent.len(), reply.hops), (expected, 0, 2), "{protocol}");
            assert_eq!(node.precursors(D), [expected], "{protocol}");
            let (neighbour, bytes) = (address(to), &reply.bytes());
            sent = node.event(Event::LinkBroken { neighbour, bytes }).sent;
            sent.retain(|(_, message)| message.code != RERR);
        }
        assert_eq!(sent, [], "{protocol}");
    }
}

#[test]
fn a_flow_crosses_a_grid_in_which_one_node_is_heard_by_all() {
    for protocol in protocol_names() {
        for (rows, columns) in [(3, 4), (2, 6), (5, 5)] {
            let last = rows * columns - 1;
            let down = (0..=last)
                .filter(|node| node % rows > 0)
                .map(|node| (node - 1, node));
            let across = (rows..=last).map(|node| (node - rows, node));
            let links: Vec<_> = down.chain(across).collect();
            for loud in [0, 1, last / 2, last] {
                let mut network = Network::new(protocol, &[], &links);
                network.loud = Some(loud);
                for _ in 0..200 {
                    network.send(0, last);
                    network.run(250 * MS);
                }
                let fates = network.journeys.iter().map(|journey| journey.fate);
                let delivered = fates.filter(|&fate| fate == Some(Fate::Delivered)).count();
                assert!(
                    delivered >= 180,
                    "{protocol}, {rows} by {columns}, node {loud}: {delivered}"
                );
            }
        }
    }
}
