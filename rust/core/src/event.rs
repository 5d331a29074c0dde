//! What goes into a router and what comes out.

use crate::{Addr, MessageKind, Nanos, Path, RouteKey};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Battery {
    pub remaining_j: f64,
    pub capacity_j: f64,
}

/// The node's own state at the time of an event.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NodeState {
    /// A node without one counts as full. One with an empty battery dies, until it is revived.
    pub battery: Option<Battery>,
    /// Metres.
    pub position: [f64; 3],
    /// Metres a second.
    pub velocity: [f64; 3],
}

/// What the node's radio reports at the time of an event.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Radio {
    /// Frames in the MAC's queues.
    pub queue_length: usize,
    /// Received strength of the event's message, if it has one and the radio tells.
    pub rssi_dbm: Option<f64>,
}

impl Radio {
    /// A strength that is not finite counts as unknown.
    pub fn new(queue_length: usize, rssi_dbm: Option<f64>) -> Self {
        Self {
            queue_length,
            rssi_dbm: rssi_dbm.filter(|dbm| dbm.is_finite()),
        }
    }
}

/// A data packet. Its bytes stay with the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet {
    pub handle: u64,
    pub source: Addr,
    pub destination: Addr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The time given by `next_deadline` has come.
    Deadline,
    /// An interface with this address came up.
    AddressUp(Addr),
    AddressDown(Addr),
    /// A control message to this node or to all, with the TTL of its IP header.
    Message {
        from: Addr,
        ttl: u8,
        bytes: &'a [u8],
    },
    /// A control message meant for another node.
    Overheard {
        from: Addr,
        bytes: &'a [u8],
    },
    /// A packet to send or relay. It gets one `Forward` or one `Drop`, now or later.
    Data(Packet),
    /// An own packet that the router may not keep. It gets a `Forward` now, or nothing.
    Offered(Packet),
    /// As `Data`, for a packet that its next hop did not take. `LinkBroken` comes first.
    Returned(Packet),
    /// A packet reached this node, its destination.
    Delivered(Packet),
    /// A broadcast data packet, told from others of its source by its handle.
    /// Only its first copy gets an `Accept`.
    Broadcast(Packet),
    /// The link layer gave up on this neighbour, over data (no bytes) or this control message.
    LinkBroken {
        neighbour: Addr,
        bytes: &'a [u8],
    },
    /// The link layer had an acknowledgement from this neighbour.
    LinkConfirmed(Addr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Send {
        to: Target,
        ttl: u8,
        kind: MessageKind,
        bytes: Vec<u8>,
    },
    Forward {
        handle: u64,
        next_hop: Addr,
    },
    Drop {
        handle: u64,
        cause: DropCause,
    },
    /// Deliver this broadcast, and repeat it after the delay if there is one.
    Accept {
        handle: u64,
        repeat_after: Option<Nanos>,
    },
    /// What a `Message` turned out to be; `None` if it was malformed, and so dropped.
    Received(Option<MessageKind>),
    Discovery {
        destination: Addr,
        stage: Stage,
    },
    PathChanged {
        key: RouteKey,
        path: Path,
        added: bool,
    },
    Died,
    Log(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Neighbour(Addr),
    /// A broadcast on every interface.
    All,
    /// A broadcast on the interface that has this address.
    Interface(Addr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DropCause {
    NoRoute,
    DiscoveryFailed,
    BufferFull,
    BufferTimeout,
    LinkBroken,
    NodeDead,
    InterfaceDown,
}

impl DropCause {
    pub fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no_route",
            Self::DiscoveryFailed => "discovery_failed",
            Self::BufferFull => "buffer_full",
            Self::BufferTimeout => "buffer_timeout",
            Self::LinkBroken => "link_broken",
            Self::NodeDead => "node_dead",
            Self::InterfaceDown => "interface_down",
        }
    }
}

/// Every discovery that has `Started` ends as `Found` or `Failed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Started,
    Retried,
    Found,
    Failed,
}

impl Stage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Started => "started",
            Self::Retried => "retried",
            Self::Found => "found",
            Self::Failed => "failed",
        }
    }
}
