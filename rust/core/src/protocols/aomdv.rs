//! AOMDV: Marina and Das, "On-demand Multipath Distance Vector Routing in Ad Hoc Networks".
//! Its update rule is `Route::judge`, which the protocols built on it share.

use manet_core::protocol::*;

pub const DISJOINT: Parameter = Parameter::choice(
    "Disjoint",
    &["link", "node"],
    "Whether a node's paths share no link or no node.",
);
pub const MAX_PATHS: Parameter = Parameter::count(
    "MaxPaths",
    3,
    [1, 64],
    "Most paths kept to one destination.",
);
pub const MAX_EXTRA_HOPS: Parameter = Parameter::count(
    "MaxExtraHops",
    1,
    [0, 255],
    "Most hops by which a new path may exceed the shortest.",
);
/// Off by default: the first ring to reach the destination leaves out all longer spares.
pub const EXPANDING_RING: Parameter = Parameter {
    default: 0.0,
    ..super::aodv::EXPANDING_RING
};
/// The baselines have AOMR-LM's two waits too, so that a comparison can give them to all.
pub const RREQ_WAIT: Parameter = Parameter {
    default: 0.0,
    min: 0.0,
    ..Parameter::RREQ_WAIT
};
pub const RREP_WAIT: Parameter = Parameter::wait(
    "RrepWaitTime",
    0.0,
    "How long the source waits after the first RREP.",
);
const PATH_USE: Parameter = Parameter::choice(
    "PathUse",
    &["failover", "round-robin"],
    "Use the oldest path until it fails, or all in turn.",
);

pub const DEFINITION: Definition = Definition {
    name: "aomdv",
    type_name: "Aomdv",
    parameters: &[
        DISJOINT,
        MAX_PATHS,
        MAX_EXTRA_HOPS,
        EXPANDING_RING,
        PATH_USE,
        RREQ_WAIT,
        RREP_WAIT,
    ],
    build,
};

fn build(values: &Values) -> Built {
    let aomdv = Aomdv::new(values);
    built(aomdv.rules(), aomdv)
}

#[derive(Clone, Debug)]
pub struct Aomdv {
    disjoint: Disjoint,
    max_paths: usize,
    max_extra_hops: u8,
    expanding_ring: bool,
    round_robin: bool,
    request_wait: Nanos,
    reply_wait: Nanos,
}

impl Aomdv {
    pub fn new(values: &Values) -> Self {
        Self {
            disjoint: values.choice(&DISJOINT, &[Disjoint::Link, Disjoint::Node]),
            max_paths: values.count(&MAX_PATHS),
            max_extra_hops: values.byte(&MAX_EXTRA_HOPS),
            expanding_ring: values.flag(&EXPANDING_RING),
            round_robin: values.choice(&PATH_USE, &[false, true]),
            request_wait: values.span(&RREQ_WAIT),
            reply_wait: values.span(&RREP_WAIT),
        }
    }

    pub fn rules(&self) -> Rules {
        let Self {
            disjoint,
            max_paths,
            max_extra_hops,
            ..
        } = *self;
        Rules {
            paths: Paths::PerDestination {
                disjoint,
                max_paths,
                max_extra_hops,
            },
            expanding_ring: self.expanding_ring,
            open_wait: self.request_wait,
            source_wait: self.reply_wait,
            ..Rules::AODV
        }
    }

    pub fn worth_answering(&self, copies: &[RequestCopy]) -> Vec<RequestCopy> {
        self.rules().paths.worth_answering(copies)
    }
}

impl Protocol for Aomdv {
    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(&self.worth_answering(copies), |_| Metrics::default())
    }

    fn choose(&mut self, _: &Here, paths: &[Path], turn: usize, _: &mut Dice) -> usize {
        if self.round_robin {
            turn % paths.len()
        } else {
            0
        }
    }
}
