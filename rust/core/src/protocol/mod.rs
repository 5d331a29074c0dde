//! Everything needed to write a protocol. `docs/adding-a-protocol.md` is the guide.
//!
//! A protocol is a [`Definition`], whose `build` gives the [`Rules`] by which the shared machinery
//! runs, and a value of the [`Protocol`] trait that makes the decisions.

mod here;
mod rules;
mod tick;

pub use crate::dice::Dice;
pub use crate::parameter::{ConfigError, Parameter, Values};
pub use crate::router::Part;
pub use crate::state::floods::RequestCopy;
pub use crate::time::seconds;
pub use crate::{Addr, MILLISECOND, MessageKind, Metrics, Nanos, Packet, Path, RouteKey, SECOND};
pub use here::{Here, Neighbour};
pub use rules::{Answering, Disjoint, Paths, Rules};
pub use tick::Tick;

use std::{any::Any, fmt::Debug};

/// A protocol's entry in the list.
#[derive(Debug)]
pub struct Definition {
    /// As `--protocol` takes it.
    pub name: &'static str,
    /// Its TypeId, after `ns3::multipath::`.
    pub type_name: &'static str,
    /// Beyond the shared ones.
    pub parameters: &'static [Parameter],
    /// Makes one node's protocol from the values of `parameters`.
    pub build: fn(&Values) -> Built,
}

/// What a definition's `build` returns.
pub type Built = Result<(Rules, Box<dyn Protocol>), ConfigError>;

/// Ends a definition's `build`.
pub fn built(rules: Rules, protocol: impl Protocol) -> Built {
    Ok((rules, Box::new(protocol)))
}

/// A RREQ that the source is about to send.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The node that it looks for.
    pub destination: Addr,
    /// How many RREQs of this discovery have timed out.
    pub attempt: usize,
    /// The source still has a path, and looks for a better one.
    pub has_path: bool,
}

/// What a relay knows of a RREQ when it is about to pass it on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Relaying {
    /// The copy that would go on.
    pub copy: RequestCopy,
    /// How many copies the relay has heard, that one included.
    pub heard: usize,
    /// How often the relay has passed this RREQ on already.
    pub passed_on: usize,
}

/// What a node did with a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Sent it, as its own.
    Source,
    /// Sent it on for another node.
    Relay,
    /// Received it.
    Destination,
}

/// A RREP that the destination sends back along one copy.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    /// The copy whose sender gets the RREP.
    pub copy: RequestCopy,
    /// What the RREP starts with.
    pub metrics: Metrics,
}

/// One node's decisions. Each has AODV's choice as its default, so a protocol writes only where
/// it differs.
///
/// Every node has a value of its own, and may keep any state in it. Derive `Clone` and `Debug`.
/// A node that is revived starts again from the value that `build` made.
#[allow(unused_variables)]
pub trait Protocol: Any + Debug + Send + Sync + Duplicate {
    /// What the source puts in its RREQ.
    fn start_request(&mut self, here: &Here, search: &Search) -> Metrics {
        Metrics::default()
    }

    /// The chance that a relay takes part in a new RREQ.
    fn relay_probability(&mut self, here: &Here) -> f64 {
        1.0
    }

    /// What a copy is worth once it has crossed the link to here, a relay or the destination.
    /// The result stays in this node, so it may have more numbers than the RREQ.
    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// Whether a relay keeps a later copy as a way back, besides those its table took.
    /// Of no use with [`Paths::Single`], where a RREP follows the table.
    fn keeps_copy(&mut self, here: &Here, first: &RequestCopy, later: &RequestCopy) -> bool {
        false
    }

    /// Whether a relay passes the RREQ on, asked after any wait.
    fn passes_on(&mut self, here: &Here, relaying: &Relaying) -> bool {
        true
    }

    /// What a relay puts in the RREQ that it passes on.
    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// Which copies the destination answers, in order. None is answered twice.
    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(copies.iter().take(1), |_| Metrics::default())
    }

    /// The neighbour to which a relay hands a RREP, among the copies not yet taken.
    /// Not asked with [`Paths::Single`], where a RREP follows the table.
    fn way_back(&mut self, here: &Here, reply: Metrics, free: &[RequestCopy]) -> Option<Addr> {
        free.iter()
            .min_by_key(|copy| copy.hops)
            .map(|copy| copy.neighbour)
    }

    /// What a relay puts in a RREP for a path that it holds.
    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// What the source stores of a RREP.
    fn reply_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// How good a path is; higher is better.
    fn merit(&self, hops: u8, metrics: Metrics) -> f64 {
        0.0
    }

    /// The index of the path for a route's `turn`-th packet. `paths` is not empty and in order
    /// of creation. By default: most merit, then fewest hops, then oldest.
    fn choose(&mut self, here: &Here, paths: &[Path], turn: usize, dice: &mut Dice) -> usize {
        Path::best(paths, |_| true).unwrap_or(0)
    }

    /// What this node puts in a HELLO: as many numbers as [`Rules::hello_metrics`] names.
    fn hello(&mut self, here: &Here) -> Metrics {
        Metrics::default()
    }

    /// A neighbour's HELLO has come.
    fn on_hello(&mut self, here: &Here, from: Addr, carried: Metrics) {}

    /// A well-formed control message has come, and is about to be handled.
    fn on_message(&mut self, here: &Here, from: Addr, kind: MessageKind) {}

    /// The table has taken or refreshed a path.
    fn on_path(&mut self, here: &Here, key: RouteKey, path: &Path) {}

    /// This node has sent, relayed or received a data packet.
    fn on_packet(&mut self, here: &Here, packet: Packet, role: Role) {}

    /// Called when the node's first address comes up, and again after each span that it returns,
    /// of at least a millisecond. `None` ends the ticks.
    fn on_tick(&mut self, here: &Here, tick: &mut Tick) -> Option<Nanos> {
        None
    }
}

/// Lets a router be cloned. Every protocol that derives `Clone` has it.
#[diagnostic::on_unimplemented(message = "a protocol needs `#[derive(Clone, Debug)]`")]
pub trait Duplicate {
    /// A copy, with all its state.
    fn duplicate(&self) -> Box<dyn Protocol>;
}

impl<P: Protocol + Clone> Duplicate for P {
    fn duplicate(&self) -> Box<dyn Protocol> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Protocol> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// One answer for each of the copies.
pub fn answer_each<'a>(
    copies: impl IntoIterator<Item = &'a RequestCopy>,
    metrics: impl Fn(&RequestCopy) -> Metrics,
) -> Vec<Answer> {
    copies
        .into_iter()
        .map(|&copy| Answer {
            copy,
            metrics: metrics(&copy),
        })
        .collect()
}

/// Highest score first, then fewest hops, then earliest.
pub fn best_first(copies: &[RequestCopy], score: impl Fn(&RequestCopy) -> f64) -> Vec<RequestCopy> {
    let mut sorted = copies.to_vec();
    sorted.sort_by(|a, b| score(b).total_cmp(&score(a)).then(a.hops.cmp(&b.hops)));
    sorted
}

/// The first copy from each first hop. Where a relay repeats one copy only, these share no node.
pub fn node_disjoint(copies: &[RequestCopy]) -> Vec<RequestCopy> {
    let mut kept: Vec<RequestCopy> = Vec::new();
    for copy in copies {
        if kept.iter().all(|other| other.first_hop != copy.first_hop) {
            kept.push(*copy);
        }
    }
    kept
}
