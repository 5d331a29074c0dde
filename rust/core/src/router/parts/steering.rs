//! Sending a RREQ along known paths.

use super::{Mechanism, Part, needs_destination};
use crate::Addr;
use crate::protocol::{Protocol, Rules};
use crate::router::Router;
use crate::wire::Request;

impl Part {
    /// A relay with recent paths to the destination sends the RREQ along them, in place of a
    /// broadcast. Needs `Answering::Destination`, as such a relay would otherwise reply.
    pub fn steering() -> Self {
        Self::new("steering", Steering)
    }
}

#[derive(Debug)]
struct Steering;

impl Mechanism for Steering {
    fn check(&self, rules: &Rules, _: &dyn Protocol) -> Result<(), String> {
        needs_destination(rules)
    }

    fn onward(&self, router: &Router, request: &Request, from: Addr) -> Vec<Addr> {
        let paths = router.paths_to_vouch_for(request).iter();
        let usable = paths.filter(|path| router.can_vouch(path, request, from));
        usable.map(|path| path.next_hop).collect()
    }
}
