//! Blackholes, the watchdog and shunning.

use crate::support::network::{Air, Fate, Network};
use crate::support::*;
use manet_core::MessageKind;
use rand::{Rng, SeedableRng};

/// Node 1 lies on the short way from 0 to 2. The long way is through 3, 4 and 5.
const RING: [(Node, Node); 6] = [(0, 1), (1, 2), (0, 3), (3, 4), (4, 5), (5, 2)];

/// Sends a packet from 0 each second, and gives their ways.
fn trails(network: &mut Network, destination: Node, packets: usize) -> Vec<Vec<Node>> {
    let first = network.journeys.len();
    for _ in 0..packets {
        network.send(0, destination);
        network.run(SECOND);
    }
    network.run(3 * SECOND);
    let journeys = network.journeys[first..].iter();
    journeys.map(|journey| journey.trail.clone()).collect()
}

fn shunned_by(network: &mut Network, node: Node) -> Vec<Node> {
    let shunned = network.station(node).router.shunned();
    shunned.map(node_of).collect()
}

#[test]
fn a_blackhole_that_leads_nowhere_draws_the_data_of_every_protocol() {
    for protocol in protocol_names().filter(|&name| name != "trust") {
        // The destination is two hops from the source and the blackhole three, so the search must
        // cover the whole network.
        let mut settings = vec![("TtlStart", 35.0)];
        settings.extend((protocol == "longlife").then_some(("Trials", 0.0)));
        let links = [(0, 1), (1, 2), (0, 3), (3, 4), (4, 5)];
        let mut network = Network::new(protocol, &settings, &links);
        network.turn_blackhole(5);
        let last = trails(&mut network, 2, 5).pop().unwrap();
        assert_eq!(last, [0, 3, 4, 5], "{protocol}");
        assert_eq!(network.count(MessageKind::Rerr), 0, "{protocol}");
    }
}

#[test]
fn a_blackhole_still_gets_its_own_data() {
    for protocol in protocol_names() {
        let mut network = Network::new(protocol, &[], &[(0, 1), (1, 2)]);
        network.turn_blackhole(2);
        assert_eq!(network.deliver(0, 2), [0, 1, 2], "{protocol}");
        let mut seqs = network.stations[0].router.routes().map(|(_, r)| r.seq.0);
        assert!(seqs.all(|seq| seq < 10), "{protocol}");
    }
}

#[test]
fn a_shunned_blackhole_is_left_out_although_its_number_was_newer() {
    let mut network = Network::new("trust", &[], &RING);
    network.turn_blackhole(1);
    // Four misses reach the tolerance.
    let expected = [vec![vec![0, 1]; 4], vec![vec![0, 3, 4, 5, 2]; 6]].concat();
    assert_eq!(trails(&mut network, 2, 10), expected);
    assert_eq!(shunned_by(&mut network, 0), [1]);
}

#[test]
fn relays_that_are_heard_and_destinations_are_not_accused() {
    let mut network = Network::new("trust", &[("Tolerance", 1.0)], &[(0, 1), (1, 2), (2, 3)]);
    assert_eq!(trails(&mut network, 3, 10), vec![vec![0, 1, 2, 3]; 10]);
    assert!((0..4).all(|node| shunned_by(&mut network, node).is_empty()));
}

#[test]
fn a_shunned_node_can_be_an_end_and_relays_again_after_its_ban() {
    let settings = [("Tolerance", 1.0), ("Ban", 20.0), ("EnableHello", 0.0)];
    let mut network = Network::new("trust", &settings, &[(0, 1), (1, 2)]);
    network.muffled.push(1);
    assert_eq!(network.deliver(0, 2), [0, 1, 2]);
    network.run(5 * SECOND);
    network.muffled.clear();
    assert_eq!(shunned_by(&mut network, 0), [1]);
    assert_eq!(network.deliver(0, 1), [0, 1]);
    assert_eq!(network.deliver(1, 0), [1, 0]);
    // The ban ends at 20.6 s, after this discovery's last RREQ.
    let banned = network.send(0, 2);
    let failed = Fate::Dropped(DropCause::DiscoveryFailed);
    assert_eq!(network.await_fate(banned), failed);
    assert_eq!(network.deliver(0, 2), [0, 1, 2]);
}

#[test]
fn a_revived_node_shuns_nobody_but_remembers_whom_it_did() {
    let settings = [("Tolerance", 1.0), ("EnableHello", 0.0)];
    let mut network = Network::new("trust", &settings, &[(0, 1), (1, 2)]);
    network.muffled.push(1);
    trails(&mut network, 2, 1);
    network.charge(0, 0.0);
    network.revive(0);
    assert_eq!(network.deliver(0, 2), [0, 1, 2]);
    assert_eq!(shunned_by(&mut network, 0), [1]);
}

/// `Network` checks for loops and for disjoint paths after every event.
#[test]
fn shunning_keeps_the_invariants_in_random_networks() {
    let (mut shuns, mut delivered) = (0, 0);
    for seed in 0..sized(20, 2000) {
        let mut random = rand_pcg::Pcg32::seed_from_u64(seed);
        let mut pair = || (random.random_range(0..10), random.random_range(0..10));
        let mut links: Vec<_> = (0..16).map(|_| pair()).collect();
        links.push((8, 9));
        let mut network = Network::new("trust", &[("Tolerance", 1.0), ("Ban", 3.0)], &links);
        network.air = Air {
            loss: 0.05,
            duplication: 0.1,
            spread: 20 * MS,
        };
        let flows = [pair(), pair(), pair()];
        for _ in 0..30 {
            network.muffled = <[Node; 2]>::from(pair()).into();
            for (source, destination) in flows.into_iter().filter(|(a, b)| a != b) {
                network.send(source, destination);
            }
            network.run(400 * MS);
        }
        network.run(100 * SECOND);
        let fates: Vec<_> = network.journeys.iter().map(|j| j.fate.unwrap()).collect();
        delivered += fates.iter().filter(|&&f| f == Fate::Delivered).count();
        shuns += (0..10).flat_map(|n| shunned_by(&mut network, n)).count();
    }
    assert!(shuns > 20 && delivered > 200, "{shuns} and {delivered}");
}
