//! Own packets that wait for a route, oldest first.

use crate::time::{NEVER, Nanos};
use crate::{Packet, RouteKey};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub struct Waiting {
    pub key: RouteKey,
    pub packet: Packet,
    pub expires: Nanos,
}

#[derive(Clone, Debug, Default)]
pub struct SendBuffer(VecDeque<Waiting>);

impl SendBuffer {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn alarm(&self) -> Nanos {
        self.0.front().map_or(NEVER, |waiting| waiting.expires)
    }

    pub fn push(&mut self, waiting: Waiting) {
        self.0.push_back(waiting);
    }

    /// Also for the packets that wait already, which keeps them in order of expiry.
    pub fn change_lifetime(&mut self, old: Nanos, new: Nanos) {
        for waiting in &mut self.0 {
            waiting.expires = waiting.expires - old + new;
        }
    }

    pub fn oldest_for(&self, key: RouteKey) -> Option<Packet> {
        self.0
            .iter()
            .find(|waiting| waiting.key == key)
            .map(|waiting| waiting.packet)
    }

    pub fn take_oldest(&mut self, wanted: impl Fn(&Waiting) -> bool) -> Option<Waiting> {
        self.0.remove(self.0.iter().position(wanted)?)
    }
}
