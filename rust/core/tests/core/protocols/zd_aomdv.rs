//! ZD-AOMDV, as section 2 of the AOMR-LM paper sums it up.

use crate::support::*;

fn surveying() -> Probe {
    let mut node = Probe::new("zd-aomdv");
    node.run_until(SECOND);
    let output = node.hear(A, rreq(S, D).path(1, A).metrics(&[4.0]));
    assert_eq!(
        (output.sent, output.ttls),
        (vec![(ALL, about(QUERY, S))], vec![1])
    );
    node
}

#[test]
fn the_request_counts_answers_and_the_reply_counts_later_queries() {
    let mut node = surveying();
    for from in [A, B, B, C] {
        node.hear(from, about(ANSWER, S));
    }
    node.hear(E, about(ANSWER, X));
    node.hear(20, about(QUERY, S));
    let output = node.run_until(1050 * MS);
    assert_eq!(
        (output.sent_at[1], &output.sent[1].1),
        (1050 * MS, &rreq(S, D).path(2, A).metrics(&[7.0]))
    );

    node.hear(21, about(ANSWER, S));
    for from in [A, 22, 22, 23] {
        node.hear(from, about(QUERY, S));
    }
    assert_eq!(
        node.hear(E, rrep(S, D).id(1).metrics(&[10.0]))
            .only()
            .metrics,
        [12.0]
    );
}

#[test]
fn at_most_128_neighbours_count() {
    let mut node = surveying();
    for from in 200..330 {
        node.hear(from, about(ANSWER, S));
    }
    assert_eq!(node.run_until(2 * SECOND).only().metrics, [4.0 + 128.0]);
}

#[test]
fn one_answer_serves_all_pending_queries_about_a_known_request() {
    let mut node = Probe::new("zd-aomdv");
    assert_eq!(node.data(ME, D).only().metrics, [0.0]);
    node.hear(A, about(QUERY, S));
    node.hear(A, about(QUERY, ME));
    node.run_until(10 * MS);
    node.hear(B, about(QUERY, ME));
    let output = node.run_until(SECOND);
    assert_eq!(
        (output.sent, output.sent_at),
        (vec![(ALL, about(ANSWER, ME))], vec![25 * MS / 2])
    );
}

#[test]
fn the_destination_returns_the_sum_of_each_first_hop() {
    let mut node = Probe::new("zd-aomdv");
    let mut answer = |from, first_hop, sum| {
        node.hear(from, rreq(S, ME).path(2, first_hop).metrics(&[sum]))
            .sent
    };
    assert_eq!(answer(A, X, 5.0), [(A, rrep(S, ME).id(1).metrics(&[5.0]))]);
    assert_eq!(answer(B, X, 1.0), []);
    assert_eq!(answer(C, Y, 9.0), [(C, rrep(S, ME).id(1).metrics(&[9.0]))]);
}

#[test]
fn the_source_uses_the_three_lowest_sums_in_turn() {
    let mut node = Probe::new("zd-aomdv");
    for (from, hops, sum) in [(A, 3, 5.0), (B, 2, 9.0), (C, 3, 7.0), (E, 3, 8.0)] {
        node.hear(from, rrep(ME, D).path(hops, from + 100).metrics(&[sum]));
    }
    assert_eq!(
        [ME, ME, ME, ME, S].map(|source| node.next_hop(source, D).unwrap()),
        [A, C, E, A, A]
    );
}

#[test]
fn without_queries_it_counts_those_who_pass_the_request_on() {
    let mut node = Probe::with("zd-aomdv", &[("QueryNeighbours", 0.0)]);
    let copy = rreq(S, D).path(1, A).metrics(&[4.0]);
    for from in [A, B, B, C] {
        assert!(node.hear(from, copy.clone()).is_silent());
    }
    node.hear(20, about(ANSWER, S));
    node.hear(21, about(QUERY, S));
    let output = node.run_until(SECOND);
    assert_eq!(
        (&output.only().metrics, output.sent_at[0]),
        (&vec![7.0], 50 * MS)
    );
    for from in [B, 22, 23] {
        node.hear(from, copy.clone());
    }
    let output = node.hear(E, rrep(S, D).id(1).metrics(&[10.0]));
    assert_eq!(output.only().metrics, [12.0]);
}
