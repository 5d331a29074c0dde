//! The protocol's own clock, and what it may do to the table.

use super::{Router, here, note};
use crate::protocol::{Here, Protocol, Tick};
use crate::time::{LONGEST_SPAN, MILLISECOND, NEVER};
use crate::wire::Cause;

impl Router {
    pub(super) fn tick(&mut self) {
        let span = self.let_protocol_act(|protocol, here, tick| protocol.on_tick(here, tick));
        let due = span.map(|span| self.now + span.clamp(MILLISECOND, LONGEST_SPAN));
        self.next_tick = Some(due.unwrap_or(NEVER));
    }

    pub(super) fn let_protocol_act<T>(
        &mut self,
        call: impl FnOnce(&mut dyn Protocol, &Here, &mut Tick) -> T,
    ) -> T {
        let mut tick = Tick {
            table: &self.table,
            given_up: Vec::new(),
            shunned: Vec::new(),
        };
        let here = here!(self);
        let result = call(&mut *self.protocol, &here, &mut tick);
        let (given_up, shunned) = (tick.given_up, tick.shunned);
        let mut lost = Vec::new();
        for (key, next_hop) in given_up {
            note!(
                self,
                "giving up the path to {} through {next_hop}",
                key.destination
            );
            if self.remove_paths(key, |path| path.next_hop == next_hop) {
                lost.push(key);
            }
        }
        self.tell_precursors(&lost, Cause::Withdrawn);
        for (node, span) in shunned {
            self.shun(node, span);
        }
        result
    }
}
