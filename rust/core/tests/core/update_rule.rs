//! Which advertised paths the table takes: RFC 3561, 6.2, and Figure 2 of the AOMDV paper.

use crate::support::*;
use manet_core::SeqNo;

#[test]
fn numbers_compare_on_a_circle() {
    let newer = |a, b| SeqNo(a).is_newer_than(SeqNo(b));
    assert!(newer(2, 1) && newer(0, u32::MAX) && newer(i32::MAX as u32, 0));
    assert!(!newer(1, 1) && !newer(1, 2) && !newer(u32::MAX, 0) && !newer(1 << 31, 0));
}

#[test]
fn a_newer_number_replaces_all_and_an_older_is_refused() {
    for protocol in protocol_names() {
        let mut node = Probe::new(protocol);
        node.hear_filled(A, rrep(ME, D).path(1, A).seq(u32::MAX));
        node.hear_filled(B, rrep(ME, D).path(1, B).seq(u32::MAX));
        node.hear_filled(C, rrep(ME, D).path(9, X).seq(0));
        node.hear_filled(A, rrep(ME, D).path(1, A).seq(u32::MAX));
        assert_eq!((node.next_hops(D), node.seq(D)), (vec![C], 0), "{protocol}");
    }
}

#[test]
fn a_lost_route_takes_only_the_next_number() {
    let mut node = Probe::new("aomdv");
    node.learn(A, 1, A);
    node.break_link(A);
    node.learn(B, 1, B);
    assert_eq!(node.next_hops(D), []);
    node.hear(B, rrep(ME, D).path(9, X).seq(2));
    assert_eq!(node.next_hops(D), [B]);
}

#[test]
fn a_single_path_gives_way_only_to_a_shorter() {
    let mut node = Probe::new("aodv");
    let mut offer = |from, hops, lifetime_ms| {
        node.hear(from, rrep(ME, D).hops(hops).lifetime(lifetime_ms));
        let path = node.paths(D)[0];
        (node.next_hops(D), path.hops, path.expires / MS)
    };
    assert_eq!(offer(A, 3, 1000), (vec![A], 4, 1000));
    assert_eq!(offer(B, 3, 2000), (vec![A], 4, 1000));
    assert_eq!(offer(A, 4, 2000), (vec![A], 4, 1000));
    assert_eq!(offer(A, 3, 2000), (vec![A], 4, 2000));
    assert_eq!(offer(A, 3, 500), (vec![A], 4, 2000));
    assert_eq!(offer(B, 2, 500), (vec![B], 3, 2000));
}

#[test]
fn a_further_path_needs_a_new_next_hop_and_a_new_last_hop() {
    let mut node = Probe::new("aomdv");
    node.learn(A, 2, X);
    node.learn(A, 3, Y);
    node.learn(B, 3, X);
    assert_eq!((node.next_hops(D), node.paths(D)[0].hops), (vec![A], 3));
    node.learn(B, 2, Y);
    node.learn(A, 3, X);
    assert_eq!((node.next_hops(D), node.paths(D)[0].hops), (vec![A, B], 4));
}

#[test]
fn the_last_hop_is_we_or_the_extension_or_the_sender() {
    let mut node = Probe::with("aomdv", &[("MaxExtraHops", 9.0)]);
    node.learn(D, 0, Y);
    node.learn(A, 2, X);
    node.hear(B, rrep(ME, D).hops(1));
    assert_eq!(
        Vec::from_iter(node.paths(D).iter().map(|path| node_of(path.last_hop))),
        [ME, X, B]
    );
}

#[test]
fn paths_are_limited_in_length_and_number() {
    let mut node = Probe::new("aomdv");
    node.learn(A, 2, X);
    node.learn(B, 3, Y);
    node.learn(C, 4, Z);
    assert_eq!(node.next_hops(D), [A, B]);
    node.learn(C, 3, Z);
    node.learn(E, 1, E);
    assert_eq!(node.next_hops(D), [A, B, C]);
}

#[test]
fn the_advertised_count_is_the_longest_path_and_then_frozen() {
    let mut node = Probe::with("aomdv", &[("MaxExtraHops", 9.0)]);
    node.learn(A, 2, X);
    node.learn(B, 4, Y);
    assert_eq!(node.hear(S, rreq(S, D)).only().hops, 5);
    node.break_link(B);
    assert_eq!(node.hear(E, rreq(E, D)).only().hops, 5);
    node.learn(C, 5, Z);
    assert_eq!(node.next_hops(D), [A], "C may have its path from us");
    node.learn(C, 4, Z);
    assert_eq!(node.next_hops(D), [A, C]);
    node.hear(B, rrep(ME, D).path(7, Y).seq(2).lifetime(500));
    assert_eq!(node.route(D).unwrap().advertised_hops, None);
    assert_eq!(node.paths(D)[0].expires, 500 * MS);
}

#[test]
fn a_better_path_displaces_the_worst_until_the_route_is_advertised() {
    let mut node = Probe::new("mmre");
    let offer = |node: &mut Probe, from, hops, lowest_j| {
        node.hear(
            from,
            rrep(ME, D).path(hops, from + 100).metrics(&[lowest_j]),
        );
        node.next_hops(D)
    };
    offer(&mut node, 20, 3, 10.0);
    offer(&mut node, 21, 3, 10.0);
    offer(&mut node, 22, 2, 10.0);
    assert_eq!(offer(&mut node, 23, 2, 10.0), [20, 21, 22]);
    assert_eq!(offer(&mut node, 23, 2, 9.0), [20, 21, 22]);
    assert_eq!(offer(&mut node, 24, 2, 30.0), [20, 22, 24]);
    assert_eq!(offer(&mut node, 25, 2, 20.0), [22, 24, 25]);
    node.hear(S, rreq(S, D).metrics(&[1.0]));
    assert_eq!(offer(&mut node, 26, 2, 90.0), [22, 24, 25]);
}
