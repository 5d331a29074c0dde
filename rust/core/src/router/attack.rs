//! Attackers: being a blackhole, and shunning a node that seems to attack.

use super::{Router, note};
use crate::time::{LONGEST_SPAN, Nanos};
use crate::wire::{Cause, Request};
use crate::{Addr, RouteKey, SeqNo};

/// Further ahead than a destination counts in a run, and far from half the circle.
const FORGED_LEAD: u32 = 1 << 16;

/// A sequence number that beats the true destination's.
pub(super) fn forged_seq(request: &Request) -> SeqNo {
    let known = request.destination_seq.unwrap_or_default();
    SeqNo(known.0.wrapping_add(FORGED_LEAD))
}

impl Router {
    /// From now on the node answers every RREQ at once, as though it were the destination, and
    /// drops others' data without a RERR.
    #[doc(hidden)]
    pub fn turn_blackhole(&mut self) {
        self.is_blackhole = true;
    }

    /// Every node that this one has shunned at some time.
    #[doc(hidden)]
    pub fn shunned(&self) -> impl Iterator<Item = Addr> {
        self.shunned.ever()
    }

    pub(super) fn impersonates(&self, destination: Addr) -> bool {
        self.is_blackhole && !self.is_own(destination)
    }

    /// Whether to refuse a way to `end` that starts with `neighbour`.
    pub(super) fn shuns(&self, neighbour: Addr, end: Addr) -> bool {
        neighbour != end && self.shunned.contains(neighbour, self.now)
    }

    pub(super) fn shun(&mut self, node: Addr, span: Nanos) {
        if span == 0 || self.is_own(node) {
            return self.shunned.pardon(|shunned| shunned == node);
        }
        note!(self, "shunning {node}");
        self.shunned.insert(node, self.now + span.min(LONGEST_SPAN));
        let is_relay = |key: &RouteKey| key.destination != node;
        let flows = self.active_flows_via(node);
        let keys: Vec<_> = self.table.iter().map(|(&key, _)| key).collect();
        let is_lost = |&key: &RouteKey| self.remove_paths(key, |path| path.next_hop == node);
        let lost: Vec<_> = keys.into_iter().filter(is_relay).filter(is_lost).collect();
        self.tell_precursors(&lost, Cause::Broken);
        for (key, source) in flows.into_iter().filter(|(key, _)| is_relay(key)) {
            self.tell_parts(|part, router| part.on_flow_broken(router, key, source));
        }
    }
}
