//! Holding a RREQ back, so that better copies overtake it.

use super::{Mechanism, Part, needs_period, needs_type, own};
use crate::Nanos;
use crate::protocol::{Here, Protocol, RequestCopy, Rules};
use crate::router::{Router, here};
use crate::state::timers::Timer;
use crate::wire::FloodId;

impl Part {
    /// A relay waits `delay`, but at most `longest`, before it passes a copy on. The usual jitter
    /// follows. A better copy may shorten the wait. Timeouts allow `longest` for each hop.
    pub fn delay<P: Protocol>(longest: Nanos, delay: fn(&P, &Here, &RequestCopy) -> Nanos) -> Self {
        Self::new("delay", Delay { longest, delay })
    }
}

#[derive(Debug)]
struct Delay<P> {
    longest: Nanos,
    delay: fn(&P, &Here, &RequestCopy) -> Nanos,
}

impl<P: Protocol> Mechanism for Delay<P> {
    fn check(&self, _: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        needs_period(self.longest)?;
        needs_type::<P>(protocol)
    }

    fn longest_hold(&self) -> Option<Nanos> {
        Some(self.longest)
    }

    fn holds_request(&self, router: &mut Router, id: FloodId) -> bool {
        if let Some(flood) = router.floods.get(id)
            && let Some(copy) = flood.copies.first()
        {
            let here = here!(router, id.originator, flood.request.destination);
            let delay = (self.delay)(own(&*router.protocol), &here, copy);
            let due = router.now + delay.min(self.longest);
            router.timers.set_no_later(Timer::Hold(id), due);
        }
        true
    }
}
