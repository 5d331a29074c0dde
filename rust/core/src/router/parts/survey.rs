//! Counting the neighbours that have seen a RREQ, by asking them or by listening.

use super::{Mechanism, Part, needs_period};
use crate::protocol::{Protocol, Rules};
use crate::router::{Router, send::ONE_HOP};
use crate::state::timers::Timer;
use crate::wire::{FloodId, Message};
use crate::{Addr, Nanos, Target};

impl Part {
    /// Before it passes a RREQ on, a relay asks who has seen it, and counts the answers for `wait`.
    /// The protocol reads the count in `Here::active_neighbours`.
    pub fn survey(wait: Nanos) -> Self {
        Self::new("survey", Survey { wait, asks: true })
    }

    /// A survey with no messages of its own: it counts the neighbours that pass the RREQ on.
    pub fn silent_survey(wait: Nanos) -> Self {
        Self::new("silent_survey", Survey { wait, asks: false })
    }
}

#[derive(Debug)]
struct Survey {
    wait: Nanos,
    asks: bool,
}

impl Mechanism for Survey {
    fn check(&self, _: &Rules, _: &dyn Protocol) -> Result<(), String> {
        needs_period(self.wait)
    }

    fn longest_hold(&self) -> Option<Nanos> {
        Some(self.wait)
    }

    fn on_copy(&self, router: &mut Router, id: FloodId, from: Addr) {
        if let Some(flood) = router.floods.get_mut(id).filter(|_| !self.asks) {
            flood.census.note(from);
        }
    }

    fn holds_request(&self, router: &mut Router, id: FloodId) -> bool {
        if self.asks {
            router.broadcast(Target::All, ONE_HOP, &Message::Query(id));
        }
        router.timers.set(Timer::Hold(id), router.now + self.wait);
        true
    }

    fn on_message(&self, router: &mut Router, from: Addr, message: &Message) {
        match *message {
            _ if !self.asks => {}
            Message::Query(id) => self.on_query(router, from, id),
            Message::Answer(id) if router.timers.is_set(Timer::Hold(id)) => {
                if let Some(flood) = router.floods.get_mut(id) {
                    flood.census.note(from);
                }
            }
            _ => {}
        }
    }

    fn on_timer(&self, router: &mut Router, timer: Timer) {
        if let Timer::SurveyAnswer(id) = timer {
            router.send_now(Target::All, ONE_HOP, &Message::Answer(id));
        }
    }
}

impl Survey {
    /// One broadcast answers all the queries that came while it waited. An answer to each would
    /// cost a frame for every pair of neighbours, and few would arrive in time.
    fn on_query(&self, router: &mut Router, from: Addr, id: FloodId) {
        let Some(flood) = router.floods.get_mut(id) else {
            return;
        };
        if flood.census.is_counted() {
            flood.census.note(from);
        }
        let due = router.now + router.dice.delay(self.wait / 2);
        router
            .timers
            .set_unless_running(Timer::SurveyAnswer(id), due);
    }
}
