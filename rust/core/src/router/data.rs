//! Data packets: forwarding, waiting for a route, and salvage.

use super::{Router, here};
use crate::protocol::{Disjoint, Paths, Role};
use crate::state::buffer::Waiting;
use crate::state::timers::Timer;
use crate::wire::Cause;
use crate::{Action, Addr, DropCause, Nanos, Packet, Path, RouteKey, SECOND};

/// How long a packet of its own makes a node the end of a flow, for `SpareEnds`.
const END_MEMORY: Nanos = 30 * SECOND;

impl Path {
    pub(super) fn keep_until(&mut self, time: Nanos) {
        self.expires = self.expires.max(time);
    }
}

impl Router {
    pub(super) fn on_offered(&mut self, packet: Packet) {
        if self.is_own(packet.source) && !self.must_queue(self.key_of(packet)) {
            self.try_forward(packet);
        }
    }

    pub(super) fn on_data(&mut self, packet: Packet) {
        if !self.is_own(packet.source) {
            self.relay(packet, DropCause::NoRoute);
        } else if self.must_queue(self.key_of(packet)) || !self.try_forward(packet) {
            self.hold(packet);
        }
    }

    /// It is older than any that wait, so it does not queue behind them.
    pub(super) fn on_returned(&mut self, packet: Packet) {
        if !self.is_own(packet.source) {
            self.relay(packet, DropCause::LinkBroken);
        } else if !self.try_forward(packet) {
            self.hold(packet);
        }
    }

    /// The packet's socket is bound to an interface that `next_hop` is not on.
    pub(super) fn on_misrouted(&mut self, packet: Packet, next_hop: Addr) {
        let key = self.key_of(packet);
        if next_hop == packet.destination {
            self.neighbours.lost(next_hop);
        }
        if self.remove_paths(key, |path| path.next_hop == next_hop) {
            self.tell_precursors(&[key], Cause::Broken);
        }
        if !self.has_way(key) && self.is_own(packet.source) {
            self.start_bound_discovery(key, packet.source);
        }
        self.on_returned(packet);
    }

    pub(super) fn on_broadcast(&mut self, packet: Packet) {
        if !self.is_own(packet.source)
            && self
                .broadcasts
                .insert(packet, self.now, self.config.path_discovery_time)
        {
            let repeat = self.config.enable_broadcast;
            let repeat_after = repeat.then(|| self.dice.delay(self.config.max_jitter));
            self.actions.push_back(Action::Accept {
                handle: packet.handle,
                repeat_after,
            });
        }
    }

    fn key_of(&self, packet: Packet) -> RouteKey {
        self.key(packet.source, packet.destination)
    }

    pub(super) fn must_queue(&self, key: RouteKey) -> bool {
        self.buffer.oldest_for(key).is_some()
    }

    fn relay(&mut self, packet: Packet, cause: DropCause) {
        if self.addresses.is_empty() {
            self.drop_packet(packet, DropCause::InterfaceDown);
        } else if self.is_blackhole {
            // It sends the HELLOs of a busy relay, or its silence would give it away.
            self.note_traffic(packet, Role::Relay);
            self.drop_packet(packet, cause);
        } else if !self.try_forward(packet) {
            self.drop_packet(packet, cause);
            self.report_no_route(self.key_of(packet));
        }
    }

    pub(super) fn drop_packet(&mut self, packet: Packet, cause: DropCause) {
        self.actions.push_back(Action::Drop {
            handle: packet.handle,
            cause,
        });
    }

    fn try_forward(&mut self, packet: Packet) -> bool {
        let Some(next_hop) = self.next_hop(packet) else {
            return false;
        };
        self.actions.push_back(Action::Forward {
            handle: packet.handle,
            next_hop,
        });
        self.neighbours.fed(next_hop, self.now);
        if self.is_own(packet.source) {
            self.note_traffic(packet, Role::Source);
        } else {
            self.note_traffic(packet, Role::Relay);
            let key = self.key_of(packet);
            self.tell_parts(|part, router| part.on_relayed(router, key));
        }
        true
    }

    /// A destination in reach gets its packets directly, unless the source picks whole paths.
    pub(super) fn goes_direct(&self, key: RouteKey) -> bool {
        self.config.deliver_directly
            && !self.rules.is_per_flow()
            && self.neighbours.is_trusted(key.destination, self.now)
    }

    pub(super) fn has_way(&mut self, key: RouteKey) -> bool {
        self.goes_direct(key) || self.table.valid(key).is_some()
    }

    /// Whether a relay keeps to its first path, the only one that it has advertised.
    pub(super) fn keeps_to_first_path(&self) -> bool {
        matches!(
            self.rules.paths,
            Paths::PerDestination {
                disjoint: Disjoint::Node,
                ..
            }
        )
    }

    /// How long a path lives after it was used.
    pub(super) fn idle_lifetime(&self) -> Nanos {
        if self.is_multipath() {
            self.config.spare_path_lifetime
        } else {
            self.config.active_route_timeout
        }
    }

    fn next_hop(&mut self, packet: Packet) -> Option<Addr> {
        let key = self.key_of(packet);
        let direct = self.goes_direct(key).then_some(key.destination);
        let pinned = self.keeps_to_first_path() && !self.is_own(packet.source);
        let expires = self.now + self.idle_lifetime();
        let here = here!(self, packet.source, packet.destination);
        let Some(route) = self.table.valid(key) else {
            return direct;
        };
        let index = match direct {
            Some(destination) => route.path_via(destination),
            None if pinned => Some(0),
            None => Some(self.protocol.choose(
                &here,
                &route.paths,
                route.packets_routed,
                &mut self.dice,
            )),
        };
        route.packets_routed = route.packets_routed.wrapping_add(1);
        let (Some(index), held) = (index, route.paths.len()) else {
            return direct;
        };
        let Some(path) = route.paths.get_mut(index) else {
            self.stop(format!(
                "`choose` returned the index {index}, but the last path has the index {}",
                held - 1
            ));
        };
        path.confirmed = self.now;
        path.keep_until(expires);
        Some(path.next_hop)
    }

    pub(super) fn note_traffic(&mut self, packet: Packet, role: Role) {
        self.protocol.on_packet(&here!(self), packet, role);
        self.active_until = self.now + self.config.active_route_timeout;
        if role != Role::Relay {
            self.end_until = self.now + END_MEMORY;
        }
        self.start_hellos();
        // RFC 3561, 6.2: traffic also keeps the way back alive, but never revives it.
        if !self.is_multipath()
            && let Some(back) = self
                .table
                .valid(self.key(packet.destination, packet.source))
        {
            back.paths[0].keep_until(self.active_until);
        }
    }

    fn hold(&mut self, packet: Packet) {
        let key = self.key_of(packet);
        self.buffer.push(Waiting {
            key,
            packet,
            expires: self.now + self.config.max_queue_time,
        });
        if self.timers.is_set(Timer::Drain(key)) {
            // One out for each one in, so that pacing never caps a flow's rate.
            self.release_oldest(key);
        }
        if self.buffer.len() > self.config.max_queue_len {
            self.drop_oldest(|_| true, DropCause::BufferFull);
        }
        if !self.has_way(key) {
            self.start_discovery(key, packet.source);
        }
    }

    fn release_oldest(&mut self, key: RouteKey) -> bool {
        let sent = self
            .buffer
            .oldest_for(key)
            .is_some_and(|packet| self.try_forward(packet));
        if sent {
            self.buffer.take_oldest(|waiting| waiting.key == key);
        }
        sent
    }

    /// Sends waiting packets one at a time, as a burst would time out in the MAC's queue.
    pub(super) fn drain(&mut self, key: RouteKey) {
        let sent = self.release_oldest(key);
        match self.buffer.oldest_for(key) {
            Some(_) if sent => self
                .timers
                .set(Timer::Drain(key), self.now + self.config.drain_interval),
            Some(packet) => self.start_discovery(key, packet.source),
            None => {}
        }
    }

    /// A discovery ends with the last packet that waited for it.
    pub(super) fn drop_oldest(
        &mut self,
        doomed: impl Fn(&Waiting) -> bool,
        cause: DropCause,
    ) -> bool {
        let Some(Waiting { key, packet, .. }) = self.buffer.take_oldest(doomed) else {
            return false;
        };
        self.drop_packet(packet, cause);
        if !self.must_queue(key) {
            self.timers.cancel(Timer::Drain(key));
            self.abandon_discovery(key);
        }
        true
    }

    pub(super) fn drop_waiting(&mut self, doomed: impl Fn(&Waiting) -> bool, cause: DropCause) {
        while self.drop_oldest(&doomed, cause) {}
    }

    pub(super) fn expire_waiting_packets(&mut self) {
        let now = self.now;
        if self.buffer.alarm() <= now {
            self.drop_waiting(|waiting| waiting.expires <= now, DropCause::BufferTimeout);
        }
    }
}
