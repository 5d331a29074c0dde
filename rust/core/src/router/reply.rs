//! A RREP on its way back to the source.

use super::oversight::Carrier;
use super::send::ONE_HOP;
use super::{Router, here, note};
use crate::protocol::Paths;
use crate::state::floods::MOST_NEIGHBOURS;
use crate::state::route::{Admission, Verdict};
use crate::wire::{FloodId, Message, Reply};
use crate::{Addr, Metrics, Nanos, Path, RouteKey, SeqNo, mistake};

impl Router {
    pub(super) fn on_reply(&mut self, from: Addr, reply: Reply) {
        if reply.ack_required {
            self.unicast(from, ONE_HOP, &Message::ReplyAck);
        }
        if self.is_own(reply.destination) || self.shuns(from, reply.destination) {
            return;
        }
        let at_source = self.is_own(reply.originator);
        let metrics = if at_source {
            let here = here!(self, reply.originator, reply.destination);
            self.protocol.reply_arrives(&here, reply.metrics)
        } else {
            reply.metrics
        };
        let last_hop = self.far_hop(from, reply.hops, reply.last_hop);
        let path = self.new_path(from, last_hop, reply.hops + 1, metrics, reply.lifetime());
        let key = self.key(reply.originator, reply.destination);
        if at_source {
            self.learn(key, reply.destination_seq, path);
            return;
        }
        self.strike_sender(from, &reply);
        match self.rules.paths {
            Paths::Single => self.relay_single_reply(key, &reply, path),
            Paths::PerDestination { .. } => self.relay_multipath_reply(key, &reply, path),
            Paths::PerFlow { .. } => self.relay_flow_reply(key, &reply, path),
        }
    }

    /// A neighbour that sends a RREP already serves a path of that discovery.
    pub(super) fn strike_sender(&mut self, sender: Addr, reply: &Reply) {
        if let Some(flood) = reply.flood().and_then(|id| self.floods.get_mut(id)) {
            flood.strike(sender);
        }
    }

    pub(super) fn new_path(
        &self,
        next_hop: Addr,
        last_hop: Addr,
        hops: u8,
        metrics: Metrics,
        lifetime: Nanos,
    ) -> Path {
        let merit = self.protocol.merit(hops, metrics);
        if merit.is_nan() {
            mistake::note("`merit` returns NaN, so paths are ranked by chance");
        } else if merit != 0.0 && !self.is_multipath() && self.rules.open_wait == 0 {
            mistake::note(
                "`merit` has no effect under `Paths::Single`, where the first RREQ and then the \
                 shortest path wins. Use `Paths::PerFlow`, and rank the copies in `answers`",
            );
        }
        Path {
            next_hop,
            last_hop,
            hops,
            metrics,
            merit,
            confirmed: self.now,
            expires: self.now + lifetime,
        }
    }

    /// Offers an advertised path to the table.
    pub(super) fn learn(&mut self, key: RouteKey, seq: SeqNo, path: Path) -> Verdict {
        let admission = match self.rules.paths {
            Paths::Single => Admission::Shortest,
            Paths::PerDestination {
                max_paths,
                max_extra_hops,
                ..
            } => Admission::Disjoint {
                max_paths,
                max_extra_hops,
            },
            Paths::PerFlow { max_paths } => Admission::Disjoint {
                max_paths,
                max_extra_hops: u8::MAX,
            },
        };
        let verdict = self
            .table
            .offer(key, seq, path, admission, &mut self.actions);
        note!(
            self,
            "path to {} through {}, {seq:?}, {} hops: {verdict:?}",
            key.destination,
            path.next_hop,
            path.hops
        );
        if verdict != Verdict::Reject {
            self.protocol.on_path(&here!(self), key, &path);
            self.on_path_found(key);
        }
        verdict
    }

    /// RFC 3561, 6.7, except that a discovery's first RREP goes on even if it taught us nothing:
    /// its originator would otherwise wait in vain.
    fn relay_single_reply(&mut self, key: RouteKey, reply: &Reply, path: Path) {
        let is_news = self.learn(key, reply.destination_seq, path) == Verdict::ReplaceAll;
        let id = self.floods.latest(reply.originator, reply.destination);
        let is_first = id
            .and_then(|id| self.floods.get_mut(id))
            .is_none_or(|flood| flood.handed.is_none());
        if (is_news || is_first)
            && self.table.valid(key).is_some()
            && let Some(neighbour) = self.tabled_way_back(reply)
        {
            self.offer_path(key, 0, reply.originator, id, neighbour);
        }
    }

    fn tabled_way_back(&mut self, reply: &Reply) -> Option<Addr> {
        let back = self
            .table
            .valid(self.key(reply.destination, reply.originator))?;
        Some(back.paths[0].next_hop)
    }

    /// Passes on the path just learnt or, if the table refused that, one that it holds.
    fn relay_multipath_reply(&mut self, key: RouteKey, reply: &Reply, path: Path) {
        let learnt = self.learn(key, reply.destination_seq, path) != Verdict::Reject;
        let id = reply.flood();
        let arrived = self
            .table
            .get(key)
            .and_then(|route| route.path_via(path.next_hop));
        let index = self
            .unoffered_path(key, id, |index| learnt && Some(index) == arrived)
            .or_else(|| self.unoffered_path(key, id, |_| !learnt || self.keeps_to_first_path()));
        let Some(index) = index else {
            return;
        };
        let neighbour = match id {
            Some(id) => self.way_back(id, key, index, false),
            // A gratuitous RREP belongs to no discovery of its originator.
            None => self.tabled_way_back(reply),
        };
        if let Some(neighbour) = neighbour {
            self.offer_path(key, index, reply.originator, id, neighbour);
        }
    }

    /// A relay serves one path for each sequence number, which keeps the paths node-disjoint.
    fn relay_flow_reply(&mut self, key: RouteKey, reply: &Reply, path: Path) {
        let Some(id) = reply.flood() else {
            return;
        };
        let (seq, route) = (reply.destination_seq, self.table.get(key));
        if route.is_some_and(|route| route.seq == seq && route.path_via(path.next_hop).is_some()) {
            // The link layer repeated the RREP that we serve. A refusal would fork the path.
            return;
        }
        if route.is_none_or(|route| route.is_outdated_by(seq))
            && self.learn(key, seq, path) != Verdict::Reject
        {
            self.continue_flow_path(key, id, false);
        } else {
            self.refuse(path.next_hop, id);
        }
    }

    pub(super) fn continue_flow_path(&mut self, key: RouteKey, id: FloodId, has_failed: bool) {
        let Some(route) = self.table.valid(key) else {
            return;
        };
        route.precursors.clear();
        let downstream = route.paths[0].next_hop;
        if let Some(neighbour) = self.way_back(id, key, 0, has_failed) {
            self.offer_path(key, 0, id.originator, Some(id), neighbour);
            self.tell_parts(|part, router| part.on_joined(router, key));
        } else {
            self.remove_paths(key, |_| true);
            self.refuse(downstream, id);
        }
    }

    fn refuse(&mut self, neighbour: Addr, id: FloodId) {
        note!(
            self,
            "cannot take the RREP from {neighbour} for {id:?} further"
        );
        self.tell_parts(|part, router| part.on_dead_end(router, neighbour, id));
    }

    /// The best of the `allowed` paths that no RREP of ours has carried in this discovery.
    pub(super) fn unoffered_path(
        &self,
        key: RouteKey,
        id: Option<FloodId>,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let route = self.table.get(key)?;
        let offered = id
            .and_then(|id| self.floods.get(id))
            .map_or(&[][..], |flood| &flood.offered);
        Path::best(&route.paths, |index| {
            allowed(index)
                && (index == 0 || !self.keeps_to_first_path())
                && !offered.contains(&(route.seq, route.paths[index].last_hop))
        })
    }

    /// Advertises one of our paths to `neighbour`, in a RREP for `originator`.
    pub(super) fn offer_path(
        &mut self,
        key: RouteKey,
        index: usize,
        originator: Addr,
        id: Option<FloodId>,
        neighbour: Addr,
    ) {
        let (mut here, multipath) = (
            here!(self, originator, key.destination),
            self.is_multipath(),
        );
        let Some(route) = self.table.valid(key) else {
            return;
        };
        let (path, seq, hops) = (route.paths[index], route.seq, route.advertise());
        if hops == u8::MAX {
            return;
        }
        if let Some(flood) = id.and_then(|id| self.floods.get_mut(id)) {
            flood.strike(neighbour);
            flood.handed = Some((neighbour, seq));
            if flood.offered.len() < MOST_NEIGHBOURS {
                flood.offered.push((seq, path.last_hop));
            }
            here.active_neighbours = flood.census.latecomers();
        }
        let reply = Reply {
            hops,
            last_hop: multipath.then_some(path.last_hop),
            request_id: id.filter(|_| multipath).map(|id| id.id),
            metrics: self.protocol.relay_reply(&here, path.metrics),
            ..Reply::plain(
                originator,
                key.destination,
                seq,
                path.expires.saturating_sub(self.now),
            )
        };
        self.check_metrics("relay_reply", &reply.metrics, Carrier::Reply);
        self.table.add_precursor(key, neighbour);
        if self.rules.relays_may_answer() {
            // RFC 3561, 6.6.2 and 6.7: the way back is now in use too.
            let (back, until) = (
                self.key(key.destination, originator),
                self.now + self.idle_lifetime(),
            );
            self.table.add_precursor(back, path.next_hop);
            if let Some(route) = self.table.valid(back)
                && let Some(index) = route.path_via(neighbour)
            {
                route.paths[index].keep_until(until);
            }
        }
        self.send_reply(neighbour, reply);
    }
}
