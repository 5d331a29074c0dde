//! Equation 6 of the MEP-AODV paper.

use super::relays;
use crate::support::*;

#[test]
fn a_weak_relay_takes_part_with_alpha_times_charge_over_threshold() {
    let half = &[("Alpha", 0.5)][..];
    for (settings, percent, chance) in [
        (&[][..], 20.0, 0.4),
        (half, 20.0, 0.2),
        (half, 50.0, 0.5),
        (&[("Threshold", 0.8)], 60.0, 0.75),
    ] {
        let relays = |draw| relays(Probe::with("eapr", settings), &rreq(S, D), percent, draw);
        assert!(
            relays(chance - 1e-9) && !relays(chance + 1e-9),
            "{settings:?} at {percent}%"
        );
    }
    assert!(relays(Probe::with("eapr", half), &rreq(S, D), 50.1, 1.0));
    assert!(!relays(
        Probe::with("eapr", &[("Alpha", 0.0)]),
        &rreq(S, D),
        20.0,
        0.0
    ));
}

#[test]
fn a_relay_that_declined_ignores_later_copies_too() {
    let mut node = Probe::new("eapr").charged(10.0);
    node.learn(C, 1, C);
    assert!(node.hear(A, rreq(S, D)).is_silent());
    let mut node = node.drawing(0.0);
    assert!(node.hear(B, rreq(S, D)).is_silent() && node.route(S).is_none());
}

#[test]
fn a_weak_destination_always_answers() {
    assert!(relays(Probe::new("eapr"), &rreq(S, ME), 1.0, 0.99));
}
