//! Smail et al., AODVME+, equations 1 to 3.

use super::answers;
use crate::support::network::Network;
use crate::support::*;
use approx::assert_relative_eq;

const RELAYS_ONLY: Settings = &[("CountEndNodes", 0.0)];

#[test]
fn a_relay_adds_to_the_sum_whether_or_not_the_minimum_falls() {
    for (lowest, passed) in [(40.0, 30.0), (20.0, 20.0)] {
        let mut node = Probe::new("aodvme-plus").charged(30.0);
        assert_eq!(
            node.hear(A, rreq(S, D).path(3, X).metrics(&[lowest, 90.0]))
                .only()
                .metrics,
            [passed, 120.0]
        );
        node.hear(B, rreq(S, D).path(2, Y).metrics(&[1.0, 1.0]));
        let output = node.hear(C, rrep(S, D).id(1).metrics(&[lowest, 70.0]));
        assert_eq!(
            (output.addressees(), &output.only().metrics),
            (vec![B], &vec![passed, 100.0])
        );
    }
}

#[test]
fn each_end_starts_the_figures_anew() {
    for (settings, expected) in [(&[][..], [30.0, 30.0]), (RELAYS_ONLY, [f32::INFINITY, 0.0])] {
        let mut node = Probe::with(
            "aodvme-plus",
            &[settings, &[("AnswerAtOnce", 0.0)]].concat(),
        )
        .charged(30.0);
        assert_eq!(node.data(ME, X).only().metrics, expected);
        let output = answers(
            &mut node,
            &[(A, 1, A, &[5.0, 9.0]), (B, 2, A, &[5.0, 9.0])],
            SECOND,
        );
        assert_eq!(output.addressees(), [A, B]);
        assert_eq!(output.sent[1].1.metrics, expected);
    }
}

#[test]
fn merit_mixes_the_lowest_and_the_mean() {
    let merit = |settings, hops, metrics: [f32; 2]| {
        let mut node = Probe::with("aodvme-plus", settings).charged(30.0);
        node.hear(A, rrep(ME, D).path(hops, X).metrics(&metrics));
        node.paths(D)[0].merit
    };
    assert_relative_eq!(merit(&[], 3, [40.0, 220.0]), 0.4 * 30.0 + 0.6 * 250.0 / 5.0);
    assert_relative_eq!(
        merit(RELAYS_ONLY, 3, [40.0, 210.0]),
        0.4 * 40.0 + 0.6 * 210.0 / 3.0
    );
    assert_eq!(merit(RELAYS_ONLY, 0, [f32::INFINITY, 0.0]), f64::INFINITY);
}

#[test]
fn alpha_changes_the_choice() {
    // With the ends at 60 J, one path has the lowest 20 and the mean 60, the other 30 and 45.
    // They are equal where 60 − 40α = 45 − 15α, at α = 0.6.
    let links = [(0, 1), (1, 2), (2, 5), (0, 3), (3, 4), (4, 5)];
    for (alpha, expected) in [
        (0.4, [0, 1, 2, 5]),
        (0.59, [0, 1, 2, 5]),
        (0.61, [0, 3, 4, 5]),
    ] {
        let mut network = Network::new("aodvme-plus", &[("Alpha", alpha)], &links);
        for (node, joules) in (0..).zip([60.0, 20.0, 100.0, 30.0, 30.0, 60.0]) {
            network.charge(node, joules);
        }
        assert_eq!(network.deliver(0, 5), expected);
    }
}

#[test]
fn section_3_3_the_destination_has_answered_before_its_wait_is_over() {
    let mut node = Probe::new("aodvme-plus");
    for from in [A, B] {
        let output = node.hear(from, rreq(S, ME).path(1, from).metrics(&[5.0, 9.0]));
        assert_eq!(output.addressees(), [from]);
    }
}

/// Where a relay with 30 J sends its RREP, and its figures. The later copy is the shorter one.
fn way_back(reading: &str, lowest: f32) -> (Vec<Node>, Vec<f32>) {
    let mut node = Probe::with("aodvme-plus", &[(reading, 1.0)]).charged(30.0);
    node.hear(A, rreq(S, D).path(3, X).metrics(&[20.0, 90.0]));
    node.hear(B, rreq(S, D).path(2, Y).metrics(&[lowest, 90.0]));
    let output = node.hear(C, rrep(S, D).id(1).metrics(&[lowest, 70.0]));
    (output.addressees(), output.only().metrics.clone())
}

#[test]
fn section_3_2_a_relay_may_keep_to_the_first_copys_sender() {
    assert_eq!(
        way_back("FirstCopyOnly", 40.0),
        (vec![A], vec![30.0, 100.0])
    );
    // Once that sender serves another path, the RREP goes back.
    let mut node = Probe::with("aodvme-plus", &[("FirstCopyOnly", 1.0)]);
    node.hear_filled(A, rreq(S, D).path(1, A));
    node.hear_filled(B, rreq(S, D).path(1, B));
    node.hear_filled(C, rrep(S, D).id(1));
    assert_eq!(node.hear(A, about(RDER, S)).sent, [(C, about(RDER, S))]);
}

#[test]
fn algorithm_1_as_printed_records_only_where_the_minimum_falls() {
    let printed = "AlgorithmAsPrinted";
    assert_eq!(way_back(printed, 40.0), (vec![B], vec![30.0, 100.0]));
    assert_eq!(way_back(printed, 30.0), (vec![A], vec![30.0, 70.0]));
    let mut source = Probe::with("aodvme-plus", &[(printed, 1.0)]).charged(30.0);
    assert_eq!(source.data(ME, D).only().metrics, [30.0, 0.0]);
}
