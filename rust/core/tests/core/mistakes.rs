//! Ordinary mistakes in a user's protocol. None may pass in silence.

use crate::support::*;
use manet_core::protocol::{
    Answering, Definition, Dice, Disjoint, Here, Metrics, Path, Paths, Protocol, Rules, built,
};

/// A node that runs these rules, with these methods in place of the defaults.
macro_rules! node {
    ({$($rules:tt)*} $($methods:tt)*) => {{
        #[derive(Clone, Debug)]
        struct Mine;
        impl Protocol for Mine { $($methods)* }
        let definition = Definition {
            name: "mine",
            type_name: "Mine",
            parameters: &[],
            build: |_| built(Rules { $($rules)* ..Rules::AODV }, Mine),
        };
        Probe::of(&definition, &[("HelloMode", 1.0)])
    }};
}

const COST: &[&str] = &["cost"];

fn warnings(node: &mut Probe) -> Vec<String> {
    std::iter::from_fn(|| node.station.router.next_warning()).collect()
}

#[test]
#[should_panic(
    expected = "protocol mine: `answers` returned 0 metrics, but `reply_metrics` names 1"
)]
fn answers_is_forgotten() {
    node!({ request_metrics: COST, reply_metrics: COST, }).hear_filled(A, rreq(S, ME));
}

#[test]
#[should_panic(
    expected = "`start_request` returned 0 metrics, but `request_metrics` names 1: [\"cost\"]. If you have not written"
)]
fn start_request_is_forgotten() {
    node!({ request_metrics: COST, reply_metrics: COST, }).data(ME, D);
}

#[test]
#[should_panic(expected = "`relay_request` returned 2 metrics, but `request_metrics` names 0")]
fn a_relay_adds_metrics_that_the_rules_do_not_name() {
    node!({} fn relay_request(&mut self, _: &Here, _: Metrics) -> Metrics { [1.0, 2.0].into() })
        .relaying();
}

#[test]
#[should_panic(expected = "`relay_reply` returned 1 metrics, but `reply_metrics` names 0")]
fn so_does_its_reply() {
    node!({} fn relay_reply(&mut self, _: &Here, _: Metrics) -> Metrics { [1.0].into() })
        .relaying();
}

#[test]
#[should_panic(expected = "`hello` returned 0 metrics, but `hello_metrics` names 1")]
fn hello_is_forgotten() {
    node!({ hello_metrics: COST, }).run_until(SECOND);
}

#[test]
#[should_panic(expected = "`choose` returned the index 1, but the last path has the index 0")]
fn a_path_is_chosen_that_is_not_there() {
    node!({} fn choose(&mut self, _: &Here, paths: &[Path], _: usize, _: &mut Dice) -> usize {
        paths.len()
    })
    .relaying()
    .data(S, D);
}

#[test]
#[should_panic(expected = "`counters` returned the name \"Lost frames\"")]
fn a_counter_has_a_name_that_no_column_can_have() {
    let node =
        node!({} fn counters(&self) -> Vec<(&'static str, f64)> { vec![("Lost frames", 1.0)] });
    node.station.router.counters();
}

#[test]
#[should_panic(expected = "only a method about one RREQ")]
fn the_destination_is_asked_for_where_there_is_none() {
    node!({} fn on_hello(&mut self, here: &Here, _: Addr, _: Metrics) { here.destination(); })
        .hear(A, hello(A));
}

#[test]
fn what_stays_in_a_node_is_not_passed_on_by_default() {
    let mut node = node!({ request_metrics: COST, reply_metrics: COST, }
        fn request_arrives(&mut self, _: &Here, _: Metrics) -> Metrics { [3.0, 4.0].into() });
    assert_eq!(
        node.hear_filled(A, rreq(S, D).hops(1)).only().metrics,
        [3.0]
    );
    let reply = node.hear_filled(B, rreq(X, S).hops(1));
    assert_eq!(
        (reply.only().code, &reply.only().metrics),
        (RREP, &vec![3.0])
    );
}

#[test]
fn the_default_answers_give_the_paths_that_the_rules_ask_for() {
    // The copy from B shares A's first hop, and the one from E is two hops longer than A's.
    let answered = |mut node: Probe| -> Vec<Node> {
        let copies = [(A, 2, X), (B, 2, X), (C, 3, Y), (E, 4, Z)].into_iter();
        let answer = |(from, hops, first)| node.hear(from, rreq(S, ME).path(hops, first));
        copies
            .map(answer)
            .flat_map(|output| output.addressees())
            .collect()
    };
    const fn several(disjoint: Disjoint) -> Paths {
        Paths::PerDestination {
            disjoint,
            max_paths: 3,
            max_extra_hops: 1,
        }
    }
    const AT_ONCE: Answering = Answering::Destination { wait: 0 };
    assert_eq!(answered(node!({})), [A]);
    assert_eq!(
        answered(node!({ paths: several(Disjoint::Link), })),
        [A, B, C]
    );
    assert_eq!(answered(node!({ paths: several(Disjoint::Node), })), [A, C]);
    assert_eq!(
        answered(node!({ paths: Paths::PerFlow { max_paths: 1 }, answering: AT_ONCE, })),
        [A]
    );
    assert_eq!(
        answered(node!({ paths: Paths::PerFlow { max_paths: 3 }, answering: AT_ONCE, })),
        [A, C, E]
    );
}

#[test]
fn a_whole_number_that_single_precision_changes_gets_one_warning_with_its_line() {
    let mut node = node!({});
    let _: Metrics = [16_777_216.0, 0.1, 1e30, 20_000_000.5, f64::INFINITY].into();
    assert_eq!(warnings(&mut node), [""; 0]);
    for expected in [1, 0] {
        let (_, line): (Metrics, _) = ([16_777_217.0].into(), line!());
        let said = warnings(&mut node);
        assert_eq!(said.len(), expected);
        let start = format!(
            "protocol mine: {}:{line} makes a metric from a whole",
            file!()
        );
        assert!(said.iter().all(|text| text.starts_with(&start)), "{said:?}");
    }
}

#[test]
fn other_mistakes_get_a_warning() {
    let one = |mut node: Probe, expected: &str| {
        node.hear(A, rreq(S, D).hops(1));
        node.data(ME, X);
        node.run_until(SECOND);
        let said = warnings(&mut node);
        assert!(
            matches!(&said[..], [text] if text.contains(expected)),
            "{said:?}"
        );
    };
    one(
        node!({} fn request_arrives(&mut self, _: &Here, carried: Metrics) -> Metrics {
            carried.get::<1>().into()
        }),
        "reads more metrics than there are",
    );
    one(
        node!({} fn request_arrives(&mut self, _: &Here, _: Metrics) -> Metrics { [f64::NAN].into() }),
        "not a number",
    );
    one(
        node!({} fn merit(&self, _: u8, _: Metrics) -> f64 { 1.0 }),
        "`merit` has no effect",
    );
    one(
        node!({} fn merit(&self, _: u8, _: Metrics) -> f64 { f64::NAN }),
        "`merit` returns NaN",
    );
    one(
        node!({} fn relay_probability(&mut self, _: &Here) -> f64 { f64::NAN }),
        "`relay_probability` returns NaN",
    );
    one(
        node!({} fn hello(&mut self, _: &Here) -> Metrics { [1.0].into() }),
        "`hello_metrics` names none",
    );
    one(
        node!({} fn hello_list(&mut self, _: &Here) -> Vec<(Addr, Metrics)> {
            vec![(address(A), Metrics::default()); 500]
        }),
        "more than 2000 bytes",
    );
}
