//! The RREQs that a node has seen lately, and what it has done about each.

use crate::time::{NEVER, Nanos};
use crate::wire::{FloodId, Request};
use crate::{Addr, Metrics, SeqNo};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

const MOST_FLOODS: usize = 1024;
/// Bounds each list that a flood keeps of its neighbours.
pub const MOST_NEIGHBOURS: usize = 128;

/// One copy of a RREQ: a way back to its originator.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RequestCopy {
    /// Its sender.
    pub neighbour: Addr,
    /// The originator's neighbour on this path.
    pub first_hop: Addr,
    /// From the originator to us.
    pub hops: u8,
    /// As `Protocol::request_arrives` left them.
    pub metrics: Metrics,
    /// A RREP has gone to this neighbour or come from it.
    pub taken: bool,
}

/// The neighbours known to have seen one RREQ.
#[derive(Clone, Debug, Default)]
pub struct Census {
    active: BTreeSet<Addr>,
    /// How many of them our rebroadcast counted.
    counted: Option<usize>,
}

impl Census {
    pub fn note(&mut self, neighbour: Addr) {
        if self.active.len() < MOST_NEIGHBOURS {
            self.active.insert(neighbour);
        }
    }

    /// For the RREQ that we pass on.
    pub fn count(&mut self) -> usize {
        *self.counted.insert(self.active.len())
    }

    pub fn is_counted(&self) -> bool {
        self.counted.is_some()
    }

    /// For a RREP: those that came after the count.
    pub fn latecomers(&self) -> usize {
        self.counted
            .map_or(0, |counted| self.active.len() - counted)
    }
}

#[derive(Clone, Debug)]
pub struct Flood {
    /// As it first came.
    pub request: Request,
    /// Of the IP header of the copy that a relay passes on.
    pub ttl: u8,
    /// In order of arrival, at most one from each neighbour. Empty if we take no part.
    pub copies: Vec<RequestCopy>,
    /// The senders of a relay's later copies, kept or not, each with its hops from the originator.
    pub detours: Vec<(Addr, u8)>,
    /// The paths, by sequence number and last hop, that we have put in RREPs.
    pub offered: Vec<(SeqNo, Addr)>,
    /// The neighbour that got our latest RREP, and the sequence number in it.
    pub handed: Option<(Addr, SeqNo)>,
    /// Copies heard, kept or not.
    pub heard: usize,
    pub passed_on: usize,
    pub census: Census,
}

impl Flood {
    pub fn strike(&mut self, neighbour: Addr) {
        for copy in &mut self.copies {
            copy.taken |= copy.neighbour == neighbour;
        }
        self.detours.retain(|detour| detour.0 != neighbour);
    }

    /// A sender that is further from the originator may have the RREQ from us.
    pub fn note_detour(&mut self, sender: Addr, senders_hops: u8) {
        let is_near = |first: &RequestCopy| senders_hops <= first.hops;
        if self.copies.first().is_some_and(is_near) && self.detours.len() < MOST_NEIGHBOURS {
            self.detours.push((sender, senders_hops));
        }
    }

    /// Any other copy from the same neighbour goes too.
    pub fn replace(&mut self, index: usize, copy: RequestCopy, ttl: u8) {
        let same = |held: &RequestCopy| held.neighbour == copy.neighbour;
        let earlier = self.copies.iter().position(same);
        let taken = earlier.is_some_and(|earlier| self.copies[earlier].taken);
        self.copies[index] = RequestCopy { taken, ..copy };
        self.ttl = ttl;
        if let Some(earlier) = earlier.filter(|&earlier| earlier != index) {
            self.copies.remove(earlier);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Floods {
    known: BTreeMap<FloodId, Flood>,
    /// All live equally long, so this is also their order of expiry.
    by_age: VecDeque<(Nanos, FloodId)>,
    /// The first of `by_age`. Every event asks for it, and the queue is seldom in the cache.
    first_expiry: Option<Nanos>,
}

impl Floods {
    pub fn len(&self) -> usize {
        self.known.len()
    }

    pub fn alarm(&self) -> Nanos {
        self.first_expiry.unwrap_or(NEVER)
    }

    pub fn get(&self, id: FloodId) -> Option<&Flood> {
        self.known.get(&id)
    }

    pub fn get_mut(&mut self, id: FloodId) -> Option<&mut Flood> {
        self.known.get_mut(&id)
    }

    /// Refuses when full: to forget a live RREQ would be to relay it twice.
    pub fn open(&mut self, request: Request, ttl: u8, expires: Nanos) -> bool {
        if self.known.len() >= MOST_FLOODS || self.known.contains_key(&request.flood) {
            return false;
        }
        let flood = Flood {
            request,
            ttl,
            copies: Vec::new(),
            detours: Vec::new(),
            offered: Vec::new(),
            handed: None,
            heard: 0,
            passed_on: 0,
            census: Census::default(),
        };
        self.known.insert(request.flood, flood);
        self.by_age.push_back((expires, request.flood));
        self.first_expiry.get_or_insert(expires);
        true
    }

    /// Takes no further part in any, as if each had been declined.
    pub fn leave_all(&mut self) {
        for flood in self.known.values_mut() {
            flood.copies.clear();
            flood.detours.clear();
            flood.handed = None;
        }
    }

    /// The last RREQ seen between the two, for a RREP that names none.
    pub fn latest(&self, originator: Addr, destination: Addr) -> Option<FloodId> {
        let ids = self.by_age.iter().rev().map(|(_, id)| *id);
        ids.filter(|id| id.originator == originator)
            .find(|id| self.known[id].request.destination == destination)
    }

    pub fn expire(&mut self, now: Nanos) {
        while self.alarm() <= now
            && let Some((_, id)) = self.by_age.pop_front()
        {
            self.known.remove(&id);
            self.first_expiry = self.by_age.front().map(|(expires, _)| *expires);
        }
    }
}
