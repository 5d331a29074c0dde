//! Control messages on their way out.

use super::Router;
use crate::state::timers::Timer;
use crate::wire::{Message, Reply};
use crate::{Action, Addr, Target};

/// The TTL of a message for neighbours only.
pub const ONE_HOP: u8 = 1;

fn sending(to: Target, ttl: u8, message: &Message) -> Action {
    Action::Send {
        to,
        ttl,
        kind: message.kind(),
        bytes: message.emit(),
    }
}

impl Router {
    pub(super) fn send_now(&mut self, to: Target, ttl: u8, message: &Message) {
        if !self.addresses.is_empty() {
            self.actions.push_back(sending(to, ttl, message));
        }
    }

    pub(super) fn unicast(&mut self, neighbour: Addr, ttl: u8, message: &Message) {
        self.send_now(Target::Neighbour(neighbour), ttl, message);
    }

    /// After a jitter, as neighbours that react to one frame would otherwise collide.
    pub(super) fn broadcast(&mut self, to: Target, ttl: u8, message: &Message) {
        self.after_jitter(sending(to, ttl, message));
    }

    pub(super) fn after_jitter(&mut self, send: Action) {
        if self.addresses.is_empty() {
            return;
        }
        self.jitter_serial += 1;
        self.jittered.insert(self.jitter_serial, send);
        let due = self.now + self.dice.delay(self.config.max_jitter);
        self.timers.set(Timer::Jitter(self.jitter_serial), due);
    }

    pub(super) fn send_reply(&mut self, neighbour: Addr, mut reply: Reply) {
        reply.ack_required = self.config.acknowledge_replies;
        if reply.ack_required {
            let due = self.now + self.config.next_hop_wait;
            self.timers
                .set_unless_running(Timer::ReplyAck(neighbour), due);
        }
        // ns-3's AODV counts a RREP's TTL down, so it must last the whole way.
        self.unicast(neighbour, self.config.net_diameter, &Message::Reply(reply));
    }
}
