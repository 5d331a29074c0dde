//! Letting a later copy of a RREQ take the place of a worse one.

use super::{Mechanism, Part, needs_destination, needs_type, own};
use crate::protocol::{Protocol, RequestCopy, Rules};

impl Part {
    /// A copy with a lower `cost` than a relay's best so far becomes its way back, and is passed
    /// on too. At the destination it replaces its sender's earlier one. No relay may lower a
    /// copy's cost. With [`Part::delay`], copies that come during the wait cost no broadcast.
    ///
    /// Needs `Answering::Destination`, as a RREQ otherwise advertises the table's way back.
    pub fn better_copies<P: Protocol>(cost: fn(&P, &RequestCopy) -> f64) -> Self {
        Self::new("better_copies", BetterCopies { cost })
    }
}

#[derive(Debug)]
struct BetterCopies<P> {
    cost: fn(&P, &RequestCopy) -> f64,
}

impl<P: Protocol> Mechanism for BetterCopies<P> {
    fn check(&self, rules: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        needs_destination(rules)?;
        needs_type::<P>(protocol)
    }

    fn prefers(&self, protocol: &dyn Protocol, later: &RequestCopy, held: &RequestCopy) -> bool {
        (self.cost)(own(protocol), later) < (self.cost)(own(protocol), held)
    }
}
