//! Control messages: those of RFC 3561, section 5, and three of our own.

mod emit;
mod hello_list;
mod parse;

pub use hello_list::{append_hello_list, hello_list};

use crate::{Addr, MILLISECOND, Metrics, Nanos, RouteKey, SeqNo};

mod code {
    pub const REQUEST: u8 = 1;
    pub const REPLY: u8 = 2;
    pub const ERROR: u8 = 3;
    pub const REPLY_ACK: u8 = 4;
    pub const REFUSAL: u8 = 32;
    pub const QUERY: u8 = 33;
    pub const ANSWER: u8 = 34;
}

mod flag {
    pub const GRATUITOUS: u8 = 0x20;
    pub const DESTINATION_ONLY: u8 = 0x10;
    pub const UNKNOWN_SEQUENCE: u8 = 0x08;
    pub const ACK_REQUIRED: u8 = 0x40;
    pub const NO_DELETE: u8 = 0x80;
}

/// Section 9 extensions. Ours are below 128, so other implementations may skip them.
mod extension {
    pub const LAST_HOP: u8 = 64;
    pub const REQUEST_ID: u8 = 65;
    pub const METRICS: u8 = 66;
    pub const FLOWS: u8 = 67;
    pub const HELLO_LIST: u8 = 68;
    pub const FIRST_UNSKIPPABLE: u8 = 128;
}

/// Names one RREQ in the whole network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FloodId {
    pub originator: Addr,
    pub id: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    pub flood: FloodId,
    pub originator_seq: SeqNo,
    pub destination: Addr,
    pub destination_seq: Option<SeqNo>,
    pub hops: u8,
    pub gratuitous: bool,
    pub destination_only: bool,
    /// The originator's neighbour on this path: the last hop of the way back.
    pub first_hop: Option<Addr>,
    pub metrics: Metrics,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reply {
    pub originator: Addr,
    pub destination: Addr,
    pub destination_seq: SeqNo,
    pub hops: u8,
    pub lifetime_ms: u32,
    pub ack_required: bool,
    /// The destination's neighbour on this path.
    pub last_hop: Option<Addr>,
    pub request_id: Option<u32>,
    pub metrics: Metrics,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unreachable {
    pub destination: Addr,
    pub seq: SeqNo,
    /// Set for all entries of a RERR or for none.
    pub source: Option<Addr>,
}

impl Unreachable {
    pub fn key(&self) -> RouteKey {
        RouteKey {
            destination: self.destination,
            source: self.source,
        }
    }
}

/// Why a RERR is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Broken,
    Withdrawn,
    /// The paths stand, but a relay would be rid of them.
    Relief,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RouteError {
    pub lost: Vec<Unreachable>,
    pub no_delete: bool,
    /// A relay gave the paths up; no link broke.
    pub withdrawn: bool,
}

impl RouteError {
    /// What the length byte of the flows extension can cover.
    pub const MOST_ENTRIES: usize = 63;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Request(Request),
    Reply(Reply),
    Error(RouteError),
    ReplyAck,
    /// AODVM's RDER: "I cannot take this RREP further".
    Refusal(FloodId),
    /// "Have you seen this RREQ?"
    Query(FloodId),
    /// "I have."
    Answer(FloodId),
}

/// The kinds of control message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageKind {
    /// A route request.
    Rreq,
    /// A route reply.
    Rrep,
    /// A route error.
    Rerr,
    /// The acknowledgement of a RREP.
    RrepAck,
    /// A RREP by which a node tells its neighbours that it is there.
    Hello,
    /// Returns a RREP that cannot go further.
    Rder,
    /// A survey's question.
    Query,
    /// A survey's answer.
    Answer,
}

impl MessageKind {
    /// As trace sources and results have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rreq => "rreq",
            Self::Rrep => "rrep",
            Self::Rerr => "rerr",
            Self::RrepAck => "rrep_ack",
            Self::Hello => "hello",
            Self::Rder => "rder",
            Self::Query => "query",
            Self::Answer => "answer",
        }
    }
}

impl Message {
    pub fn kind(&self) -> MessageKind {
        match self {
            Self::Request(_) => MessageKind::Rreq,
            Self::Reply(reply) if reply.is_hello() => MessageKind::Hello,
            Self::Reply(_) => MessageKind::Rrep,
            Self::Error(_) => MessageKind::Rerr,
            Self::ReplyAck => MessageKind::RrepAck,
            Self::Refusal(_) => MessageKind::Rder,
            Self::Query(_) => MessageKind::Query,
            Self::Answer(_) => MessageKind::Answer,
        }
    }
}

impl Reply {
    /// A RREP with no extension, as `destination` itself sends it.
    pub fn plain(originator: Addr, destination: Addr, seq: SeqNo, lifetime: crate::Nanos) -> Self {
        Self {
            originator,
            destination,
            destination_seq: seq,
            hops: 0,
            lifetime_ms: u32::try_from(lifetime / crate::MILLISECOND).unwrap_or(u32::MAX),
            ack_required: false,
            last_hop: None,
            request_id: None,
            metrics: Metrics::default(),
        }
    }

    pub fn lifetime(&self) -> Nanos {
        Nanos::from(self.lifetime_ms) * MILLISECOND
    }

    pub fn is_hello(&self) -> bool {
        self.originator == self.destination
    }

    /// The RREQ that this answers, where it says so.
    pub fn flood(&self) -> Option<FloodId> {
        self.request_id.map(|id| FloodId {
            originator: self.originator,
            id,
        })
    }
}
