//! What goes into a router and what comes out.

use crate::{Addr, MessageKind, Nanos, Path, RouteKey};

/// A node's store of energy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Battery {
    /// Joules left.
    pub remaining_j: f64,
    /// Joules when full.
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
    /// The caller's name for it.
    pub handle: u64,
    /// The address that it comes from.
    pub source: Addr,
    /// The address that it goes to.
    pub destination: Addr,
}

/// What happens to a node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The time given by `next_deadline` has come.
    Deadline,
    /// An interface with this address came up.
    AddressUp(Addr),
    /// An interface with this address went down.
    AddressDown(Addr),
    /// A control message to this node or to all, with the TTL of its IP header.
    Message {
        /// Its sender.
        from: Addr,
        /// The TTL of its IP header.
        ttl: u8,
        /// The message, without IP and UDP headers.
        bytes: &'a [u8],
    },
    /// A control message meant for another node.
    Overheard {
        /// Its sender.
        from: Addr,
        /// The message, without IP and UDP headers.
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
        /// The neighbour that did not answer.
        neighbour: Addr,
        /// The message, without IP and UDP headers.
        bytes: &'a [u8],
    },
    /// The link layer had an acknowledgement from this neighbour.
    LinkConfirmed(Addr),
    /// As `Returned`, for an own packet that must leave by the interface of its source address,
    /// and whose `Forward` named a neighbour on another. The link itself is sound.
    #[doc(hidden)]
    Misrouted {
        /// The packet.
        packet: Packet,
        /// The neighbour that it cannot go to.
        next_hop: Addr,
    },
    /// The link layer is done with a frame. Only for a router that watches frames.
    #[doc(hidden)]
    FrameEnded {
        /// The neighbour that it was for.
        neighbour: Addr,
        /// False if it was lost.
        is_acknowledged: bool,
        /// The time since it was queued.
        took: Nanos,
    },
    /// A neighbour has acknowledged a data packet. Only for a router that watches relays.
    #[doc(hidden)]
    HandedOver {
        /// The neighbour that has it now.
        neighbour: Addr,
        /// Its handle is the same at every hop.
        packet: Packet,
    },
    /// A neighbour was heard to send a data packet to another node. Likewise.
    #[doc(hidden)]
    PassedOn {
        /// The neighbour that sent it.
        neighbour: Addr,
        /// Its handle is the same at every hop.
        packet: Packet,
    },
}

/// What the caller is to do, or may want to know.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Send a control message.
    Send {
        /// Who gets it.
        to: Target,
        /// The TTL of its IP header.
        ttl: u8,
        /// What it is.
        kind: MessageKind,
        /// The message, without IP and UDP headers.
        bytes: Vec<u8>,
    },
    /// Send a data packet.
    Forward {
        /// The packet's handle.
        handle: u64,
        /// The neighbour that gets it.
        next_hop: Addr,
    },
    /// A data packet is lost.
    Drop {
        /// The packet's handle.
        handle: u64,
        /// Why.
        cause: DropCause,
    },
    /// Deliver this broadcast, and repeat it after the delay if there is one.
    Accept {
        /// The packet's handle.
        handle: u64,
        /// The delay.
        repeat_after: Option<Nanos>,
    },
    /// What a `Message` turned out to be; `None` if it was malformed, and so dropped.
    Received(Option<MessageKind>),
    /// A discovery has reached a stage.
    Discovery {
        /// The node that it looks for.
        destination: Addr,
        /// How far it is.
        stage: Stage,
    },
    /// The table has taken or lost a path.
    PathChanged {
        /// The path's route.
        key: RouteKey,
        /// The path.
        path: Path,
        /// False if it was removed.
        added: bool,
    },
    /// The battery is empty.
    Died,
    /// A decision in words, while logging is on.
    Log(String),
}

/// Where a control message goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A unicast.
    Neighbour(Addr),
    /// A broadcast on every interface.
    All,
    /// A broadcast on the interface that has this address.
    Interface(Addr),
}

/// Why a data packet was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DropCause {
    /// A relay had no path.
    NoRoute,
    /// Every RREQ timed out.
    DiscoveryFailed,
    /// It was the oldest in a full send buffer.
    BufferFull,
    /// It waited too long for a route.
    BufferTimeout,
    /// A relay's next hop failed, and it had no spare.
    LinkBroken,
    /// The battery is empty.
    NodeDead,
    /// Its interface is down.
    InterfaceDown,
}

impl DropCause {
    /// As trace sources and results have it.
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
    /// The first RREQ is due.
    Started,
    /// A RREQ timed out, and another follows.
    Retried,
    /// There is a way.
    Found,
    /// The source has given up.
    Failed,
}

impl Stage {
    /// As trace sources and results have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Started => "started",
            Self::Retried => "retried",
            Self::Found => "found",
            Self::Failed => "failed",
        }
    }
}
