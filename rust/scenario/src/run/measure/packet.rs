//! One data packet, and the nodes that its copies have reached.

use std::iter;

use super::Nanos;
use super::routing::Ends;
use crate::DropCause;

#[derive(Clone, Copy)]
pub enum Fate {
    Delivered(Nanos),
    Lost(Nanos, DropCause),
    InFlight,
}

pub struct Visit {
    pub node: usize,
    /// The visit that sent this copy.
    previous: usize,
    pub forwarded: bool,
    /// To which the node last gave it.
    pub next_hop: Option<usize>,
}

pub struct Packet {
    pub flow: usize,
    pub ends: Ends,
    pub sent: Nanos,
    /// When it was sent. `None` across a partition.
    pub fewest_hops: Option<usize>,
    pub last_moved: Nanos,
    pub left_source: Nanos,
    /// The first is the source's, and the last the newest holder's.
    pub visits: Vec<Visit>,
    /// What the newest holder has reported, and when.
    pub loss: Option<(Nanos, DropCause)>,
    /// The time and the visit of the first copy that reached the sink.
    pub arrival: Option<(Nanos, usize)>,
    pub is_salvaged: bool,
}

impl Packet {
    pub fn new(now: Nanos, flow: usize, ends: Ends, fewest_hops: Option<usize>) -> Self {
        let mut packet = Self {
            flow,
            ends,
            sent: now,
            fewest_hops,
            last_moved: now,
            left_source: now,
            visits: Vec::new(),
            loss: None,
            arrival: None,
            is_salvaged: false,
        };
        packet.reach(ends[0], ends[0]);
        packet
    }

    pub fn reach(&mut self, node: usize, sender: usize) {
        let previous = self.latest_visit(sender).unwrap_or(0);
        self.visits.push(Visit {
            node,
            previous,
            forwarded: false,
            next_hop: None,
        });
    }

    pub fn latest_visit(&self, node: usize) -> Option<usize> {
        self.visits.iter().rposition(|visit| visit.node == node)
    }

    /// The visit that a delivery ends. A protocol that floods may have made newer copies elsewhere.
    pub fn newest_at_sink(&self) -> usize {
        let newest = self.visits.len() - 1;
        self.latest_visit(self.ends[1]).unwrap_or(newest)
    }

    pub fn holder(&self) -> usize {
        self.visits[self.visits.len() - 1].node
    }

    pub fn cause(&self) -> Option<DropCause> {
        self.loss.map(|(_, cause)| cause)
    }

    /// Of the copy that arrived first, or else of the newest copy.
    pub fn path(&self) -> Vec<usize> {
        self.path_to(
            self.arrival
                .map_or(self.visits.len() - 1, |(_, visit)| visit),
        )
    }

    pub fn path_to(&self, visit: usize) -> Vec<usize> {
        let backwards = iter::successors(Some(visit), |&at| {
            (at > 0).then(|| self.visits[at].previous)
        });
        let mut path: Vec<_> = backwards.map(|at| self.visits[at].node).collect();
        path.reverse();
        path
    }

    /// Its fate if no copy is left in the network. `None` if nobody has said where it went.
    pub fn fate(&self) -> Option<Fate> {
        let lost = self.loss.map(|(time, cause)| Fate::Lost(time, cause));
        self.arrival.map(|(time, _)| Fate::Delivered(time)).or(lost)
    }
}
