//! One entry of the route table, and the rule by which it takes a new path.

use crate::{Addr, Metrics, Nanos, SeqNo};
use std::collections::BTreeSet;

/// Names an entry of the route table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RouteKey {
    /// Where its paths lead.
    pub destination: Addr,
    /// Set in protocols that keep paths for each source.
    pub source: Option<Addr>,
}

/// One way to a destination.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// Our neighbour on this path.
    pub next_hop: Addr,
    /// The destination's neighbour on this path.
    pub last_hop: Addr,
    /// Its length.
    pub hops: u8,
    /// The protocol's figures for it.
    pub metrics: Metrics,
    /// The protocol's opinion of this path; higher is better.
    pub merit: f64,
    /// When it was last advertised to us or used.
    pub confirmed: Nanos,
    /// When it goes, unless it is used before.
    pub expires: Nanos,
}

/// An entry outlives its paths, as its sequence number is what keeps old paths from looping.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The destination's sequence number.
    pub seq: SeqNo,
    /// In order of creation. The route is valid while it has one.
    pub paths: Vec<Path>,
    /// The hop count that we have told others for this sequence number.
    pub advertised_hops: Option<u8>,
    /// Neighbours that may send to us on this route.
    pub precursors: BTreeSet<Addr>,
    /// Length of the last path lost, where the next ring search starts.
    pub(crate) last_hops: u8,
    pub(crate) lost_at: Nanos,
    /// No RERR for a stray packet before this time.
    pub(crate) quiet_until: Nanos,
    pub(crate) packets_routed: usize,
    /// For withdrawal: this relay's grade when it joined the path.
    pub(crate) joined_grade: u8,
    /// For relief: this relay's price when it joined the path or last asked.
    pub(crate) agreed_price: f64,
}

/// Which paths of one sequence number may stand together.
#[derive(Clone, Copy, Debug)]
pub enum Admission {
    /// RFC 3561, 6.2: one path, which a shorter one replaces.
    Shortest,
    /// AOMDV's update rule.
    Disjoint {
        max_paths: usize,
        max_extra_hops: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Reject,
    ReplaceAll,
    Add,
    /// The path at this index is being advertised again.
    Refresh(usize),
    /// Add it in place of the one at this index.
    Displace(usize),
}

impl Route {
    pub(crate) fn is_valid(&self) -> bool {
        !self.paths.is_empty()
    }

    pub(crate) fn path_via(&self, neighbour: Addr) -> Option<usize> {
        self.paths
            .iter()
            .position(|path| path.next_hop == neighbour)
    }

    /// Whether `seq` is news that voids all we hold. An invalid route has already counted up.
    pub(crate) fn is_outdated_by(&self, seq: SeqNo) -> bool {
        seq.is_newer_than(self.seq) || (seq == self.seq && !self.is_valid())
    }

    /// Hop counts fall strictly along a path, so no node that relies on us can pass this.
    fn is_loop_free(&self, offered: &Path) -> bool {
        let senders_hops = offered.hops - 1;
        self.advertised_hops.is_none_or(|ours| senders_hops < ours)
    }

    pub(crate) fn judge(&self, seq: SeqNo, offered: &Path, admission: Admission) -> Verdict {
        if self.is_outdated_by(seq) {
            return Verdict::ReplaceAll;
        }
        if seq != self.seq || !self.is_loop_free(offered) {
            return Verdict::Reject;
        }
        let shortest = self.paths.iter().map(|path| path.hops).min().unwrap_or(0);
        match admission {
            Admission::Shortest if offered.hops < shortest => Verdict::ReplaceAll,
            Admission::Shortest => match self.path_via(offered.next_hop) {
                Some(held) if offered.hops == shortest => Verdict::Refresh(held),
                _ => Verdict::Reject,
            },
            Admission::Disjoint {
                max_paths,
                max_extra_hops,
            } => {
                let overlaps =
                    |p: &Path| p.next_hop == offered.next_hop || p.last_hop == offered.last_hop;
                let same =
                    |p: &Path| p.next_hop == offered.next_hop && p.last_hop == offered.last_hop;
                if let Some(held) = self.paths.iter().position(same) {
                    Verdict::Refresh(held)
                } else if self.paths.iter().any(overlaps)
                    || offered.hops > shortest.saturating_add(max_extra_hops)
                {
                    Verdict::Reject
                } else if self.paths.len() < max_paths {
                    Verdict::Add
                } else {
                    self.worst_below(offered.merit)
                        .map_or(Verdict::Reject, Verdict::Displace)
                }
            }
        }
    }

    /// Once we have advertised, others rely on our paths, and none gives way.
    fn worst_below(&self, merit: f64) -> Option<usize> {
        let worst = (0..self.paths.len())
            .rev()
            .min_by(|&a, &b| self.paths[a].rank(&self.paths[b]))?;
        (self.advertised_hops.is_none() && self.paths[worst].merit < merit).then_some(worst)
    }

    /// The hop count to tell others: the longest path held when we first told anyone.
    pub(crate) fn advertise(&mut self) -> u8 {
        let longest = self.paths.iter().map(|path| path.hops).max().unwrap_or(0);
        *self.advertised_hops.get_or_insert(longest)
    }
}

impl Path {
    /// Greater is better: more merit, then fewer hops.
    fn rank(&self, other: &Self) -> std::cmp::Ordering {
        self.merit
            .total_cmp(&other.merit)
            .then(other.hops.cmp(&self.hops))
    }

    /// The best of the paths that pass `allowed`; the oldest on a tie.
    pub(crate) fn best(paths: &[Self], allowed: impl Fn(usize) -> bool) -> Option<usize> {
        (0..paths.len())
            .rev()
            .filter(|&i| allowed(i))
            .max_by(|&a, &b| paths[a].rank(&paths[b]))
    }
}
