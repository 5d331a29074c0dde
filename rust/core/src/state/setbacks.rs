//! How far failed discoveries had come, so that the next ones do not start afresh.

use crate::RouteKey;
use crate::time::{Nanos, SECOND};
use std::collections::BTreeMap;

/// Twice TCP's longest gap between retransmissions.
const MEMORY: Nanos = 120 * SECOND;

/// How far the search for one route has come, over all the discoveries that failed in a row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The TTL of the next ring, or none for the whole network.
    pub ring: Option<u8>,
    /// RREQs of any kind that have gone.
    pub requests: usize,
    /// Those that searched the whole network with the full timeout.
    pub full_searches: usize,
    /// The next RREQ leaves no sooner.
    pub due: Nanos,
}

#[derive(Clone, Debug, Default)]
pub struct Setbacks(BTreeMap<RouteKey, Progress>);

impl Setbacks {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn note(&mut self, key: RouteKey, progress: Progress, now: Nanos) {
        self.0.retain(|_, old| now < old.due + MEMORY);
        self.0.insert(key, progress);
    }

    pub fn take(&mut self, key: RouteKey, now: Nanos) -> Option<Progress> {
        self.0.remove(&key).filter(|old| now < old.due + MEMORY)
    }

    pub fn forget(&mut self, key: RouteKey) {
        self.0.remove(&key);
    }
}
