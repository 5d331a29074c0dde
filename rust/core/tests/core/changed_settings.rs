//! Settings that change while the router runs.

use crate::support::*;

const ALWAYS: (&str, f64) = ("HelloMode", 1.0);

fn change(node: &mut Probe, settings: Settings) -> Output {
    let settings = [&[("MaxJitter", 0.0), ("HelloMode", 2.0)], settings].concat();
    let router = &mut node.station.router;
    router.reconfigure(node.now, &settings).unwrap();
    node.event(Event::Deadline)
}

#[test]
fn a_longer_interval_is_announced_first_and_a_shorter_one_starts_at_once() {
    let mut node = Probe::with("aodv", &[ALWAYS]);
    node.run_until(SECOND);
    change(&mut node, &[ALWAYS, ("HelloInterval", 10.0)]);
    let output = node.run_until(12 * SECOND);
    assert_eq!(output.sent_at, [1500 * MS, 11_500 * MS]);
    assert_eq!(output.sent[0].1.lifetime_ms, 30_000);
    change(&mut node, &[ALWAYS, ("HelloInterval", 2.0)]);
    assert_eq!(
        node.run_until(16 * SECOND).sent_at,
        [13 * SECOND, 15 * SECOND]
    );
}

#[test]
fn silence_counts_from_the_time_when_hellos_are_turned_on() {
    let mut node = Probe::new("aomdv");
    node.hear(A, hello(A));
    node.learn(A, 1, A);
    // Later changes leave the count alone.
    for (second, rate) in [(10, 10.0), (12, 5.0)] {
        node.run_until(second * SECOND);
        change(&mut node, &[ALWAYS, ("RreqRateLimit", rate)]);
    }
    node.run_until(13_500 * MS - 1);
    assert_eq!(node.next_hops(D), [A]);
    node.run_until(13_500 * MS);
    assert_eq!(node.next_hops(D), []);
}

#[test]
fn the_buffers_limits_also_hold_for_packets_that_wait_already() {
    let mut node = Probe::new("aodv");
    for second in 0..3 {
        node.run_until(second * SECOND);
        node.data(ME, D);
    }
    let output = change(&mut node, &[("MaxQueueLen", 2.0), ("MaxQueueTime", 4.0)]);
    assert_eq!(output.dropped, [(1, DropCause::BufferFull)]);
    assert_eq!(node.run_until(5 * SECOND - 1).dropped, []);
    assert_eq!(
        node.run_until(5 * SECOND).dropped,
        [(2, DropCause::BufferTimeout)]
    );
}

#[test]
fn a_lower_rate_limit_counts_the_requests_that_have_gone() {
    let mut node = Probe::new("aomdv");
    for destination in [X, Y, Z] {
        node.data(ME, destination);
    }
    change(&mut node, &[("RreqRateLimit", 2.0)]);
    assert!(node.data(ME, D).is_silent());
    assert_eq!(node.run_until(SECOND).sent_at, [SECOND; 2]);
}

#[test]
fn a_protocols_own_parameter_is_refused_by_name_and_nothing_changes() {
    let mut router = Probe::with("aomdv", &[("MaxPaths", 2.0)]).station.router;
    let refusal = router.reconfigure(0, &[ALWAYS]).unwrap_err();
    assert!(refusal.to_string().starts_with("MaxPaths cannot change"));
    assert_eq!(router.next_deadline(), None);
    router.reconfigure(0, &[ALWAYS, ("MaxPaths", 2.0)]).unwrap();
    assert_eq!(router.next_deadline(), Some(500 * MS));
}
