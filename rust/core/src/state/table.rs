//! The route table. Paths come and go only through it, so that every change is reported.

use super::route::{Admission, Path, Route, RouteKey, Verdict};
use crate::time::{NEVER, Nanos};
use crate::{Action, Addr, SeqNo};
use std::collections::{BTreeMap, VecDeque};

const MOST_PRECURSORS: usize = 16;

type Actions = VecDeque<Action>;

#[derive(Clone, Debug)]
pub struct Table {
    routes: BTreeMap<RouteKey, Route>,
    capacity: usize,
    /// No path expires before this.
    alarm: Nanos,
}

impl Table {
    pub fn new(capacity: usize) -> Self {
        Self {
            routes: BTreeMap::new(),
            capacity,
            alarm: NEVER,
        }
    }

    /// A table that holds more keeps them, and does not grow.
    pub fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
    }

    pub fn alarm(&self) -> Nanos {
        self.alarm
    }

    pub fn iter(&self) -> impl Iterator<Item = (&RouteKey, &Route)> {
        self.routes.iter()
    }

    pub fn get(&self, key: RouteKey) -> Option<&Route> {
        self.routes.get(&key)
    }

    pub fn get_mut(&mut self, key: RouteKey) -> Option<&mut Route> {
        self.routes.get_mut(&key)
    }

    pub fn valid(&mut self, key: RouteKey) -> Option<&mut Route> {
        self.get_mut(key).filter(|route| route.is_valid())
    }

    /// Applies the update rule to an advertised path.
    pub fn offer(
        &mut self,
        key: RouteKey,
        seq: SeqNo,
        mut path: Path,
        admission: Admission,
        actions: &mut Actions,
    ) -> Verdict {
        if !self.routes.contains_key(&key) && !self.make_room() {
            return Verdict::Reject;
        }
        let route = self.routes.entry(key).or_insert_with(|| Route {
            seq,
            ..Route::default()
        });
        let verdict = route.judge(seq, &path, admission);
        let mut report = |path, added| actions.push_back(Action::PathChanged { key, path, added });
        match verdict {
            Verdict::Reject => return verdict,
            Verdict::Refresh(index) => {
                path.expires = path.expires.max(route.paths[index].expires);
                route.paths[index] = path;
                return verdict;
            }
            Verdict::ReplaceAll => {
                for old in route.paths.drain(..) {
                    // Upstream nodes count on the lifetime that they were given.
                    if matches!(admission, Admission::Shortest) {
                        path.expires = path.expires.max(old.expires);
                    }
                    report(old, false);
                }
                route.seq = seq;
                route.advertised_hops = None;
            }
            Verdict::Displace(index) => report(route.paths.remove(index), false),
            Verdict::Add => {}
        }
        route.paths.push(path);
        report(path, true);
        self.alarm = self.alarm.min(path.expires);
        verdict
    }

    /// At capacity, forgets the entry that has been invalid longest.
    fn make_room(&mut self) -> bool {
        if self.routes.len() < self.capacity {
            return true;
        }
        let invalid = self.routes.iter().filter(|(_, route)| !route.is_valid());
        let oldest = invalid
            .min_by_key(|(_, route)| route.lost_at)
            .map(|(key, _)| *key);
        oldest.and_then(|key| self.routes.remove(&key)).is_some()
    }

    pub fn add_precursor(&mut self, key: RouteKey, neighbour: Addr) {
        // Two are enough to make a RERR a broadcast, which reaches the unlisted too.
        if let Some(route) = self.valid(key)
            && route.precursors.len() < MOST_PRECURSORS
        {
            route.precursors.insert(neighbour);
        }
    }

    pub fn forget_precursors(&mut self) {
        for route in self.routes.values_mut() {
            route.precursors.clear();
        }
    }

    /// Removes one route's `doomed` paths. True if that took its last.
    pub fn remove(
        &mut self,
        key: RouteKey,
        doomed: impl Fn(&Path) -> bool,
        now: Nanos,
        actions: &mut Actions,
    ) -> bool {
        self.get_mut(key)
            .is_some_and(|route| prune(key, route, doomed, now, actions))
    }

    /// Removes all paths through `neighbour`, and returns the routes left without any.
    pub fn remove_via(
        &mut self,
        neighbour: Addr,
        now: Nanos,
        actions: &mut Actions,
    ) -> Vec<RouteKey> {
        let mut lost = Vec::new();
        for (&key, route) in &mut self.routes {
            route.precursors.remove(&neighbour);
            if prune(key, route, |path| path.next_hop == neighbour, now, actions) {
                lost.push(key);
            }
        }
        lost
    }

    pub fn expire(&mut self, now: Nanos, actions: &mut Actions) {
        if now < self.alarm {
            return;
        }
        self.alarm = NEVER;
        for (&key, route) in &mut self.routes {
            if prune(key, route, |path| path.expires <= now, now, actions) {
                route.precursors.clear();
            }
            self.alarm = route
                .paths
                .iter()
                .map(|path| path.expires)
                .fold(self.alarm, Nanos::min);
        }
    }
}

/// A route that loses its last path counts its sequence number up, expiry included: otherwise
/// it could take a path from a neighbour that still routes through it.
fn prune(
    key: RouteKey,
    route: &mut Route,
    doomed: impl Fn(&Path) -> bool,
    now: Nanos,
    actions: &mut Actions,
) -> bool {
    let mut removed_hops = None;
    for path in route.paths.extract_if(.., |path| doomed(path)) {
        removed_hops = Some(path.hops);
        actions.push_back(Action::PathChanged {
            key,
            path,
            added: false,
        });
    }
    let Some(hops) = removed_hops.filter(|_| !route.is_valid()) else {
        return false;
    };
    route.seq = route.seq.next();
    route.advertised_hops = None;
    route.last_hops = hops;
    route.lost_at = now;
    true
}
