//! Rules that cannot work are refused by name, and the general parts do what the guide says.

use crate::support::*;
use manet_core::Router;
use manet_core::protocol::{
    Answering, Definition, Disjoint, Here, Part, Paths, Protocol, RequestCopy, Rules, built,
};
use std::cell::RefCell;

#[derive(Clone, Debug)]
struct Plain;
impl Protocol for Plain {}

#[derive(Clone, Debug)]
struct Other;
impl Protocol for Other {}

thread_local!(static RULES: RefCell<Rules> = const { RefCell::new(Rules::AODV) });

fn defined(rules: Rules) -> Definition {
    RULES.set(rules);
    Definition {
        name: "mine",
        type_name: "Mine",
        parameters: &[],
        build: |_| built(RULES.with_borrow(Rules::clone), Plain),
    }
}

fn per_flow(parts: Vec<Part>) -> Rules {
    Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination { wait: 0 },
        parts,
        ..Rules::AODV
    }
}

#[track_caller]
fn assert_refused(rules: Rules, fault: &str) {
    let error = Router::new(&defined(rules), &[], 1)
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with(&format!("protocol mine: {fault}")),
        "{error}"
    );
}

fn delay(longest: Nanos) -> Part {
    Part::delay(longest, |_: &Plain, _, copy| {
        Nanos::from(copy.hops) * 10 * MS
    })
}

fn fewest_hops() -> Part {
    Part::better_copies(|_: &Plain, copy| copy.hops.into())
}

#[test]
fn a_part_that_would_do_nothing_is_refused() {
    let per_destination = |part| Rules {
        paths: Paths::PerDestination {
            disjoint: Disjoint::Link,
            max_paths: 3,
            max_extra_hops: 1,
        },
        parts: vec![part],
        ..Rules::AODV
    };
    let cases = [
        (Part::backtracking(), "backtracking needs Paths::PerFlow"),
        (
            Part::withdrawal(SECOND, |_: &Plain, _| 0),
            "withdrawal needs Paths::PerFlow",
        ),
        (
            Part::relief(2.0, |_: &Plain, _| 0.0),
            "relief needs Paths::PerFlow",
        ),
        (Part::rediscovery(), "rediscovery needs Paths::PerFlow"),
        (Part::steering(), "steering needs Answering::Destination"),
        (fewest_hops(), "better_copies needs Answering::Destination"),
    ];
    for (part, fault) in cases {
        assert_refused(per_destination(part), &format!("Part::{fault}"));
    }
}

#[test]
fn parts_that_clash_or_lack_something_are_refused() {
    let cases = [
        (
            vec![Part::steering(), Part::steering()],
            "steering is listed twice",
        ),
        (
            vec![Part::survey(MS), delay(MS)],
            "survey and Part::delay both hold RREQs",
        ),
        (vec![Part::survey(0)], "survey needs a time"),
        (vec![delay(Nanos::MAX)], "delay needs a time"),
        (vec![Part::trials(1, 0)], "trials needs a time"),
        (
            vec![Part::withdrawal(0, |_: &Plain, _| 0)],
            "withdrawal needs a time",
        ),
        (
            vec![Part::relief(1.0, |_: &Plain, _| 0.0)],
            "relief needs a growth above 1",
        ),
        (
            vec![Part::relief(2.0, |_: &Other, _| 0.0)],
            "relief needs a function of the protocol",
        ),
        (
            vec![Part::frame_reports(|_: &mut Other, _, _| ())],
            "frame_reports needs a function of the protocol",
        ),
    ];
    for (parts, fault) in cases {
        assert_refused(per_flow(parts), &format!("Part::{fault}"));
    }
}

#[test]
fn rules_that_cannot_work_are_refused() {
    type Change = fn(&mut Rules);
    let cases: [(Change, _); 11] = [
        (|r| r.open_wait = 1, "open_wait needs"),
        (|r| r.idle_below = 1.1, "idle_below must be"),
        (
            |r| r.paths = Paths::Single,
            "Paths::Single needs Answering::AnyNode",
        ),
        (
            |r| r.answering = Answering::AnyNode,
            "Paths::PerFlow needs Answering::Destination",
        ),
        (
            |r| r.paths = Paths::PerFlow { max_paths: 0 },
            "max_paths must be",
        ),
        (
            |r| r.reply_metrics = &["x"; 13],
            "a message carries at most 12",
        ),
        (
            |r| r.source_wait = 1_000_000 * SECOND + 1,
            "a wait may be at most",
        ),
        (|r| r.patience = Some(0), "patience must be"),
        (
            |r| (r.sends_hellos, r.hello_metrics) = (false, &["x"]),
            "hello_metrics needs",
        ),
        (
            |r| (r.expanding_ring, r.parts) = (true, vec![Part::trials(1, MS)]),
            "Part::trials needs expanding_ring: false",
        ),
        (
            |r| {
                *r = Rules {
                    request_metrics: &["x"],
                    ..Rules::AODV
                }
            },
            "Answering::AnyNode needs the same",
        ),
    ];
    for (change, fault) in cases {
        let mut rules = per_flow(vec![]);
        change(&mut rules);
        assert_refused(rules, fault);
    }
    let utmost = Rules {
        reply_metrics: &["x"; 12],
        source_wait: 1_000_000 * SECOND,
        ..per_flow(vec![])
    };
    assert!(Router::new(&defined(utmost), &[], 1).is_ok());
}

fn with_parts(parts: Vec<Part>) -> Probe {
    Probe::of(&defined(per_flow(parts)), &[])
}

#[test]
fn a_delay_is_capped() {
    for (hops, sent_at) in [(1, 20 * MS), (8, 50 * MS)] {
        let mut node = with_parts(vec![delay(50 * MS)]);
        assert!(node.hear(A, rreq(S, D).path(hops, X)).is_silent());
        assert_eq!(node.run_until(SECOND).sent_at, [sent_at]);
    }
}

#[test]
fn a_better_copy_goes_on_too_and_becomes_the_way_back() {
    let mut node = with_parts(vec![fewest_hops()]);
    node.hear(A, rreq(S, D).path(5, X));
    assert!(node.hear(B, rreq(S, D).path(5, Y)).is_silent());
    let output = node.hear_bytes(C, 7, &rreq(S, D).path(3, Z).bytes());
    assert_eq!((output.only(), output.ttls[0]), (&rreq(S, D).path(4, Z), 6));
    assert!(
        node.hear_bytes(A, 1, &rreq(S, D).path(2, X).bytes())
            .is_silent()
    );
    assert_eq!(node.hear(E, rrep(S, D).path(1, E).id(1)).addressees(), [A]);
    // The path is settled.
    assert!(node.hear(B, rreq(S, D).path(1, B)).is_silent());
}

#[test]
fn a_better_copy_during_the_wait_costs_no_broadcast_and_never_lengthens_it() {
    for (comes, sent_at) in [(10 * MS, 30 * MS), (50 * MS, 60 * MS)] {
        let mut node = with_parts(vec![fewest_hops(), delay(SECOND)]);
        node.hear(A, rreq(S, D).path(5, X));
        node.run_until(comes);
        node.hear(B, rreq(S, D).path(1, B));
        let output = node.run_until(SECOND);
        assert_eq!((output.only().hops, output.sent_at[0]), (2, sent_at));
    }
}

#[test]
fn trials_time_out_early_and_use_up_no_retry() {
    let mut node = with_parts(vec![Part::trials(2, 100 * MS)]);
    node.data(ME, D);
    let sent_at = node.run_until(30 * SECOND).sent_at;
    // The third RREQ is a quick search of 720 ms.
    assert_eq!(sent_at, [100, 200, 920, 3720, 9320].map(|ms| ms * MS));
}

#[test]
fn a_copy_whose_ttl_is_used_up_is_neither_passed_on_nor_surveyed() {
    let copy = |hops| rreq(S, D).path(hops, A).bytes();
    let relay = |part| Probe::of(&defined(per_flow(vec![part, fewest_hops()])), &[]);

    let mut waiting = relay(delay(SECOND));
    waiting.hear_bytes(A, 5, &copy(3));
    waiting.hear_bytes(B, 1, &copy(1));
    assert!(waiting.run_until(SECOND).is_silent());

    let mut surveying = relay(Part::survey(10 * MS));
    assert!(surveying.clone().hear_bytes(A, 1, &copy(3)).is_silent());
    surveying.hear_bytes(A, 5, &copy(3));
    surveying.run_until(100 * MS);
    assert!(surveying.hear_bytes(B, 1, &copy(1)).is_silent());
    assert!(surveying.run_until(SECOND).is_silent());
}

/// Keeps every copy, as a way back.
#[derive(Clone, Debug)]
struct Keeper;
impl Protocol for Keeper {
    fn keeps_copy(&mut self, _: &Here, _: &RequestCopy, _: &RequestCopy) -> bool {
        true
    }
}

const KEEPER: Definition = Definition {
    name: "keeper",
    type_name: "Keeper",
    parameters: &[],
    build: |_| {
        let fewest_hops = Part::better_copies(|_: &Keeper, copy| copy.hops.into());
        built(per_flow(vec![fewest_hops, Part::backtracking()]), Keeper)
    },
};

/// The neighbours that a relay hands one RREP to, as each returns it.
fn ways_back(node: &mut Probe) -> Vec<Node> {
    let mut output = node.hear(X, rrep(S, D).id(1));
    let mut ways = Vec::new();
    while output.only().code == RREP {
        ways.push(output.addressees()[0]);
        output = node.hear(output.addressees()[0], about(RDER, S));
    }
    ways
}

#[test]
fn a_better_copy_replaces_the_first_and_its_own_senders_earlier_one() {
    let mut node = Probe::of(&KEEPER, &[]);
    for (from, hops) in [(A, 3), (B, 4), (C, 5)] {
        node.hear(from, rreq(S, D).path(hops, from));
    }
    let mut same_sender = node.clone();
    same_sender.hear(A, rreq(S, D).path(1, A));
    assert_eq!(ways_back(&mut same_sender), [A, B, C]);

    let mut struck_off = node.clone();
    node.hear(C, rreq(S, D).path(1, C));
    assert_eq!(ways_back(&mut node), [C, B]);

    let bytes = &rrep(S, D).id(1).bytes();
    struck_off.event(Event::Overheard {
        from: address(C),
        bytes,
    });
    struck_off.hear(C, rreq(S, D).path(1, C));
    assert_eq!(ways_back(&mut struck_off), [B], "C still serves a path");
}

#[test]
fn a_better_copy_never_lengthens_the_wait() {
    let slower_if_shorter = Part::delay(SECOND, |_: &Plain, _, copy| {
        60 * MS / Nanos::from(copy.hops)
    });
    let mut node = Probe::of(
        &defined(per_flow(vec![slower_if_shorter, fewest_hops()])),
        &[],
    );
    node.hear(A, rreq(S, D).path(2, A));
    node.hear(B, rreq(S, D).path(1, B));
    assert_eq!(node.run_until(SECOND).sent_at, [20 * MS]);
}

#[test]
fn a_revived_relay_offers_no_way_back_of_its_former_life() {
    let mut node = Probe::of(&KEEPER, &[]).charged(1.0);
    node.hear(A, rreq(S, D).path(1, A));
    assert_eq!(ways_back(&mut node.clone()), [A]);
    node.station.charge(0.0);
    node.event(Event::Deadline);
    node.station.revive(1.0);
    node.event(Event::AddressUp(address(ME)));
    assert!(ways_back(&mut node).is_empty());
}
