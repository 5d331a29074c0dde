//! ZD-AOMDV: sends at the same time over the paths with the fewest active neighbours.
//! A reconstruction from the summary in section 2 of the AOMR-LM paper.

use super::aomdv::{MAX_EXTRA_HOPS, MAX_PATHS, RREP_WAIT, RREQ_WAIT};
use manet_core::protocol::*;

const QUERY_WAIT: Parameter = Parameter::period(
    "QueryWaitTime",
    0.05,
    "How long a relay counts its active neighbours before it rebroadcasts a RREQ.",
);
const QUERY_NEIGHBOURS: Parameter = Parameter::flag(
    "QueryNeighbours",
    true,
    "Ask who has seen a RREQ; if false, count the neighbours that pass it on.",
);

pub const DEFINITION: Definition = Definition {
    name: "zd-aomdv",
    type_name: "ZdAomdv",
    parameters: &[
        MAX_PATHS,
        MAX_EXTRA_HOPS,
        QUERY_WAIT,
        QUERY_NEIGHBOURS,
        RREQ_WAIT,
        RREP_WAIT,
    ],
    build,
};

fn build(values: &Values) -> Built {
    let survey = if values.flag(&QUERY_NEIGHBOURS) {
        Part::survey
    } else {
        Part::silent_survey
    };
    let rules = Rules {
        paths: Paths::PerDestination {
            disjoint: Disjoint::Node,
            max_paths: values.count(&MAX_PATHS),
            max_extra_hops: values.byte(&MAX_EXTRA_HOPS),
        },
        answering: Answering::Destination {
            wait: values.span(&RREQ_WAIT),
        },
        source_wait: values.span(&RREP_WAIT),
        request_metrics: &["active_neighbours"],
        reply_metrics: &["active_neighbours"],
        parts: vec![survey(values.span(&QUERY_WAIT))],
        ..Rules::AODV
    };
    built(rules, ZdAomdv)
}

#[derive(Clone, Debug)]
struct ZdAomdv;

impl Protocol for ZdAomdv {
    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [0.0].into()
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [sum] = carried.get();
        [sum + here.active_neighbours as f64].into()
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(&node_disjoint(copies), |copy| copy.metrics)
    }

    /// Adds the neighbours whose queries came after our rebroadcast.
    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.relay_request(here, carried)
    }

    fn merit(&self, _: u8, metrics: Metrics) -> f64 {
        let [sum] = metrics.get();
        -sum
    }

    fn choose(&mut self, _: &Here, paths: &[Path], turn: usize, _: &mut Dice) -> usize {
        turn % paths.len()
    }
}
