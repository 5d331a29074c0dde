//! AODVME+: AODVM that ranks paths by their lowest and their mean energy.
//! Smail et al., "Energy Conservation for Ad Hoc On-Demand Distance Vector Multipath Routing
//! Protocol".

use super::aodvm::{self, MAX_PATHS};
use super::aomr_lm::{RREP_WAIT, RREQ_WAIT};
use manet_core::protocol::*;

const ALPHA: Parameter = Parameter::real(
    "Alpha",
    0.4,
    [0.0, 1.0],
    "Weight of a path's lowest energy; the rest goes to its mean energy.",
);
const COUNT_ENDS: Parameter = Parameter::flag(
    "CountEndNodes",
    true,
    "Count the source's and the destination's energy as part of a path's.",
);
const ANSWER_AT_ONCE: Parameter = Parameter::flag(
    "AnswerAtOnce",
    true,
    "The destination answers each copy as it comes, not all after RreqWaitTime.",
);

pub const DEFINITION: Definition = Definition {
    name: "aodvme-plus",
    type_name: "AodvmePlus",
    parameters: &[
        ALPHA,
        COUNT_ENDS,
        ANSWER_AT_ONCE,
        MAX_PATHS,
        RREQ_WAIT,
        RREP_WAIT,
    ],
    build,
};

fn build(values: &Values) -> Built {
    let wait = if values.flag(&ANSWER_AT_ONCE) {
        0
    } else {
        values.span(&RREQ_WAIT)
    };
    let rules = Rules {
        request_metrics: &["lowest_j", "sum_j"],
        reply_metrics: &["lowest_j", "sum_j"],
        ..aodvm::rules(values, wait, values.span(&RREP_WAIT))
    };
    built(
        rules,
        AodvmePlus {
            alpha: values.real(&ALPHA),
            count_ends: values.flag(&COUNT_ENDS),
        },
    )
}

const NO_NODE_YET: [f64; 2] = [f64::INFINITY, 0.0];

#[derive(Clone, Debug)]
struct AodvmePlus {
    alpha: f64,
    count_ends: bool,
}

fn with_node(here: &Here, path: Metrics) -> Metrics {
    let [lowest, sum] = path.get();
    [lowest.min(here.energy_j), sum + here.energy_j].into()
}

impl AodvmePlus {
    fn with_end(&self, here: &Here, path: Metrics) -> Metrics {
        if self.count_ends {
            with_node(here, path)
        } else {
            path
        }
    }
}

impl Protocol for AodvmePlus {
    fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
        self.with_end(here, NO_NODE_YET.into())
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        with_node(here, carried)
    }

    fn keeps_copy(&mut self, _: &Here, _: &RequestCopy, _: &RequestCopy) -> bool {
        true
    }

    /// A RREP may return by another way than the RREQ came, so it gathers the figures anew.
    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(copies, |_| self.with_end(here, NO_NODE_YET.into()))
    }

    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        with_node(here, carried)
    }

    fn reply_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.with_end(here, carried)
    }

    fn merit(&self, hops: u8, metrics: Metrics) -> f64 {
        let [lowest, sum] = metrics.get();
        let nodes = f64::from(hops) + if self.count_ends { 1.0 } else { -1.0 };
        if nodes == 0.0 {
            // A direct link drains no relay.
            return f64::INFINITY;
        }
        self.alpha * lowest + (1.0 - self.alpha) * (sum / nodes)
    }
}
