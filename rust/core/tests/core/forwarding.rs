//! Data on a route: lifetimes, direct delivery, salvage, broadcasts and cost.

use crate::support::network::Network;
use crate::support::*;
use manet_core::{Action, Packet};

#[test]
fn use_keeps_a_single_path_and_the_way_back_for_3_s() {
    let mut node = Probe::new("aodv");
    node.hear(A, rreq(S, D).hops(1));
    node.hear(B, rrep(S, D).hops(2).lifetime(6000));
    assert_eq!(node.next_hop(S, D), Some(B));
    assert_eq!(node.paths(D)[0].expires, 6 * SECOND);
    node.run_until(5 * SECOND);
    node.data(S, D);
    node.run_until(8 * SECOND - 1);
    assert_eq!([node.next_hops(D), node.next_hops(S)], [[B], [A]]);
    assert!(node.run_until(8 * SECOND).is_silent());
    assert!(node.paths(D).is_empty() && node.paths(S).is_empty());
    assert_eq!((node.seq(D), node.precursors(D)), (2, vec![]));
}

#[test]
fn a_delivery_keeps_only_a_single_path_to_the_source() {
    for (protocol, expires) in [("aodv", 7 * SECOND), ("aomdv", 5 * SECOND)] {
        let mut node = Probe::new(protocol);
        node.hear(A, rrep(ME, S).lifetime(5000));
        node.run_until(4 * SECOND);
        let packet = node.packet(S, ME);
        node.event(Event::Delivered(packet));
        assert_eq!(node.paths(S)[0].expires, expires);
    }
}

#[test]
fn use_keeps_the_path_in_use_and_not_the_spare() {
    let mut node = Probe::new("aomdv");
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    node.run_until(30 * SECOND);
    node.data(ME, D);
    node.run_until(60 * SECOND);
    assert_eq!((node.next_hops(D), node.seq(D)), (vec![A], 1));
    node.run_until(90 * SECOND - 1);
    assert_eq!(node.next_hops(D), [A]);
    node.run_until(90 * SECOND);
    assert_eq!(node.next_hops(D), []);
}

#[test]
fn a_destination_is_in_reach_for_3_s_after_it_was_heard() {
    let mut node = Probe::new("aodv");
    node.run_until(SECOND);
    node.event(Event::LinkConfirmed(address(D)));
    assert!(node.route(D).is_none());
    node.run_until(4 * SECOND - 1);
    assert_eq!(node.next_hop(S, D), Some(D));
    node.run_until(4 * SECOND);
    assert_eq!(node.next_hop(S, D), None);
}

#[test]
fn direct_delivery_is_optional_and_never_per_flow() {
    for mut node in [
        Probe::with("aodv", &[("DeliverDirectly", 0.0)]),
        Probe::new("aodvm"),
    ] {
        node.data(ME, D);
        assert_eq!(node.hear(D, hello(D)).stages, []);
        assert_eq!(node.next_hop(S, D), None);
    }
}

#[test]
fn a_relay_salvages_or_names_the_cause() {
    let mut node = Probe::new("aomdv");
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    let packet = node.packet(S, D);
    node.break_link(A);
    assert_eq!(node.event(Event::Returned(packet)).forwarded, [(1, B)]);
    node.break_link(B);
    assert_eq!(
        node.event(Event::Returned(packet)).dropped,
        [(1, DropCause::LinkBroken)]
    );
    assert_eq!(node.data(S, D).dropped, [(2, DropCause::NoRoute)]);
}

#[test]
fn spares_work_at_every_relay_30_s_later() {
    let ring = [(0, 1), (1, 2), (2, 5), (0, 3), (3, 4), (4, 5)];
    for protocol in [
        "aomdv",
        "mmre",
        "zd-aomdv",
        "aomr-lm",
        "aodvm",
        "aodvme-plus",
        "mep-aodv",
    ] {
        let mut network = Network::new(protocol, &[("EnableHello", 0.0)], &ring);
        let first = network.deliver(0, 5);
        network.run(30 * SECOND);
        network.charge(first[1], 0.0);
        assert_ne!(network.deliver(0, 5)[2], first[2]);
        // MEP-AODV searches after every break, while the spare carries on.
        let discoveries = if protocol == "mep-aodv" { 2 } else { 1 };
        assert_eq!(network.discoveries, discoveries, "{protocol}");
    }
}

fn broadcast(node: &mut Probe, source: Node, handle: u64) -> Vec<Action> {
    node.event(Event::Broadcast(Packet {
        handle,
        source: address(source),
        destination: Addr::BROADCAST,
    }))
    .actions
}

#[test]
fn a_broadcast_is_accepted_once() {
    let mut node = Probe::with("aodv", &[("MaxJitter", 0.01)]);
    let accepted = [Action::Accept {
        handle: 7,
        repeat_after: Some(5 * MS),
    }];
    node.run_until(SECOND);
    assert_eq!(broadcast(&mut node, ME, 7), []);
    assert_eq!(broadcast(&mut node, S, 7), accepted);
    assert_eq!(broadcast(&mut node, X, 7), accepted);
    node.run_until(6600 * MS - 1);
    assert_eq!(broadcast(&mut node, S, 7), []);
    node.run_until(6600 * MS);
    assert_eq!(broadcast(&mut node, S, 7), accepted);
    let mut node = Probe::with("aodv", &[("EnableBroadcast", 0.0)]);
    assert_eq!(
        broadcast(&mut node, S, 7),
        [Action::Accept {
            handle: 7,
            repeat_after: None
        }]
    );
}

#[test]
fn forwarding_allocates_nothing() {
    // A user's protocols come after ours, and they may allocate.
    let ours = include_str!("../../src/protocols/mod.rs")
        .matches("\npub mod ")
        .count();
    assert!(ours >= 14);
    for protocol in protocols().take(ours).map(|protocol| protocol.name) {
        let mut network = Network::new(protocol, &[], &[(0, 1), (1, 2), (2, 3)]);
        network.deliver(0, 3);
        let packet = Packet {
            handle: 1,
            source: address(0),
            destination: address(3),
        };
        let cases = [
            (0, Event::Offered(packet)),
            (0, Event::Data(packet)),
            (1, Event::Data(packet)),
            (2, Event::Data(packet)),
        ];
        for (node, event) in cases {
            let (now, station) = (network.now, network.station(node));
            let cost = allocation_counter::measure(|| {
                station.router.handle(now, &station.state, event);
                assert!(matches!(
                    station.router.next_action(),
                    Some(Action::Forward { .. })
                ));
                station
                    .router
                    .handle(now, &station.state, Event::LinkConfirmed(address(node + 1)));
                assert!(
                    station.router.next_action().is_none()
                        && station.router.next_deadline().is_some()
                );
            });
            assert_eq!(cost.count_total, 0, "{protocol} at node {node}");
        }
    }
    assert_eq!(
        allocation_counter::measure(|| drop(Probe::new("aodv")))
            .count_total
            .min(1),
        1,
        "nothing is being counted"
    );
}

#[test]
fn a_misrouted_packet_takes_a_spare_or_searches_by_its_own_interface() {
    let misroute = |node: &mut Probe, next_hop| {
        let (packet, next_hop) = (node.packet(ME, D), address(next_hop));
        node.event(Event::Misrouted { packet, next_hop })
    };
    let mut node = Probe::new("aomdv");
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    node.hear(D, hello(D));
    for (wrong, instead) in [(D, A), (A, B)] {
        let output = misroute(&mut node, wrong);
        assert_eq!((output.forwarded[0].1, output.is_silent()), (instead, true));
    }
    let own = manet_core::Target::Interface(address(ME));
    let is_bound = |action: &_| matches!(action, manet_core::Action::Send { to, .. } if *to == own);
    assert!(misroute(&mut node, B).actions.iter().any(is_bound));
    node.hear(A, hello(A));
    assert_eq!(
        node.next_hop(ME, A),
        Some(A),
        "the link is not held to be bad"
    );
}

#[test]
fn the_oldest_broadcast_is_forgotten_only_after_4096_others() {
    let mut node = Probe::new("aodv");
    for handle in 0..4096 {
        broadcast(&mut node, S, handle);
    }
    assert_eq!(broadcast(&mut node, S, 0), []);
    broadcast(&mut node, S, 4096);
    assert_eq!(broadcast(&mut node, S, 1), []);
    assert_eq!(broadcast(&mut node, S, 0).len(), 1);
}
