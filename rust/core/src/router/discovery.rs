//! The source's side of a discovery: rings, retries, back-off and the wait for more RREPs.

use super::oversight::Carrier;
use super::{Router, here, note};
use crate::protocol::Search;
use crate::state::timers::Timer;
use crate::time::{LONGEST_SPAN, Nanos};
use crate::wire::{FloodId, Message, Request};
use crate::{Action, Addr, DropCause, RouteKey, Stage, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// The next RREQ waits for the rate limit.
    Held,
    Searching,
    /// A RREP has come, and the source waits for others.
    Settling,
}

#[derive(Clone, Copy, Debug)]
pub struct Discovery {
    originator: Addr,
    phase: Phase,
    /// The TTL of the current ring, or none for the whole network.
    ring: Option<u8>,
    /// Searches of the whole network that have timed out.
    failures: usize,
    /// RREQs of any kind that have timed out.
    attempt: usize,
    /// It looks for a better path than the one in use, and goes on only if packets wait.
    is_renewal: bool,
    /// Its RREQs leave only by the originator's interface.
    is_bound: bool,
}

/// A quick search expects a path this much longer than the last, as a first ring does.
const EXTRA_HOPS: u8 = 2;
/// The length that it expects if there was no path: that of the widest ring.
const UNKNOWN_HOPS: u8 = 7;
/// RFC 3561's TIMEOUT_BUFFER.
const QUICK_BUFFER: u8 = 2;

impl Router {
    pub(super) fn start_discovery(&mut self, key: RouteKey, originator: Addr) {
        self.begin(key, self.new_discovery(key, originator));
    }

    pub(super) fn start_bound_discovery(&mut self, key: RouteKey, originator: Addr) {
        let mut discovery = self.new_discovery(key, originator);
        discovery.is_bound = true;
        self.begin(key, discovery);
    }

    pub(super) fn start_renewal(&mut self, key: RouteKey, originator: Addr) {
        let mut discovery = self.new_discovery(key, originator);
        discovery.is_renewal = true;
        self.begin(key, discovery);
    }

    fn new_discovery(&self, key: RouteKey, originator: Addr) -> Discovery {
        let first_ring = match self.table.get(key) {
            Some(route) => self.ring_after(route.last_hops),
            None => self.as_ring(self.config.ttl_start),
        };
        Discovery {
            originator,
            phase: Phase::Held,
            ring: first_ring.filter(|_| self.rules.expanding_ring),
            failures: 0,
            attempt: 0,
            is_renewal: false,
            is_bound: false,
        }
    }

    fn begin(&mut self, key: RouteKey, discovery: Discovery) {
        if !self.discoveries.contains_key(&key) {
            self.report(key, Stage::Started);
            self.search(key, discovery);
        }
    }

    fn as_ring(&self, ttl: u8) -> Option<u8> {
        (ttl <= self.config.ttl_threshold && ttl < self.config.net_diameter).then_some(ttl)
    }

    fn ring_after(&self, ttl: u8) -> Option<u8> {
        self.as_ring(ttl.checked_add(self.config.ttl_increment)?)
    }

    fn report(&mut self, key: RouteKey, stage: Stage) {
        self.actions.push_back(Action::Discovery {
            destination: key.destination,
            stage,
        });
    }

    fn enter(&mut self, key: RouteKey, discovery: Discovery, phase: Phase, until: Nanos) {
        self.discoveries
            .insert(key, Discovery { phase, ..discovery });
        self.timers.set(Timer::Discovery(key), until);
    }

    fn search(&mut self, key: RouteKey, discovery: Discovery) {
        if let Err(free) = self.request_limit.take(self.now) {
            return self.enter(key, discovery, Phase::Held, free);
        }
        self.seq = self.seq.next();
        self.request_id = self.request_id.wrapping_add(1);
        let search = Search {
            destination: key.destination,
            attempt: discovery.attempt,
            has_path: self.table.valid(key).is_some(),
        };
        let here = here!(self, discovery.originator, key.destination);
        let metrics = self.protocol.start_request(&here, &search);
        self.check_metrics("start_request", &metrics, Carrier::Request);
        let request = Request {
            flood: FloodId {
                originator: discovery.originator,
                id: self.request_id,
            },
            originator_seq: self.seq,
            destination: key.destination,
            destination_seq: self.table.get(key).map(|route| route.seq),
            hops: 0,
            gratuitous: self.config.gratuitous_reply && self.rules.relays_may_answer(),
            destination_only: self.config.destination_only || !self.rules.relays_may_answer(),
            first_hop: None,
            metrics,
        };
        let ttl = discovery.ring.unwrap_or(self.config.net_diameter);
        note!(self, "searching for {} with TTL {ttl}", key.destination);
        self.floods
            .open(request, ttl, self.now + self.flood_lifetime());
        let target = if discovery.is_bound {
            Target::Interface(discovery.originator)
        } else {
            Target::All
        };
        self.broadcast(target, ttl, &Message::Request(request));
        self.enter(
            key,
            discovery,
            Phase::Searching,
            self.now + self.timeout(key, discovery),
        );
    }

    /// RFC 3561, 6.3 and 6.4.
    fn timeout(&self, key: RouteKey, discovery: Discovery) -> Nanos {
        if let Some(timeout) = self.trial_timeout(discovery) {
            return timeout;
        }
        if let Some(ttl) = discovery.ring {
            return self.ring_timeout(ttl, self.config.timeout_buffer);
        }
        let backoff = Nanos::saturating_pow(2, discovery.failures as u32);
        let travel = self.config.net_traversal_time.saturating_mul(backoff);
        let whole = travel.min(LONGEST_SPAN) + self.waits_on_the_way(self.config.net_diameter);
        if self.is_quick(discovery) {
            whole.min(self.ring_timeout(self.expected_hops(key), QUICK_BUFFER))
        } else {
            whole
        }
    }

    fn ring_timeout(&self, hops: u8, buffer: u8) -> Nanos {
        let one_way = self.config.node_traversal_time * (Nanos::from(hops) + Nanos::from(buffer));
        (2 * one_way).min(LONGEST_SPAN) + self.waits_on_the_way(hops)
    }

    /// Broadcasts are not acknowledged, so a first RREQ without an answer was most likely lost.
    fn is_quick(&self, discovery: Discovery) -> bool {
        discovery.attempt < self.config.quick_searches && self.config.rreq_retries > 0
    }

    fn expected_hops(&self, key: RouteKey) -> u8 {
        self.table.get(key).map_or(UNKNOWN_HOPS, |route| {
            let longest = route.paths.iter().map(|path| path.hops).max();
            longest
                .unwrap_or(route.last_hops)
                .saturating_add(EXTRA_HOPS)
        })
    }

    fn trial_timeout(&self, discovery: Discovery) -> Option<Nanos> {
        self.parts()
            .find_map(|part| part.trial_timeout(discovery.attempt))
    }

    /// The longest that relays and the destination hold a RREQ on purpose.
    fn waits_on_the_way(&self, hops: u8) -> Nanos {
        let hold = self.parts().find_map(|part| part.longest_hold());
        hold.unwrap_or(0) * Nanos::from(hops) + self.rules.destination_wait()
    }

    pub(super) fn flood_lifetime(&self) -> Nanos {
        self.config.path_discovery_time + self.waits_on_the_way(self.config.net_diameter)
    }

    pub(super) fn on_discovery_timer(&mut self, key: RouteKey) {
        let Some(mut discovery) = self.discoveries.get(&key).copied() else {
            return;
        };
        match discovery.phase {
            Phase::Held => return self.search(key, discovery),
            Phase::Settling => return self.succeed(key),
            Phase::Searching if discovery.is_renewal && !self.must_queue(key) => {
                return self.abandon_discovery(key);
            }
            Phase::Searching => {}
        }
        match discovery.ring {
            Some(ttl) => discovery.ring = self.ring_after(ttl),
            None if self.is_quick(discovery) || self.trial_timeout(discovery).is_some() => {}
            None => discovery.failures += 1,
        }
        discovery.attempt += 1;
        if discovery.failures > self.config.rreq_retries {
            self.end_discovery(key, Stage::Failed);
            self.drop_waiting(|waiting| waiting.key == key, DropCause::DiscoveryFailed);
        } else {
            self.report(key, Stage::Retried);
            self.search(key, discovery);
        }
    }

    /// The table took a path for `key`, from a RREP or from another node's RREQ.
    pub(super) fn on_path_found(&mut self, key: RouteKey) {
        match self.discoveries.get(&key).copied() {
            Some(_) if self.rules.source_wait == 0 => self.succeed(key),
            Some(discovery) if discovery.phase != Phase::Settling => {
                self.enter(
                    key,
                    discovery,
                    Phase::Settling,
                    self.now + self.rules.source_wait,
                );
            }
            _ => {}
        }
    }

    /// No path can beat a destination that turns out to be in reach.
    pub(super) fn on_neighbour_found(&mut self, neighbour: Addr) {
        let key = RouteKey {
            destination: neighbour,
            source: None,
        };
        if self.discoveries.contains_key(&key) && self.goes_direct(key) {
            self.succeed(key);
        }
    }

    fn succeed(&mut self, key: RouteKey) {
        self.end_discovery(key, Stage::Found);
        if !self.timers.is_set(Timer::Drain(key)) {
            self.drain(key);
        }
    }

    pub(super) fn abandon_discovery(&mut self, key: RouteKey) {
        self.end_discovery(key, Stage::Failed);
    }

    /// Ends the discoveries whose originator is no longer one of our addresses.
    pub(super) fn abandon_orphaned_discoveries(&mut self) {
        let orphans = self
            .discoveries
            .iter()
            .filter(|(_, d)| !self.is_own(d.originator));
        for key in orphans.map(|(key, _)| *key).collect::<Vec<_>>() {
            self.abandon_discovery(key);
            // Packets from our other addresses may wait for the same destination.
            self.drain(key);
        }
    }

    fn end_discovery(&mut self, key: RouteKey, stage: Stage) {
        if self.discoveries.remove(&key).is_some() {
            self.timers.cancel(Timer::Discovery(key));
            self.report(key, stage);
        }
    }
}
