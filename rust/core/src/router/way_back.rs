//! The neighbour that gets a RREP, and another one if it cannot be sent there.
//!
//! Without a second try, each search would rule out one one-way link. A loud source, which every
//! relay hears, would then need a search for each relay.

use super::{Router, here};
use crate::protocol::RequestCopy;
use crate::state::timers::Timer;
use crate::wire::{FloodId, Reply};
use crate::{Addr, RouteKey};

impl Router {
    /// The protocol's choice among the neighbours that no RREP of this discovery has taken.
    pub(super) fn way_back(
        &mut self,
        id: FloodId,
        key: RouteKey,
        index: usize,
        has_failed: bool,
    ) -> Option<Addr> {
        let path = self.table.get(key)?.paths[index];
        let flood = self.floods.get(id)?;
        let mut free = flood.copies.clone();
        free.retain(|copy| !copy.taken && copy.neighbour != path.next_hop);
        // After another relay's detour, the RREP may come from the very neighbour that we would use.
        let is_turned = |first: &RequestCopy| first.neighbour == path.next_hop;
        let may_detour =
            has_failed || (key.source.is_some() && flood.copies.first().is_some_and(is_turned));
        if self.is_multipath() && !(free.is_empty() && may_detour) {
            let here = here!(self, id.originator, key.destination);
            return self.protocol.way_back(&here, path.metrics, &free);
        }
        let usable = flood.detours.iter().filter(|&&(neighbour, _)| {
            neighbour != path.next_hop && !self.neighbours.is_blacklisted(neighbour, self.now)
        });
        Some(usable.min_by_key(|(_, hops)| hops)?.0)
    }

    pub(super) fn send_another_way(&mut self, neighbour: Addr, failed: &Reply) {
        let latest = self.floods.latest(failed.originator, failed.destination);
        if self.is_own(failed.destination) {
            if let Some(id) = latest.filter(|&id| !self.timers.is_set(Timer::Collection(id))) {
                self.answer_as_destination(id);
            }
        } else if let Some(id) = if self.is_multipath() {
            failed.flood()
        } else {
            latest
        } {
            self.relay_again(id, neighbour, failed);
        }
    }

    fn relay_again(&mut self, id: FloodId, neighbour: Addr, failed: &Reply) -> Option<()> {
        let (key, seq) = (
            self.key(id.originator, failed.destination),
            failed.destination_seq,
        );
        let route = self.table.get(key)?;
        if self.floods.get(id)?.handed != Some((neighbour, seq)) || route.seq != seq {
            return None;
        }
        let mut paths = route.paths.iter();
        let index =
            paths.position(|path| failed.last_hop.is_none_or(|hop| hop == path.last_hop))?;
        if self.rules.is_per_flow() {
            self.continue_flow_path(key, id, true);
        } else {
            let other = self.way_back(id, key, index, true)?;
            self.offer_path(key, index, id.originator, Some(id), other);
        }
        Some(())
    }
}
