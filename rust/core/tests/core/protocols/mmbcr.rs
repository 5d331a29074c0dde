//! Equations 3 to 5 of the MEP-AODV paper.

use super::answers;
use crate::support::*;

#[test]
fn a_route_costs_as_much_as_its_dearest_relay() {
    assert_eq!(
        Probe::new("mmbcr").charged(8.0).data(ME, D).only().metrics,
        [0.0]
    );
    for (carried, passed) in [(0.1, 0.125), (0.5, 0.5)] {
        assert_eq!(
            Probe::new("mmbcr")
                .charged(8.0)
                .hear(A, rreq(S, D).metrics(&[carried]))
                .only()
                .metrics,
            [passed]
        );
    }
}

#[test]
fn only_the_cheapest_is_answered_with_ties_to_fewer_hops_and_then_the_earlier() {
    let copies: [(_, _, _, &[f32]); 4] = [
        (A, 1, A, &[0.5]),
        (B, 4, X, &[0.25]),
        (C, 3, Y, &[0.25]),
        (E, 3, Z, &[0.25]),
    ];
    let output = answers(&mut Probe::new("mmbcr"), &copies, 100 * MS);
    assert_eq!(output.sent, [(C, rrep(S, ME).id(1).metrics(&[0.25]))]);
}
