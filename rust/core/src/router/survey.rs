//! Counting the neighbours that have seen a RREQ, by asking them.

use super::Router;
use super::send::ONE_HOP;
use crate::state::timers::Timer;
use crate::wire::{FloodId, Message};
use crate::{Addr, Nanos, Target};

impl Router {
    pub(super) fn start_survey(&mut self, id: FloodId, wait: Nanos) {
        self.broadcast(Target::All, ONE_HOP, &Message::Query(id));
        self.timers.set(Timer::Survey(id), self.now + wait);
    }

    /// One broadcast answers all the queries that came while it waited. An answer to each would
    /// cost a frame for every pair of neighbours, and few would arrive in time.
    pub(super) fn on_query(&mut self, from: Addr, id: FloodId) {
        let (Some(wait), Some(flood)) = (self.rules.survey, self.floods.get_mut(id)) else {
            return;
        };
        if flood.counted.is_some() {
            flood.note_active(from);
        }
        let due = self.now + self.dice.delay(wait / 2);
        self.timers.set_unless_running(Timer::SurveyAnswer(id), due);
    }

    pub(super) fn answer_queries(&mut self, id: FloodId) {
        self.send_now(Target::All, ONE_HOP, &Message::Answer(id));
    }

    pub(super) fn on_answer(&mut self, from: Addr, id: FloodId) {
        if self.timers.is_set(Timer::Survey(id))
            && let Some(flood) = self.floods.get_mut(id)
        {
            flood.note_active(from);
        }
    }
}
