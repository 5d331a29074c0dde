//! Telling neighbours that we are here, and hearing that they are (RFC 3561, 6.9).

use super::oversight::Carrier;
use super::send::ONE_HOP;
use super::{Router, here};
use crate::config::HelloMode;
use crate::state::timers::Timer;
use crate::wire::{Message, Reply, append_hello_list};
use crate::{Action, Addr, MessageKind, Nanos, Target, mistake};

impl Router {
    fn owes_hellos(&self) -> bool {
        let owed = match self.config.hellos() {
            HelloMode::Active => self.now < self.active_until,
            HelloMode::Always => true,
            HelloMode::Off => false,
        };
        owed && !self.addresses.is_empty()
    }

    /// At a random phase, so that the nodes of one path do not all speak at once.
    pub(super) fn start_hellos(&mut self) {
        if self.owes_hellos() && !self.timers.is_set(Timer::Hello) {
            let due = self.now + self.dice.delay(self.config.hello_interval);
            self.timers.set(Timer::Hello, due);
        }
    }

    pub(super) fn on_hello_timer(&mut self) {
        if !self.owes_hellos() {
            return;
        }
        let lifetime = self.config.allowed_hello_loss as Nanos * self.config.hello_interval;
        let metrics = self.protocol.hello(&here!(self));
        self.check_metrics("hello", &metrics, Carrier::Hello);
        let list = self.protocol.hello_list(&here!(self));
        for address in self.addresses.clone() {
            let hello = Reply {
                metrics,
                ..Reply::plain(address, address, self.seq, lifetime)
            };
            let mut bytes = Message::Reply(hello).emit();
            if !append_hello_list(&mut bytes, &list) {
                mistake::note("`hello_list` returns more than 2000 bytes, so its end is left out");
            }
            self.after_jitter(Action::Send {
                to: Target::Interface(address),
                ttl: ONE_HOP,
                kind: MessageKind::Hello,
                bytes,
            });
        }
        self.timers
            .set(Timer::Hello, self.now + self.config.hello_interval);
    }

    /// A neighbour is usable as a destination, but never enters the table: if it did, every
    /// neighbour of a destination would answer each RREQ for it.
    pub(super) fn on_heard(&mut self, neighbour: Addr, promise: Option<Nanos>) {
        self.neighbours
            .heard(neighbour, promise, self.radio.rssi_dbm, self.now);
        self.on_neighbour_found(neighbour);
    }
}
