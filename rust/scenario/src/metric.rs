//! What can be read from one run, in the units in which readers see it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::record::{EnergyByUse, Node, SERVICE_WINDOW_S};
use crate::{Record, text};

/// A metric's value in one run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observation {
    /// In the metric's unit.
    Value(f64),
    /// The run ended at this time, before the event.
    MoreThan(f64),
    /// The value does not exist, like the delay of no packets, or the run did not record it.
    Missing,
}

impl From<Option<f64>> for Observation {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Missing, Self::Value)
    }
}

struct Definition {
    names: &'static [&'static str],
    title: &'static str,
    unit: &'static str,
    possible: RangeInclusive<f64>,
}

const PERCENT: RangeInclusive<f64> = 0.0..=100.0;
const FROM_0: RangeInclusive<f64> = 0.0..=f64::INFINITY;
const FROM_1: RangeInclusive<f64> = 1.0..=f64::INFINITY;
const ANY: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

/// Behind this name, serde does not try to borrow it from its input.
type CounterName = &'static str;

macro_rules! metrics {
    ($run:ident; $($metric:ident: $names:expr, $title:literal, $unit:literal, $possible:expr, $value:expr;)*) => {
        /// One figure of a run.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(try_from = "String", into = "String")]
        #[non_exhaustive]
        pub enum Metric {
            $(#[doc = concat!($title, " (", $unit, ")")] $metric,)*
            /// The time until this many nodes are exhausted.
            Lifetime(usize),
            /// One of a protocol's own counters.
            Counter(CounterName),
        }

        impl Metric {
            /// With the first death standing for all lifetimes, and without counters.
            pub const ALL: &[Self] = &[$(Self::$metric,)* Self::Lifetime(1)];

            fn definition(self) -> Definition {
                match self {
                    $(Self::$metric => Definition { names: &$names, title: $title, unit: $unit, possible: $possible },)*
                    Self::Lifetime(_) => Definition { names: &["lifetime"], title: "First death", unit: "s", possible: FROM_0 },
                    Self::Counter(_) => Definition { names: &[], title: "Counter", unit: "per run", possible: ANY },
                }
            }

            /// Its value in this run.
            pub fn observe(self, $run: &Record) -> Observation {
                match self {
                    $(Self::$metric => $value.into(),)*
                    Self::Lifetime(nodes) => lifetime($run, nodes),
                    Self::Counter(name) => $run.counters.get(name).copied().into(),
                }
            }
        }
    };
}

metrics! {
    run;
    Delivery: ["delivery", "pdr"], "Delivery", "% of sent", PERCENT, per(100.0 * run.delivered as f64, run.sent);
    Loss: ["loss"], "Losses", "% of sent", PERCENT, per(100.0 * run.dropped() as f64, run.sent);
    Throughput: ["throughput"], "Throughput", "kb/s", FROM_0, run.throughput_bps.map(|bps| bps / 1000.0);
    Delay: ["delay"], "Delay", "ms", FROM_0, milli(run.delay_mean_s);
    DelayP50: ["delay_p50"], "Median delay", "ms", FROM_0, milli(run.delay_p50_s);
    DelayP95: ["delay_p95"], "Delay, 95th percentile", "ms", FROM_0, milli(run.delay_p95_s);
    Jitter: ["jitter"], "Jitter", "ms", FROM_0, milli(run.jitter_mean_s);
    DiscoveryDelay: ["discovery_delay"], "Discovery start to first arrival", "ms", FROM_0, milli(run.discovery_delay_mean_s);
    Hops: ["hops"], "Path length", "hops", FROM_1, run.hops_mean;
    Control: ["control", "overhead"], "Overhead", "control messages", FROM_0, Some(run.control_tx as f64);
    ControlBytes: ["control_bytes"], "Overhead", "bytes", FROM_0, run.control_bytes.map(|bytes| bytes as f64);
    ControlPerDelivered: ["control_per_delivered", "nrl", "routing_load"], "Overhead per delivered packet", "control messages", FROM_0,
        per(run.control_tx as f64, run.delivered);
    ControlPerDiscovery: ["control_per_discovery"], "Overhead per discovery", "control messages", FROM_0,
        run.discoveries.and_then(|count| per(run.control_tx as f64, count));
    Discoveries: ["discoveries"], "Route discoveries", "per run", FROM_0, run.discoveries.map(|count| count as f64);
    DiscoveriesPerDelivered: ["discoveries_per_delivered"], "Route discoveries", "per delivered packet", FROM_0,
        run.discoveries.and_then(|count| per(count as f64, run.delivered));
    Frames: ["frames"], "Frames sent", "per run", FROM_0, Some(run.frames_tx as f64);
    Energy: ["energy"], "Energy", "J per node", FROM_0, run.energy_mean_j;
    EnergyParticipants: ["energy_participants"], "Energy", "J per participating node", FROM_0, run.energy_participants_mean_j;
    EnergyPerDelivered: ["energy_per_delivered"], "Energy", "mJ per delivered packet", FROM_0,
        milli(run.energy_total_j).and_then(|total| per(total, run.delivered));
    Deaths: ["deaths"], "Exhausted", "nodes", FROM_0, run.energy_total_j.map(|_| run.death_times_s.len() as f64);
    Service: ["service"], "Service time", "s", FROM_0, service(run);
    Connected: ["connected"], "Sent while a path existed", "% of sent", PERCENT, percent_of_sent(run, run.connected);
    LossConnected: ["loss_connected"], "Losses while a path existed", "% of sent", PERCENT, percent_of_sent(run, run.connected_lost);
    LossPartition: ["loss_partition"], "Losses while no path existed", "% of sent", PERCENT,
        percent_of_sent(run, run.connected_lost.and_then(|lost| run.dropped().checked_sub(lost)));
    Stretch: ["stretch"], "Path stretch", "times the fewest hops", FROM_0, run.stretch_mean;
    PathsHeld: ["paths_held"], "Paths held by a source", "paths", FROM_1, run.paths.and_then(|paths| paths.held_mean);
    Failovers: ["failovers"], "Failovers", "per run", FROM_0, run.paths.map(|paths| paths.failovers as f64);
    FailoversDelivering: ["failovers_delivering"], "Failovers that delivered", "% of failovers", PERCENT,
        run.paths.and_then(|paths| per(100.0 * paths.failovers_delivering as f64, paths.failovers));
    Salvaged: ["salvaged"], "Salvaged", "packets", FROM_0, run.paths.map(|paths| paths.salvaged as f64);
    EnergyFairness: ["energy_fairness"], "Energy fairness", "Jain's index", 0.0..=1.0, run.energy_fairness;
    EnergyOwnData: ["energy_own_data"], "Energy for own data", "J per node", FROM_0, per_node(run, |j| j.own_data);
    EnergyRelayedData: ["energy_relayed_data"], "Energy for relayed data", "J per node", FROM_0, per_node(run, |j| j.relayed_data);
    EnergyControl: ["energy_control"], "Energy for control messages", "J per node", FROM_0, per_node(run, |j| j.control);
    EnergyOverheard: ["energy_overheard"], "Energy for overhearing", "J per node", FROM_0, per_node(run, |j| j.overheard);
    EnergyIdle: ["energy_idle"], "Energy while idle", "J per node", FROM_0, per_node(run, |j| j.idle);
    EnergyLoad: ["energy_load"], "Energy for other loads", "J per node", FROM_0, per_node(run, |j| j.load);
    EnergyLeft: ["energy_left", "residual_energy"], "Energy left", "J per node", FROM_0, energy_left(run);
    Detected: ["detected"], "Detected", "% of attackers", PERCENT,
        run.shunned.and_then(|shunned| per(100.0 * shunned.attackers as f64, attackers(run)));
    FalselyAccused: ["falsely_accused"], "Falsely accused", "% of honest nodes", PERCENT,
        run.shunned.and_then(|shunned| per(100.0 * shunned.honest as f64, run.nodes.len() as u64 - attackers(run)));
}

/// A mean over nothing is missing, not 0.
pub(crate) fn per(amount: f64, count: u64) -> Option<f64> {
    (count > 0).then(|| amount / count as f64)
}

fn milli(value: Option<f64>) -> Option<f64> {
    value.map(|value| value * 1000.0)
}

fn percent_of_sent(run: &Record, packets: Option<u64>) -> Option<f64> {
    per(100.0 * packets? as f64, run.sent)
}

fn per_node(run: &Record, part: fn(EnergyByUse) -> f64) -> Option<f64> {
    per(part(run.energy_by_use_j?), run.nodes.len() as u64)
}

fn attackers(run: &Record) -> u64 {
    run.nodes
        .iter()
        .filter(|node| node.attacker.is_some())
        .count() as u64
}

fn energy_left(run: &Record) -> Option<f64> {
    let left = |node: &Node| Some((node.initial_j? - node.used_j?).max(0.0));
    let total = run.nodes.iter().map(left).sum::<Option<f64>>()?;
    per(total, run.nodes.len() as u64)
}

/// A run that is too short to judge, or has no connected packet, has not shown any service.
fn service(run: &Record) -> Observation {
    match run.service_s {
        None if run.connected > Some(0) && run.duration_s >= SERVICE_WINDOW_S => {
            Observation::MoreThan(run.duration_s)
        }
        time => time.into(),
    }
}

fn lifetime(run: &Record, nodes: usize) -> Observation {
    match run.death_times_s.get(nodes.saturating_sub(1)) {
        None if run.energy_total_j.is_some() => Observation::MoreThan(run.duration_s),
        time => time.copied().into(),
    }
}

impl Metric {
    /// By its name or another, such as "pdr", in any case.
    pub fn find(name: &str) -> Option<Self> {
        if let Some(Ok(nodes @ 1..)) = name.strip_prefix("lifetime_").map(str::parse) {
            return Some(Self::Lifetime(nodes));
        }
        if let Some(counter) = name.strip_prefix("counters_") {
            return Some(Self::counter(counter));
        }
        let is_it = |known: &&str| text::same_name(known, name);
        let mut all = Self::ALL.iter().copied();
        all.find(|metric| metric.definition().names.iter().any(is_it))
    }

    /// For this key of [`Record::counters`]. The name is leaked, so that a metric stays `Copy`.
    pub fn counter(name: &str) -> Self {
        Self::Counter(name.to_owned().leak())
    }

    /// Its name in experiment files and tables.
    pub fn name(self) -> String {
        match self {
            Self::Lifetime(nodes @ 2..) => format!("lifetime_{nodes}"),
            Self::Counter(name) => format!("counters_{name}"),
            _ => self.definition().names[0].to_owned(),
        }
    }

    /// For readers, without the unit.
    pub fn title(self) -> String {
        match self {
            Self::Lifetime(nodes @ 2..) => format!("Time until {nodes} nodes are exhausted"),
            Self::Counter(name) => format!("Counter {name}"),
            _ => self.definition().title.to_owned(),
        }
    }

    /// Of its observations.
    pub fn unit(self) -> &'static str {
        self.definition().unit
    }

    /// For readers: "Delay (ms)".
    pub fn label(self) -> String {
        text::label(&self.title(), self.unit())
    }

    /// `None` if neither a higher nor a lower value is better in itself.
    pub fn higher_is_better(self) -> Option<bool> {
        use Metric::*;
        match self {
            Delivery | Throughput | Lifetime(_) | Service | FailoversDelivering
            | EnergyFairness | EnergyLeft | Detected => Some(true),
            Loss | LossConnected | Delay | DelayP50 | DelayP95 | Jitter | DiscoveryDelay | Hops
            | Stretch => Some(false),
            Control
            | ControlBytes
            | ControlPerDelivered
            | ControlPerDiscovery
            | Discoveries
            | DiscoveriesPerDelivered
            | Frames => Some(false),
            Energy | EnergyParticipants | EnergyPerDelivered | EnergyControl | EnergyOverheard
            | Deaths | FalselyAccused => Some(false),
            Connected | LossPartition | PathsHeld | Failovers | Salvaged | EnergyOwnData
            | EnergyRelayedData | EnergyIdle | EnergyLoad | Counter(_) => None,
        }
    }

    /// No value lies outside, so no interval or axis need.
    pub fn possible(self) -> RangeInclusive<f64> {
        self.definition().possible
    }
}

impl TryFrom<String> for Metric {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::find(&name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|metric| metric.name()).collect();
            let (name, names) = (text::one_line(&text::excerpt(&name)), names.join(", "));
            format!(
                "unknown metric `{name}`; the metrics are {names}, lifetime_N and counters_NAME"
            )
        })
    }
}

impl From<Metric> for String {
    fn from(metric: Metric) -> Self {
        metric.name()
    }
}
