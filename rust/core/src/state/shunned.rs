//! The neighbours through which the protocol will not route.

use crate::Addr;
use crate::time::Nanos;
use std::collections::BTreeMap;

const MOST_NODES: usize = 16_384;

/// Each with the end of its ban. An entry outlives that, for the results.
#[derive(Clone, Debug, Default)]
pub struct Shunned(BTreeMap<Addr, Nanos>);

impl Shunned {
    pub fn contains(&self, node: Addr, now: Nanos) -> bool {
        self.0.get(&node).is_some_and(|&until| now < until)
    }

    pub fn ever(&self) -> impl Iterator<Item = Addr> {
        self.0.keys().copied()
    }

    pub fn insert(&mut self, node: Addr, until: Nanos) {
        self.0.insert(node, until);
        if self.0.len() > MOST_NODES
            && let Some((&soonest, _)) = self.0.iter().min_by_key(|(_, until)| **until)
        {
            self.0.remove(&soonest);
        }
    }

    pub fn pardon(&mut self, is_pardoned: impl Fn(Addr) -> bool) {
        for (_, until) in self.0.iter_mut().filter(|(node, _)| is_pardoned(**node)) {
            *until = 0;
        }
    }
}
