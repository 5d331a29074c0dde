//! Multipath routing protocols for mobile ad hoc networks, as state machines.
//!
//! A [`Router`] is one node. It takes an [`Event`] with the time and the node's state, and
//! leaves [`Action`]s to drain and one next deadline. It has no clock and does no I/O.

#![forbid(unsafe_code)]

mod config;
mod dice;
mod event;
mod metrics;
mod parameter;
mod protocol;
mod protocols;
mod router;
mod sequence;
mod state;
mod time;
mod wire;

pub use config::SHARED_PARAMETERS;
pub use event::{Action, Battery, DropCause, Event, NodeState, Packet, Radio, Stage, Target};
pub use metrics::Metrics;
pub use parameter::{ConfigError, Kind, Parameter};
pub use protocol::Definition;
pub use protocols::{PROTOCOLS, find_protocol};
pub use router::Router;
pub use sequence::SeqNo;
pub use state::route::{Path, Route, RouteKey};
pub use time::{MILLISECOND, Nanos, SECOND};
pub use wire::MessageKind;

/// A node's or an interface's address.
pub type Addr = std::net::Ipv4Addr;
