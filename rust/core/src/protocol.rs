//! What a protocol decides. The machinery in `router` does the rest.
//!
//! Every decision has AODV's choice as its default, so a protocol writes only where it differs.

pub use crate::dice::Dice;
pub use crate::parameter::{ConfigError, Parameter, Values};
pub use crate::state::floods::RequestCopy;
pub use crate::{Addr, Metrics, Nanos, Path};
use std::{fmt::Debug, sync::Arc};

/// A protocol's entry in the list.
#[derive(Debug)]
pub struct Definition {
    /// As `--protocol` takes it.
    pub name: &'static str,
    /// Its TypeId, after `ns3::multipath::`.
    pub type_name: &'static str,
    /// Beyond the shared ones.
    pub parameters: &'static [Parameter],
    pub(crate) build: fn(&Values) -> Built,
}

pub type Built = Result<(Rules, Arc<dyn Protocol>), ConfigError>;

/// Ends a definition's `build`.
pub fn built(rules: Rules, protocol: impl Protocol + 'static) -> Built {
    Ok((rules, Arc::new(protocol)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disjoint {
    Link,
    /// A relay offers and uses only its first path.
    Node,
}

/// Which paths a node keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    /// One for each destination, as RFC 3561.
    Single,
    /// Several for each destination, by AOMDV's update rule.
    PerDestination {
        disjoint: Disjoint,
        max_paths: usize,
        max_extra_hops: u8,
    },
    /// Whole node-disjoint paths for each source and destination; a relay serves one.
    PerFlow { max_paths: usize },
}

/// Who answers a RREQ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answering {
    /// Also relays with a fresh path. A RREQ then leaves paths to its originator, so it must
    /// carry the same metrics as a RREP.
    AnyNode,
    /// The destination, once it has collected copies for this long; with 0, as each comes.
    Destination { wait: Nanos },
}

/// The parts of the machinery that a protocol uses.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub paths: Paths,
    pub answering: Answering,
    /// Search by expanding ring. Its timeouts suit protocols that answer at once.
    pub expanding_ring: bool,
    /// Names of the metrics in a RREQ and in a RREP, in order.
    pub request_metrics: &'static [&'static str],
    pub reply_metrics: &'static [&'static str],
    /// How long the source holds its data after the first RREP.
    pub source_wait: Nanos,
    /// The protocol reads `position` and `velocity`.
    pub uses_motion: bool,
    /// The protocol reads the MAC's queue or the strength of messages.
    pub uses_radio: bool,
    /// A relay with paths to the destination sends the RREQ along them.
    pub steers_requests: bool,
    /// Nodes overhear RREPs, and return with an RDER one that they cannot pass on.
    pub backtracks: bool,
    /// How long a relay counts its active neighbours before it rebroadcasts.
    pub survey: Option<Nanos>,
    /// How often a relay compares `battery_grade` with the one it had on joining a path.
    pub battery_check: Option<Nanos>,
}

impl Rules {
    pub const AODV: Self = Self {
        paths: Paths::Single,
        answering: Answering::AnyNode,
        expanding_ring: false,
        request_metrics: &[],
        reply_metrics: &[],
        source_wait: 0,
        uses_motion: false,
        uses_radio: false,
        steers_requests: false,
        backtracks: false,
        survey: None,
        battery_check: None,
    };
}

/// All that a protocol may know of the node it runs on. It learns of others only by message.
#[derive(Clone, Copy, Debug)]
pub struct Here {
    pub address: Addr,
    pub energy_j: f64,
    /// Remaining over full energy.
    pub charge: f64,
    pub position: [f64; 3],
    pub velocity: [f64; 3],
    /// With a survey: active neighbours that the message in hand has not counted yet.
    pub active_neighbours: usize,
}

/// A RREP that the destination sends back along one copy.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub copy: RequestCopy,
    pub metrics: Metrics,
}

pub trait Protocol: Debug + Send + Sync {
    /// What the source puts in its RREQ.
    fn start_request(&self, _here: &Here) -> Metrics {
        Metrics::default()
    }

    /// What a copy is worth once it has crossed the link to here, a relay or the destination.
    fn request_arrives(&self, _here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// The chance that a relay takes part in a new RREQ.
    fn relay_probability(&self, _here: &Here) -> f64 {
        1.0
    }

    /// What a relay puts in the RREQ that it passes on.
    fn relay_request(&self, _here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// Whether a relay keeps a later copy as a way back, besides those its table took.
    fn keeps_copy(&self, _here: &Here, _first: &RequestCopy, _later: &RequestCopy) -> bool {
        false
    }

    /// Which copies the destination answers, in order. None is answered twice.
    fn answers(&self, _here: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        answer_each(copies.iter().take(1), |_| Metrics::default())
    }

    /// The neighbour to which a relay hands a RREP, among the copies not yet taken.
    fn way_back(&self, _here: &Here, _reply: Metrics, free: &[RequestCopy]) -> Option<Addr> {
        free.iter()
            .min_by_key(|copy| copy.hops)
            .map(|copy| copy.neighbour)
    }

    /// What a relay puts in a RREP for a path that it holds.
    fn relay_reply(&self, _here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// What the source stores of a RREP.
    fn reply_arrives(&self, _here: &Here, carried: Metrics) -> Metrics {
        carried
    }

    /// How good a path is; higher is better.
    fn merit(&self, _hops: u8, _metrics: Metrics) -> f64 {
        0.0
    }

    /// The index of the path for a route's `turn`-th packet. `paths` is not empty and in order
    /// of creation. By default: most merit, then fewest hops, then oldest.
    fn choose(&self, paths: &[Path], _turn: usize, _dice: &mut Dice) -> usize {
        Path::best(paths, |_| true).unwrap_or(0)
    }

    /// With a battery check: a relay leaves its paths when this falls.
    fn battery_grade(&self, _here: &Here) -> u8 {
        0
    }
}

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

/// The first copy from each first hop. As a relay repeats one copy only, these share no node.
pub fn node_disjoint(copies: &[RequestCopy]) -> Vec<RequestCopy> {
    let mut kept: Vec<RequestCopy> = Vec::new();
    for copy in copies {
        if kept.iter().all(|other| other.first_hop != copy.first_hop) {
            kept.push(*copy);
        }
    }
    kept
}
