//! A RREP at a single-path relay, and its acknowledgement (RFC 3561, 6.7).

use crate::support::*;

#[test]
fn a_relay_passes_a_reply_on_and_keeps_the_way_back() {
    let mut node = Probe::new("aodv");
    node.hear(A, rreq(S, D).hops(1));
    node.run_until(4 * SECOND);
    assert_eq!(
        node.hear(B, rrep(S, D).hops(2)).sent,
        [(A, rrep(S, D).hops(3))]
    );
    assert_eq!([node.precursors(D), node.precursors(S)], [[A], [B]]);
    assert_eq!(node.paths(S)[0].expires, 7 * SECOND);
}

#[test]
fn a_later_reply_goes_on_only_if_it_is_better() {
    let mut node = Probe::new("aodv").relaying();
    node.hear(A, rreq(S, X).id(2).seq(2));
    node.hear(A, rreq(Y, D).flag(FLAG_D));
    assert!(node.hear(C, rrep(S, D).hops(2)).is_silent());
    assert_eq!(
        node.hear(C, rrep(S, D).hops(1)).sent,
        [(A, rrep(S, D).hops(2))]
    );
}

#[test]
fn the_first_reply_of_a_discovery_goes_on_even_if_it_is_not() {
    let mut node = Probe::new("aodv").relaying();
    node.hear(A, rreq(S, D).id(2).seq(2).flag(FLAG_D));
    assert_eq!(
        node.hear(C, rrep(S, D).hops(7)).sent,
        [(A, rrep(S, D).hops(3))]
    );
}

#[test]
fn a_reply_needs_a_valid_route_both_ways() {
    assert!(Probe::new("aodv").hear(B, rrep(S, D)).is_silent());
    let mut node = Probe::new("aodv").relaying();
    node.break_link(B);
    node.hear(A, rreq(S, D).id(2).seq(2));
    assert!(node.hear(C, rrep(S, D).hops(1)).is_silent());
}

#[test]
fn a_hello_is_no_reply() {
    let mut node = Probe::new("aodv");
    node.hear(D, hello(D));
    assert_eq!(node.hear(A, rreq(S, D)).only().code, RREQ);
}

#[test]
fn the_a_flag_is_acknowledged() {
    let output = Probe::new("aodv").hear(B, rrep(ME, D).flag(FLAG_A));
    assert_eq!((output.sent, output.ttls), (vec![(B, rrep_ack())], vec![1]));
}
