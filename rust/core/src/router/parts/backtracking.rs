//! AODVM's search for disjoint ways back: overhearing RREPs, and returning those that are stuck.

use super::{Mechanism, Part, needs_per_flow};
use crate::Addr;
use crate::protocol::{Protocol, Rules};
use crate::router::{Router, send::ONE_HOP};
use crate::wire::{FloodId, Message};

impl Part {
    /// A relay does not use the neighbours whose RREPs it overhears. If it cannot pass a RREP on,
    /// it sends an RDER back, and the sender tries another way. Needs `Paths::PerFlow`.
    pub fn backtracking() -> Self {
        Self::new("backtracking", Backtracking)
    }
}

#[derive(Debug)]
struct Backtracking;

impl Mechanism for Backtracking {
    fn check(&self, rules: &Rules, _: &dyn Protocol) -> Result<(), String> {
        needs_per_flow(rules)
    }

    fn overhears(&self) -> bool {
        true
    }

    fn on_overheard(&self, router: &mut Router, from: Addr, bytes: &[u8]) {
        if let Ok(Message::Reply(reply)) = router.parse(bytes) {
            router.strike_sender(from, &reply);
        }
    }

    fn on_dead_end(&self, router: &mut Router, neighbour: Addr, id: FloodId) {
        router.unicast(neighbour, ONE_HOP, &Message::Refusal(id));
    }

    /// The neighbour that got our RREP has returned it, so we try another.
    fn on_message(&self, router: &mut Router, from: Addr, message: &Message) {
        if let Message::Refusal(id) = *message
            && let Some(flood) = router.floods.get(id)
            && let key = router.key(id.originator, flood.request.destination)
            && let Some(route) = router.table.get(key)
            && flood.handed == Some((from, route.seq))
        {
            router.continue_flow_path(key, id, false);
        }
    }
}
