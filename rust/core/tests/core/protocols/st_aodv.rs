//! Gudakahriz et al., ST-AODV.

use super::answers;
use crate::support::*;
use approx::assert_relative_eq;

type Vector = [f32; 3];

const STILL: Vector = [0.0; 3];

fn carrying(path: [f32; 3], position: Vector, velocity: Vector) -> Vec<f32> {
    [path, position, velocity].concat()
}

/// Of a link to a neighbour at this offset and with this relative velocity.
fn lifetime(offset: Vector, drift: Vector) -> f32 {
    let (position, velocity) = ([700.0, 300.0, 20.0], [3.0, -2.0, 1.5]);
    let plus = |a: Vector, b: Vector| [0, 1, 2].map(|axis| a[axis] + b[axis]);
    let mut node = Probe::new("st-aodv");
    node.station.state.position = position.map(f64::from);
    node.station.state.velocity = velocity.map(f64::from);
    let metrics = carrying(
        [1000.0, 0.0, 1.0],
        plus(position, offset),
        plus(velocity, drift),
    );
    let passed = node
        .hear(S, rreq(S, D).metrics(&metrics))
        .only()
        .metrics
        .clone();
    assert_eq!(
        passed,
        carrying([passed[0], passed[0], 1.0], position, velocity)
    );
    passed[0]
}

#[test]
fn a_link_lasts_until_its_nodes_are_250_m_apart() {
    assert_relative_eq!(lifetime([100.0, 0.0, 0.0], [10.0, 0.0, 0.0]), 15.0);
    assert_relative_eq!(lifetime([0.0, 100.0, 0.0], [0.0, -10.0, 0.0]), 35.0);
    // 150² + 200² = 250².
    assert_relative_eq!(lifetime([150.0, 0.0, 0.0], [0.0, 0.0, 5.0]), 40.0);
    // 70 m off, and leaving at 7 m/s.
    assert_relative_eq!(lifetime([20.0, 30.0, 60.0], [2.0, 3.0, 6.0]), 180.0 / 7.0);
}

#[test]
fn lifetimes_run_from_0_to_the_cap() {
    assert_eq!(lifetime([250.0, 0.0, 0.0], STILL), 1000.0);
    assert_eq!(lifetime(STILL, [0.125, 0.0, 0.0]), 1000.0);
    for drift in [STILL, [5.0, 0.0, 0.0], [0.0, 5.0, 0.0]] {
        assert_eq!(lifetime([251.0, 0.0, 0.0], drift), 0.0);
    }
}

#[test]
fn a_request_keeps_the_extremes_of_its_path() {
    let mut node = Probe::new("st-aodv").charged(50.0);
    assert_eq!(
        node.data(ME, X).only().metrics,
        carrying([1000.0, 0.0, 1.0], STILL, STILL)
    );
    // The link lasts 25 s.
    for (id, carried, passed) in [
        (1, [10.0, 90.0, 0.25], [10.0, 90.0, 0.25]),
        (2, [30.0, 20.0, 0.75], [25.0, 25.0, 0.5]),
    ] {
        let request = rreq(S, D)
            .id(id)
            .metrics(&carrying(carried, STILL, [10.0, 0.0, 0.0]));
        assert_eq!(node.hear(A, request).only().metrics[..3], passed);
    }
}

/// Each copy is (neighbour, hops, first hop, [shortest, longest, charge]); its last link lasts 50 s.
fn qualities(settings: Settings, copies: &[(Node, u8, Node, [f32; 3])]) -> Vec<(Node, f32)> {
    let metrics: Vec<_> = copies
        .iter()
        .map(|copy| carrying(copy.3, STILL, [5.0, 0.0, 0.0]))
        .collect();
    let copies: Vec<_> = copies
        .iter()
        .zip(&metrics)
        .map(|(copy, metrics)| (copy.0, copy.1 - 1, copy.2, &metrics[..]))
        .collect();
    let output = answers(&mut Probe::with("st-aodv", settings), &copies, 100 * MS);
    output
        .sent
        .iter()
        .map(|(to, reply)| (*to, reply.metrics[0]))
        .collect()
}

#[test]
fn the_destination_answers_the_better_half() {
    // The longest lifetime is 200 s and the most hops are 6.
    let copies = [
        (A, 2, A, [5.0, 60.0, 0.2]),   // (0.2 + 0.05) · 3 = 0.75
        (B, 3, X, [25.0, 200.0, 0.5]), // (0.5 + 0.25) · 2 = 1.5
        (C, 4, Y, [80.0, 90.0, 1.0]),  // (1 + 0.5) · 1.5 = 2.25
        (E, 6, Z, [25.0, 60.0, 0.75]), // (0.75 + 0.25) · 1 = 1
        (20, 4, Y, [25.0, 60.0, 1.0]), // 1.875, but through C's first hop
    ];
    assert_eq!(qualities(&[], &copies), [(C, 2.25), (B, 1.5), (E, 1.0)]);
    assert_eq!(
        qualities(&[("HalveDisjointPaths", 1.0)], &copies),
        [(C, 2.25), (B, 1.5)]
    );
}

#[test]
fn without_any_lifetime_only_charge_counts() {
    let gone = carrying([0.0, 0.0, 0.5], [300.0, 0.0, 0.0], STILL);
    assert_eq!(
        answers(&mut Probe::new("st-aodv"), &[(A, 1, A, &gone)], 100 * MS)
            .only()
            .metrics,
        [0.5]
    );
}

#[test]
fn the_source_uses_the_highest_quality_and_then_fewer_hops() {
    let mut node = Probe::new("st-aodv");
    for (from, hops, quality) in [(A, 1, 1.5), (B, 4, 2.0), (C, 3, 2.0)] {
        node.hear(from, rrep(ME, D).path(hops, from + 100).metrics(&[quality]));
    }
    for expected in [C, B, A] {
        assert_eq!(node.next_hop(ME, D), Some(expected));
        node.break_link(expected);
    }
}
