//! Listening whether the next hop passes a data packet on.
//! Marti, Giuli, Lai and Baker, "Mitigating Routing Misbehavior in Mobile Ad Hoc Networks".

use super::{Mechanism, Part, needs_period, needs_type};
use crate::protocol::{Handover, Here, Protocol, Rules, Tick};
use crate::router::Router;
use crate::state::timers::Timer;
use crate::{Addr, Nanos, Packet};
use std::any::Any;

/// Further packets go unwatched.
const MOST_WATCHED: usize = 256;

impl Part {
    /// Calls `on_handover` when a neighbour that has acknowledged a data packet is heard to pass it
    /// on, or has not been heard to within `patience`. An honest neighbour can miss too: by a
    /// collision, fading, a long queue or a lost route. Needs a WiFi device.
    ///
    /// A packet is not watched on its last hop, or if the MAC had to send it twice.
    pub fn watchdog<P: Protocol>(
        patience: Nanos,
        on_handover: fn(&mut P, &Here, &Handover, &mut Tick),
    ) -> Self {
        let watchdog = Watchdog {
            patience,
            on_handover,
        };
        Self::new("watchdog", watchdog)
    }
}

/// A packet that a neighbour has yet to pass on.
#[derive(Clone, Copy, Debug)]
pub struct Watched {
    neighbour: Addr,
    packet: Packet,
    due: Nanos,
}

#[derive(Debug)]
struct Watchdog<P> {
    patience: Nanos,
    on_handover: fn(&mut P, &Here, &Handover, &mut Tick),
}

impl<P: Protocol> Watchdog<P> {
    fn report(&self, router: &mut Router, watched: Watched, is_passed_on: bool) {
        let handover = Handover {
            neighbour: watched.neighbour,
            source: watched.packet.source,
            destination: watched.packet.destination,
            is_passed_on,
        };
        router.let_protocol_act(|protocol, here, tick| {
            if let Some(protocol) = (protocol as &mut dyn Any).downcast_mut() {
                (self.on_handover)(protocol, here, &handover, tick);
            }
        });
    }
}

impl<P: Protocol> Mechanism for Watchdog<P> {
    fn check(&self, _: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        needs_period(self.patience).and(needs_type::<P>(protocol))
    }

    fn overhears(&self) -> bool {
        true
    }

    fn watches_relays(&self) -> bool {
        true
    }

    fn on_handed_over(&self, router: &mut Router, neighbour: Addr, packet: Packet) {
        if neighbour != packet.destination && router.watched.len() < MOST_WATCHED {
            let due = router.now + self.patience;
            router.watched.push_back(Watched {
                neighbour,
                packet,
                due,
            });
            router.timers.set_unless_running(Timer::Watchdog, due);
        }
    }

    fn on_passed_on(&self, router: &mut Router, neighbour: Addr, packet: Packet) {
        let is_it = |watched: &Watched| (watched.neighbour, watched.packet) == (neighbour, packet);
        let index = router.watched.iter().position(is_it);
        if let Some(watched) = index.and_then(|index| router.watched.remove(index)) {
            self.report(router, watched, true);
        }
    }

    fn on_timer(&self, router: &mut Router, timer: Timer) {
        while timer == Timer::Watchdog
            && let Some(&oldest) = router.watched.front()
        {
            if router.now < oldest.due {
                return router.timers.set(Timer::Watchdog, oldest.due);
            }
            router.watched.pop_front();
            self.report(router, oldest, false);
        }
    }
}
