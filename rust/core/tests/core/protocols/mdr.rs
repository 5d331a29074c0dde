//! Residual energy over a moving average of the drain rate.

use super::answers;
use crate::support::*;
use approx::assert_relative_eq;

fn lifetime(node: &mut Probe, id: u32, carried: f32) -> f32 {
    node.hear(A, rreq(S, D).id(id).metrics(&[carried]))
        .only()
        .metrics[0]
}

#[test]
fn a_route_lives_as_long_as_its_shortest_lived_relay() {
    let mut node = Probe::with("mdr", &[("NominalEnergy", 100.0)]);
    assert_eq!(node.data(ME, X).only().metrics, [f32::INFINITY]);
    assert_eq!(lifetime(&mut node, 1, f32::INFINITY), f32::INFINITY);
    // 2 W, then 1 W, then a gain: 0.7 * 2 = 1.4; 0.3 * 1.4 + 0.7 = 1.12; 0.3 * 1.12 = 0.336.
    for (sample, joules, drain) in [(1, 88.0, 1.4), (2, 82.0, 1.12), (3, 90.0, 0.336)] {
        node.station.charge(joules.into());
        node.run_until(Nanos::from(sample) * 6 * SECOND);
        assert_relative_eq!(lifetime(&mut node, 1 + sample, 1e3), joules / drain);
    }
    assert_eq!(lifetime(&mut node, 9, 5.0), 5.0);
}

#[test]
fn the_longest_lived_is_answered() {
    let copies: [(_, _, _, &[f32]); 3] =
        [(A, 1, A, &[50.0]), (B, 4, X, &[70.0]), (C, 3, Y, &[60.0])];
    let output = answers(&mut Probe::new("mdr"), &copies, 100 * MS);
    assert_eq!(output.sent, [(B, rrep(S, ME).id(1).metrics(&[70.0]))]);
}
