//! Control messages, once for each hop, and route discoveries.

use std::collections::BTreeMap;

use super::{Nanos, span_s};

/// Source and destination.
pub type Ends = (usize, usize);

struct Discovery {
    started: Nanos,
    found: Option<Nanos>,
}

#[derive(Default)]
pub struct Routing {
    pub by_kind: BTreeMap<String, u64>,
    pub bytes: u64,
    pub malformed: u64,
    pub discoveries: u64,
    /// From a discovery's start to the arrival of the first packet sent once it had succeeded.
    pub delay_sum_s: f64,
    pub delays: u64,
    awaiting_delivery: BTreeMap<Ends, Discovery>,
}

impl Routing {
    /// An empty `kind` is a later IP fragment of a message that has been counted.
    pub fn control_sent(&mut self, kind: &str, bytes: u32) {
        self.bytes += u64::from(bytes);
        if !kind.is_empty() {
            *self.by_kind.entry(kind.to_owned()).or_default() += 1;
        }
    }

    pub fn discovery_started(&mut self, now: Nanos, ends: Ends) {
        self.discoveries += 1;
        self.awaiting_delivery.insert(
            ends,
            Discovery {
                started: now,
                found: None,
            },
        );
    }

    pub fn is_discovering(&self, ends: Ends) -> bool {
        self.awaiting_delivery
            .get(&ends)
            .is_some_and(|discovery| discovery.found.is_none())
    }

    pub fn discovery_ended(&mut self, now: Nanos, ends: Ends, found: bool) {
        match self.awaiting_delivery.get_mut(&ends) {
            Some(Discovery {
                found: time @ None, ..
            }) if found => *time = Some(now),
            Some(Discovery { found: None, .. }) => drop(self.awaiting_delivery.remove(&ends)),
            _ => {}
        }
    }

    pub(super) fn delivered(&mut self, now: Nanos, ends: Ends, left_source: Nanos) {
        if let Some(discovery) = self.awaiting_delivery.get(&ends)
            && discovery.found.is_some_and(|found| left_source >= found)
        {
            self.delay_sum_s += span_s(now - discovery.started);
            self.delays += 1;
            self.awaiting_delivery.remove(&ends);
        }
    }
}
