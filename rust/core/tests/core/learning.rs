//! What a protocol needs to measure links and to learn, and the two examples that use it.

use crate::support::*;
use approx::assert_relative_eq;
use manet_core::Router;
use manet_core::protocol::{
    Answer, Definition, Dice, Here, Metrics, Path, Protocol, Relaying, RequestCopy, Rules, Search,
    answer_each, built,
};

/// Counts each call under the method's name, as 10000 × sender + 100 × source + destination.
#[derive(Clone, Debug, Default)]
struct Diarist {
    calls: Vec<(&'static str, f64)>,
    heard: Vec<(Addr, Metrics)>,
}

const DIARIST: Definition = Definition {
    name: "diarist",
    type_name: "Diarist",
    parameters: &[],
    build: |_| built(Rules::AODV, Diarist::default()),
};

impl Diarist {
    fn note<T>(&mut self, method: &'static str, here: &Here, result: T) -> T {
        let number = |address| f64::from(node_of(address));
        let ends = 100.0 * number(here.source()) + number(here.destination());
        let sender = here.sender().map_or(0.0, number);
        self.calls.push((method, 10_000.0 * sender + ends));
        result
    }
}

impl Protocol for Diarist {
    fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
        self.calls.push(("draw", here.draw()));
        self.note("start_request", here, Metrics::default())
    }

    fn relay_probability(&mut self, here: &Here) -> f64 {
        self.note("relay_probability", here, 1.0)
    }

    fn passes_on(&mut self, here: &Here, _: &Relaying) -> bool {
        self.note("passes_on", here, true)
    }

    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        self.note("answers", here, answer_each(copies, |_| Metrics::default()))
    }

    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.note("relay_reply", here, carried)
    }

    fn reply_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.note("reply_arrives", here, carried)
    }

    fn choose(&mut self, here: &Here, _: &[Path], _: usize, _: &mut Dice) -> usize {
        self.note("choose", here, 0)
    }

    /// Repeats the list that it heard last.
    fn hello_list(&mut self, _: &Here) -> Vec<(Addr, Metrics)> {
        self.heard.clone()
    }

    fn on_hello_list(&mut self, _: &Here, _: Addr, list: &[(Addr, Metrics)]) {
        self.heard = list.to_vec();
    }

    fn counters(&self) -> Vec<(&'static str, f64)> {
        self.calls.clone()
    }
}

fn counter(node: &Probe, name: &str) -> f64 {
    node.station.router.counters()[name]
}

#[test]
fn a_method_knows_the_sender_and_the_ends() {
    let mut node = Probe::of(&DIARIST, &[]).relaying();
    node.data(X, D);
    node.hear(C, rreq(Y, ME));
    node.data(ME, Z);
    let expected = [
        ("relay_probability", 10_01_99),
        ("passes_on", 10_01_99),
        ("relay_reply", 11_01_99),
        ("choose", 70_99),
        ("answers", 12_71_50),
        ("start_request", 50_72),
    ];
    for (method, code) in expected {
        assert_eq!(counter(&node, method), f64::from(code), "{method}");
    }
    node.hear(E, rrep(ME, Z));
    assert_eq!(counter(&node, "reply_arrives"), 135_072.0);
}

#[test]
fn draws_follow_the_seed_and_leave_the_jitter_alone() {
    let run = |definition, seed| {
        let mut router = Router::new(definition, &[], seed).unwrap();
        let packet = Probe::new("aodv").packet(ME, D);
        for event in [Event::AddressUp(address(ME)), Event::Data(packet)] {
            router.handle(0, &Default::default(), event);
        }
        (router.counters().remove("draw"), router.next_deadline())
    };
    assert_eq!(run(&DIARIST, 1), run(&DIARIST, 1));
    assert_ne!(run(&DIARIST, 1).0, run(&DIARIST, 2).0);
    assert_eq!(run(&DIARIST, 1).1, run(definition("aodv"), 1).1);
}

#[test]
fn a_list_crosses_the_air_whole() {
    // 80 entries of 8 bytes need three extensions, and each change of length one more.
    let mut list: Vec<(Node, &[f32])> = (200..280).map(|node| (node, &[0.5][..])).collect();
    list.extend([(X, &[][..]), (Y, &[1.0; 12][..])]);
    let mut node = Probe::of(&DIARIST, &[("HelloMode", 1.0)]);
    let told = hello(A).list(&list);
    node.hear(A, told.clone());
    assert_eq!(node.run_until(SECOND).only().list, told.list);
}

#[test]
fn counters_outlive_a_death() {
    let mut node = Probe::of(&DIARIST, &[]);
    node.data(ME, D);
    node.station.charge(0.0);
    node.event(Event::Deadline);
    node.station.revive(1.0);
    node.event(Event::AddressUp(address(ME)));
    node.data(ME, D);
    assert_eq!(counter(&node, "start_request"), 2.0 * 5099.0);
}

#[test]
fn a_protocol_has_counters_and_gets_frame_reports_only_if_it_asks() {
    for (protocol, asks) in [("aodv", false), ("longlife", false), ("q-routing", true)] {
        let router = Router::new(definition(protocol), &[], 1).unwrap();
        assert_eq!(router.watches_frames(), asks);
    }
    assert!(Probe::new("aodv").station.router.counters().is_empty());
}

#[test]
fn hellos_that_a_protocol_needs_cannot_be_turned_off_in_silence() {
    let settings = [("HelloMode", 2.0), ("EnableHello", 0.0)];
    let mut router = Router::new(definition("etx"), &settings, 1).unwrap();
    assert_eq!(router.unused_settings(), ["HelloMode", "EnableHello"]);
    router.handle(0, &Default::default(), Event::AddressUp(address(ME)));
    assert!(router.next_deadline().unwrap() < SECOND);
    let router = Router::new(definition("etx"), &[("HelloMode", 1.0)], 1).unwrap();
    assert_eq!(router.unused_settings(), [""; 0]);
}

#[test]
fn etx_is_one_over_the_product_of_both_deliveries() {
    let mut node = Probe::with("etx", &[("HelloMode", 1.0)]);
    // We hear 5 of A's 10 HELLOs, and A hears 80% of ours.
    for second in [1, 3, 5, 7, 9] {
        node.run_until(second * SECOND);
        node.hear(A, hello(A).list(&[(X, &[0.1]), (ME, &[0.8])]));
    }
    let told = node.run_until(10 * SECOND).only().list.clone();
    assert_eq!(told, [(A, vec![0.5])]);
    node.hear(A, rreq(S, D).path(1, A).metrics(&[1.0]));
    let relayed = node.run_until(10 * SECOND + 50 * MS);
    assert_relative_eq!(relayed.only().metrics[0], 1.0 + 1.0 / (0.5 * 0.8));
}

#[test]
fn q_routing_weighs_its_own_frames_and_its_neighbours_estimates() {
    let settings = [("HelloMode", 1.0), ("Exploration", 0.0)];
    let mut node = Probe::with("q-routing", &settings);
    node.learn(A, 1, A);
    node.learn(B, 1, B);
    // The destination is in reach, and yet the protocol chooses.
    node.hear(D, hello(D));
    let frame = |node: &mut Probe, to, is_acknowledged, took| {
        let neighbour = address(to);
        node.event(Event::FrameEnded {
            neighbour,
            is_acknowledged,
            took,
        });
    };
    frame(&mut node, A, true, 10 * MS);
    frame(&mut node, B, true, 20 * MS);
    assert_eq!(node.next_hop(ME, D), Some(A));
    // Half of each figure is learnt: 5 + 20 ms through A, and 10 ms through B.
    node.hear(A, hello(A).list(&[(D, &[0.04])]));
    assert_eq!(node.next_hop(ME, D), Some(B));
    frame(&mut node, B, false, 20 * MS);
    assert_eq!(node.next_hop(ME, D), Some(A));
    node.run_until(SECOND);
    assert_eq!(node.run_until(2 * SECOND).only().list, [(D, vec![0.025])]);
    assert_eq!(counter(&node, "lost_frames"), 1.0);
}
