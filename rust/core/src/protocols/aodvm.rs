//! AODVM: node-disjoint paths, built as RREPs find their own ways back; the shortest is used.
//! As described in section 2.1.2 of the AODVME+ paper.

use super::aomdv::{RREP_WAIT, RREQ_WAIT};
use manet_core::protocol::*;

pub const MAX_PATHS: Parameter = Parameter::count(
    "MaxPaths",
    64,
    [1, 64],
    "Most paths that a source keeps to one destination.",
);

pub const DEFINITION: Definition = Definition {
    name: "aodvm",
    type_name: "Aodvm",
    parameters: &[MAX_PATHS, RREQ_WAIT, RREP_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let rules = rules(values, values.span(&RREQ_WAIT), values.span(&RREP_WAIT));
    built(rules, Aodvm)
}

pub fn rules(values: &Values, wait: Nanos, source_wait: Nanos) -> Rules {
    Rules {
        paths: Paths::PerFlow {
            max_paths: values.count(&MAX_PATHS),
        },
        answering: Answering::Destination { wait },
        source_wait,
        parts: vec![Part::backtracking()],
        ..Rules::AODV
    }
}

#[derive(Clone, Debug)]
struct Aodvm;

impl Protocol for Aodvm {
    fn keeps_copy(&mut self, _: &Here, _: &RequestCopy, _: &RequestCopy) -> bool {
        true
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(copies, |_| Metrics::default())
    }

    fn merit(&self, hops: u8, _: Metrics) -> f64 {
        -f64::from(hops)
    }
}
