//! The source's side of a discovery: rings, retries, back-off and the wait for more RREPs.

use super::oversight::Carrier;
use super::{Router, here, note};
use crate::protocol::Search;
use crate::state::setbacks::Progress;
use crate::state::timers::Timer;
use crate::time::{LONGEST_SPAN, Nanos};
use crate::wire::{FloodId, Message, Request};
use crate::{Action, Addr, DropCause, RouteKey, Stage, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// The next RREQ waits for the rate limit, or for the timeout of a failed discovery's last one.
    Held,
    Searching,
    /// A RREP has come, and the source waits for others.
    Settling,
}

#[derive(Clone, Copy, Debug)]
pub struct Discovery {
    originator: Addr,
    phase: Phase,
    progress: Progress,
    /// Its own searches of the whole network with the full timeout.
    full_searches: usize,
    /// It looks for a better path than the one in use, and goes on only if packets wait.
    is_renewal: bool,
    /// Its RREQs leave only by the originator's interface.
    is_bound: bool,
}

impl Discovery {
    fn new(originator: Addr) -> Self {
        Self {
            originator,
            phase: Phase::Held,
            progress: Progress::default(),
            full_searches: 0,
            is_renewal: false,
            is_bound: false,
        }
    }
}

/// A quick search expects a path this much longer than the last, as a first ring does.
const EXTRA_HOPS: u8 = 2;
/// The length that it expects if there was no path: that of the widest ring.
const UNKNOWN_HOPS: u8 = 7;
/// RFC 3561's TIMEOUT_BUFFER.
const QUICK_BUFFER: u8 = 2;

impl Router {
    pub(super) fn start_discovery(&mut self, key: RouteKey, originator: Addr) {
        self.begin(key, Discovery::new(originator));
    }

    pub(super) fn start_bound_discovery(&mut self, key: RouteKey, originator: Addr) {
        let mut discovery = Discovery::new(originator);
        discovery.is_bound = true;
        self.begin(key, discovery);
    }

    pub(super) fn start_renewal(&mut self, key: RouteKey, originator: Addr) {
        let mut discovery = Discovery::new(originator);
        discovery.is_renewal = true;
        self.begin(key, discovery);
    }

    fn begin(&mut self, key: RouteKey, mut discovery: Discovery) {
        if self.discoveries.contains_key(&key) {
            return;
        }
        self.report(key, Stage::Started);
        match self.setbacks.take(key, self.now) {
            Some(progress) => discovery.progress = progress,
            None => discovery.progress.ring = self.first_ring(key),
        }
        if self.now < discovery.progress.due {
            self.enter(key, discovery, Phase::Held, discovery.progress.due);
        } else {
            self.search(key, discovery);
        }
    }

    fn first_ring(&self, key: RouteKey) -> Option<u8> {
        let ring = match self.table.get(key) {
            Some(route) => self.ring_after(route.last_hops),
            None => self.as_ring(self.config.ttl_start),
        };
        ring.filter(|_| self.rules.expanding_ring)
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

    fn enter(&mut self, key: RouteKey, mut discovery: Discovery, phase: Phase, until: Nanos) {
        (discovery.phase, discovery.progress.due) = (phase, until);
        self.discoveries.insert(key, discovery);
        self.timers.set(Timer::Discovery(key), until);
    }

    fn search(&mut self, key: RouteKey, mut discovery: Discovery) {
        if let Err(free) = self.request_limit.take(self.now) {
            return self.enter(key, discovery, Phase::Held, free);
        }
        self.seq = self.seq.next();
        self.request_id = self.request_id.wrapping_add(1);
        let search = Search {
            destination: key.destination,
            attempt: discovery.progress.requests,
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
        let ttl = discovery.progress.ring.unwrap_or(self.config.net_diameter);
        note!(self, "searching for {} with TTL {ttl}", key.destination);
        self.floods
            .open(request, ttl, self.now + self.flood_lifetime());
        let target = if discovery.is_bound {
            Target::Interface(discovery.originator)
        } else {
            Target::All
        };
        self.broadcast(target, ttl, &Message::Request(request));

        let progress = &mut discovery.progress;
        let timeout = self.short_timeout(key, *progress).unwrap_or_else(|| {
            let timeout = self.full_timeout(progress.full_searches);
            progress.full_searches += 1;
            discovery.full_searches += 1;
            timeout
        });
        progress.ring = progress.ring.and_then(|ttl| self.ring_after(ttl));
        progress.requests += 1;
        self.enter(key, discovery, Phase::Searching, self.now + timeout);
    }

    /// Of a trial, a ring (RFC 3561, 6.4) or a quick search. None of them uses up a retry.
    fn short_timeout(&self, key: RouteKey, progress: Progress) -> Option<Nanos> {
        let mut parts = self.parts();
        if let Some(timeout) = parts.find_map(|part| part.trial_timeout(progress.requests)) {
            return Some(timeout);
        }
        if let Some(ttl) = progress.ring {
            return Some(self.ring_timeout(ttl, self.config.timeout_buffer));
        }
        // Broadcasts are not acknowledged, so a first RREQ without an answer was most likely lost.
        let is_quick =
            progress.requests < self.config.quick_searches && self.config.rreq_retries > 0;
        let quick = self.ring_timeout(self.expected_hops(key), QUICK_BUFFER);
        is_quick.then(|| quick.min(self.full_timeout(0)))
    }

    /// RFC 3561, 6.3. It stops doubling where one discovery does, so that a destination that
    /// returns is found.
    fn full_timeout(&self, earlier_searches: usize) -> Nanos {
        let backoff =
            Nanos::saturating_pow(2, earlier_searches.min(self.config.rreq_retries) as u32);
        let travel = self.config.net_traversal_time.saturating_mul(backoff);
        travel.min(LONGEST_SPAN) + self.waits_on_the_way(self.config.net_diameter)
    }

    fn ring_timeout(&self, hops: u8, buffer: u8) -> Nanos {
        let one_way = self.config.node_traversal_time * (Nanos::from(hops) + Nanos::from(buffer));
        (2 * one_way).min(LONGEST_SPAN) + self.waits_on_the_way(hops)
    }

    fn expected_hops(&self, key: RouteKey) -> u8 {
        self.table.get(key).map_or(UNKNOWN_HOPS, |route| {
            let longest = route.paths.iter().map(|path| path.hops).max();
            longest
                .unwrap_or(route.last_hops)
                .saturating_add(EXTRA_HOPS)
        })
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
        let Some(discovery) = self.discoveries.get(&key).copied() else {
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
        if discovery.full_searches > self.config.rreq_retries {
            self.end_discovery(key, Stage::Failed);
            self.drop_waiting(|waiting| waiting.key == key, DropCause::DiscoveryFailed);
        } else {
            self.report(key, Stage::Retried);
            self.search(key, discovery);
        }
    }

    /// The table took a path for `key`, from a RREP or from another node's RREQ.
    pub(super) fn on_path_found(&mut self, key: RouteKey) {
        self.setbacks.forget(key);
        match self.discoveries.get(&key).copied() {
            Some(_) if self.rules.source_wait == 0 || self.has_all_paths(key) => self.succeed(key),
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

    fn has_all_paths(&self, key: RouteKey) -> bool {
        let held = self.table.get(key).map_or(0, |route| route.paths.len());
        self.rules.stops_waiting_when_full && held == self.rules.paths.most()
    }

    /// No path can beat a destination that turns out to be in reach.
    pub(super) fn on_neighbour_found(&mut self, neighbour: Addr) {
        let key = RouteKey {
            destination: neighbour,
            source: None,
        };
        self.setbacks.forget(key);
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
            self.setbacks.forget(key);
            // Packets from our other addresses may wait for the same destination.
            self.drain(key);
        }
    }

    fn end_discovery(&mut self, key: RouteKey, stage: Stage) {
        let Some(discovery) = self.discoveries.remove(&key) else {
            return;
        };
        self.timers.cancel(Timer::Discovery(key));
        self.report(key, stage);
        if stage == Stage::Failed && self.table.valid(key).is_none() {
            self.setbacks.note(key, discovery.progress, self.now);
        }
    }
}
