//! Losing paths: broken links, RERRs, interfaces going down, and death.

use super::send::ONE_HOP;
use super::{Router, note};
use crate::state::distrust::Distrust;
use crate::state::neighbours::Neighbours;
use crate::state::setbacks::Setbacks;
use crate::state::timers::Timers;
use crate::wire::{Cause, Message, RouteError, Unreachable};
use crate::{Action, Addr, DropCause, Path, Route, RouteKey, SeqNo, Target};
use std::collections::BTreeSet;

impl Router {
    pub(super) fn on_send_failed(&mut self, neighbour: Addr, bytes: &[u8]) {
        let reply = match Message::parse(bytes) {
            Ok(Message::Reply(reply)) if !reply.is_hello() => Some(reply),
            _ => None,
        };
        self.distrust(neighbour, reply.is_some());
        self.on_link_broken(neighbour);
        if let Some(reply) = reply {
            self.send_another_way(neighbour, &reply);
        }
    }

    /// We hear the neighbour, yet it may not hear us (RFC 3561, 6.8).
    pub(super) fn distrust(&mut self, neighbour: Addr, was_reply: bool) {
        if was_reply {
            note!(self, "blacklisted {neighbour}");
        }
        let timeout = self.config.black_list_timeout;
        self.neighbours
            .failed(neighbour, was_reply, self.now, timeout);
    }

    /// The neighbour has answered something of ours, so the link works both ways.
    pub(super) fn trust(&mut self, neighbour: Addr) {
        if let Some(distrust) = self.neighbours.distrust(neighbour) {
            *distrust = Distrust::default();
        }
    }

    pub(super) fn on_link_broken(&mut self, neighbour: Addr) {
        note!(self, "the link to {neighbour} is broken");
        self.neighbours.lost(neighbour);
        let flows = self.active_flows_via(neighbour);
        let lost = self
            .table
            .remove_via(neighbour, self.now, &mut self.actions);
        self.tell_precursors(&lost, Cause::Broken);
        for (key, source) in flows {
            self.tell_parts(|part, router| part.on_flow_broken(router, key, source));
        }
    }

    /// The routes of own flows that have a path through the neighbour, each with its source.
    pub(super) fn active_flows_via(&self, neighbour: Addr) -> Vec<(RouteKey, Addr)> {
        let routes = self.table.iter();
        routes
            .filter(|(_, route)| route.path_via(neighbour).is_some())
            .filter_map(|(&key, route)| Some((key, self.active_source(key, route)?)))
            .collect()
    }

    /// Our address, if the route is that of an own flow and any of its paths is recent.
    fn active_source(&self, key: RouteKey, route: &Route) -> Option<Addr> {
        let is_recent = |path: &Path| self.now < path.confirmed + self.config.active_route_timeout;
        key.source
            .filter(|&source| self.is_own(source) && route.paths.iter().any(is_recent))
    }

    pub(super) fn on_error(&mut self, from: Addr, error: &RouteError) {
        let mut lost = Vec::new();
        for entry in &error.lost {
            let (key, seq) = (entry.key(), entry.seq);
            let Some(route) = self
                .table
                .get(key)
                .filter(|route| route.path_via(from).is_some())
            else {
                continue;
            };
            let source = self.active_source(key, route);
            if self.remove_paths(key, |path| path.next_hop == from) {
                lost.push(key);
                // A sender with no entry has no number to give, and sends 0.
                if let Some(route) = self.table.get_mut(key) {
                    route.seq = route.seq.at_least((seq != SeqNo(0)).then_some(seq));
                }
            }
            match source {
                Some(source) if error.withdrawn => self.start_discovery(key, source),
                Some(source) => {
                    self.tell_parts(|part, router| part.on_flow_broken(router, key, source))
                }
                None => {}
            }
        }
        let cause = if error.withdrawn {
            Cause::Withdrawn
        } else {
            Cause::Broken
        };
        self.tell_precursors(&lost, cause);
    }

    /// True if that took the route's last path.
    pub(super) fn remove_paths(&mut self, key: RouteKey, doomed: impl Fn(&Path) -> bool) -> bool {
        self.table.remove(key, doomed, self.now, &mut self.actions)
    }

    /// RFC 3561, 6.11: one RERR for all the routes lost, unicast if one neighbour needs it.
    pub(super) fn tell_precursors(&mut self, lost: &[RouteKey], cause: Cause) {
        let mut audience = BTreeSet::new();
        let mut keys = Vec::new();
        for &key in lost {
            if let Some(route) = self
                .table
                .get_mut(key)
                .filter(|route| !route.precursors.is_empty())
            {
                audience.append(&mut route.precursors);
                keys.push(key);
            }
        }
        let only = audience.first().copied().filter(|_| audience.len() == 1);
        for keys in keys.chunks(RouteError::MOST_ENTRIES) {
            self.send_error(keys, only, cause);
        }
    }

    /// A packet came that we cannot relay. We do not know from whom, so all are told.
    pub(super) fn report_no_route(&mut self, key: RouteKey) {
        if self
            .table
            .get(key)
            .is_none_or(|route| route.quiet_until <= self.now)
        {
            self.send_error(&[key], None, Cause::Broken);
        }
    }

    /// Past the rate limit it is not sent; the next stray packet will cause another.
    pub(super) fn send_error(&mut self, keys: &[RouteKey], only: Option<Addr>, cause: Cause) {
        if self.error_limit.take(self.now).is_err() {
            note!(self, "the rate limit held back a RERR");
            return;
        }
        let mut lost = Vec::new();
        for &key in keys {
            let mut seq = SeqNo(0);
            if let Some(route) = self.table.get_mut(key) {
                route.quiet_until = self.now + self.config.node_traversal_time;
                seq = route.seq;
            }
            lost.push(Unreachable {
                destination: key.destination,
                seq,
                source: key.source,
            });
        }
        let message = Message::Error(RouteError {
            lost,
            no_delete: cause == Cause::Relief,
            withdrawn: cause == Cause::Withdrawn,
        });
        match only {
            Some(neighbour) => self.unicast(neighbour, ONE_HOP, &message),
            None => self.broadcast(Target::All, ONE_HOP, &message),
        }
    }

    pub(super) fn on_address_up(&mut self, address: Addr) {
        if !self.is_own(address) {
            self.addresses.push(address);
        }
        self.setbacks = Setbacks::default();
        self.start_hellos();
        if self.next_tick.is_none() {
            self.tick();
        }
    }

    /// The caller reports the interface's neighbours as broken links.
    pub(super) fn on_address_down(&mut self, address: Addr) {
        self.addresses.retain(|&own| own != address);
        self.drop_waiting(
            |waiting| waiting.packet.source == address,
            DropCause::InterfaceDown,
        );
        self.abandon_orphaned_discoveries();
        if self.addresses.is_empty() {
            self.jittered.clear();
        }
    }

    pub(super) fn die(&mut self) {
        note!(self, "the battery is empty, so the node dies");
        self.dead = true;
        self.actions.push_back(Action::Died);
        self.addresses.clear();
        self.drop_waiting(|_| true, DropCause::NodeDead);
        self.abandon_orphaned_discoveries();
        for key in self.table.iter().map(|(key, _)| *key).collect::<Vec<_>>() {
            self.remove_paths(key, |_| true);
        }
    }

    /// A dead node lives again, and is mute until it gets an [`AddressUp`]. A living one is
    /// left as it is.
    ///
    /// It keeps only what guards against loops and repeats: its own numbers, the sequence
    /// numbers of its lost routes, and the names of the floods that it has seen.
    ///
    /// [`AddressUp`]: crate::Event::AddressUp
    pub fn revive(&mut self) {
        if !std::mem::take(&mut self.dead) {
            return;
        }
        self.earlier_counters = self.counters();
        self.protocol = self.newborn.duplicate();
        self.next_tick = None;
        (self.active_until, self.end_until) = (0, 0);
        self.timers = Timers::default();
        self.jittered.clear();
        self.neighbours = Neighbours::new(&self.config);
        self.watched.clear();
        self.shunned.pardon(|_| true);
        self.floods.leave_all();
        self.table.forget_precursors();
    }
}
