//! How a protocol sets up the shared machinery, and which set-ups cannot work.

use super::{Part, Protocol, RequestCopy, node_disjoint};
use crate::time::LONGEST_SPAN;
use crate::{Metrics, Nanos};

/// What the paths of one route may not share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disjoint {
    /// The paths share no link.
    Link,
    /// The paths share no relay. A relay offers and uses only its first path.
    Node,
}

/// Which paths a node keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    /// One for each destination, as RFC 3561. Needs [`Answering::AnyNode`].
    Single,
    /// Several for each destination, by AOMDV's update rule.
    PerDestination {
        /// What they may not share.
        disjoint: Disjoint,
        /// Most paths to one destination.
        max_paths: usize,
        /// Most hops by which a new path may exceed the shortest.
        max_extra_hops: u8,
    },
    /// Whole paths for each pair of a source and a destination. They share no relay, and only the
    /// source has a choice.
    /// Needs [`Answering::Destination`].
    PerFlow {
        /// Most paths that the source keeps.
        max_paths: usize,
    },
}

/// Who answers a RREQ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answering {
    /// The destination, and also any relay that has a fresh path. A RREQ then gives each node a
    /// path back to its source, so `request_metrics` and `reply_metrics` must be the same.
    AnyNode,
    /// The destination only.
    Destination {
        /// How long it collects copies; with 0, it answers as each comes.
        wait: Nanos,
    },
}

/// How the machinery runs for a protocol. End the literal with `..Rules::AODV`, as later
/// releases may add fields.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Which paths a node keeps.
    pub paths: Paths,
    /// Who answers a RREQ.
    pub answering: Answering,
    /// With [`Answering::AnyNode`], how long the destination collects copies. Relays answer at once.
    pub open_wait: Nanos,
    /// A source searches nearby before it searches the whole network.
    pub expanding_ring: bool,
    /// Names of the metrics in a RREQ, in order.
    pub request_metrics: &'static [&'static str],
    /// Names of the metrics in a RREP, in order.
    pub reply_metrics: &'static [&'static str],
    /// False overrides `HelloMode` with `off`, as long as the link layer reports broken links.
    pub sends_hellos: bool,
    /// True overrides `HelloMode` with `always`.
    pub hellos_from_all: bool,
    /// Names of the metrics in a HELLO, in order.
    pub hello_metrics: &'static [&'static str],
    /// False overrides `DeliverDirectly`, so that `choose` also decides when the destination is
    /// a neighbour.
    pub delivers_directly: bool,
    /// How long the source holds its data after the first RREP.
    pub source_wait: Nanos,
    /// That wait ends early once the source has as many paths as it keeps.
    pub stops_waiting_when_full: bool,
    /// The longest that a packet waits for a route, if that is below `MaxQueueTime`.
    pub patience: Option<Nanos>,
    /// The protocol reads its position or velocity.
    pub uses_motion: bool,
    /// The protocol reads the MAC's queue or the strength of messages.
    pub uses_radio: bool,
    /// Below this charge, the radio stops paying for frames that are meant for other nodes.
    pub idle_below: f64,
    /// The optional mechanisms that it picks.
    pub parts: Vec<Part>,
}

impl Paths {
    /// The copies of a RREQ that can give paths of this kind.
    pub fn worth_answering(self, copies: &[RequestCopy]) -> Vec<RequestCopy> {
        match self {
            Self::Single => copies.iter().take(1).copied().collect(),
            Self::PerFlow { .. } => node_disjoint(copies),
            Self::PerDestination {
                disjoint,
                max_extra_hops,
                ..
            } => {
                let shortest = copies.iter().map(|copy| copy.hops).min().unwrap_or(0);
                let mut short = copies.to_vec();
                short.retain(|copy| copy.hops - shortest <= max_extra_hops);
                // Copies with one first hop can give link-disjoint paths, as RREPs part at relays.
                match disjoint {
                    Disjoint::Link => short,
                    Disjoint::Node => node_disjoint(&short),
                }
            }
        }
    }

    pub(crate) fn most(self) -> usize {
        match self {
            Self::Single => 1,
            Self::PerDestination { max_paths, .. } | Self::PerFlow { max_paths } => max_paths,
        }
    }
}

impl Rules {
    /// RFC 3561, without the expanding ring.
    pub const AODV: Self = Self {
        paths: Paths::Single,
        answering: Answering::AnyNode,
        open_wait: 0,
        expanding_ring: false,
        request_metrics: &[],
        reply_metrics: &[],
        sends_hellos: true,
        hellos_from_all: false,
        hello_metrics: &[],
        delivers_directly: true,
        source_wait: 0,
        stops_waiting_when_full: false,
        patience: None,
        uses_motion: false,
        uses_radio: false,
        idle_below: 0.0,
        parts: Vec::new(),
    };

    pub(crate) fn is_per_flow(&self) -> bool {
        matches!(self.paths, Paths::PerFlow { .. })
    }

    pub(crate) fn relays_may_answer(&self) -> bool {
        self.answering == Answering::AnyNode
    }

    pub(crate) fn destination_wait(&self) -> Nanos {
        match self.answering {
            Answering::AnyNode => self.open_wait,
            Answering::Destination { wait } => wait,
        }
    }

    /// Says what would not work, or would do nothing.
    pub(crate) fn check(&self, protocol: &dyn Protocol) -> Result<(), String> {
        let open = self.relays_may_answer();
        let lists = [self.request_metrics, self.reply_metrics, self.hello_metrics];
        let faults = [
            (
                self.paths == Paths::Single && !open,
                "Paths::Single needs Answering::AnyNode; for one path that the destination \
                 picks, take Paths::PerFlow { max_paths: 1 }",
            ),
            (
                self.is_per_flow() && open,
                "Paths::PerFlow needs Answering::Destination",
            ),
            (
                !self.sends_hellos && !self.hello_metrics.is_empty(),
                "hello_metrics needs sends_hellos",
            ),
            (
                !self.sends_hellos && self.hellos_from_all,
                "hellos_from_all needs sends_hellos",
            ),
            (
                !open && self.open_wait > 0,
                "open_wait needs Answering::AnyNode",
            ),
            (
                !(0.0..=1.0).contains(&self.idle_below),
                "idle_below must be from 0 to 1",
            ),
            (self.patience == Some(0), "patience must be above 0"),
            (self.paths.most() == 0, "max_paths must be at least 1"),
            (
                open && self.request_metrics != self.reply_metrics,
                "Answering::AnyNode needs the same request_metrics and reply_metrics",
            ),
            (
                lists.iter().any(|names| names.len() > Metrics::MOST),
                "a message carries at most 12 metrics",
            ),
            (
                self.source_wait.max(self.destination_wait()) > LONGEST_SPAN,
                "a wait may be at most 1000000 s",
            ),
        ];
        match faults.iter().find(|(applies, _)| *applies) {
            Some((_, fault)) => Err((*fault).into()),
            None => Part::check_all(self, protocol),
        }
    }
}
