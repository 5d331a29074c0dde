//! Broken links and RERRs (RFC 3561, 6.11).

use crate::support::*;

fn relay() -> Probe {
    Probe::new("aodv").relaying()
}

#[test]
fn one_precursor_gets_a_unicast_and_several_a_broadcast() {
    let output = relay().break_link(B);
    assert_eq!(
        (output.sent, output.ttls),
        (vec![(A, rerr(&[(D, 2)]))], vec![1])
    );
    let mut node = relay();
    node.hear(B, rrep(ME, X).seq(7));
    node.hear(B, rrep(ME, Y));
    node.hear(C, rreq(C, X));
    assert_eq!(node.break_link(B).sent, [(ALL, rerr(&[(X, 8), (D, 2)]))]);
    assert_eq!(node.precursors(D), []);
}

#[test]
fn a_lost_neighbour_is_neither_precursor_nor_in_reach() {
    let mut node = relay();
    node.break_link(A);
    assert!(node.break_link(B).is_silent());
    assert_eq!(node.next_hop(S, A), None);
}

#[test]
fn an_error_from_the_next_hop_goes_on_with_the_newer_number() {
    for (given, passed) in [(9, 9), (1, 2), (0, 2)] {
        assert_eq!(
            relay().hear(B, rerr(&[(X, 1), (D, given)])).sent,
            [(A, rerr(&[(D, passed)]))]
        );
    }
    let mut node = Probe::new("aodv");
    node.hear(B, rrep(ME, D).seq(u32::MAX - 5));
    node.hear(B, rerr(&[(D, 0)]));
    assert_eq!(
        node.seq(D),
        u32::MAX - 4,
        "0 means that the sender has no number"
    );
}

#[test]
fn other_errors_change_nothing() {
    let mut node = relay();
    assert!(node.hear(C, rerr(&[(D, 9)])).is_silent());
    assert!(node.hear(B, rerr(&[(D, 9)]).flag(FLAG_N)).is_silent());
    assert_eq!((node.next_hops(D), node.seq(D)), (vec![B], 1));
}

#[test]
fn an_error_goes_out_only_with_the_last_path() {
    let mut node = Probe::new("aomdv");
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    node.hear(S, rreq(S, D));
    assert!(node.hear(A, rerr(&[(D, 9)])).is_silent());
    assert_eq!((node.next_hops(D), node.seq(D)), (vec![B], 1));
    assert_eq!(node.break_link(B).sent, [(S, rerr(&[(D, 2)]))]);
}

#[test]
fn stray_packets_cause_an_error_each_40_ms() {
    assert_eq!(Probe::new("aodv").data(S, D).sent, [(ALL, rerr(&[(D, 0)]))]);
    let mut node = relay();
    node.run_until(SECOND);
    node.break_link(B);
    node.run_until(1040 * MS - 1);
    assert!(node.data(S, D).is_silent());
    node.run_until(1040 * MS);
    assert_eq!(node.data(S, D).sent, [(ALL, rerr(&[(D, 2)]))]);
}

#[test]
fn a_per_flow_error_takes_only_the_flows_that_it_names() {
    let mut node = Probe::new("aodvm");
    for source in [S, X, Y] {
        node.hear(A, rreq(source, D).path(1, A));
        node.hear(B, rrep(source, D).path(1, B).id(1));
    }
    let error = rerr(&[(D, 2), (D, 2)]).sources(&[S, Y]);
    assert_eq!(node.hear(B, error.clone()).sent, [(A, error)]);
    assert_eq!(
        [S, X, Y].map(|source| node.next_hop(source, D)),
        [None, Some(B), None]
    );
}
