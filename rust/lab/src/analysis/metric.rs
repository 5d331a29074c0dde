//! What can be measured on one run.

use serde::{Deserialize, Serialize};

use super::stats::Observation;
use crate::campaign::record::Record;
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Metric {
    Delivery,
    Loss,
    Delay,
    DiscoveryDelay,
    Hops,
    Control,
    ControlPerDelivered,
    ControlPerDiscovery,
    Discoveries,
    DiscoveriesPerDelivered,
    Frames,
    Energy,
    EnergyParticipants,
    EnergyPerDelivered,
    Deaths,
    /// The time until this many nodes are exhausted.
    Lifetime(usize),
}

use Metric::*;

impl Metric {
    pub const ALL: [Self; 16] = [
        Delivery,
        Loss,
        Delay,
        DiscoveryDelay,
        Hops,
        Control,
        ControlPerDelivered,
        ControlPerDiscovery,
        Discoveries,
        DiscoveriesPerDelivered,
        Frames,
        Energy,
        EnergyParticipants,
        EnergyPerDelivered,
        Deaths,
        Lifetime(1),
    ];

    /// Name, title and unit.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Delivery => ("delivery", "Delivery", "% of sent"),
            Loss => ("loss", "Losses", "% of sent"),
            Delay => ("delay", "Delay", "ms"),
            DiscoveryDelay => ("discovery_delay", "Discovery start to first arrival", "ms"),
            Hops => ("hops", "Path length", "hops"),
            Control => ("control", "Overhead", "control messages"),
            ControlPerDelivered => (
                "control_per_delivered",
                "Overhead per delivered packet",
                "control messages",
            ),
            ControlPerDiscovery => (
                "control_per_discovery",
                "Overhead per discovery",
                "control messages",
            ),
            Discoveries => ("discoveries", "Route discoveries", "per run"),
            DiscoveriesPerDelivered => (
                "discoveries_per_delivered",
                "Route discoveries",
                "per delivered packet",
            ),
            Frames => ("frames", "Frames sent", "per run"),
            Energy => ("energy", "Energy", "J per node"),
            EnergyParticipants => ("energy_participants", "Energy", "J per participating node"),
            EnergyPerDelivered => ("energy_per_delivered", "Energy", "mJ per delivered packet"),
            Deaths => ("deaths", "Exhausted", "nodes"),
            Lifetime(_) => ("lifetime", "First death", "s"),
        }
    }

    pub fn name(self) -> String {
        match self {
            Lifetime(nodes @ 2..) => format!("lifetime_{nodes}"),
            _ => self.words().0.to_owned(),
        }
    }

    pub fn title(self) -> String {
        match self {
            Lifetime(nodes @ 2..) => format!("Time until {nodes} nodes are exhausted"),
            _ => self.words().1.to_owned(),
        }
    }

    pub fn unit(self) -> &'static str {
        self.words().2
    }

    pub fn label(self) -> String {
        format!("{} ({})", self.title(), self.unit())
    }

    /// No value can be higher, so no axis need be.
    pub fn ceiling(self) -> f64 {
        if matches!(self, Delivery | Loss) {
            100.0
        } else {
            f64::INFINITY
        }
    }

    pub fn observe(self, run: &Record) -> Observation {
        let per = |amount: f64, count: u64| (count > 0).then(|| amount / count as f64);
        let milli = |value: Option<f64>| value.map(|value| value * 1000.0);
        let has_batteries = run.energy_total_j.is_some();
        Observation::from(match self {
            Delivery => per(100.0 * run.delivered as f64, run.sent),
            Loss => per(100.0 * run.dropped() as f64, run.sent),
            Delay => milli(run.delay_mean_s),
            DiscoveryDelay => milli(run.discovery_delay_mean_s),
            Hops => run.hops_mean,
            Control => Some(run.control_tx as f64),
            ControlPerDelivered => per(run.control_tx as f64, run.delivered),
            ControlPerDiscovery => run
                .discoveries
                .and_then(|count| per(run.control_tx as f64, count)),
            Discoveries => run.discoveries.map(|count| count as f64),
            DiscoveriesPerDelivered => run
                .discoveries
                .and_then(|count| per(count as f64, run.delivered)),
            Frames => Some(run.frames_tx as f64),
            Energy => run.energy_mean_j,
            EnergyParticipants => run.energy_participants_mean_j,
            EnergyPerDelivered => {
                milli(run.energy_total_j).and_then(|total| per(total, run.delivered))
            }
            Deaths => has_batteries.then(|| run.deaths().len() as f64),
            Lifetime(nodes) => match run.deaths().get(nodes - 1) {
                None if has_batteries => return Observation::MoreThan(run.duration_s),
                time => time.copied(),
            },
        })
    }
}

impl TryFrom<String> for Metric {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(Ok(nodes @ 1..)) = name.strip_prefix("lifetime_").map(str::parse) {
            return Ok(Lifetime(nodes));
        }
        Self::ALL
            .into_iter()
            .find(|metric| text::same_name(&metric.name(), &name))
            .ok_or_else(|| text::unknown("metric", &name, Self::ALL.map(Self::name)))
    }
}

impl From<Metric> for String {
    fn from(metric: Metric) -> Self {
        metric.name()
    }
}
