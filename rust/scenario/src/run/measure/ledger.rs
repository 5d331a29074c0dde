//! The fate of every data packet.
//!
//! A lost ACK can leave one packet at two nodes, so a report of loss is not final: a packet is
//! delivered if any copy arrives, else in flight if a copy is found at the end, else dropped for
//! the cause that its newest holder gave. Without one of these three the books do not balance.
//!
//! Packets go by ns-3's uid, which all copies share. Events for other ids are ignored.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::packet::{Fate, Packet};
use super::routing::Ends;
use super::{Nanos, clock_s};
use crate::{Complaint, DropCause, Severity};

/// What it means that a node has queued a packet for a neighbour.
pub enum Step {
    LeftSource {
        ends: Ends,
        is_first: bool,
    },
    /// A relay had queued it for another before. Each packet has this once at most.
    Salvaged,
}

/// Packets with their ids, once their fates are final.
pub type Settled = Vec<(u64, Packet, Fate)>;

pub struct Ledger {
    open: BTreeMap<u64, Packet>,
    /// By node: why it can pass nothing on.
    pub(super) absent: Vec<Option<DropCause>>,
    /// What a packet is lost to while it is with a routing protocol that drops in silence.
    silent_cause: Option<DropCause>,
    sent: u64,
    delivered: u64,
    dropped: u64,
    /// By node.
    pub(super) forwarded: Vec<u64>,
}

fn unbalanced(reason: &str) -> Complaint {
    Complaint::new(
        Severity::Unbalanced,
        &[],
        format!("the packet counts do not balance: {reason}"),
    )
}

impl Ledger {
    pub(super) fn new(nodes: usize, silent_cause: Option<DropCause>) -> Self {
        Self {
            open: BTreeMap::new(),
            absent: vec![None; nodes],
            silent_cause,
            sent: 0,
            delivered: 0,
            dropped: 0,
            forwarded: vec![0; nodes],
        }
    }

    /// A dead source's packets still count, or killing sources early would raise delivery.
    pub(super) fn sent(&mut self, id: u64, mut packet: Packet) {
        self.sent += 1;
        let cause = self.absent[packet.ends[0]].or(self.silent_cause);
        packet.loss = cause.map(|cause| (packet.sent, cause));
        self.open.insert(id, packet);
    }

    /// The node gave the packet to its radio interface.
    pub fn handed_down(&mut self, now: Nanos, id: u64, node: usize) {
        let (Some(packet), None) = (self.open.get_mut(&id), self.absent[node]) else {
            return;
        };
        packet.last_moved = now;
        if packet.holder() == node {
            packet.loss = None;
        }
        if node == packet.ends[0] {
            packet.left_source = now;
        } else if let Some(visit) = packet.visits.iter_mut().find(|visit| visit.node == node) {
            self.forwarded[node] += u64::from(!visit.forwarded);
            visit.forwarded = true;
        }
    }

    /// The packet has entered the node's MAC queue.
    pub(super) fn queued(&mut self, id: u64, node: usize, next_hop: usize) -> Option<Step> {
        let packet = self
            .open
            .get_mut(&id)
            .filter(|_| self.absent[node].is_none())?;
        let visit = packet.latest_visit(node)?;
        let earlier = packet.visits[visit].next_hop.replace(next_hop);
        if node == packet.ends[0] {
            let (ends, is_first) = (packet.ends, visit == 0 && earlier.is_none());
            return Some(Step::LeftSource { ends, is_first });
        }
        let is_another_way = earlier.is_some_and(|earlier| earlier != next_hop);
        (is_another_way && !mem::replace(&mut packet.is_salvaged, true)).then_some(Step::Salvaged)
    }

    /// Gives the packet's flow, if this is its sink and the sink is up.
    pub(super) fn received(
        &mut self,
        now: Nanos,
        id: u64,
        node: usize,
        sender: usize,
    ) -> Option<usize> {
        let packet = self.open.get_mut(&id)?;
        packet.reach(node, sender);
        packet.last_moved = now;
        packet.loss = self.absent[node]
            .or(self.silent_cause)
            .map(|cause| (now, cause));
        (node == packet.ends[1] && self.absent[node].is_none()).then_some(packet.flow)
    }

    /// The newest copy has arrived. Gives the packet, and whether no other copy came before.
    pub(super) fn delivered(&mut self, now: Nanos, id: u64) -> Result<(&Packet, bool), Complaint> {
        let reason = match self.silent_cause {
            Some(DropCause::RoutingUnexplained) => {
                "a sink got a packet that no flow sent; a protocol must pass on the Packet that it \
                 was given, or a Copy of it, as packets are followed by their uid, and must \
                 leave UDP port 9 to the flows"
            }
            _ => "a packet arrived after its fate had been booked",
        };
        let packet = self.open.get_mut(&id).ok_or_else(|| unbalanced(reason))?;
        let is_first = packet.arrival.is_none();
        let visit = packet.newest_at_sink();
        packet.arrival.get_or_insert((now, visit));
        self.delivered += u64::from(is_first);
        Ok((packet, is_first))
    }

    pub fn lost(&mut self, now: Nanos, id: u64, node: usize, cause: DropCause) {
        // A node that gives up on a packet which its neighbour did receive has lost nothing.
        let packet = self.open.get_mut(&id);
        let Some(packet) = packet.filter(|packet| packet.holder() == node) else {
            return;
        };
        let is_explained = packet.loss.is_some() && packet.cause() != self.silent_cause;
        packet.loss = match self.absent[node] {
            Some(_) if is_explained => packet.loss,
            absence => Some((now, absence.unwrap_or(cause))),
        };
    }

    pub fn lost_unless_explained(&mut self, now: Nanos, id: u64, node: usize, cause: DropCause) {
        let is_open = |cause| matches!(cause, None | Some(DropCause::RoutingUnexplained));
        if self.open.get(&id).map(Packet::cause).is_some_and(is_open) {
            self.lost(now, id, node, cause);
        }
    }

    /// The packets that the node holds are lost with it.
    pub(super) fn leave(&mut self, now: Nanos, node: usize, cause: DropCause) {
        self.absent[node] = Some(cause);
        for packet in self
            .open
            .values_mut()
            .filter(|packet| packet.holder() == node)
        {
            packet.loss.get_or_insert((now, cause));
        }
    }

    /// `None` for what is not an open data packet.
    pub fn ends_of(&self, id: u64) -> Option<Ends> {
        self.open.get(&id).map(|packet| packet.ends)
    }

    /// Whether it is an open data packet that has further to go from this node.
    pub fn is_passing(&self, id: u64, node: usize) -> bool {
        let packet = self.open.get(&id);
        packet.is_some_and(|packet| !packet.ends.contains(&node))
    }

    /// The nodes at which copies of open packets can be.
    pub fn visited_nodes(&self) -> BTreeSet<usize> {
        let visits = self.open.values().flat_map(|packet| &packet.visits);
        visits.map(|visit| visit.node).collect()
    }

    /// When the oldest packet without a final fate was sent.
    pub(super) fn oldest_open(&self) -> Option<Nanos> {
        self.open.values().map(|packet| packet.sent).min()
    }

    /// Takes out the packets that have a fate, have not moved since the given time and wait in no
    /// buffer.
    pub(super) fn settle(&mut self, quiet_since: Nanos, buffered: &[u64]) -> Settled {
        let buffered = BTreeSet::from_iter(buffered);
        self.take_out(|id, packet| {
            let is_quiet = packet.last_moved <= quiet_since && !buffered.contains(&id);
            packet.fate().filter(|_| is_quiet)
        })
    }

    /// Ends the books, given the packets found in the network.
    pub(super) fn close(&mut self, found: &[u64]) -> Result<Settled, Complaint> {
        let found = BTreeSet::from_iter(found);
        let settled = self.take_out(|id, packet| match packet.arrival {
            None if found.contains(&id) => Some(Fate::InFlight),
            _ => packet.fate(),
        });
        let Some(first) = self.open.values().next() else {
            return Ok(settled);
        };
        let in_flight = settled
            .iter()
            .filter(|(.., fate)| matches!(fate, Fate::InFlight));
        Err(unbalanced(&format!(
            "{} sent, but {} delivered, {} dropped and {} in flight; \
             the first missing packet, of flow {}:{}, was last seen at node {} at {} s",
            self.sent,
            self.delivered,
            self.dropped,
            in_flight.count(),
            first.ends[0],
            first.ends[1],
            first.holder(),
            clock_s(first.last_moved),
        )))
    }

    fn take_out(&mut self, final_fate: impl Fn(u64, &Packet) -> Option<Fate>) -> Settled {
        let judge = |(&id, packet)| Some((id, final_fate(id, packet)?));
        let fates: Vec<_> = self.open.iter().filter_map(judge).collect();
        let take = |(id, fate)| {
            self.dropped += u64::from(matches!(fate, Fate::Lost(..)));
            Some((id, self.open.remove(&id)?, fate))
        };
        fates.into_iter().filter_map(take).collect()
    }
}
