//! The flooded data packets that a node has seen lately.

use crate::{Addr, Nanos, Packet};
use std::collections::{BTreeSet, VecDeque};

const MOST_REMEMBERED: usize = 4096;

type Name = (Addr, Addr, u64);

#[derive(Clone, Debug, Default)]
pub struct SeenBroadcasts {
    names: BTreeSet<Name>,
    by_age: VecDeque<(Nanos, Name)>,
}

impl SeenBroadcasts {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// True for the first copy of a packet.
    pub fn insert(&mut self, packet: Packet, now: Nanos, lifetime: Nanos) -> bool {
        while let Some(&(expires, name)) = self.by_age.front()
            && (expires <= now || self.names.len() > MOST_REMEMBERED)
        {
            self.names.remove(&name);
            self.by_age.pop_front();
        }
        let name = (packet.source, packet.destination, packet.handle);
        let is_new = self.names.insert(name);
        if is_new {
            self.by_age.push_back((now + lifetime, name));
        }
        is_new
    }
}
