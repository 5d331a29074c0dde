//! The fate of every data packet.
//!
//! A lost ACK can leave one packet at two nodes, so a report of loss is not final: a packet is
//! delivered if any copy arrives, else in flight if a copy is found at the end, else dropped for
//! the cause that its newest holder gave. Without one of these three the books do not balance.
//!
//! Packets go by ns-3's uid, which all copies share. Events for other ids are ignored.

use std::collections::{BTreeMap, BTreeSet};
use std::iter;

use super::routing::Ends;
use super::{Nanos, clock_s};
use crate::{Complaint, DropCause, Severity};

struct Visit {
    node: usize,
    /// The visit that sent this copy.
    previous: usize,
    forwarded: bool,
}

struct Entry {
    flow: usize,
    ends: Ends,
    sent: Nanos,
    last_moved: Nanos,
    left_source: Nanos,
    /// The first is the source's, and the last the newest holder's.
    visits: Vec<Visit>,
    cause: Option<DropCause>,
    delivered: bool,
}

impl Entry {
    fn holder(&self) -> usize {
        self.visits[self.visits.len() - 1].node
    }
}

pub struct Delivery {
    pub flow: usize,
    pub ends: Ends,
    pub path: Vec<usize>,
    pub sent: Nanos,
    pub left_source: Nanos,
}

pub struct Ledger {
    open: BTreeMap<u64, Entry>,
    /// By node: why it can pass nothing on.
    pub(super) absent: Vec<Option<DropCause>>,
    /// What a packet is lost to while it is with a routing protocol that drops in silence.
    silent_cause: Option<DropCause>,
    sent: u64,
    delivered: u64,
    pub(super) drops: BTreeMap<DropCause, u64>,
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
            drops: BTreeMap::new(),
            forwarded: vec![0; nodes],
        }
    }

    /// A dead source's packets still count, or killing sources early would raise delivery.
    pub(super) fn sent(&mut self, now: Nanos, id: u64, flow: usize, ends: Ends) {
        self.sent += 1;
        let entry = Entry {
            flow,
            ends,
            sent: now,
            last_moved: now,
            left_source: now,
            visits: vec![Visit {
                node: ends[0],
                previous: 0,
                forwarded: false,
            }],
            cause: self.absent[ends[0]].or(self.silent_cause),
            delivered: false,
        };
        self.open.insert(id, entry);
    }

    /// The node gave the packet to its radio interface.
    pub fn handed_down(&mut self, now: Nanos, id: u64, node: usize) {
        let (Some(entry), None) = (self.open.get_mut(&id), self.absent[node]) else {
            return;
        };
        entry.last_moved = now;
        if entry.holder() == node {
            entry.cause = None;
        }
        if node == entry.ends[0] {
            entry.left_source = now;
        } else if let Some(visit) = entry.visits.iter_mut().find(|visit| visit.node == node) {
            self.forwarded[node] += u64::from(!visit.forwarded);
            visit.forwarded = true;
        }
    }

    /// Gives the packet's flow, if this is its sink and the sink is up.
    pub(super) fn received(
        &mut self,
        now: Nanos,
        id: u64,
        node: usize,
        sender: usize,
    ) -> Option<usize> {
        let entry = self.open.get_mut(&id)?;
        let previous = entry
            .visits
            .iter()
            .rposition(|visit| visit.node == sender)
            .unwrap_or(0);
        entry.visits.push(Visit {
            node,
            previous,
            forwarded: false,
        });
        entry.last_moved = now;
        entry.cause = self.absent[node].or(self.silent_cause);
        (node == entry.ends[1] && self.absent[node].is_none()).then_some(entry.flow)
    }

    /// `None` if another copy came first.
    pub(super) fn delivered(&mut self, id: u64) -> Result<Option<Delivery>, Complaint> {
        let entry = self.open.get_mut(&id);
        let entry =
            entry.ok_or_else(|| unbalanced("a packet arrived after its fate had been booked"))?;
        if entry.delivered {
            return Ok(None);
        }
        entry.delivered = true;
        self.delivered += 1;
        let Entry {
            flow,
            ends,
            sent,
            left_source,
            ref visits,
            ..
        } = *entry;
        let backwards = iter::successors(Some(visits.len() - 1), |&at| {
            (at > 0).then(|| visits[at].previous)
        });
        let mut path: Vec<_> = backwards.map(|at| visits[at].node).collect();
        path.reverse();
        Ok(Some(Delivery {
            flow,
            ends,
            path,
            sent,
            left_source,
        }))
    }

    pub fn lost(&mut self, id: u64, node: usize, cause: DropCause) {
        // A node that gives up on a packet which its neighbour did receive has lost nothing.
        if let Some(entry) = self
            .open
            .get_mut(&id)
            .filter(|entry| entry.holder() == node)
        {
            entry.cause = match self.absent[node] {
                Some(_) if entry.cause.is_some() && entry.cause != self.silent_cause => entry.cause,
                Some(absence) => Some(absence),
                None => Some(cause),
            };
        }
    }

    pub fn lost_unless_explained(&mut self, id: u64, node: usize, cause: DropCause) {
        if self
            .open
            .get(&id)
            .is_some_and(|entry| entry.cause.is_none())
        {
            self.lost(id, node, cause);
        }
    }

    /// The packets that the node holds are lost with it.
    pub(super) fn leave(&mut self, node: usize, cause: DropCause) {
        self.absent[node] = Some(cause);
        for entry in self
            .open
            .values_mut()
            .filter(|entry| entry.holder() == node)
        {
            entry.cause.get_or_insert(cause);
        }
    }

    /// `None` for what is not an open data packet.
    pub fn source_of(&self, id: u64) -> Option<usize> {
        self.open.get(&id).map(|entry| entry.ends[0])
    }

    /// The nodes at which copies of open packets can be.
    pub fn visited_nodes(&self) -> BTreeSet<usize> {
        let visits = self.open.values().flat_map(|entry| &entry.visits);
        visits.map(|visit| visit.node).collect()
    }

    /// Forgets packets that have a fate, have not moved since the given time and wait in no buffer.
    pub fn settle(&mut self, quiet_since: Nanos, buffered: &[u64]) {
        let buffered = BTreeSet::from_iter(buffered);
        self.open.retain(|id, entry| {
            let is_quiet = entry.last_moved <= quiet_since && !buffered.contains(id);
            if let (true, false, Some(cause)) = (is_quiet, entry.delivered, entry.cause) {
                *self.drops.entry(cause).or_default() += 1;
            }
            !(is_quiet && (entry.delivered || entry.cause.is_some()))
        });
    }

    /// Ends the books, given the packets found in the network, and counts those in flight.
    pub(super) fn close(&mut self, found: &[u64]) -> Result<u64, Complaint> {
        self.settle(Nanos::MAX, found);
        let found = BTreeSet::from_iter(found);
        let undelivered = self.open.iter().filter(|(_, entry)| !entry.delivered);
        let (in_flight, missing): (Vec<_>, Vec<_>) =
            undelivered.partition(|(id, _)| found.contains(id));
        let Some((_, first)) = missing.first() else {
            return Ok(in_flight.len() as u64);
        };
        Err(unbalanced(&format!(
            "{} sent, but {} delivered, {} dropped and {} in flight; \
             the first missing packet, of flow {}:{}, was last seen at node {} at {} s",
            self.sent,
            self.delivered,
            self.drops.values().sum::<u64>(),
            in_flight.len(),
            first.ends[0],
            first.ends[1],
            first.holder(),
            clock_s(first.last_moved),
        )))
    }
}
