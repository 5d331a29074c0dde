//! Equations 1 and 2 of the MEP-AODV paper.

use crate::support::*;
use approx::assert_relative_eq;

/// At half the range, a signal that fades with the fourth power is 16 times as strong.
const HALF_RANGE_DBM: f64 = -64.37 + 12.041_2;

#[test]
fn a_link_costs_its_length_to_the_power_m() {
    for (m, link) in [(4.0, 0.0625), (2.0, 0.25)] {
        let mut node = Probe::with("mtpr", &[("Exponent", m)]);
        node.hear_at(A, HALF_RANGE_DBM, rreq(S, D).metrics(&[2.0]));
        let output = node.run_until(SECOND);
        assert_relative_eq!(output.only().metrics[0], 2.0 + link);
        assert_relative_eq!(output.sent_at[0] as f32, link * 50e6, max_relative = 1e-5);
    }
}

#[test]
fn a_cheaper_copy_is_passed_on_and_an_unknown_strength_costs_1() {
    let mut node = Probe::new("mtpr");
    assert_eq!(node.data(ME, X).only().metrics, [0.0]);
    for (carried, passed) in [(3.0, vec![4.0]), (3.5, vec![]), (2.0, vec![3.0])] {
        node.hear(A, rreq(S, D).metrics(&[carried]));
        let sent = node.run_until(node.now + 50 * MS).sent;
        assert_eq!(
            sent.iter()
                .map(|sent| sent.1.metrics[0])
                .collect::<Vec<_>>(),
            passed
        );
    }
}

#[test]
fn the_destination_answers_the_cheapest_of_each_neighbours_best() {
    let copies: [(_, _, _, &[f32]); 4] = [
        (A, 1, A, &[3.0]),
        (B, 1, B, &[2.0]),
        (A, 5, X, &[1.0]),
        (A, 2, Y, &[4.0]),
    ];
    let output = super::answers(&mut Probe::new("mtpr"), &copies, 100 * MS);
    assert_eq!(output.sent, [(A, rrep(S, ME).id(1).metrics(&[2.0]))]);
}
