//! Marina and Das.

use crate::support::network::Network;
use crate::support::*;

const NODE_DISJOINT: Settings = &[("Disjoint", 1.0)];

/// Has ways back through A (3 hops) and B (2 hops).
fn relay(settings: Settings) -> Probe {
    let mut node = Probe::with("aomdv", settings);
    assert_eq!(
        node.hear(A, rreq(S, D).path(2, X)).sent,
        [(ALL, rreq(S, D).path(3, X))]
    );
    assert!(node.hear(B, rreq(S, D).path(1, B)).is_silent());
    assert_eq!(node.next_hops(S), [A, B]);
    node
}

fn reply(hops: u8, last_hop: Node) -> Message {
    rrep(S, D).id(1).path(hops, last_hop)
}

#[test]
fn each_reply_takes_a_way_back_of_its_own() {
    let mut node = relay(&[]);
    assert_eq!(node.hear(C, reply(2, Y)).sent, [(B, reply(3, Y))]);
    assert!(node.hear(C, reply(2, Y)).is_silent());
    assert_eq!(node.hear(E, reply(1, E)).sent, [(A, reply(3, E))]);
    assert!(node.hear(20, reply(1, 20)).is_silent());
}

#[test]
fn a_copy_that_the_table_refused_is_no_way_back() {
    let mut node = Probe::new("aomdv");
    node.hear(A, rreq(S, D).path(2, X));
    node.hear(B, rreq(S, D).path(2, X));
    assert_eq!(node.hear(C, reply(1, C)).addressees(), [A]);
    assert!(node.hear(E, reply(1, E)).is_silent());
}

#[test]
fn a_reply_goes_neither_to_a_sender_of_one_nor_along_its_own_path() {
    let mut node = relay(&[]);
    assert_eq!(node.hear(B, reply(1, B)).addressees(), [A]);
    assert!(node.hear(C, reply(1, C)).is_silent());

    let mut node = relay(&[]);
    node.hear(B, rrep(ME, D).path(1, B));
    assert_eq!(node.hear(C, reply(5, Y)).sent, [(A, reply(2, B))]);
}

#[test]
fn the_path_that_came_goes_on_though_a_better_is_held() {
    let mut node = relay(&[]);
    node.learn(C, 1, C);
    assert_eq!(node.hear(E, reply(2, Y)).sent, [(B, reply(3, Y))]);
    assert!(node.hear(E, reply(2, Y)).is_silent());
}

#[test]
fn a_refused_path_is_replaced_by_the_best_held() {
    let mut node = relay(&[]);
    node.learn(E, 2, Y);
    node.learn(C, 1, C);
    assert_eq!(node.hear(E, reply(2, Z)).sent, [(B, reply(3, C))]);
}

#[test]
fn a_node_disjoint_relay_offers_and_uses_only_its_first_path() {
    let mut node = relay(&[("Disjoint", 1.0), ("PathUse", 1.0)]);
    node.learn(C, 2, Y);
    assert_eq!(node.hear(E, reply(1, E)).sent, [(B, reply(3, Y))]);
    assert!(node.hear(20, reply(1, 20)).is_silent());
    assert_eq!(
        [S, S, ME, ME].map(|source| node.next_hop(source, D).unwrap()),
        [C, C, 20, C]
    );
}

#[test]
fn a_relay_answers_each_copy_with_another_path() {
    let mut node = Probe::new("aomdv");
    node.learn(C, 2, Y);
    node.learn(E, 1, E);
    assert_eq!(node.hear(A, rreq(S, D).path(1, A)).sent, [(A, reply(3, E))]);
    assert_eq!(node.hear(B, rreq(S, D).path(1, B)).sent, [(B, reply(3, Y))]);
    assert!(node.hear(20, rreq(S, D).path(1, 20)).is_silent());
}

#[test]
fn a_gratuitous_reply_follows_the_first_path() {
    assert_eq!(
        relay(&[]).hear(C, rrep(S, D).path(1, C)).sent,
        [(A, rrep(S, D).path(2, C))]
    );
}

#[test]
fn the_destination_answers_short_copies_and_with_node_each_first_hop_once() {
    for (settings, expected) in [(&[][..], [1, 1, 0, 1, 0]), (NODE_DISJOINT, [1, 0, 0, 1, 0])] {
        let mut node = Probe::with("aomdv", settings);
        let copies = [(A, 3, X), (B, 3, X), (C, 5, Y), (E, 4, Z), (A, 2, Y)];
        assert_eq!(
            copies.map(|(from, hops, first)| node
                .hear(from, rreq(S, ME).path(hops, first))
                .sent
                .len()),
            expected
        );
    }
}

#[test]
fn data_takes_the_oldest_path_or_all_in_turn() {
    for (path_use, expected) in [(0.0, [A, A, A, A]), (1.0, [A, B, C, A])] {
        let mut node = Probe::with("aomdv", &[("PathUse", path_use)]);
        node.learn(A, 2, X);
        node.learn(B, 1, B);
        node.learn(C, 1, C);
        assert_eq!(
            [ME, S, ME, S].map(|source| node.next_hop(source, D).unwrap()),
            expected
        );
    }
}

#[test]
fn two_diamonds_in_a_row_give_two_link_disjoint_paths_and_one_node_disjoint() {
    let links = [
        (0, 1),
        (0, 2),
        (1, 3),
        (2, 3),
        (3, 4),
        (3, 5),
        (4, 6),
        (5, 6),
    ];
    for (disjoint, paths) in [(0.0, 2), (1.0, 1)] {
        let mut network = Network::new(
            "aomdv",
            &[("Disjoint", disjoint), ("MaxJitter", 0.0)],
            &links,
        );
        network.deliver(0, 6);
        assert_eq!(
            network
                .station(0)
                .router
                .routes()
                .next()
                .unwrap()
                .1
                .paths
                .len(),
            paths
        );
    }
}

/// Every way from `from` to `to` that the nodes' tables allow, in the order of the nodes' numbers.
fn ways(network: &mut Network, from: Node, to: Node) -> Vec<Vec<Node>> {
    if from == to {
        return vec![vec![to]];
    }
    let routes = network.station(from).router.routes();
    let mut next_hops: Vec<Node> = routes
        .filter(|(key, _)| key.destination == address(to))
        .flat_map(|(_, route)| route.paths.iter().map(|path| node_of(path.next_hop)))
        .collect();
    next_hops.sort_unstable();
    let onward = next_hops
        .into_iter()
        .flat_map(|next_hop| ways(network, next_hop, to));
    onward.map(|rest| [vec![from], rest].concat()).collect()
}

/// The worked example in section 2.2 of our source for AOMDV (number 2 in the bibliography of
/// docs/protocols.md). Its figure is missing in our copy, so the links are those of the four paths
/// that the text names. The paths of one node are disjoint, but A and E both use the link C-D.
#[test]
fn the_papers_example_gives_two_sources_two_paths_each_and_one_shared_link() {
    let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5];
    let links = [(a, b), (b, d), (a, c), (c, d), (e, c), (e, f), (f, d)];
    for sources in [[a, e], [e, a]] {
        let mut network = Network::new("aomdv", &[("MaxJitter", 0.0)], &links);
        for source in sources {
            network.deliver(source, d);
        }
        assert_eq!(ways(&mut network, a, d), [[a, b, d], [a, c, d]]);
        assert_eq!(ways(&mut network, e, d), [[e, c, d], [e, f, d]]);
    }
}
