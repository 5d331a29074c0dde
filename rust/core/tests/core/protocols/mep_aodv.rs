//! Huang, Yamamoto and Tanaka, equations 8 and 9 and Figure 1.

use super::{answers, relays};
use crate::support::*;

const LAST_PATH_ONLY: Settings = &[("SearchAfterBreak", 0.0)];

fn request() -> Message {
    rreq(S, D).path(1, A).metrics(&[0.9])
}

/// Holds Figure 1's two paths: through A with 0.7 and through B with 0.8.
fn source() -> Probe {
    source_with(&[])
}

fn source_with(settings: Settings) -> Probe {
    let mut node = Probe::with("mep-aodv", settings);
    node.hear(A, rrep(ME, D).path(2, X).metrics(&[0.7]));
    node.hear(B, rrep(ME, D).path(3, Y).metrics(&[0.8]));
    node
}

#[test]
fn figure_1_a_relay_at_0_3_takes_part_one_time_in_three() {
    let relays = |percent, draw| relays(Probe::new("mep-aodv"), &request(), percent, draw);
    assert!(relays(30.0, 0.333) && !relays(30.0, 0.334));
    assert!(relays(50.0, 0.9999) && !relays(20.0, 0.0) && !relays(5.0, 0.0));
}

#[test]
fn figure_1_paths_of_0_7_and_0_8_get_0_47_and_0_53() {
    let taken =
        [0.0, 0.466, 0.467, 0.999].map(|draw| source().drawing(draw).next_hop(ME, D).unwrap());
    assert_eq!(taken, [A, A, B, B]);
}

#[test]
fn real_draws_give_those_shares() {
    let mut node = Probe::new("mep-aodv");
    node.station = station::Station::new("mep-aodv", &[], ME, None);
    node.hear(A, rrep(ME, D).path(2, X).metrics(&[0.7]));
    node.hear(B, rrep(ME, D).path(3, Y).metrics(&[0.8]));
    // 1500 draws at 7/15 have the mean 700 and the standard deviation 19.3.
    let through_a = (0..1500)
        .filter(|_| node.next_hop(ME, D) == Some(A))
        .count();
    assert!(through_a.abs_diff(700) < 60, "{through_a}");
}

#[test]
fn a_path_without_charge_is_never_drawn() {
    let mut node = source().drawing(0.0);
    node.hear(A, rrep(ME, D).path(2, X).metrics(&[0.0]));
    assert_eq!(node.next_hop(ME, D), Some(B));
}

#[test]
fn figure_1_the_destination_answers_the_best_two_and_not_a_late_copy() {
    let mut node = Probe::with("mep-aodv", &[("MaxPaths", 2.0)]);
    let copies: [(_, _, _, &[f32]); 4] = [
        (C, 1, C, &[0.6]),
        (E, 2, X, &[0.7]),
        (A, 3, Y, &[0.75]),
        (B, 3, Y, &[0.8]),
    ];
    let answer = |charge| rrep(S, ME).id(1).metrics(&[charge]);
    assert_eq!(
        answers(&mut node, &copies, 100 * MS).sent,
        [(B, answer(0.8)), (E, answer(0.7))]
    );
    assert!(answers(&mut node, &[(20, 1, 20, &[1.0])], SECOND).is_silent());
}

#[test]
fn a_request_carries_the_lowest_charge_of_its_relays() {
    assert_eq!(
        Probe::new("mep-aodv")
            .charged(10.0)
            .data(ME, D)
            .only()
            .metrics,
        [1.0]
    );
    for (percent, passed) in [(95.0, 0.9), (60.0, 0.6)] {
        assert_eq!(
            Probe::new("mep-aodv")
                .charged(percent)
                .hear(A, request())
                .only()
                .metrics,
            [passed]
        );
    }
}

/// Has joined a path at 250 ms.
fn relay(percent: f64) -> Probe {
    let mut node = Probe::new("mep-aodv").charged(percent).drawing(0.0);
    node.run_until(250 * MS);
    node.hear(A, request());
    node.hear(B, rrep(S, D).id(1).path(1, B).metrics(&[0.6]));
    node
}

#[test]
fn a_relay_withdraws_when_its_charge_crosses_a_threshold() {
    for (joined, same, worse) in [(90.0, 50.1, 50.0), (50.0, 20.0, 19.9), (40.0, 90.0, 10.0)] {
        let mut node = relay(joined).charged(same);
        assert!(node.run_until(3 * SECOND).is_silent());
        let mut node = node.charged(worse);
        let output = node.run_until(10 * SECOND);
        assert_eq!(
            output.sent,
            [(A, rerr(&[(D, 2)]).sources(&[S]).withdrawn())]
        );
        assert_eq!(output.sent_at, [3250 * MS]);
    }
    assert_eq!(
        relay(90.0).charged(30.0).run_until(2 * SECOND).sent_at,
        [1250 * MS]
    );
}

#[test]
fn checks_stop_when_no_path_is_served() {
    let mut node = relay(90.0);
    node.hear(C, rrep(ME, X).metrics(&[1.0]));
    node.break_link(B);
    node.run_until(10 * SECOND);
    assert_eq!(node.station.router.next_deadline(), Some(60_250 * MS));
}

#[test]
fn a_withdrawal_starts_a_discovery_at_an_active_source_while_the_other_path_carries_on() {
    let error = rerr(&[(D, 2)]).sources(&[ME]);
    let searches = |idle, from, error: &Message| {
        let mut node = source_with(LAST_PATH_ONLY);
        node.run_until(10 * SECOND);
        node.data(ME, D);
        node.run_until(10 * SECOND + idle);
        let searches = !node.hear(from, error.clone()).is_silent();
        assert_eq!(node.next_hop(ME, D), Some(B));
        searches
    };
    assert!(!searches(0, A, &error));
    let error = error.withdrawn();
    assert!(searches(3 * SECOND - 1, A, &error));
    assert!(!searches(3 * SECOND, A, &error) && !searches(0, C, &error));
}

#[test]
fn section_iii_d_any_broken_path_starts_a_discovery_at_an_active_source() {
    type Break = fn(&mut Probe, Node) -> Output;
    let far: Break = |node, from| node.hear(from, rerr(&[(D, 2)]).sources(&[ME]));
    for cut in [far, Probe::break_link] {
        let searches = |settings, idle, neighbour| {
            let mut node = source_with(settings);
            node.run_until(idle);
            let searches = cut(&mut node, neighbour)
                .sent
                .iter()
                .any(|(_, sent)| sent.code == RREQ);
            assert_eq!(node.next_hop(ME, D), Some(B));
            searches
        };
        assert!(searches(&[], 3 * SECOND - 1, A));
        assert!(!searches(&[], 3 * SECOND, A) && !searches(&[], 0, C));
        assert!(!searches(LAST_PATH_ONLY, 0, A));
    }
    assert_eq!(relay(90.0).break_link(B).addressees(), [A]);
}

#[test]
fn idle_mode_begins_at_r2() {
    let idle_below = |settings| {
        Probe::with("mep-aodv", settings)
            .station
            .router
            .rules()
            .idle_below
    };
    assert_eq!(
        [&[][..], &[("R2", 0.3)], &[("IdleMode", 0.0)]].map(idle_below),
        [0.2, 0.3, 0.0]
    );
}

#[test]
fn the_source_may_wait_for_the_kth_reply_but_not_for_ever() {
    for (replies, sent_ms) in [(3, 300), (2, 1100)] {
        let mut node = Probe::with("mep-aodv", &[("RrepWaitTime", 1.0)]);
        node.data(ME, D);
        let mut sent_at = Vec::new();
        for from in [A, B, C].into_iter().take(replies) {
            node.run_until(node.now + 100 * MS);
            sent_at.extend(
                node.hear_filled(from, rrep(ME, D).path(1, from))
                    .forwarded_at,
            );
        }
        sent_at.extend(node.run_until(2 * SECOND).forwarded_at);
        assert_eq!(sent_at, [sent_ms * MS]);
    }
}
