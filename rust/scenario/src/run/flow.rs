//! One flow: its ends, its times and how it sends.

use super::Arguments;
use crate::flags::*;

const START_WINDOW_S: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sender {
    /// UDP at a constant rate.
    Cbr {
        /// Packets a second.
        rate: f64,
        /// Whether each gap is drawn, from half the interval to one and a half.
        is_uneven: bool,
    },
    /// A bulk transfer.
    Tcp {
        /// In segments. `None` leaves it to ns-3's attributes.
        window: Option<u32>,
        acks: Acks,
    },
}

/// When a TCP sink acknowledges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Acks {
    /// As ns-3's attributes say.
    Stock,
    /// As ns-2's `TCPSink`.
    EverySegment,
    /// As ns-2's `DelAck`: every second segment, or after 100 ms.
    Delayed,
}

impl Sender {
    /// What `--transport=tcp` gives.
    pub(super) const PLAIN_TCP: Self = Self::Tcp {
        window: None,
        acks: Acks::Stock,
    };
}

#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    pub source: usize,
    pub destination: usize,
    /// `None` until it is drawn.
    pub start_s: Option<f64>,
    /// The application sends nothing from then on.
    pub stop_s: f64,
    pub payload_bytes: u32,
    pub max_packets: u64,
    pub sender: Sender,
}

impl Flow {
    pub(super) fn new(arguments: &Arguments, source: usize, destination: usize) -> Self {
        Self {
            source,
            destination,
            start_s: None,
            stop_s: arguments.number(DURATION),
            payload_bytes: arguments.number(PACKET_SIZE) as u32,
            max_packets: u64::MAX,
            sender: match arguments.is_changed(TRANSPORT) {
                true => Sender::PLAIN_TCP,
                false => Sender::Cbr {
                    rate: arguments.number(RATE),
                    is_uneven: false,
                },
            },
        }
    }

    pub fn is_tcp(&self) -> bool {
        matches!(self.sender, Sender::Tcp { .. })
    }

    /// The rest of a sentence about the packet size, if a segment of it would need IP fragments.
    pub(super) fn excess_over_tcp(&self) -> Option<String> {
        (self.is_tcp() && f64::from(self.payload_bytes) > MAX_SEGMENT_BYTES)
            .then(|| format!("is above the limit of {MAX_SEGMENT_BYTES} bytes for --transport=tcp"))
    }

    /// Within the first 15 s, or the first half of a run shorter than 30 s.
    pub(super) fn draw_start(&mut self, draw: f64, duration_s: f64) {
        self.start_s
            .get_or_insert(draw * START_WINDOW_S.min(duration_s / 2.0));
    }
}
