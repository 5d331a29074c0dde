//! Sending HELLOs, and missing them (RFC 3561, 6.9).

use crate::support::*;

const ACTIVE: Settings = &[("HelloMode", 0.0)];
const ALWAYS: Settings = &[("HelloMode", 1.0)];

#[test]
fn always_means_each_second_from_a_random_phase() {
    let output = Probe::with("aodv", ALWAYS).run_until(3 * SECOND);
    assert_eq!(output.sent_at, [500 * MS, 1500 * MS, 2500 * MS]);
    assert_eq!(
        (&output.sent[0], output.ttls[0]),
        (&(ALL, hello(ME).seq(0)), 1)
    );
}

#[test]
fn active_means_for_3_s_after_data() {
    let mut node = Probe::with("aodv", ACTIVE).drawing(0.0);
    assert!(node.run_until(10 * SECOND).is_silent());
    let packet = node.packet(S, ME);
    assert_eq!(node.event(Event::Delivered(packet)).sent_at, [10 * SECOND]);
    assert!(node.event(Event::Delivered(packet)).is_silent());
    assert_eq!(
        node.run_until(20 * SECOND).sent_at,
        [11 * SECOND, 12 * SECOND]
    );
}

#[test]
fn off_means_none_sent_and_none_missed() {
    for settings in [
        &[("HelloMode", 2.0)][..],
        &[("HelloMode", 1.0), ("EnableHello", 0.0)],
    ] {
        let mut node = fed_once(settings);
        assert!(node.run_until(20 * SECOND).is_silent());
        assert_eq!(node.next_hops(D), [A]);
    }
}

/// Has heard A's HELLO and sent it a packet, both at 1 s.
fn fed_once(settings: Settings) -> Probe {
    let mut node = Probe::with("aomdv", settings);
    node.run_until(SECOND);
    node.hear(A, hello(A));
    node.learn(A, 1, A);
    node.data(ME, D);
    node
}

#[track_caller]
fn assert_lost_at(node: &mut Probe, time: Nanos) {
    node.run_until(time - 1);
    assert_eq!(node.next_hops(D), [A]);
    node.run_until(time);
    assert_eq!(node.next_hops(D), []);
}

fn feed_at(node: &mut Probe, times_ms: &[u64]) {
    for time in times_ms {
        node.run_until(time * MS);
        assert_eq!(node.next_hop(ME, D), Some(A));
    }
}

#[test]
fn three_and_a_half_intervals_of_silence_break_a_link() {
    assert_lost_at(&mut fed_once(ALWAYS), 4500 * MS);
    let mut node = fed_once(ALWAYS);
    node.run_until(3 * SECOND);
    node.event(Event::LinkConfirmed(address(A)));
    assert_lost_at(&mut node, 6500 * MS);
}

#[test]
fn a_neighbour_that_never_sent_a_hello_is_not_missed() {
    let mut node = Probe::with("aomdv", ALWAYS);
    node.learn(A, 1, A);
    node.event(Event::LinkConfirmed(address(A)));
    node.run_until(10 * SECOND);
    assert_eq!(node.next_hops(D), [A]);
}

#[test]
fn silence_counts_while_our_data_keeps_the_neighbour_active() {
    let mut node = fed_once(ACTIVE);
    feed_at(&mut node, &[1500]);
    assert_lost_at(&mut node, 4500 * MS);
}

#[test]
fn going_idle_is_no_break_and_the_count_starts_anew() {
    for pause_ends in [4000, 20_000] {
        let mut node = fed_once(ACTIVE);
        feed_at(&mut node, &[pause_ends, pause_ends + 2000]);
        assert_lost_at(&mut node, (pause_ends + 3500) * MS);
    }
}

/// Has a path through A since 1 s, and has heard no HELLO from it.
fn without_feedback(mode: Settings) -> Probe {
    let mut node = Probe::with("aomdv", &[mode, &[("LinkFeedback", 0.0)]].concat());
    node.run_until(SECOND);
    node.learn(A, 1, A);
    node
}

#[test]
fn without_feedback_every_neighbour_owes_hellos() {
    assert_lost_at(&mut without_feedback(ALWAYS), 4500 * MS);
}

#[test]
fn without_feedback_even_a_slow_flow_reveals_a_break() {
    let mut node = without_feedback(ACTIVE);
    feed_at(&mut node, &[10_000, 13_200]);
    assert_lost_at(&mut node, 13_500 * MS);
}

#[test]
fn without_feedback_going_idle_is_still_no_break() {
    for heard_ms in [10_000, 10_900] {
        let mut node = without_feedback(ACTIVE);
        feed_at(&mut node, &[10_000]);
        node.run_until(heard_ms * MS);
        node.hear(A, hello(A));
        feed_at(&mut node, &[30_000]);
    }
}

#[test]
fn a_router_tells_when_nothing_would_reveal_a_break() {
    for (protocol, feedback, mode, is_blind) in [
        ("aodv", false, 2.0, true),
        ("aodv", false, 0.0, false),
        ("aodv", true, 2.0, false),
        ("longlife", false, 1.0, false),
        ("longlife", false, 2.0, true),
    ] {
        let node = Probe::with(
            protocol,
            &[("LinkFeedback", feedback.into()), ("HelloMode", mode)],
        );
        assert_eq!(node.station.router.uses_link_feedback(), feedback);
        assert_eq!(node.station.router.is_blind_to_breaks(), is_blind);
    }
}

#[test]
fn a_protocol_without_hellos_sends_them_where_nothing_else_reveals_a_break() {
    let mut node = Probe::with("longlife", ALWAYS);
    assert!(node.run_until(5 * SECOND).is_silent());
    node.station.router.note_silent_link(node.now).unwrap();
    assert_eq!(node.run_until(6 * SECOND).sent_at, [5500 * MS]);
    let mut node = Probe::with("longlife", &[("HelloMode", 1.0), ("LinkFeedback", 0.0)]);
    assert_eq!(node.run_until(SECOND).sent_at, [500 * MS]);
    let mut router = Probe::new("aodv").station.router;
    router.note_silent_link(0).unwrap();
    assert!(router.is_blind_to_breaks());
}

#[test]
fn a_neighbour_with_a_longer_interval_gets_the_lifetime_in_its_hello() {
    for (lifetime_ms, lost_ms) in [(15_000, 16_500), (2000, 4500)] {
        let mut node = fed_once(ALWAYS);
        node.hear(A, hello(A).lifetime(lifetime_ms));
        assert_lost_at(&mut node, lost_ms * MS);
    }
}

#[test]
fn a_protocol_without_hello_metrics_ignores_those_of_others() {
    let output = Probe::new("aodv").hear(A, hello(A).metrics(&[1.0]));
    let hello = manet_core::MessageKind::Hello;
    assert_eq!(output.actions, [manet_core::Action::Received(Some(hello))]);
}
