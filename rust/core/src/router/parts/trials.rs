//! Cheap first searches that are soon given up.

use super::{Mechanism, Part, needs, needs_period};
use crate::Nanos;
use crate::protocol::{Protocol, Rules};

impl Part {
    /// A discovery's first `count` RREQs time out after `timeout`, and use up no retry. They are
    /// for searches that the protocol narrows by `Search::attempt`, as rings do by hops, so they
    /// do not go with `expanding_ring`.
    pub fn trials(count: usize, timeout: Nanos) -> Self {
        Self::new("trials", Trials { count, timeout })
    }
}

#[derive(Debug)]
struct Trials {
    count: usize,
    timeout: Nanos,
}

impl Mechanism for Trials {
    fn check(&self, rules: &Rules, _: &dyn Protocol) -> Result<(), String> {
        needs(!rules.expanding_ring, "expanding_ring: false")?;
        needs_period(self.timeout)
    }

    fn trial_timeout(&self, attempt: usize) -> Option<Nanos> {
        (attempt < self.count).then_some(self.timeout)
    }
}
