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
const FIRST_COPY_ONLY: Parameter = Parameter::flag(
    "FirstCopyOnly",
    false,
    "A relay's only way back is the sender of the first copy.",
);
const AS_PRINTED: Parameter = Parameter::flag(
    "AlgorithmAsPrinted",
    false,
    "A node adds to the sum, and keeps a later copy, only if it lowers the minimum.",
);

pub const DEFINITION: Definition = Definition {
    name: "aodvme-plus",
    type_name: "AodvmePlus",
    parameters: &[
        ALPHA,
        COUNT_ENDS,
        ANSWER_AT_ONCE,
        FIRST_COPY_ONLY,
        AS_PRINTED,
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
            first_copy_only: values.flag(&FIRST_COPY_ONLY),
            as_printed: values.flag(&AS_PRINTED),
        },
    )
}

#[derive(Clone, Debug)]
struct AodvmePlus {
    alpha: f64,
    count_ends: bool,
    first_copy_only: bool,
    as_printed: bool,
}

impl AodvmePlus {
    fn records(&self, here: &Here, path: Metrics) -> bool {
        let [lowest] = path.get();
        !self.as_printed || here.energy_j < lowest
    }

    fn with_node(&self, here: &Here, path: Metrics) -> Metrics {
        let [lowest, sum] = path.get();
        if self.records(here, path) {
            [lowest.min(here.energy_j), sum + here.energy_j].into()
        } else {
            path
        }
    }

    fn start(&self, here: &Here) -> Metrics {
        match (self.count_ends, self.as_printed) {
            (false, _) => [f64::INFINITY, 0.0],
            (true, false) => [here.energy_j; 2],
            (true, true) => [here.energy_j, 0.0],
        }
        .into()
    }
}

impl Protocol for AodvmePlus {
    fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
        self.start(here)
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.with_node(here, carried)
    }

    fn keeps_copy(&mut self, here: &Here, _: &RequestCopy, later: &RequestCopy) -> bool {
        !self.first_copy_only && self.records(here, later.metrics)
    }

    /// A RREP may return by another way than the RREQ came, so it gathers the figures anew.
    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(copies, |_| self.start(here))
    }

    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.with_node(here, carried)
    }

    fn reply_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        if self.count_ends {
            self.with_node(here, carried)
        } else {
            carried
        }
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
