//! The mechanisms that only some protocols have. Each is a file here, and the router reaches it
//! only through the hooks of [`Mechanism`].

mod backtracking;
mod better_copies;
mod delay;
mod frame_reports;
mod rediscovery;
mod relief;
mod steering;
mod survey;
mod trials;
mod watchdog;
mod withdrawal;

pub(super) use watchdog::Watched;

use super::Router;
use crate::protocol::{Frame, Protocol, RequestCopy, Rules};
use crate::state::timers::Timer;
use crate::time::{LONGEST_SPAN, MILLISECOND};
use crate::wire::{FloodId, Message, Request};
use crate::{Addr, Nanos, Packet, RouteKey};
use std::any::{Any, type_name};
use std::{fmt::Debug, sync::Arc};

/// A mechanism that a protocol picks in its [`Rules`]. One that cannot work with the other rules
/// is refused by name when the router is made.
///
/// Where a part needs a decision, it takes a function of the protocol's own type, such as
/// `Part::withdrawal(interval, MyProtocol::grade)`.
#[derive(Clone, Debug)]
pub struct Part {
    name: &'static str,
    mechanism: Arc<dyn Mechanism>,
}

/// The points at which a part joins in. Each does nothing by default.
#[allow(unused_variables)]
pub(super) trait Mechanism: Debug + Send + Sync {
    /// What it needs and does not have.
    fn check(&self, rules: &Rules, protocol: &dyn Protocol) -> Result<(), String>;

    /// Whether it needs other nodes' unicast messages.
    fn overhears(&self) -> bool {
        false
    }

    /// Whether it needs to know what became of each frame.
    fn watches_frames(&self) -> bool {
        false
    }

    /// Whether it needs to know which data packets its neighbours take and pass on.
    fn watches_relays(&self) -> bool {
        false
    }

    /// The longest that it holds a RREQ at one relay, if it holds them.
    fn longest_hold(&self) -> Option<Nanos> {
        None
    }

    /// The timeout of a discovery's RREQ that is not to count as a search of the whole network.
    fn trial_timeout(&self, attempt: usize) -> Option<Nanos> {
        None
    }

    /// A copy has come of a RREQ in which the node takes part.
    fn on_copy(&self, router: &mut Router, id: FloodId, from: Addr) {}

    /// A relay is ready to pass a RREQ on. True if the part will see to it later.
    fn holds_request(&self, router: &mut Router, id: FloodId) -> bool {
        false
    }

    /// Whether `later` is to take the place of a copy that is held.
    fn prefers(&self, protocol: &dyn Protocol, later: &RequestCopy, held: &RequestCopy) -> bool {
        false
    }

    /// The neighbours that get a RREQ in place of a broadcast.
    fn onward(&self, router: &Router, request: &Request, from: Addr) -> Vec<Addr> {
        Vec::new()
    }

    /// A per-flow relay cannot take the RREP from `neighbour` further.
    fn on_dead_end(&self, router: &mut Router, neighbour: Addr, id: FloodId) {}

    /// A per-flow relay has passed a RREP on.
    fn on_joined(&self, router: &mut Router, key: RouteKey) {}

    /// A relay has forwarded a packet.
    fn on_relayed(&self, router: &mut Router, key: RouteKey) {}

    /// A broken link has taken a path from one of the node's own active flows.
    fn on_flow_broken(&self, router: &mut Router, key: RouteKey, source: Addr) {}

    /// A message that the router itself has no use for.
    fn on_message(&self, router: &mut Router, from: Addr, message: &Message) {}

    fn on_overheard(&self, router: &mut Router, from: Addr, bytes: &[u8]) {}

    fn on_frame(&self, router: &mut Router, frame: &Frame) {}

    fn on_handed_over(&self, router: &mut Router, neighbour: Addr, packet: Packet) {}

    fn on_passed_on(&self, router: &mut Router, neighbour: Addr, packet: Packet) {}

    /// A timer that is not the router's own.
    fn on_timer(&self, router: &mut Router, timer: Timer) {}
}

impl Part {
    fn new(name: &'static str, mechanism: impl Mechanism + 'static) -> Self {
        Self {
            name,
            mechanism: Arc::new(mechanism),
        }
    }

    pub(crate) fn check_all(rules: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        let holds = |part: &Self| part.mechanism.longest_hold().is_some();
        for (index, part) in rules.parts.iter().enumerate() {
            let name = part.name;
            for earlier in &rules.parts[..index] {
                if earlier.name == name {
                    return Err(format!("Part::{name} is listed twice"));
                }
                if holds(earlier) && holds(part) {
                    let other = earlier.name;
                    return Err(format!("Part::{other} and Part::{name} both hold RREQs"));
                }
            }
            let checked = part.mechanism.check(rules, protocol);
            checked.map_err(|need| format!("Part::{name} needs {need}"))?;
        }
        Ok(())
    }
}

impl Router {
    pub(super) fn parts(&self) -> impl Iterator<Item = &dyn Mechanism> {
        self.rules.parts.iter().map(|part| &*part.mechanism)
    }

    pub(super) fn tell_parts(&mut self, mut hook: impl FnMut(&dyn Mechanism, &mut Self)) {
        for index in 0..self.rules.parts.len() {
            let mechanism = Arc::clone(&self.rules.parts[index].mechanism);
            hook(&*mechanism, self);
        }
    }
}

fn needs(is_met: bool, what: &str) -> Result<(), String> {
    is_met.then_some(()).ok_or_else(|| what.into())
}

fn needs_per_flow(rules: &Rules) -> Result<(), String> {
    needs(rules.is_per_flow(), "Paths::PerFlow")
}

fn needs_destination(rules: &Rules) -> Result<(), String> {
    needs(!rules.relays_may_answer(), "Answering::Destination")
}

fn needs_period(span: Nanos) -> Result<(), String> {
    let is_met = (MILLISECOND..=LONGEST_SPAN).contains(&span);
    needs(is_met, "a time from 1 ms to 1000000 s")
}

fn needs_type<P: Protocol>(protocol: &dyn Protocol) -> Result<(), String> {
    let wanted = format!("a function of the protocol, not of {}", type_name::<P>());
    needs((protocol as &dyn Any).is::<P>(), &wanted)
}

/// The protocol as the type that a part's function takes.
fn own<P: Protocol>(protocol: &dyn Protocol) -> &P {
    (protocol as &dyn Any)
        .downcast_ref()
        .expect("`needs_type` has checked it")
}
