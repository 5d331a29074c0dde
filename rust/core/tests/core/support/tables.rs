//! What must hold between the route tables of a network, at every step.

use super::{Addr, address, node_of};
use manet_core::protocol::{Disjoint, Paths};
use manet_core::{Path, Route, RouteKey, Router};

/// The routers of nodes 0, 1, 2…
pub struct Tables<'a> {
    pub routers: Vec<&'a Router>,
}

/// RFC 3561, 6.1, apart from the core's own comparison.
fn is_newer(a: &Route, b: &Route) -> bool {
    (1..1 << 31).contains(&a.seq.0.wrapping_sub(b.seq.0))
}

impl Tables<'_> {
    pub fn route(&self, node: Addr, key: RouteKey) -> Option<&Route> {
        let mut routes = self.routers[usize::from(node_of(node))].routes();
        routes
            .find(|(held, _)| **held == key)
            .map(|(_, route)| route)
    }

    /// `intact`: no node has lost one of this route's paths and kept another.
    pub fn check(&self, key: RouteKey, intact: bool) {
        for node in (0..self.routers.len() as u16).map(address) {
            if let Some(route) = self.route(node, key) {
                assert!(node != key.destination, "{node} has a route to itself");
                self.check_no_loop(key, &mut vec![node]);
                for path in &route.paths {
                    self.check_next_hop_is_nearer(key, route, path);
                }
                self.check_disjoint(node, key, route, intact);
            }
        }
    }

    /// Follows every path of every node, whichever of them data would take.
    fn check_no_loop(&self, key: RouteKey, trail: &mut Vec<Addr>) {
        let Some(route) = self.route(trail[trail.len() - 1], key) else {
            return;
        };
        for path in &route.paths {
            assert!(
                !trail.contains(&path.next_hop),
                "the paths to {} form a loop, through {trail:?} and back to {}",
                key.destination,
                path.next_hop
            );
            trail.push(path.next_hop);
            self.check_no_loop(key, trail);
            trail.pop();
        }
    }

    /// The reason that there is no loop, which fails long before one closes.
    fn check_next_hop_is_nearer(&self, key: RouteKey, route: &Route, path: &Path) {
        if path.next_hop == key.destination {
            return;
        }
        let next = self
            .route(path.next_hop, key)
            .expect("a path leads to a neighbour that never had the route");
        let is_shorter =
            !next.paths.is_empty() && next.paths.iter().all(|onward| onward.hops < path.hops);
        assert!(
            is_newer(next, route) || (next.seq == route.seq && is_shorter),
            "a path to {} leads to {}, whose own route is neither newer nor shorter",
            key.destination,
            path.next_hop
        );
    }

    fn check_disjoint(&self, node: Addr, key: RouteKey, route: &Route, intact: bool) {
        if key.source.is_some_and(|source| source != node) {
            assert!(
                route.paths.len() <= 1,
                "{node} is a relay on two paths of one flow to {}",
                key.destination
            );
        }
        let paths = self.routers[0].rules().paths;
        let by_node = key.source.is_some()
            || matches!(
                paths,
                Paths::PerDestination {
                    disjoint: Disjoint::Node,
                    ..
                }
            );
        let mut used = Vec::new();
        for (index, path) in route.paths.iter().enumerate() {
            for other in &route.paths[..index] {
                assert!(
                    other.next_hop != path.next_hop && other.last_hop != path.last_hop,
                    "{node} has two paths to {} with the same first or last hop",
                    key.destination
                );
            }
            // Single-path messages name no last hop, so there is none to follow.
            let mut links = vec![(node, path.next_hop)];
            let mut at = path.next_hop;
            while route.paths.len() > 1
                && intact
                && let Some(next) = self.route(at, key).filter(|next| next.seq == route.seq)
            {
                let usable = &next.paths[..if by_node { 1 } else { next.paths.len() }];
                let onward = usable
                    .iter()
                    .find(|onward| onward.last_hop == path.last_hop);
                let onward = onward.unwrap_or_else(|| {
                    panic!("a path from {node} to {} ends at {at}", key.destination)
                });
                links.push((at, onward.next_hop));
                at = onward.next_hop;
            }
            for &(from, to) in &links {
                let is_shared = used.iter().any(|&link: &(Addr, Addr)| {
                    link == (from, to) || (by_node && link.1 == to && to != key.destination)
                });
                assert!(
                    !is_shared,
                    "two paths from {node} to {} are not disjoint, at the link from {from} to {to}",
                    key.destination
                );
            }
            used.append(&mut links);
        }
    }
}
