//! Smail et al., AOMR-LM.

use super::answers;
use crate::support::*;

const LOW: f32 = 0.0;
const AVERAGE: f32 = 1.0;
const HIGH: f32 = 2.0;

fn request(hops: u8, sender_j: f32) -> Message {
    rreq(S, D).path(hops, X).metrics(&[200.0, sender_j])
}

/// With β = 50 J, high starts at 50 J and average at 21 J.
fn reply(last_hop: Node, class: f32) -> Message {
    rrep(S, D).id(1).path(2, last_hop).metrics(&[50.0, class])
}

/// The neighbours to which a relay hands one RREP after another.
fn ways_back(own_j: f64, copies: &[(Node, u8, f32)]) -> Vec<Node> {
    let mut node = Probe::with("aomr-lm", &[("MaxPaths", 9.0)]).charged(own_j);
    for &(from, hops, sender_j) in copies {
        node.hear(from, request(hops, sender_j));
    }
    (200..209)
        .flat_map(|from| node.hear(from, reply(from + 100, HIGH)).addressees())
        .collect()
}

#[test]
fn a_request_carries_the_sum_and_its_senders_energy() {
    let mut node = Probe::new("aomr-lm").charged(30.0);
    assert_eq!(node.data(ME, X).only().metrics, [30.0, 30.0]);
    assert_eq!(node.hear(A, request(2, 9.0)).only().metrics, [230.0, 30.0]);
}

#[test]
fn algorithm_1_keeps_nearer_senders_and_equally_near_ones_with_lower_addresses() {
    let copies = [
        (A, 2, 60.0),
        (ME + 1, 2, 60.0),
        (ME + 2, 3, 60.0),
        (ME - 1, 3, 60.0),
        (B, 4, 60.0),
    ];
    assert_eq!(ways_back(60.0, &copies), [A, ME + 1, ME - 1]);
}

#[test]
fn a_reply_goes_to_the_own_class_then_the_lowest_above_then_the_highest_below() {
    let (low, average, high) = (A, B, C);
    let copies = [(low, 2, 10.0), (average, 2, 30.0), (high, 2, 60.0)];
    assert_eq!(ways_back(10.0, &copies), [low, average, high]);
    assert_eq!(ways_back(30.0, &copies), [average, high, low]);
    assert_eq!(ways_back(60.0, &copies), [high, average, low]);
    assert_eq!(ways_back(60.0, &[(A, 2, 60.0), (S, 0, 10.0)]), [S, A]);
}

#[test]
fn a_path_has_the_class_of_its_weakest_relay() {
    let cases = [
        (50.0, HIGH, HIGH),
        (49.99, HIGH, AVERAGE),
        (21.0, HIGH, AVERAGE),
        (20.99, HIGH, LOW),
        (90.0, LOW, LOW),
    ];
    for (own_j, carried, passed) in cases.into_iter().chain([(49.999_99, HIGH, HIGH)]) {
        let mut node = Probe::new("aomr-lm").charged(own_j);
        node.hear(A, request(2, 9.0));
        assert_eq!(
            node.hear(B, reply(Y, carried)).only().metrics,
            [50.0, passed],
            "{own_j} J"
        );
    }
}

#[test]
fn the_destination_works_out_beta_and_answers_the_three_best() {
    // β = (45 + 95 + 250 + 105 + 5 + 5 · 20) J / (3 + 3 + 4 + 3 + 2) nodes = 40 J.
    let copies: [(_, _, _, &[f32]); 5] = [
        (A, 1, A, &[45.0, 10.0]),
        (B, 1, B, &[95.0, 39.0]),
        (C, 2, X, &[250.0, 45.0]),
        (E, 1, E, &[105.0, 16.0]),
        (S, 0, S, &[5.0, 5.0]),
    ];
    let output = answers(&mut Probe::new("aomr-lm").charged(20.0), &copies, SECOND);
    assert_eq!(output.addressees(), [S, C, B]);
    assert!(
        output
            .sent
            .iter()
            .all(|sent| sent.1.metrics == [40.0, HIGH])
    );
}

#[test]
fn the_wait_runs_from_the_first_copy() {
    let mut node = Probe::new("aomr-lm");
    for (time, from) in [(100 * MS, A), (900 * MS, B)] {
        node.run_until(time);
        node.hear(from, rreq(S, ME).path(1, from).metrics(&[2.0, 1.0]));
    }
    assert_eq!(node.run_until(5 * SECOND).sent_at, [1100 * MS; 2]);
}

#[test]
fn the_source_uses_the_best_class_of_any_length() {
    let mut node = Probe::new("aomr-lm");
    for (from, hops, class) in [(A, 1, LOW), (B, 9, HIGH), (C, 2, AVERAGE)] {
        node.hear(
            from,
            rrep(ME, D).path(hops, from + 100).metrics(&[50.0, class]),
        );
    }
    for expected in [B, C, A] {
        assert_eq!(node.next_hop(ME, D), Some(expected));
        node.break_link(expected);
    }
    assert_eq!(node.data(ME, D).stages, [(0, Stage::Started)]);
}

#[test]
fn a_relay_with_paths_steers_the_request_and_never_replies() {
    let mut node = Probe::new("aomr-lm");
    for from in [A, B, C] {
        node.hear(from, rrep(ME, D).path(1, from).metrics(&[50.0, HIGH]));
    }
    let output = node.hear(A, request(2, 9.0));
    assert_eq!(output.addressees(), [B, C]);
    assert!(output.sent.iter().all(|sent| sent.1.code == RREQ));
    assert_eq!(
        node.hear(A, request(2, 9.0).id(2).asking(2)).addressees(),
        [ALL]
    );
}
