//! MMRE, as the AODVME+ paper describes it.

use crate::support::*;

#[test]
fn the_ends_start_at_infinity() {
    let mut node = Probe::new("mmre").charged(5.0);
    assert_eq!(node.data(ME, D).only().metrics, [f32::INFINITY]);
    for from in [A, B] {
        assert_eq!(
            node.hear(from, rreq(S, ME).path(1, from).metrics(&[3.0]))
                .only()
                .metrics,
            [f32::INFINITY]
        );
    }
}

#[test]
fn a_relay_lowers_both_messages_to_its_own_energy() {
    for (carried, passed) in [(50.0, 30.0), (20.0, 20.0)] {
        let mut node = Probe::new("mmre").charged(30.0);
        assert_eq!(
            node.hear(A, rreq(S, D).metrics(&[carried])).only().metrics,
            [passed]
        );
        assert_eq!(
            node.hear(B, rrep(S, D).id(1).metrics(&[carried]))
                .only()
                .metrics,
            [passed]
        );
    }
}

#[test]
fn data_takes_the_strongest_weakest_relay_then_fewest_hops_then_the_oldest() {
    let mut node = Probe::with("mmre", &[("MaxPaths", 4.0)]);
    for (from, hops, lowest_j) in [(A, 2, 10.0), (B, 3, 40.0), (C, 2, 40.0), (E, 2, 40.0)] {
        node.hear(
            from,
            rrep(ME, D).path(hops, from + 100).metrics(&[lowest_j]),
        );
    }
    for expected in [C, E, B, A] {
        assert_eq!(node.next_hop(ME, D), Some(expected));
        node.break_link(expected);
    }
}
