//! What a protocol may do at its tick.

use crate::state::table::Table;
use crate::{Addr, Nanos, Path, RouteKey};

/// The node's paths, to look at and to give up.
#[derive(Debug)]
pub struct Tick<'a> {
    pub(crate) table: &'a Table,
    /// Each with its next hop.
    pub(crate) given_up: Vec<(RouteKey, Addr)>,
    pub(crate) shunned: Vec<(Addr, Nanos)>,
}

impl<'a> Tick<'a> {
    /// Every path that the node holds, by route.
    pub fn paths(&self) -> impl Iterator<Item = (RouteKey, &'a Path)> + use<'a> {
        let routes = self.table.iter();
        routes.flat_map(|(&key, route)| route.paths.iter().map(move |path| (key, path)))
    }

    /// Removes the path once the tick is over. If it was the route's last, those who rely on
    /// it get a RERR.
    pub fn give_up(&mut self, key: RouteKey, path: &Path) {
        self.given_up.push((key, path.next_hop));
    }

    /// Routes nothing through `node` for `span`, once the tick is over. Paths through it are lost as
    /// by a broken link, and the RREQs and RREPs that it passes on or forges are ignored. It can
    /// still be a flow's end. A later call replaces the span, and 0 ends it.
    pub fn shun(&mut self, node: Addr, span: Nanos) {
        self.shunned.push((node, span));
    }
}
