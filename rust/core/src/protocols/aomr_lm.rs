//! AOMR-LM: builds paths from nodes of like energy, and uses one of the best class.
//! Smail et al., "A multipath energy-conserving routing protocol for wireless ad hoc networks
//! lifetime improvement".

use super::aomdv::{self, MAX_PATHS};
use manet_core::protocol::*;

const ALPHA: Parameter = Parameter::real(
    "Alpha",
    0.42,
    [0.0, 1.0],
    "Energy level, as a share of the mean, below which a node's class is low.",
);
pub const RREQ_WAIT: Parameter = Parameter {
    default: 1.0,
    ..aomdv::RREQ_WAIT
};
pub const RREP_WAIT: Parameter = Parameter {
    default: 1.0,
    ..aomdv::RREP_WAIT
};

pub const DEFINITION: Definition = Definition {
    name: "aomr-lm",
    type_name: "AomrLm",
    parameters: &[ALPHA, MAX_PATHS, RREQ_WAIT, RREP_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let max_paths = values.count(&MAX_PATHS);
    let rules = Rules {
        paths: Paths::PerDestination {
            disjoint: Disjoint::Link,
            max_paths,
            max_extra_hops: u8::MAX,
        },
        answering: Answering::Destination {
            wait: values.span(&RREQ_WAIT),
        },
        request_metrics: &["sum_j", "sender_j"],
        reply_metrics: &["beta_j", "class"],
        source_wait: values.span(&RREP_WAIT),
        parts: vec![Part::steering()],
        ..Rules::AODV
    };
    built(
        rules,
        AomrLm {
            alpha: values.real(&ALPHA),
            max_paths,
        },
    )
}

const LOW: u8 = 0;
const AVERAGE: u8 = 1;
const HIGH: u8 = 2;

/// Sums travel in single precision, so a node at the mean could round to just below it.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Debug)]
struct AomrLm {
    alpha: f64,
    max_paths: usize,
}

impl AomrLm {
    fn class(&self, energy_j: f64, beta: f64) -> u8 {
        match energy_j / beta + ROUNDING {
            level if level >= 1.0 => HIGH,
            level if level >= self.alpha => AVERAGE,
            _ => LOW,
        }
    }

    fn senders_class(&self, copy: &RequestCopy, beta: f64) -> u8 {
        let [_, sender_j] = copy.metrics.get();
        self.class(sender_j, beta)
    }
}

fn is_from_source(copy: &RequestCopy) -> bool {
    copy.hops == 1
}

impl Protocol for AomrLm {
    fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
        [here.energy_j, here.energy_j].into()
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [sum] = carried.get();
        [sum + here.energy_j, here.energy_j].into()
    }

    /// Algorithm 1: the sender is nearer the source than we are, or as near with a lower address.
    fn keeps_copy(&mut self, here: &Here, first: &RequestCopy, later: &RequestCopy) -> bool {
        (later.hops - 1, later.neighbour) < (first.hops, here.address)
    }

    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let energy: f64 = copies
            .iter()
            .map(|c| c.metrics.get::<1>()[0] + here.energy_j)
            .sum();
        let nodes: f64 = copies.iter().map(|copy| f64::from(copy.hops) + 1.0).sum();
        let beta = energy / nodes;
        let ranked = best_first(copies, |copy| {
            f64::from(if is_from_source(copy) {
                HIGH
            } else {
                self.senders_class(copy, beta)
            })
        });
        answer_each(ranked.iter().take(self.max_paths), |_| {
            [beta, f64::from(HIGH)].into()
        })
    }

    /// The source if it is in reach; else our class, the lowest above, or the highest below.
    fn way_back(&mut self, here: &Here, reply: Metrics, free: &[RequestCopy]) -> Option<Addr> {
        let [beta] = reply.get();
        let ours = self.class(here.energy_j, beta);
        let nearest = free.iter().min_by_key(|copy| {
            let theirs = self.senders_class(copy, beta);
            (
                !is_from_source(copy),
                theirs < ours,
                theirs.abs_diff(ours),
                copy.hops,
            )
        });
        nearest.map(|copy| copy.neighbour)
    }

    /// A path's class is that of its weakest relay.
    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [beta, class] = carried.get();
        [beta, class.min(f64::from(self.class(here.energy_j, beta)))].into()
    }

    fn merit(&self, _: u8, metrics: Metrics) -> f64 {
        let [_, class] = metrics.get();
        class
    }
}
