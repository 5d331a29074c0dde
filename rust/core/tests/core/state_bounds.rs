//! No flood of input makes a router remember more than docs/specification.md says.

use crate::support::*;
use manet_core::Packet;

#[test]
fn the_size_counts_every_kind_of_item() {
    let mut node = Probe::with("aomdv", &[("MaxJitter", 0.01)]);
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    // A route, two paths and two neighbours.
    assert_eq!(node.state_size(), 5);
    node.data(ME, X);
    node.data(ME, X);
    // Two packets, a RREQ, and a discovery and a jittered broadcast with a timer each.
    assert_eq!(node.state_size(), 5 + 7);
}

#[test]
fn a_full_table_forgets_the_longest_invalid_and_never_a_valid_route() {
    let mut node = Probe::with("aodv", &[("MaxRoutes", 3.0)]);
    for (destination, lifetime_ms) in [(X, 2000), (Y, 1000), (Z, 9000), (D, 9000)] {
        node.hear(A, rrep(ME, destination).lifetime(lifetime_ms));
    }
    assert!(node.route(D).is_none());
    node.hear(B, rrep(ME, Z).seq(2));
    assert_eq!(node.next_hops(Z), [B]);
    node.run_until(3 * SECOND);
    node.learn(A, 1, A);
    assert_eq!(
        [X, Y, Z, D].map(|destination| node.route(destination).is_some()),
        [true, false, true, true]
    );
}

#[test]
fn requests() {
    let mut node = Probe::new("aodv");
    for id in 0..1030 {
        node.hear_bytes(A, 1, &rreq(S, D).id(id).bytes());
    }
    // With the way back and its neighbour.
    assert_eq!(node.state_size(), 1024 + 3);
}

#[test]
fn copies() {
    let mut node = Probe::with("aodvme-plus", &[("AnswerAtOnce", 0.0)]);
    for from in 200..330 {
        node.hear(from, rreq(S, ME).metrics(&[1.0, 1.0]));
    }
    assert_eq!(node.run_until(SECOND).sent.len(), 128);
}

#[test]
fn neighbours_and_the_stalest_goes() {
    let mut node = Probe::new("aodv");
    for neighbour in (200..200 + 1025).rev().chain([200, 201]) {
        node.now += 1;
        node.event(Event::LinkConfirmed(address(neighbour)));
    }
    assert_eq!(node.state_size(), 1024);
    assert_eq!(
        [1223, 1224].map(|neighbour| node.next_hop(S, neighbour)),
        [Some(1223), None]
    );
}

#[test]
fn precursors() {
    let mut node = Probe::new("aodv").relaying();
    for from in 200..220 {
        node.hear(from, rreq(from, D));
    }
    assert_eq!(node.precursors(D).len(), 16);
}

#[test]
fn broadcasts() {
    let mut node = Probe::new("aodv");
    for handle in 0..4200 {
        let packet = Packet {
            handle,
            source: address(S),
            destination: Addr::BROADCAST,
        };
        node.station.handle(0, Event::Broadcast(packet));
    }
    assert!((4096..=4097).contains(&node.state_size()));
}
