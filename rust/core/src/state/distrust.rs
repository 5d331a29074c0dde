//! What a node holds against a neighbour that it hears, but whose link has failed.
//!
//! Such a link may be one-way or only lossy, and no single timeout suits both. So distrust lasts
//! longer with each failure, and ends early if the neighbour turns out to be the only way in.

use crate::time::Nanos;
use crate::wire::FloodId;

/// Further failures change nothing, so that a link that has mended is tried again some day.
const MOST_FAILURES: u32 = 4;

/// Its default is full trust, to which any proof that the neighbour hears us returns it.
#[derive(Clone, Debug, Default)]
pub struct Distrust {
    failures: u32,
    until: Nanos,
    /// A RREP has failed, so the neighbour's RREQs are ignored too (RFC 3561, 6.8).
    is_blacklisted: bool,
    last_ignored: Option<FloodId>,
    /// Ignored RREQs in a row that no other neighbour brought.
    missed: u32,
}

impl Distrust {
    pub fn is_on(&self, now: Nanos) -> bool {
        now < self.until
    }

    pub fn is_blacklisted(&self, now: Nanos) -> bool {
        self.is_blacklisted && self.is_on(now)
    }

    pub fn fail(&mut self, was_reply: bool, now: Nanos, timeout: Nanos) {
        // One break can lose several frames, and counts once.
        if !self.is_on(now) {
            *self = Self {
                failures: (self.failures + 1).min(MOST_FAILURES),
                ..Self::default()
            };
        }
        self.until = now + timeout * Nanos::pow(4, self.failures - 1);
        self.is_blacklisted |= was_reply;
    }

    /// Whether to ignore the neighbour's RREQ `id`. `is_known` tells which RREQs the node has.
    pub fn ignores(&mut self, id: FloodId, now: Nanos, is_known: impl Fn(FloodId) -> bool) -> bool {
        if !self.is_blacklisted(now) {
            return false;
        }
        if let Some(last) = self.last_ignored.replace(id).filter(|&last| last != id) {
            self.missed = if is_known(last) { 0 } else { self.missed + 1 };
        }
        if self.missed >= 1 << (self.failures - 1) {
            self.until = now;
        }
        self.is_on(now)
    }
}
