//! The rules of docs/specification.md, by arithmetic. A relay with 20 J has the price 0.0025.

use crate::support::*;
use approx::assert_relative_eq;

fn relay() -> Probe {
    Probe::new("longlife").charged(20.0)
}

/// Prices so far, edges, budget and attempt.
fn request(metrics: [f32; 4]) -> Message {
    rreq(S, D).path(1, A).metrics(&metrics)
}

fn passed_on(mut node: Probe, copies: &[(Node, [f32; 4])]) -> Output {
    for &(from, metrics) in copies {
        node.hear(from, request(metrics));
    }
    node.run_until(node.now + SECOND)
}

fn receive_from(node: &mut Probe, source: Node) {
    let packet = node.packet(source, ME);
    node.event(Event::Delivered(packet));
}

#[test]
fn the_price_rises_with_own_flows_for_30_s() {
    let mut node = Probe::new("longlife").charged(80.0);
    let price = |node: &Probe| {
        passed_on(node.clone(), &[(A, [0.0, 0.0, 1.0, 0.0])])
            .only()
            .metrics[0]
    };
    assert_relative_eq!(price(&node), 1.0 / 6400.0);
    for source in [X, X, X, Y, X] {
        receive_from(&mut node, source);
    }
    node.run_until(30 * SECOND - 1);
    assert_relative_eq!(price(&node), 15.0 * 15.0 / 6400.0);
    node.run_until(30 * SECOND);
    assert_relative_eq!(price(&node), 1.0 / 6400.0);
}

#[test]
fn a_relay_waits_by_how_much_it_raises_the_cost() {
    // The knee is 0.0025 and so is the price: 40 ms * ln(0.0075 / 0.005) = 16.22 ms.
    let output = passed_on(relay(), &[(A, [0.0025, 0.0, 0.01, 0.0])]);
    assert_eq!(output.only().metrics, [0.005, 0.0, 0.01, 0.0]);
    assert_eq!(output.sent_at[0] / 10_000, 1621);
    assert_eq!(
        passed_on(relay(), &[(A, [0.0, 0.0, 1e-9, 1.0])]).sent_at,
        [80 * MS]
    );
}

#[test]
fn only_the_first_trial_has_a_budget() {
    for (budget, attempt, sent) in [(0.0026, 0.0, 1), (0.0024, 0.0, 0), (0.0024, 1.0, 1)] {
        assert_eq!(
            passed_on(relay(), &[(A, [0.0, 0.0, budget, attempt])])
                .sent
                .len(),
            sent
        );
    }
}

#[test]
fn a_cost_equal_to_the_budget_is_within_it() {
    let node = Probe::new("longlife").charged(16.0);
    let output = passed_on(node, &[(A, [0.0, 0.0, 1.0 / 256.0, 0.0])]);
    assert_eq!(output.sent.len(), 1);
}

#[test]
fn a_crowd_silences_a_relay_in_trials_only() {
    for (attempt, heard, sent) in [
        (0.0, 2, 1),
        (0.0, 3, 0),
        (1.0, 3, 1),
        (1.0, 4, 0),
        (2.0, 9, 1),
    ] {
        let copies: Vec<_> = (0..heard)
            .map(|n| (A + n, [0.0, 0.0, 1.0, attempt]))
            .collect();
        assert_eq!(
            passed_on(relay(), &copies).sent.len(),
            sent,
            "{attempt} {heard}"
        );
    }
}

#[test]
fn a_relay_speaks_once_but_takes_the_cheapest_way_back() {
    let mut node = relay();
    node.hear(A, request([0.5, 0.0, 1.0, 2.0]));
    assert_eq!(node.run_until(SECOND).sent.len(), 1);
    node.hear(C, request([0.25, 0.0, 1.0, 2.0]));
    assert!(node.run_until(2 * SECOND).is_silent());
    assert_eq!(node.hear_filled(B, rrep(S, D).id(1)).addressees(), [C]);
}

#[test]
fn links_near_the_weakest_signal_ever_heard_raise_the_cost() {
    let mut node = relay();
    let copy = |prices| rreq(S, ME).path(1, A).metrics(&[prices, 0.25, 1.0, 0.0]);
    // 1 * (1 + 0.25 + 1) = 2.25; 1.25 * (1 + 0.25 + 0.5) = 2.1875; 2 * 1.25 = 2.5.
    node.hear_at(A, -64.0, copy(1.0));
    node.hear_at(B, -62.5, copy(1.25));
    node.hear_at(C, -50.0, copy(2.0));
    let output = node.run_until(40 * MS);
    assert_eq!(output.sent, [(B, rrep(S, ME).id(1).metrics(&[2.1875]))]);
}

#[test]
fn a_reserve_keeps_a_node_from_relaying() {
    for (percent, sent) in [(11.0, 1), (10.0, 0)] {
        let node = Probe::new("longlife").charged(percent);
        assert_eq!(
            passed_on(node, &[(A, [0.0, 0.0, 1.0, 2.0])]).sent.len(),
            sent
        );
    }
}

fn end_with(percent: f64) -> Probe {
    let mut node = Probe::new("longlife").charged(percent);
    receive_from(&mut node, X);
    node
}

#[test]
fn an_end_at_half_charge_relays_only_as_a_last_resort() {
    let prices = |percent, budget, attempt| {
        let output = passed_on(end_with(percent), &[(A, [0.0, 0.0, budget, attempt])]);
        output.sent.first().map(|sent| sent.1.metrics[0])
    };
    assert_relative_eq!(prices(64.0, 0.001, 1.0).unwrap(), 1.0 / 64.0);
    // (8 / 50)² · 10⁹
    assert_relative_eq!(prices(50.0, 1.0, 2.0).unwrap(), 2.56e7);
    assert_eq!([prices(50.0, 1.0, 1.0), prices(10.0, 1.0, 2.0)], [None; 2]);
    assert!(
        prices(50.0, 3e7, 0.0).is_some(),
        "the last path was as dear"
    );
}

#[test]
fn an_end_leaves_a_path_at_half_charge_unless_it_joined_as_the_last_resort() {
    for (joined_with, later, leaves) in
        [(51.0, 50.0, true), (50.0, 11.0, false), (50.0, 10.0, true)]
    {
        let mut node = end_with(joined_with);
        node.hear(A, request([0.0, 0.0, 1.0, 2.0]));
        node.run_until(100 * MS);
        node.hear_filled(B, rrep(S, D).id(1));
        node.station.charge(later);
        node.run_until(2 * SECOND);
        assert_eq!(node.paths(D).is_empty(), leaves, "{joined_with} {later}");
    }
}

fn serving() -> Probe {
    joined(Probe::new("longlife").charged(90.0))
}

fn joined(mut node: Probe) -> Probe {
    node.hear(A, request([0.0, 0.0, 1.0, 0.0]));
    node.run_until(100 * MS);
    node.hear_filled(B, rrep(S, D).id(1));
    node
}

fn plea() -> Message {
    rerr(&[(D, 1)]).sources(&[S]).flag(FLAG_N)
}

#[test]
fn a_relay_asks_for_relief_each_time_its_price_triples_and_leaves_at_its_reserve() {
    let mut node = serving();
    // 90 / sqrt(3) = 51.96, and 51.9 / sqrt(3) = 29.96.
    for (joules, asks) in [(52.0, false), (51.9, true), (30.0, false), (29.9, true)] {
        node.station.charge(joules);
        let output = node.data(S, D);
        assert_eq!(output.forwarded.len(), 1);
        assert_eq!(output.sent, Vec::from_iter(asks.then(|| (A, plea()))));
    }
    node.station.charge(10.0);
    assert!(node.run_until(2 * SECOND).only().withdrawn && node.paths(D).is_empty());
}

#[test]
fn a_price_must_grow_by_more_than_growth() {
    let mut node = joined(Probe::with("longlife", &[("Growth", 4.0)]).charged(64.0));
    for (joules, pleas) in [(32.0, 0), (31.9, 1)] {
        node.station.charge(joules);
        assert_eq!(node.data(S, D).sent.len(), pleas);
    }
}

#[test]
fn a_plea_travels_up_the_path_only() {
    assert_eq!(serving().hear(B, plea()).sent, [(A, plea())]);
    assert!(serving().hear(C, plea()).is_silent());
}

#[test]
fn the_source_searches_once_for_relief_and_keeps_its_path() {
    let mut node = Probe::new("longlife").charged(10.0);
    assert_eq!(node.data(ME, D).only().metrics, [0.0, 0.0, 0.03, 0.0]);
    node.hear(A, rrep(ME, D).path(1, A).metrics(&[4.0]));
    let output = node.hear(A, plea().sources(&[ME]));
    assert_eq!(output.only().metrics, [0.0, 0.0, 6.0, 0.0]);
    assert_eq!(node.next_hop(ME, D), Some(A));
    let output = node.run_until(10 * SECOND);
    assert!(output.is_silent());
    assert_eq!(output.stages, [(300 * MS, Stage::Failed)]);

    // A search for relief during which the path breaks goes on as any other.
    node.hear(A, plea().sources(&[ME]));
    node.break_link(A);
    node.data(ME, D);
    let output = node.run_until(20 * SECOND);
    let asked: Vec<_> = output
        .sent
        .iter()
        .map(|sent| &sent.1.metrics[2..])
        .collect();
    assert_eq!(asked, [[12.0, 1.0], [12.0, 2.0], [12.0, 3.0]]);
    assert_eq!(output.dropped, [(3, DropCause::BufferTimeout)]);
    assert_eq!(output.stages.last(), Some(&(12 * SECOND, Stage::Failed)));
}

#[test]
fn a_direct_link_and_other_flows_leave_the_budget_as_it_was() {
    let mut node = serving();
    for (seq, cost) in [(1, 4.0), (2, 0.0)] {
        node.hear(D, rrep(ME, D).seq(seq).metrics(&[cost]));
    }
    node.hear(A, request([0.0, 0.0, 1.0, 0.0]).id(2));
    node.hear_filled(B, rrep(S, D).id(2).seq(2));
    node.break_link(D);
    assert_eq!(node.data(ME, D).only().metrics[2], 12.0);
}

#[test]
fn the_costs_of_4096_destinations_are_remembered() {
    let mut node = Probe::with("longlife", &[("MaxRoutes", 1.0)]).charged(10.0);
    let mut budget_after = |destinations: std::ops::Range<Node>| {
        for destination in destinations {
            node.hear(A, rrep(ME, destination).path(1, A).metrics(&[4.0]));
            node.break_link(A);
        }
        node.clone().data(ME, 1000).only().metrics[2]
    };
    assert_eq!(budget_after(1000..5096), 12.0);
    assert_eq!(budget_after(5096..5097), 0.03);
}

#[test]
fn hellos_need_asking_for() {
    for (hellos, sent) in [(0.0, 0), (1.0, 1)] {
        let mut node = Probe::with("longlife", &[("HelloMode", 1.0), ("Hellos", hellos)]);
        assert_eq!(node.run_until(SECOND).sent.len(), sent);
    }
}
