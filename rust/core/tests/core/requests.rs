//! A RREQ at a relay and at its destination (RFC 3561, 6.5 and 6.6).

use crate::support::*;

#[test]
fn a_relay_passes_on_the_first_copy_and_learns_the_way_back() {
    let mut node = Probe::new("aodv");
    let output = node.hear(A, rreq(S, D).hops(2).seq(5));
    assert_eq!(output.sent, [(ALL, rreq(S, D).hops(3).seq(5))]);
    assert_eq!(output.ttls, [TTL - 1]);
    assert!(node.hear(B, rreq(S, D).hops(1).seq(5)).is_silent());
    assert_eq!((node.next_hops(S), node.seq(S)), (vec![A], 5));
    assert_eq!(node.paths(S)[0].expires, (2 * 2800 - 2 * 3 * 40) * MS);
}

#[test]
fn a_request_ends_with_its_ttl() {
    for (ttl, expected) in [(0, vec![]), (1, vec![]), (2, vec![1])] {
        assert_eq!(
            Probe::new("aodv")
                .hear_bytes(A, ttl, &rreq(S, D).bytes())
                .ttls,
            expected
        );
    }
}

#[test]
fn a_request_is_remembered_for_5_6_s_and_the_waits() {
    for (protocol, metrics, lifetime) in [("aodv", 0, 5600 * MS), ("aomr-lm", 2, 6600 * MS)] {
        let (mut node, request) = (
            Probe::new(protocol),
            rreq(S, D).metrics(&vec![1.0; metrics]),
        );
        node.run_until(SECOND);
        node.hear(A, request.clone());
        node.run_until(SECOND + lifetime - 1);
        assert!(node.hear(B, request.clone()).is_silent());
        node.run_until(SECOND + lifetime);
        assert_eq!(node.hear(B, request).addressees(), [ALL]);
    }
}

#[test]
fn own_messages_are_ignored() {
    let mut node = Probe::new("aodv");
    assert!(node.hear(A, rreq(ME, D)).is_silent());
    assert_eq!(node.hear(ME, rreq(S, D)).actions, []);
    node.hear(A, rrep(S, ME));
    assert_eq!(node.station.router.routes().count(), 0);
}

#[test]
fn a_copy_that_names_another_destination_is_ignored() {
    let mut node = Probe::new("aomdv");
    node.hear(A, rreq(S, D).path(1, A));
    assert!(node.hear(B, rreq(S, ME).path(1, B)).is_silent());
    assert_eq!(node.next_hops(S), [A]);
}

#[test]
fn the_destination_answers_once_with_at_least_the_number_asked_for() {
    let mut node = Probe::new("aodv");
    let answer = |seq| rrep(S, ME).seq(seq).lifetime(6000);
    let output = node.hear(A, rreq(S, ME).hops(3).asking(4));
    assert_eq!((output.sent, output.ttls), (vec![(A, answer(4))], vec![35]));
    assert!(node.hear(B, rreq(S, ME).hops(1)).is_silent());
    assert_eq!(node.hear(A, rreq(S, ME).id(2).asking(2)).only(), &answer(4));
    assert_eq!(
        node.hear(A, rreq(S, ME).id(3).asking(9).flag(FLAG_U))
            .only(),
        &answer(4)
    );
}

#[test]
fn where_only_it_replies_each_discovery_gets_one_new_number() {
    let mut node = Probe::new("aodvm");
    assert_eq!(
        node.hear(A, rreq(S, ME).asking(4)).only(),
        &rrep(S, ME).id(1).seq(5)
    );
    assert_eq!(node.hear(A, rreq(X, ME)).only().seq, 6);
    assert_eq!(node.hear(B, rreq(S, ME).asking(4)).only().seq, 5);
    assert!(node.route(S).is_none());
}

#[test]
fn in_an_open_protocol_a_later_copy_can_raise_the_number() {
    let mut node = Probe::new("aomdv");
    assert_eq!(node.hear(A, rreq(S, ME).path(1, A)).only().seq, 0);
    assert_eq!(node.hear(B, rreq(S, ME).path(1, B).asking(1)).only().seq, 1);
}

fn knowing_a_path() -> Probe {
    let mut node = Probe::new("aodv");
    node.hear(B, rrep(ME, D).hops(2).seq(5));
    node.run_until(10 * SECOND);
    node
}

#[test]
fn a_relay_with_a_fresh_route_replies() {
    for request in [rreq(S, D), rreq(S, D).asking(4), rreq(S, D).asking(5)] {
        let mut node = knowing_a_path();
        assert_eq!(
            node.hear(A, request.hops(1)).sent,
            [(A, rrep(S, D).hops(3).seq(5).lifetime(50_000))]
        );
        assert_eq!([node.precursors(D), node.precursors(S)], [[A], [B]]);
    }
}

#[test]
fn otherwise_it_passes_the_request_on_with_the_newer_number() {
    let passed = |from, request: Message| {
        let output = knowing_a_path().hear(from, request.hops(1));
        (output.only().code, output.only().asked_seq)
    };
    assert_eq!(passed(A, rreq(S, D).asking(6)), (RREQ, 6));
    assert_eq!(passed(A, rreq(S, D).asking(4).flag(FLAG_D)), (RREQ, 5));
    assert_eq!(
        passed(B, rreq(S, D)),
        (RREQ, 5),
        "its next hop sent the copy"
    );
    assert_eq!(
        passed(A, rreq(B, D)),
        (RREQ, 5),
        "its next hop is the originator"
    );
}

#[test]
fn the_g_flag_tells_the_destination_the_way_back() {
    let output = knowing_a_path().hear(A, rreq(S, D).hops(1).seq(3).flag(FLAG_G));
    assert_eq!(output.addressees(), [A, B]);
    assert_eq!(output.sent[1].1, rrep(D, S).hops(2).seq(3).lifetime(5440));
}

#[test]
fn a_relay_vouches_for_a_spare_only_while_it_is_recent() {
    for (age, code) in [(3 * SECOND - 1, RREP), (3 * SECOND, RREQ)] {
        let mut node = Probe::new("aomdv");
        node.learn(B, 1, B);
        node.run_until(20 * SECOND);
        node.data(ME, D);
        node.run_until(20 * SECOND + age);
        assert_eq!(node.hear(S, rreq(S, D)).only().code, code);
    }
}

#[test]
fn a_request_promises_no_shorter_way_back_than_the_table_has() {
    let mut node = Probe::new("aomdv");
    node.hear(A, rrep(ME, S).path(3, X));
    assert_eq!(
        node.hear(B, rreq(S, D).path(2, Y)).only(),
        &rreq(S, D).path(4, X)
    );
    let overtaken = rreq(S, D).id(0).seq(0);
    assert_eq!(
        node.hear(B, overtaken.clone().path(2, Y)).only(),
        &overtaken.path(3, Y)
    );
}
