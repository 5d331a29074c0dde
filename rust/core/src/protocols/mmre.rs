//! MMRE: AOMDV that uses the path whose weakest relay is strongest.
//! As described in Smail et al., "Energy Conservation for Ad Hoc On-Demand Distance Vector
//! Multipath Routing Protocol".

use super::aomdv::{
    Aomdv, DISJOINT, EXPANDING_RING, MAX_EXTRA_HOPS, MAX_PATHS, RREP_WAIT, RREQ_WAIT,
};
use manet_core::protocol::*;

pub const DEFINITION: Definition = Definition {
    name: "mmre",
    type_name: "Mmre",
    parameters: &[
        DISJOINT,
        MAX_PATHS,
        MAX_EXTRA_HOPS,
        EXPANDING_RING,
        RREQ_WAIT,
        RREP_WAIT,
    ],
    build,
};

const NO_RELAY_YET: [f64; 1] = [f64::INFINITY];

fn build(values: &Values) -> Built {
    let aomdv = Aomdv::new(values);
    let rules = Rules {
        request_metrics: &["lowest_j"],
        reply_metrics: &["lowest_j"],
        ..aomdv.rules()
    };
    built(rules, Mmre(aomdv))
}

#[derive(Clone, Debug)]
struct Mmre(Aomdv);

impl Protocol for Mmre {
    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        NO_RELAY_YET.into()
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [lowest] = carried.get();
        [lowest.min(here.energy_j)].into()
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(&self.0.worth_answering(copies), |_| NO_RELAY_YET.into())
    }

    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        self.relay_request(here, carried)
    }

    fn merit(&self, _: u8, metrics: Metrics) -> f64 {
        let [lowest] = metrics.get();
        lowest
    }
}
