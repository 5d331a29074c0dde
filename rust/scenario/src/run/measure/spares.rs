//! The paths that sources hold, and whether a spare worked when the path in use was lost.
//!
//! A path is known by its next hop. The one in use is the one that took the latest packet.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;

use super::Nanos;
use super::routing::Ends;
use crate::metric::per;
use crate::record::Paths;

#[derive(Default)]
struct Source {
    next_hops: Vec<usize>,
    in_use: Option<usize>,
    added_at: Option<Nanos>,
    /// When the path in use went. Other paths may go in the same instant, so the verdict waits.
    lost_at: Option<Nanos>,
    /// They count once the source has another packet, as a flow that has ended needs no spare.
    new_failovers: u64,
    /// What is left of the paths that it had at its latest failover.
    spares: Vec<usize>,
    has_spare_delivered: Rc<Cell<bool>>,
}

impl Source {
    fn judge_loss(&mut self) {
        // A path that gave way to a new one was not lost.
        if self
            .lost_at
            .take()
            .is_some_and(|time| Some(time) != self.added_at)
        {
            self.new_failovers += u64::from(!self.next_hops.is_empty());
            self.spares.clone_from(&self.next_hops);
            self.has_spare_delivered = Rc::default();
        }
    }
}

#[derive(Default)]
pub struct Spares {
    sources: BTreeMap<Ends, Source>,
    /// By packet: the spare that it took, and whether that failover has delivered.
    trials: BTreeMap<u64, (usize, Rc<Cell<bool>>)>,
    departures: u64,
    held_sum: u64,
    counts: Paths,
}

impl Spares {
    /// Before the run, for each flow.
    pub(super) fn watch(&mut self, ends: Ends) {
        self.sources.entry(ends).or_default();
    }

    pub fn path_changed(&mut self, now: Nanos, ends: Ends, next_hop: usize, is_added: bool) {
        let Some(source) = self.sources.get_mut(&ends) else {
            return;
        };
        if source.lost_at != Some(now) {
            source.judge_loss();
        }
        if is_added {
            source.next_hops.push(next_hop);
            source.added_at = Some(now);
        } else if let Some(index) = source.next_hops.iter().position(|&hop| hop == next_hop) {
            source.next_hops.swap_remove(index);
            source.spares.retain(|&hop| hop != next_hop);
            if source.in_use.take_if(|hop| *hop == next_hop).is_some() {
                source.lost_at = Some(now);
            }
        }
    }

    /// The source has a packet to send.
    pub(super) fn needed(&mut self, ends: Ends) {
        if let Some(source) = self.sources.get_mut(&ends) {
            source.judge_loss();
            self.counts.failovers += mem::take(&mut source.new_failovers);
        }
    }

    /// The source has given a packet to its radio, perhaps not for the first time.
    pub(super) fn left(&mut self, id: u64, ends: Ends, next_hop: usize, is_first: bool) {
        self.needed(ends);
        let Some(source) = self.sources.get_mut(&ends) else {
            return;
        };
        source.in_use = Some(next_hop);
        if is_first {
            self.departures += 1;
            // A packet for a neighbour can go straight to it, with no path in the table.
            self.held_sum += source.next_hops.len().max(1) as u64;
        }
        if source.spares.contains(&next_hop) && !source.has_spare_delivered.get() {
            self.trials
                .insert(id, (next_hop, source.has_spare_delivered.clone()));
        }
    }

    /// A copy of the packet has arrived, by a path that began with this hop.
    pub(super) fn arrived(&mut self, id: u64, first_hop: usize) {
        if let Some((spare, has_delivered)) = self.trials.get(&id)
            && *spare == first_hop
            && !has_delivered.replace(true)
        {
            self.counts.failovers_delivering += 1;
        }
    }

    pub(super) fn salvaged(&mut self) {
        self.counts.salvaged += 1;
    }

    pub(super) fn forget(&mut self, id: u64) {
        self.trials.remove(&id);
    }

    pub(super) fn report(&self) -> Paths {
        Paths {
            held_mean: per(self.held_sum as f64, self.departures),
            ..self.counts
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDS: Ends = [0, 9];

    /// A source with paths through 1, 2 and 3, of which the first is in use.
    fn source() -> Spares {
        let mut spares = Spares::default();
        spares.watch(ENDS);
        (1..=3).for_each(|hop| spares.path_changed(0, ENDS, hop, true));
        spares.left(100, ENDS, 1, true);
        spares
    }

    fn failovers(spares: &Spares) -> [u64; 2] {
        let paths = spares.report();
        [paths.failovers, paths.failovers_delivering]
    }

    #[test]
    fn a_dead_spare_gets_no_credit_for_the_next() {
        let mut spares = source();
        for (time, hop) in [(1, 1), (2, 2)] {
            spares.path_changed(time, ENDS, hop, false);
            spares.left(100, ENDS, hop + 1, false);
        }
        spares.left(101, ENDS, 3, true);
        // The copy that took the first path proves nothing.
        spares.arrived(100, 1);
        assert_eq!(failovers(&spares), [2, 0]);
        spares.arrived(100, 3);
        spares.arrived(101, 3);
        assert_eq!(failovers(&spares), [2, 1]);
        assert_eq!(spares.report().held_mean, Some(2.0));
    }

    #[test]
    fn a_path_that_is_found_later_is_no_spare() {
        let mut spares = source();
        spares.path_changed(1, ENDS, 1, false);
        spares.path_changed(2, ENDS, 2, false);
        spares.path_changed(3, ENDS, 2, true);
        spares.left(101, ENDS, 2, true);
        spares.arrived(101, 2);
        assert_eq!(failovers(&spares), [1, 0]);
    }

    #[test]
    fn losing_all_paths_or_an_idle_one_or_replacing_one_is_no_failover() {
        let all = [(1, false), (2, false), (3, false)];
        for changes in [&all[..], &[(2, false)], &[(1, false), (4, true)]] {
            let mut spares = source();
            for &(hop, is_added) in changes {
                spares.path_changed(1, ENDS, hop, is_added);
            }
            spares.needed(ENDS);
            assert_eq!(failovers(&spares), [0, 0]);
        }
    }
}
