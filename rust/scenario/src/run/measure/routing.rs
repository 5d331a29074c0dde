//! Control messages, once for each hop, and route discoveries.

use std::collections::BTreeMap;

use super::{Nanos, span_s};

/// IP's protocol numbers.
const ICMP: u8 = 1;
pub const TCP: u8 = 6;
pub const UDP: u8 = 17;
pub const DSR: u8 = 48;

/// Source and destination.
pub type Ends = [usize; 2];

struct Discovery {
    started: Nanos,
    found: Option<Nanos>,
}

#[derive(Default)]
pub struct Routing {
    pub by_kind: BTreeMap<String, u64>,
    pub bytes: u64,
    pub malformed: u64,
    pub counters: BTreeMap<String, f64>,
    pub discoveries: u64,
    /// From a discovery's start to the arrival of the first packet sent once it had succeeded.
    pub delay_sum_s: f64,
    pub delays: u64,
    awaiting_delivery: BTreeMap<Ends, Discovery>,
}

impl Routing {
    pub fn control_sent(&mut self, kind: &str, bytes: u32) {
        self.bytes += u64::from(bytes);
        *self.by_kind.entry(kind.to_owned()).or_default() += 1;
    }

    /// Counts the IP packet that begins so, if it is a control message of one of ns-3's protocols.
    pub(super) fn stock_packet_sent(&mut self, head: &[u8; 44], bytes: u32) {
        let read = |at: usize| u16::from_be_bytes([head[at], head[at + 1]]);
        let (protocol, fragment_offset, port, message) =
            (head[9], read(6) & 0x1fff, read(22), &head[28..]);
        let kind = match (protocol, port, message[0]) {
            // Only control messages are large enough to be split.
            _ if fragment_offset > 0 => return self.bytes += u64::from(bytes),
            (UDP, 269, _) => "dsdv",
            (UDP, 698, _) => "olsr",
            // A HELLO is a RREP whose destination is its originator.
            (UDP, 654, 2) if message[4..8] == message[12..16] => "hello",
            (UDP, 654, kind @ 1..=4) => ["rreq", "rrep", "rerr", "rrep_ack"][usize::from(kind) - 1],
            // DSR's header marks control messages with 1, and its first option tells their kind.
            (DSR, _, option) if head[21] == 1 => match option {
                1 => "rreq",
                2 => "rrep",
                3 => "rerr",
                _ => "ack",
            },
            _ => return,
        };
        self.control_sent(kind, bytes);
    }

    /// Counts an IP packet that is no flow's data, unless it is TCP's handshake or acknowledgement.
    pub(super) fn outside_packet_sent(&mut self, head: &[u8; 44], bytes: u32) {
        let fragment_offset = u16::from_be_bytes([head[6], head[7]]) & 0x1fff;
        match head[9] {
            TCP => {}
            _ if fragment_offset > 0 => self.bytes += u64::from(bytes),
            ICMP => self.control_sent("icmp", bytes),
            _ => self.control_sent("other", bytes),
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
