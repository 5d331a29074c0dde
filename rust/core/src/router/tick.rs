//! The protocol's own clock.

use super::{Router, here, note};
use crate::protocol::Tick;
use crate::time::{LONGEST_SPAN, MILLISECOND, NEVER};
use crate::wire::Cause;

impl Router {
    pub(super) fn tick(&mut self) {
        let mut tick = Tick {
            table: &self.table,
            given_up: Vec::new(),
        };
        let span = self.protocol.on_tick(&here!(self), &mut tick);
        let due = span.map(|span| self.now + span.clamp(MILLISECOND, LONGEST_SPAN));
        self.next_tick = Some(due.unwrap_or(NEVER));
        let mut lost = Vec::new();
        for (key, next_hop) in tick.given_up {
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
    }
}
