//! Packets that wait for a route.

use crate::support::*;

fn waiting(settings: Settings, packets: usize) -> Probe {
    let mut node = Probe::with("aomdv", settings);
    let requests: usize = (0..packets).map(|_| node.data(ME, D).sent.len()).sum();
    assert_eq!(requests, 1);
    node
}

#[test]
fn a_burst_leaves_in_order_and_paced() {
    let mut node = waiting(&[], 50);
    assert_eq!(node.learn(A, 1, A).forwarded, [(1, A)]);
    assert_eq!(node.learn(B, 1, B).forwarded, []);
    let output = node.run_until(SECOND);
    assert_eq!(
        output.forwarded,
        Vec::from_iter((2..=50).map(|handle| (handle, A)))
    );
    assert_eq!(
        output.forwarded_at,
        Vec::from_iter((1..50).map(|turn| turn * 10 * MS))
    );
}

#[test]
fn a_packet_that_joins_pushes_the_oldest_out() {
    let mut node = waiting(&[], 3);
    node.data(ME, X);
    node.learn(A, 1, A);
    assert_eq!(node.data(ME, D).forwarded, [(2, A)]);
    assert_eq!(node.run_until(SECOND).forwarded, [(3, A), (5, A)]);
}

#[test]
fn a_returned_packet_goes_ahead_on_the_spare() {
    let mut node = waiting(&[], 3);
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    node.break_link(A);
    let packet = node.packet(ME, D);
    assert_eq!(node.event(Event::Returned(packet)).forwarded, [(4, B)]);
}

#[test]
fn a_returned_packet_without_a_spare_starts_a_discovery() {
    let mut node = Probe::new("aodv");
    let packet = node.packet(ME, D);
    assert_eq!(
        node.event(Event::Returned(packet)).stages,
        [(0, Stage::Started)]
    );
    assert_eq!(node.learn(A, 1, A).forwarded, [(1, A)]);
}

#[test]
fn a_path_lost_while_draining_starts_a_discovery() {
    let mut node = waiting(&[], 3);
    node.learn(A, 1, A);
    node.break_link(A);
    assert_eq!(node.run_until(400 * MS).stages, [(10 * MS, Stage::Started)]);
    assert_eq!(node.hear(B, rrep(ME, D).seq(2)).forwarded, [(2, B)]);
}

#[test]
fn the_oldest_of_65_gives_way() {
    let mut node = waiting(&[], 64);
    let output = node.data(ME, D);
    assert_eq!(
        (output.dropped, output.stages),
        (vec![(1, DropCause::BufferFull)], vec![])
    );
}

#[test]
fn a_discovery_ends_with_its_last_packet() {
    let mut node = waiting(&[("MaxQueueTime", 1.0), ("QuickSearches", 0.0)], 1);
    node.run_until(500 * MS);
    node.data(ME, D);
    assert_eq!(node.run_until(SECOND - 1).dropped, []);
    assert_eq!(
        node.run_until(SECOND).dropped,
        [(1, DropCause::BufferTimeout)]
    );
    let output = node.run_until(30 * SECOND);
    assert!(output.is_silent());
    assert_eq!(output.stages, [(1500 * MS, Stage::Failed)]);
}

#[test]
fn a_failed_discovery_drops_only_its_own_packets() {
    let mut node = waiting(&[("RreqRetries", 0.0)], 2);
    node.run_until(SECOND);
    node.data(ME, X);
    let failed = DropCause::DiscoveryFailed;
    assert_eq!(
        node.run_until(3 * SECOND).dropped,
        [(1, failed), (2, failed)]
    );
}

#[test]
fn an_offered_packet_leaves_at_once_or_not_at_all() {
    let offer = |node: &mut Probe, source| {
        let packet = node.packet(source, D);
        node.event(Event::Offered(packet)).actions.len()
    };
    assert_eq!(offer(&mut Probe::new("aodv"), ME), 0);
    let mut node = waiting(&[], 2);
    node.learn(A, 1, A);
    assert_eq!(offer(&mut node, ME), 0, "it would overtake");
    node.run_until(SECOND);
    assert_eq!([offer(&mut node, S), offer(&mut node, ME)], [0, 1]);
}

#[test]
fn a_packet_that_joins_starts_no_discovery_while_there_is_a_way() {
    for (from, message) in [(A, rrep(ME, D).path(1, A)), (D, hello(D))] {
        let mut node = waiting(&[], 3);
        node.hear(from, message);
        assert_eq!(node.data(ME, D).stages, []);
    }
}

#[test]
fn the_first_packet_leaves_with_the_reply_itself() {
    let mut node = waiting(&[], 1);
    let (from, bytes) = (address(A), &rrep(ME, D).bytes());
    node.station.handle(
        0,
        Event::Message {
            from,
            ttl: TTL,
            bytes,
        },
    );
    assert_eq!(node.station.held, []);
}
