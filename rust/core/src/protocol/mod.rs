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
#[derive(Clone, Debug)]
pub struct Definition {
    /// The name that `--protocol` takes, such as "my-protocol".
    pub name: &'static str,
    /// The same name as a class, such as "MyProtocol". Its TypeId is `ns3::multipath::MyProtocol`.
    pub type_name: &'static str,
    /// Its own attributes. Every protocol also has the shared ones.
    pub parameters: &'static [Parameter],
    /// Makes one node's protocol from the values of `parameters`.
    pub build: fn(&Values) -> Built,
}

/// What a definition's `build` returns.
pub type Built = Result<(Rules, Box<dyn Protocol>), ConfigError>;

/// Call this as the last line of `build`.
pub fn built(rules: Rules, protocol: impl Protocol) -> Built {
    Ok((rules, Box::new(protocol)))
}

/// A RREQ that the source is about to send.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The node that it looks for.
    pub destination: Addr,
    /// How many RREQs have timed out, in this discovery and in failed ones just before it.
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

/// What became of a frame that this node sent to a neighbour. See [`Part::frame_reports`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The neighbour that it was for.
    pub neighbour: Addr,
    /// False if the MAC gave up on it, or dropped it from its queue.
    pub is_acknowledged: bool,
    /// The time since it entered the MAC's queue, with the wait and all attempts.
    pub took: Nanos,
}

/// What a neighbour did with a data packet that it took from this node. See [`Part::watchdog`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Handover {
    /// The neighbour that was to pass it on.
    pub neighbour: Addr,
    /// The packet's source.
    pub source: Addr,
    /// The packet's destination.
    pub destination: Addr,
    /// Whether this node heard the neighbour send it.
    pub is_passed_on: bool,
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
    /// The source is about to send a RREQ. Return one number for each name in `request_metrics`.
    /// The default returns none.
    fn start_request(&mut self, here: &Here, search: &Search) -> Metrics {
        Metrics::default()
    }

    /// The first copy of a RREQ has reached a relay. Return the chance, from 0 to 1, that the relay
    /// takes part. If it does not, it ignores all copies. The default is 1.
    fn relay_probability(&mut self, here: &Here) -> f64 {
        1.0
    }

    /// A copy has reached a relay or the destination. Add the cost of its last link to the
    /// metrics, and return them. They become the copy's `metrics`. They stay in this node, so they may be more
    /// numbers than a RREQ carries. The default changes nothing.
    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// A later copy has reached a relay. Return true to keep its sender as another way back for a
    /// RREP. This has no effect with `Paths::Single`. The default is false.
    fn keeps_copy(&mut self, here: &Here, first: &RequestCopy, later: &RequestCopy) -> bool {
        false
    }

    /// A relay is about to pass a RREQ on, after any wait. Return false to stop it here.
    /// The default is true.
    fn passes_on(&mut self, here: &Here, relaying: &Relaying) -> bool {
        true
    }

    /// Return the metrics of the RREQ that a relay passes on, one for each name in
    /// `request_metrics`. `carried` is what `request_arrives` returned. The default passes those on,
    /// without any extra numbers.
    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried.first(here.rules.request_metrics.len())
    }

    /// The destination decides which copies get a RREP. Each answer has one number for each name in
    /// `reply_metrics`. `copies` is not empty, and is in order of arrival. With a wait, this is
    /// called when the wait ends. Without one, it is called for each new copy, with all copies so
    /// far. No copy is answered twice.
    ///
    /// The default answers with no metrics, so write this method if you name any. It answers the
    /// first copy if the rules keep one path, and else every copy that can give a path.
    fn answers(&mut self, here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let paths = match here.rules.paths {
            paths if paths.most() > 1 => paths,
            _ => Paths::Single,
        };
        answer_each(&paths.worth_answering(copies), |_| Metrics::default())
    }

    /// A relay must pass a RREP on. Return the `neighbour` of one of the `free` copies, which no
    /// RREP has used yet, or `None` to stop it. This is not asked with `Paths::Single`. The default
    /// takes the copy with the fewest hops.
    fn way_back(&mut self, here: &Here, reply: Metrics, free: &[RequestCopy]) -> Option<Addr> {
        free.iter()
            .min_by_key(|copy| copy.hops)
            .map(|copy| copy.neighbour)
    }

    /// Return the metrics of the RREP that a relay sends, one for each name in `reply_metrics`.
    /// `carried` are the metrics of the relay's own path, as they came in a message. The default
    /// passes those on.
    ///
    /// With `Paths::PerFlow` and no `Part::backtracking`, `here.sender()` is the path's next hop.
    fn relay_reply(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried.first(here.rules.reply_metrics.len())
    }

    /// A RREP has reached the source. Return the metrics that its path is to have. The default
    /// changes nothing.
    fn reply_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// A node is about to store a path. Return a score, where higher is better. It becomes the path's
    /// `merit`, which ranks the paths of one route. It does not decide which copy of a RREQ is
    /// answered, and it has no effect with `Paths::Single`. The default is 0.
    ///
    /// A path's metrics and merit change only when a message brings new ones. Use newer
    /// knowledge in `choose`.
    fn merit(&self, hops: u8, metrics: Metrics) -> f64 {
        0.0
    }

    /// A source or a relay is about to send a data packet. Return an index into `paths`, which is
    /// not empty and has the oldest path first. `turn` counts the packets of this route. The default
    /// takes the highest merit, then the fewest hops, then the oldest path.
    ///
    /// `dice.draw()` and `here.draw()` are equally good here.
    /// This is not asked if the packet goes directly to its destination (see `delivers_directly`),
    /// or at a relay under `Disjoint::Node`.
    fn choose(&mut self, here: &Here, paths: &[Path], turn: usize, dice: &mut Dice) -> usize {
        Path::best(paths, |_| true).unwrap_or(0)
    }

    /// The node is about to send a HELLO. Return one number for each name in `hello_metrics`.
    /// The default returns none.
    fn hello(&mut self, here: &Here) -> Metrics {
        Metrics::default()
    }

    /// A neighbour's HELLO has come, with the numbers from its `hello`.
    fn on_hello(&mut self, here: &Here, from: Addr, carried: Metrics) {}

    /// Called after `hello`. Return a list of any addresses, each with up to 12 numbers of its own.
    /// An entry takes 4 bytes, and 4 more for each number. A HELLO holds at most 2000 bytes.
    fn hello_list(&mut self, here: &Here) -> Vec<(Addr, Metrics)> {
        Vec::new()
    }

    /// Called after `on_hello`, with the list from the neighbour's `hello_list`. It may be empty.
    fn on_hello_list(&mut self, here: &Here, from: Addr, list: &[(Addr, Metrics)]) {}

    /// A control message of any kind has come, and the node is about to handle it.
    fn on_message(&mut self, here: &Here, from: Addr, kind: MessageKind) {}

    /// The node has stored a new path, or has heard again of one that it holds.
    fn on_path(&mut self, here: &Here, key: RouteKey, path: &Path) {}

    /// The node has sent, relayed or received a data packet.
    fn on_packet(&mut self, here: &Here, packet: Packet, role: Role) {}

    /// The protocol's timer. It is first called when the node starts. Return the time until the next
    /// call, which is at least 1 ms, or `None` for no more calls. The default is `None`.
    fn on_tick(&mut self, here: &Here, tick: &mut Tick) -> Option<Nanos> {
        None
    }

    /// Return figures of your own for this node. The results have their sums over all nodes.
    /// A name may have small letters, digits and underscores.
    fn counters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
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

/// Makes one answer for each of the copies. An `Option` of a copy works too.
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

/// Sorts the copies: the highest score first, then the fewest hops, then the earliest.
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
