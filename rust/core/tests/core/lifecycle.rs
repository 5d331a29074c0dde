//! Interfaces that come and go, and death.

use crate::support::*;
use manet_core::{Action, Target};

const SECOND_ADDRESS: Node = 51;

/// It relays from `S` to `D`, and holds a packet of its own for `X`.
fn busy(protocol: &str) -> Probe {
    let mut node = Probe::with(protocol, &[("HelloMode", 1.0)]);
    node.hear_filled(A, rreq(S, D).path(1, A));
    node.hear_filled(B, rrep(S, D).path(2, Y).id(1));
    node.data(ME, X);
    node
}

#[test]
fn a_dead_node_drops_all_and_stays_silent() {
    for protocol in protocol_names() {
        let mut node = busy(protocol);
        node.station.charge(0.0);
        let output = node.hear_filled(A, rreq(Y, ME));
        assert_eq!(output.actions[0], Action::Died);
        assert_eq!(
            (output.dropped, output.stages),
            (vec![(1, DropCause::NodeDead)], vec![(0, Stage::Failed)])
        );
        assert!(node.paths(D).is_empty() && node.station.router.next_deadline().is_none());
        node.station.charge(50.0);
        assert_eq!(node.event(Event::AddressUp(address(ME))).actions, []);
        assert_eq!(node.data(S, D).dropped, [(2, DropCause::NodeDead)]);
    }
}

#[test]
fn a_revived_node_keeps_its_numbers_and_sends_nothing_stale() {
    for protocol in protocol_names() {
        let mut node = busy(protocol);
        node.station.charge(0.0);
        node.event(Event::Deadline);
        node.station.revive(100.0);
        assert!(node.run_until(SECOND).is_silent(), "{protocol}");
        node.event(Event::AddressUp(address(ME)));
        // Neither the RREQ nor the RREP of its former life counts again.
        assert!(node.hear_filled(C, rreq(S, D).path(1, C)).is_silent());
        node.hear_filled(B, rrep(S, D).path(2, Y).id(1));
        assert!(node.paths(D).is_empty() && node.precursors(D).is_empty());
        let request = node.data(ME, Z).only().clone();
        assert_eq!((request.id, request.seq), (Some(2), 2), "{protocol}");
    }
}

#[test]
fn reviving_a_living_node_changes_nothing() {
    let mut node = busy("aodv");
    let before = format!("{:?}", node.station.router);
    node.station.router.revive();
    assert_eq!(format!("{:?}", node.station.router), before);
}

#[test]
fn a_packet_for_nobody_is_dropped_and_its_discovery_ends() {
    for protocol in protocol_names() {
        let mut node = Probe::new(protocol);
        node.data(ME, D);
        let output = node.run_until(31 * SECOND);
        assert_eq!(output.dropped.len(), 1, "{protocol}");
        assert_eq!(output.stages.last().unwrap().1, Stage::Failed);
    }
}

#[test]
fn a_node_is_mute_while_its_interface_is_down() {
    let mut node = Probe::with("aodv", &[("HelloMode", 1.0), ("MaxJitter", 0.01)]).relaying();
    node.data(ME, X);
    let output = node.event(Event::AddressDown(address(ME)));
    assert_eq!(output.dropped, [(1, DropCause::InterfaceDown)]);
    assert_eq!(node.data(S, D).dropped, [(2, DropCause::InterfaceDown)]);
    assert_eq!(node.hear(A, rreq(Y, ME)).actions, []);
    assert!(node.break_link(B).is_silent() && node.run_until(10 * SECOND).is_silent());
    node.event(Event::AddressUp(address(ME)));
    assert_eq!(node.run_until(11 * SECOND).sent_at, [10_505 * MS]);
}

#[test]
fn each_interface_has_its_own_hello_and_answers_for_itself() {
    let mut node = Probe::with("aodv", &[("HelloMode", 1.0)]);
    for up in [SECOND_ADDRESS, ME] {
        node.event(Event::AddressUp(address(up)));
    }
    let output = node.run_until(SECOND);
    assert_eq!(
        output.sent,
        [(ALL, hello(ME).seq(0)), (ALL, hello(SECOND_ADDRESS).seq(0))]
    );
    assert!(
        matches!(output.actions[1], Action::Send { to: Target::Interface(on), .. } if on == address(SECOND_ADDRESS))
    );
    assert_eq!(
        node.hear(A, rreq(S, SECOND_ADDRESS)).only().destination,
        SECOND_ADDRESS
    );
}

#[test]
fn another_address_takes_over_a_discovery() {
    let mut node = Probe::new("aodv");
    node.event(Event::AddressUp(address(SECOND_ADDRESS)));
    node.data(ME, D);
    node.data(SECOND_ADDRESS, D);
    node.data(SECOND_ADDRESS, X);
    let output = node.event(Event::AddressDown(address(ME)));
    assert_eq!(output.dropped, [(1, DropCause::InterfaceDown)]);
    assert_eq!(output.only(), &rreq(SECOND_ADDRESS, D).id(3).seq(3));
}

#[test]
fn a_node_without_a_battery_counts_as_full() {
    let first_metric = |mut node: Probe, request: Message| node.hear(A, request).only().metrics[0];
    assert_eq!(
        first_metric(Probe::new("mep-aodv"), rreq(S, D).metrics(&[2.0])),
        1.0
    );
    assert_eq!(
        first_metric(Probe::new("mmre"), rreq(S, D).metrics(&[f32::INFINITY])),
        1e6
    );
}

#[test]
fn a_node_is_at_rest_only_when_nothing_is_due() {
    let mut node = Probe::new("aodv");
    node.data(ME, D);
    assert!(!node.station.router.is_at_rest());
    node.run_until(60 * SECOND);
    assert!(node.station.router.is_at_rest());
}
