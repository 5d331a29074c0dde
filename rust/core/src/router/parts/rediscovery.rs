//! Searching again as soon as one path breaks.

use super::{Mechanism, Part, needs_per_flow};
use crate::protocol::{Protocol, Rules};
use crate::router::Router;
use crate::{Addr, RouteKey};

impl Part {
    /// The source of an active flow starts a discovery when any of its paths breaks, and sends on
    /// over the others meanwhile. Needs `Paths::PerFlow`.
    pub fn rediscovery() -> Self {
        Self::new("rediscovery", Rediscovery)
    }
}

#[derive(Debug)]
struct Rediscovery;

impl Mechanism for Rediscovery {
    fn check(&self, rules: &Rules, _: &dyn Protocol) -> Result<(), String> {
        needs_per_flow(rules)
    }

    fn on_flow_broken(&self, router: &mut Router, key: RouteKey, source: Addr) {
        router.start_discovery(key, source);
    }
}
