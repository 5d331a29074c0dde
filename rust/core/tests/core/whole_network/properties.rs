//! Random networks and histories. `Network` checks the invariants; this adds what holds in the end.

use crate::support::network::{Air, Fate, Network};
use crate::support::*;
use manet_core::Kind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestError, TestRunner};
use std::cell::Cell;

const MOST_NODES: Node = 10;

#[derive(Clone, Copy, Debug)]
enum Step {
    Send {
        flow: usize,
        packets: u8,
    },
    ToggleLink(Node, Node),
    /// Zero kills.
    Charge(Node, u8),
    /// The node dies, and is back at once.
    Restart(Node),
    Queue(Node, u8),
}

#[derive(Clone, Debug)]
struct Case {
    nodes: Node,
    /// Node numbers here and in the steps count modulo `nodes`.
    links: Vec<(Node, Node)>,
    flows: Vec<(Node, Node)>,
    /// One bit for each flag or choice.
    switches: u16,
    counters: Vec<u32>,
    /// Each with the milliseconds that follow it.
    steps: Vec<(Step, u64)>,
}

fn cases(still: bool) -> BoxedStrategy<Case> {
    let pair = || (0..MOST_NODES, 0..MOST_NODES);
    let step =
        (0..if still { 5u8 } else { 12 }, pair(), 0..100u8).prop_map(|(kind, (a, b), amount)| {
            match kind {
                0..5 => Step::Send {
                    flow: a.into(),
                    packets: 1 + amount % 3,
                },
                5..9 => Step::ToggleLink(a, b),
                9 => Step::Restart(a),
                10 => Step::Queue(a, amount),
                _ => Step::Charge(a, amount.saturating_sub(25)),
            }
        });
    let gap = prop::sample::select(&[0, 2, 10, 40, 150, 600, 1100, 2900, 7000, 58_000][..]);
    let counter =
        prop::sample::select(&[0, u32::MAX - 3, u32::MAX - 1, u32::MAX, i32::MAX as u32 - 1][..]);
    let graph = (3..=MOST_NODES, vec(pair(), 2..26), vec(pair(), 1..5));
    (
        graph,
        any::<u16>(),
        vec(counter, usize::from(MOST_NODES)),
        vec((step, gap), 1..sized(12, 40)),
    )
        .prop_map(|((nodes, links, flows), switches, counters, steps)| Case {
            nodes,
            links,
            flows,
            switches,
            counters,
            steps,
        })
        .boxed()
}

impl Case {
    fn settings(&self, protocol: &str) -> Vec<(&'static str, f64)> {
        let own = definition(protocol).parameters.iter();
        let own = own
            .filter(|p| matches!(p.kind, Kind::Flag | Kind::Choice(_)))
            .map(|p| p.name);
        let shared = [
            "EnableHello",
            "DestinationOnly",
            "GratuitousReply",
            "AcknowledgeReplies",
            "DeliverDirectly",
        ];
        let names = shared.into_iter().chain(own).enumerate();
        let mut settings: Vec<_> = names
            .map(|(bit, name)| (name, f64::from(self.switches.rotate_right(bit as u32) & 1)))
            .collect();
        // HELLOs from all nodes make most of a run's events, so few cases get them.
        settings.push(("HelloMode", f64::from(u8::from(self.hellos_for_ever()))));
        if needs_hellos(definition(protocol)) && !self.hellos_for_ever() {
            settings.push(("HelloInterval", 10.0));
        }
        settings
    }

    fn hellos_for_ever(&self) -> bool {
        sized(false, self.switches >> 12 == 15)
    }

    fn flow(&self, index: usize) -> (Node, Node) {
        let (source, offset) = self.flows[index % self.flows.len()];
        (
            source % self.nodes,
            (source + 1 + offset % (self.nodes - 1)) % self.nodes,
        )
    }

    fn play(&self, protocol: &str, air: Air) -> Network {
        let nodes = self.nodes;
        let mut links: Vec<_> = self
            .links
            .iter()
            .map(|(a, b)| (a % nodes, b % nodes))
            .collect();
        links.push((nodes - 2, nodes - 1));
        let mut network = Network::new(protocol, &self.settings(protocol), &links);
        network.air = air;
        for (node, station) in network.stations.iter_mut().enumerate() {
            station.router.start_counters_at(self.counters[node]);
            station.charge(55.0 + (node * 17 % 45) as f64);
            station.state.position[0] = node as f64 * 20.0;
            station.state.velocity[1] = (node % 3) as f64;
        }
        for &(step, gap) in &self.steps {
            match step {
                Step::Send { flow, packets } => {
                    let (source, destination) = self.flow(flow);
                    for _ in 0..packets {
                        network.send(source, destination);
                    }
                }
                Step::ToggleLink(a, b) => {
                    let (a, b) = (a % nodes, b % nodes);
                    network.set_link(a, b, !network.is_linked(a, b));
                }
                Step::Charge(node, joules) => network.charge(node % nodes, joules.into()),
                Step::Restart(node) => {
                    network.charge(node % nodes, 0.0);
                    network.revive(node % nodes);
                }
                Step::Queue(node, frames) => {
                    network.station(node % nodes).radio.queue_length = frames.into();
                }
            }
            network.run(gap * MS);
        }
        network
    }

    /// Left alone, a network settles every packet and discovery, and keeps nothing that could grow.
    fn check_end(&self, network: &mut Network) {
        network.run(200 * SECOND);
        assert!(
            network
                .journeys
                .iter()
                .all(|journey| journey.fate.is_some()),
            "a packet was neither delivered nor dropped"
        );
        for station in &network.stations {
            station.check_reported_paths();
            assert!(
                station.held.is_empty() && station.searches.is_empty(),
                "a node still searches 200 s after the last packet"
            );
            if !station.dead && !self.hellos_for_ever() && !station.router.rules().hellos_from_all {
                assert!(
                    station.router.is_at_rest(),
                    "a node still has a timer 200 s after the last packet"
                );
                let neighbours = usize::from(self.nodes - 1);
                assert!(
                    station.router.state_size() <= station.router.routes().count() + neighbours,
                    "a node remembers more than its routes and neighbours 200 s after the last packet"
                );
            }
        }
    }
}

/// Runs `test` for each protocol, and shrinks a failing case.
fn for_all<T: std::fmt::Debug>(
    count: u32,
    strategy: BoxedStrategy<T>,
    test: &dyn Fn(&str, &T) -> Network,
) {
    let (events, packets) = (Cell::new(0), Cell::new(0));
    let mut faults = Vec::new();
    for (seed, protocol) in protocol_names().enumerate() {
        let config = ProptestConfig {
            cases: count,
            rng_seed: RngSeed::Fixed(seed as u64),
            failure_persistence: None,
            max_shrink_iters: sized(0, 4000),
            ..ProptestConfig::default()
        };
        let result = TestRunner::new(config).run(&strategy, |case| {
            let network = test(protocol, &case);
            events.set(events.get() + network.events);
            packets.set(packets.get() + network.journeys.len());
            Ok(())
        });
        match result {
            Ok(()) => {}
            Err(TestError::Fail(fault, case)) => {
                eprintln!("The case that {protocol} fails is {case:?}");
                faults.push(format!("FAULT in {protocol}: {fault}."));
            }
            Err(other) => panic!("{other}"),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    report(&format!(
        "{count} networks a protocol, {} events, {} packets",
        events.get(),
        packets.get()
    ));
}

#[test]
fn invariants_hold_in_a_hostile_network_and_it_heals() {
    let air = (
        0..4u8,
        0..3u8,
        prop::sample::select(&[0, 5 * MS, 60 * MS, 400 * MS][..]),
    );
    let air = air.prop_map(|(loss, duplication, spread)| Air {
        loss: f64::from(loss) * 0.07,
        duplication: f64::from(duplication) * 0.15,
        spread,
    });
    for_all(sized(3, 5000), (cases(false), air).boxed(), &|protocol,
                                                           (
        case,
        air,
    )| {
        let mut network = case.play(protocol, *air);
        network.air = Air::CLEAR;
        for node in 0..case.nodes {
            network.charge(node, 100.0);
        }
        // Each stale path may cost a packet, and a blacklisting may cost a discovery.
        let (source, destination) = case.flow(0);
        if network.is_connected(source, destination) {
            let healed = (0..10).any(|_| {
                let handle = network.send(source, destination);
                network.await_fate(handle) == Fate::Delivered
            });
            assert!(
                healed,
                "links join nodes {source} and {destination}, but ten packets in a row were lost"
            );
        }
        case.check_end(&mut network);
        network
    });
}

#[test]
fn a_still_network_delivers_all_that_it_can() {
    for_all(
        sized(3, 2000),
        (cases(true), 0..5 * MS).boxed(),
        &|protocol, &(ref case, spread)| {
            let mut network = case.play(
                protocol,
                Air {
                    spread,
                    ..Air::CLEAR
                },
            );
            case.check_end(&mut network);
            for journey in &network.journeys {
                let (source, destination) = journey.ends();
                let expected = network.is_connected(source, destination);
                assert!(
                    (journey.fate == Some(Fate::Delivered)) == expected,
                    "a packet from node {source} to node {destination} ended as {:?} after the nodes \
                     {:?}, in a still network that {} them",
                    journey.fate.unwrap(),
                    journey.trail,
                    if expected { "joins" } else { "does not join" }
                );
            }
            network
        },
    );
}

#[test]
fn the_same_run_gives_the_same_result() {
    // Three equal ways from 0 to 4, so that there are ties to break.
    let links = [(0, 1), (0, 2), (0, 3), (1, 4), (2, 4), (3, 4), (4, 5)];
    let play = |protocol| {
        let mut network = Network::new(protocol, &[("HelloMode", 1.0)], &links);
        for round in 0..40 {
            network.send(0, 4);
            network.send(5, 0);
            network.set_link(1 + round % 3, 4, round % 7 != 6);
            network.run(250 * MS);
        }
        let trails = network.journeys.into_iter().map(|journey| journey.trail);
        (network.sent, trails.collect::<Vec<_>>())
    };
    for protocol in protocol_names() {
        let first = play(protocol);
        assert!(
            (0..sized(1, 20)).all(|_| play(protocol) == first),
            "FAULT in {protocol}: the same run gave two results. The likely cause is the order \
             of a HashMap or HashSet, so use a BTreeMap or BTreeSet. For a random number, use \
             `here.draw()`."
        );
    }
}
