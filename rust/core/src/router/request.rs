//! A RREQ at a relay or at its destination.

use super::attack::forged_seq;
use super::oversight::Carrier;
use super::{Router, here, note};
use crate::protocol::{Answer, Relaying};
use crate::state::floods::{MOST_NEIGHBOURS, RequestCopy};
use crate::state::route::Verdict;
use crate::state::timers::Timer;
use crate::wire::{FloodId, Message, Reply, Request};
use crate::{Addr, Nanos, Path, Target, mistake};

impl Router {
    pub(super) fn on_request(&mut self, from: Addr, ttl: u8, request: Request) {
        let id = request.flood;
        if self.is_own(id.originator) || self.shuns(from, id.originator) || self.ignores(from, id) {
            return;
        }
        let for_us = self.is_own(request.destination) || self.is_blackhole;
        let is_first = self
            .floods
            .open(request, ttl, self.now + self.flood_lifetime());
        if is_first && !for_us && !self.takes_part(&request) {
            note!(self, "declined to relay {id:?}");
            return;
        }
        let Some(flood) = self.floods.get_mut(id) else {
            return;
        };
        flood.heard += 1;
        let first = flood.copies.first().copied();
        // A RREQ that we declined has no first copy.
        if flood.request.destination != request.destination || (!is_first && first.is_none()) {
            return;
        }
        let earlier = flood.copies.iter().position(|copy| copy.neighbour == from);
        if !for_us && earlier.is_none() {
            flood.note_detour(from, request.hops);
        }
        let has_room = flood.copies.len() < MOST_NEIGHBOURS;
        self.tell_parts(|part, router| part.on_copy(router, id, from));

        let here = here!(self, id.originator, request.destination);
        let metrics = self.protocol.request_arrives(&here, request.metrics);
        let copy = RequestCopy {
            neighbour: from,
            first_hop: self.far_hop(from, request.hops, request.first_hop),
            hops: request.hops + 1,
            metrics,
            taken: false,
        };
        // A relay's best copy stands first. The destination keeps the best from each neighbour.
        let rival = if for_us { earlier } else { first.map(|_| 0) };
        if rival.is_some_and(|index| self.replace_copy(id, index, copy, ttl)) {
            if for_us {
                self.collect(&request, false);
            } else if ttl > 1 {
                self.pass_on(id);
            }
            return;
        }
        if earlier.is_some() || !has_room {
            return;
        }
        // RFC 3561 drops duplicates unread; the multipath protocols examine them.
        let examined = self.rules.relays_may_answer() && (is_first || self.is_multipath());
        let in_table = examined && self.learn_way_back(&request, &copy);
        let kept = in_table
            || for_us
            || first.is_none_or(|first| {
                let here = here!(self, id.originator, request.destination);
                self.protocol.keeps_copy(&here, &first, &copy)
            });
        let Some(flood) = self.floods.get_mut(id).filter(|_| kept) else {
            return;
        };
        flood.copies.push(copy);

        if for_us {
            self.collect(&request, is_first);
        } else if !self.answer_as_relay(&request, from) && is_first && ttl > 1 {
            self.pass_on(id);
        }
    }

    fn ignores(&mut self, from: Addr, id: FloodId) -> bool {
        let is_known = |id| self.floods.get(id).is_some();
        let distrust = self.neighbours.distrust(from);
        distrust.is_some_and(|distrust| distrust.ignores(id, self.now, is_known))
    }

    /// Puts `copy` in the place of the one at `index`, if a part prefers it and no RREP has gone
    /// that way.
    fn replace_copy(&mut self, id: FloodId, index: usize, copy: RequestCopy, ttl: u8) -> bool {
        let held = self.floods.get(id).map(|flood| &flood.copies[index]);
        let is_better = held.is_some_and(|held| {
            !held.taken
                && self
                    .parts()
                    .any(|part| part.prefers(&*self.protocol, &copy, held))
        });
        if is_better && let Some(flood) = self.floods.get_mut(id) {
            flood.replace(index, copy, ttl);
        }
        is_better
    }

    fn pass_on(&mut self, id: FloodId) {
        let mut is_held = false;
        self.tell_parts(|part, router| is_held |= part.holds_request(router, id));
        if !is_held {
            self.relay_request(id);
        }
    }

    fn takes_part(&mut self, request: &Request) -> bool {
        let here = here!(self, request.flood.originator, request.destination);
        let is_spared = self.config.spare_ends && self.now < self.end_until;
        if is_spared || here.charge <= self.config.relay_reserve {
            return false;
        }
        let probability = self.protocol.relay_probability(&here);
        if probability.is_nan() {
            mistake::note("`relay_probability` returns NaN, so the relay does not take part");
        }
        probability >= 1.0 || self.dice.draw() < probability
    }

    /// The hop at the far end of an advertised path. Where the sender is that end, it is us.
    pub(super) fn far_hop(&self, from: Addr, senders_hops: u8, carried: Option<Addr>) -> Addr {
        if senders_hops == 0 {
            self.address()
        } else {
            carried.unwrap_or(from)
        }
    }

    fn learn_way_back(&mut self, request: &Request, copy: &RequestCopy) -> bool {
        let lifetime = if self.is_multipath() {
            self.config.spare_path_lifetime
        } else {
            // RFC 3561, 6.5.
            let travelled = Nanos::from(copy.hops) * self.config.node_traversal_time;
            2 * self.config.net_traversal_time.saturating_sub(travelled)
        };
        let key = self.key(request.destination, request.flood.originator);
        let path = self.new_path(
            copy.neighbour,
            copy.first_hop,
            copy.hops,
            copy.metrics,
            lifetime,
        );
        self.learn(key, request.originator_seq, path) != Verdict::Reject
    }

    pub(super) fn relay_request(&mut self, id: FloodId) {
        let mut here = here!(self);
        // A better copy may have come with its TTL used up.
        let Some(flood) = self.floods.get_mut(id).filter(|flood| flood.ttl > 1) else {
            return;
        };
        here.active_neighbours = flood.census.count();
        here.ends = Some((id.originator, flood.request.destination));
        let (mut request, ttl, copy) = (flood.request, flood.ttl - 1, flood.copies[0]);
        let relaying = Relaying {
            copy,
            heard: flood.heard,
            passed_on: flood.passed_on,
        };
        if !self.protocol.passes_on(&here, &relaying) {
            note!(self, "kept {id:?} from going further");
            return;
        }
        flood.passed_on += 1;
        let mut first_hop = copy.first_hop;
        request.hops = copy.hops;
        request.metrics = self.protocol.relay_request(&here, copy.metrics);
        self.check_metrics("relay_request", &request.metrics, Carrier::Request);

        // The RREQ advertises our way back, so it must promise no less than the table has.
        if self.rules.relays_may_answer()
            && let Some(back) = self
                .table
                .valid(self.key(request.destination, id.originator))
            && back.seq == request.originator_seq
        {
            request.hops = request.hops.max(back.advertise());
            first_hop = back.paths[0].last_hop;
        }
        request.first_hop = self.is_multipath().then_some(first_hop);

        let onward: Vec<Addr> = self
            .parts()
            .flat_map(|part| part.onward(self, &request, copy.neighbour))
            .collect();
        if let Some(route) = self.table.get(self.key(id.originator, request.destination)) {
            request.destination_seq = Some(route.seq.at_least(request.destination_seq));
        }
        if request.hops == u8::MAX {
            return;
        }
        let message = Message::Request(request);
        if onward.is_empty() {
            self.broadcast(Target::All, ttl, &message);
        }
        for neighbour in onward {
            self.unicast(neighbour, ttl, &message);
        }
    }

    /// Our paths to the RREQ's destination, if they are as new as it asks.
    pub(super) fn paths_to_vouch_for(&self, request: &Request) -> &[Path] {
        let route = self
            .table
            .get(self.key(request.flood.originator, request.destination));
        let fresh = route.filter(|route| route.seq.at_least(request.destination_seq) == route.seq);
        fresh.map_or(&[], |route| &route.paths)
    }

    /// A spare that has lain unused may be broken, and a path back through the asker is no help.
    pub(super) fn can_vouch(&self, path: &Path, request: &Request, from: Addr) -> bool {
        let is_recent = self.now < path.confirmed + self.config.active_route_timeout;
        let leads_on = path.next_hop != from && path.next_hop != request.flood.originator;
        leads_on && (is_recent || !self.is_multipath())
    }

    fn answer_as_relay(&mut self, request: &Request, from: Addr) -> bool {
        if !self.rules.relays_may_answer() || request.destination_only {
            return false;
        }
        let (id, destination) = (request.flood, request.destination);
        let key = self.key(id.originator, destination);
        let paths = self.paths_to_vouch_for(request).to_vec();
        let vouched: Vec<bool> = paths
            .iter()
            .map(|path| self.can_vouch(path, request, from))
            .collect();
        let Some(index) = self.unoffered_path(key, Some(id), |i| vouched.get(i) == Some(&true))
        else {
            return false;
        };
        self.offer_path(key, index, id.originator, Some(id), from);

        // RFC 3561, 6.6.3: tell the destination the way to the originator.
        let back = self.key(destination, id.originator);
        if request.gratuitous && self.table.valid(back).is_some() {
            self.offer_path(back, 0, destination, None, paths[index].next_hop);
        }
        true
    }

    fn collect(&mut self, request: &Request, is_first: bool) {
        if self.impersonates(request.destination) {
            return self.answer_as_destination(request.flood);
        }
        let wait = self.rules.destination_wait();
        // RFC 3561, 6.1.
        self.seq = self.seq.at_least(request.destination_seq);
        if wait == 0 {
            self.answer_as_destination(request.flood);
        } else if is_first {
            self.timers
                .set(Timer::Collection(request.flood), self.now + wait);
        }
    }

    pub(super) fn answer_as_destination(&mut self, id: FloodId) {
        let mut here = here!(self);
        let (multipath, renews) = (self.is_multipath(), !self.rules.relays_may_answer());
        let lifetime = if multipath {
            self.config.spare_path_lifetime
        } else {
            self.config.my_route_timeout
        };
        let Some(flood) = self.floods.get_mut(id) else {
            return;
        };
        let mut copies = flood.copies.clone();
        copies.retain(|copy| !self.neighbours.is_blacklisted(copy.neighbour, self.now));
        if copies.is_empty() {
            return;
        }
        let destination = flood.request.destination;
        here.ends = Some((id.originator, destination));
        let mut answers = self.protocol.answers(&here, &copies);
        answers.retain(|answer| !answer.copy.taken);
        // Where only the destination answers, each discovery measures anew, so its RREPs get a
        // sequence number of their own that replaces older paths.
        let seq = match flood.handed {
            _ if !here.is_own(destination) && self.is_blackhole => forged_seq(&flood.request),
            Some((_, seq)) if renews => seq,
            None if renews && !answers.is_empty() => {
                self.seq = self.seq.next();
                self.seq
            }
            _ => self.seq,
        };
        for answer in &answers {
            flood.strike(answer.copy.neighbour);
            flood.handed = Some((answer.copy.neighbour, seq));
        }
        for Answer { copy, metrics } in answers {
            self.check_metrics("answers", &metrics, Carrier::Reply);
            note!(
                self,
                "answering {id:?} through {} with {:?}",
                copy.neighbour,
                metrics.as_slice()
            );
            let plain = Reply::plain(id.originator, destination, seq, lifetime);
            let reply = Reply {
                request_id: multipath.then_some(id.id),
                metrics,
                ..plain
            };
            self.send_reply(copy.neighbour, reply);
        }
    }
}
