//! Multipath routing protocols for mobile ad hoc networks, as state machines.
//!
//! A [`Router`] is one node. It takes an [`Event`] with the time and the node's state, and
//! leaves [`Action`]s to drain and one next deadline. It has no clock and does no I/O.
//!
//! [`PROTOCOLS`] lists what it can run, and [`protocol`] has what it takes to write another.
//!
//! A node that has a packet and no path starts a discovery:
//!
//! ```
//! use manet_core::{Action, Addr, Event, MessageKind, NodeState, Packet, Router, find_protocol};
//!
//! let (source, destination) = (Addr::new(10, 0, 0, 1), Addr::new(10, 0, 0, 9));
//! let aomdv = find_protocol("aomdv").expect("it is compiled in");
//! let mut router = Router::new(aomdv, &[("MaxPaths", 2.0)], 1)?;
//! let node = NodeState::default();
//! router.handle(0, &node, Event::AddressUp(source));
//! router.handle(0, &node, Event::Data(Packet { handle: 1, source, destination }));
//!
//! // The RREQ leaves after its jitter.
//! let due = router.next_deadline().expect("a discovery is under way");
//! router.handle(due, &node, Event::Deadline);
//! let mut actions = std::iter::from_fn(|| router.next_action());
//! assert!(actions.any(|action| matches!(action, Action::Send { kind: MessageKind::Rreq, .. })));
//! # Ok::<(), manet_core::ConfigError>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// So that a protocol's file reads the same inside this crate as outside it.
extern crate self as manet_core;

mod config;
mod dice;
mod event;
#[doc(hidden)]
pub mod link_judge;
mod metrics;
#[doc(hidden)]
pub mod mistake;
mod parameter;
pub mod protocol;
#[doc(hidden)]
pub mod protocols;
mod router;
mod sequence;
mod state;
mod time;
#[doc(hidden)]
pub mod vetting;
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
