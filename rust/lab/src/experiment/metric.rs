//! What can be measured on one run.

use serde::{Deserialize, Serialize};

use crate::program::record::Record;
use crate::text;

/// Each row: variant, name, other names, title, unit, and the value of one run.
macro_rules! metrics {
    ($($variant:ident $name:literal $others:tt $title:literal $unit:literal $value:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(try_from = "String", into = "String")]
        pub enum Metric {
            $($variant,)*
            /// The time until this many nodes are exhausted.
            Lifetime(usize),
        }

        impl Metric {
            pub const ALL: &[Self] = &[$(Self::$variant,)* Self::Lifetime(1)];

            fn words(self) -> Words {
                match self {
                    $(Self::$variant => ($name, &$others, $title, $unit),)*
                    Self::Lifetime(_) => ("lifetime", &[], "First death", "s"),
                }
            }

            /// `None` if the run has none, or was stored before the program measured it.
            pub fn value(self, run: &Record) -> Option<f64> {
                let value: fn(&Record) -> Option<f64> = match self {
                    $(Self::$variant => $value,)*
                    Self::Lifetime(nodes) => return run.deaths().get(nodes - 1).copied(),
                };
                value(run)
            }
        }
    };
}

type Words = (
    &'static str,
    &'static [&'static str],
    &'static str,
    &'static str,
);

metrics! {
    Delivery "delivery" ["pdr"] "Delivery" "% of sent"
        |run| per(100.0 * run.delivered as f64, run.sent);
    Loss "loss" [] "Losses" "% of sent"
        |run| per(100.0 * run.dropped() as f64, run.sent);
    Throughput "throughput" [] "Throughput" "kb/s"
        |run| Some(run.throughput_bps? / 1000.0);
    Delay "delay" [] "Delay" "ms"
        |run| milli(run.delay_mean_s);
    DelayP50 "delay_p50" [] "Median delay" "ms"
        |run| milli(run.delay_p50_s);
    DelayP95 "delay_p95" [] "95th percentile of delay" "ms"
        |run| milli(run.delay_p95_s);
    Jitter "jitter" [] "Jitter" "ms"
        |run| milli(run.jitter_mean_s);
    DiscoveryDelay "discovery_delay" [] "Discovery start to first arrival" "ms"
        |run| milli(run.discovery_delay_mean_s);
    Hops "hops" [] "Path length" "hops"
        |run| run.hops_mean;
    Control "control" ["overhead"] "Overhead" "control messages"
        |run| Some(run.control_tx as f64);
    ControlBytes "control_bytes" [] "Control traffic" "bytes"
        |run| Some(run.control_bytes? as f64);
    ControlPerDelivered "control_per_delivered" ["nrl", "routing_load"]
        "Overhead per delivered packet" "control messages"
        |run| per(run.control_tx as f64, run.delivered);
    ControlPerDiscovery "control_per_discovery" [] "Overhead per discovery" "control messages"
        |run| per(run.control_tx as f64, run.discoveries?);
    Discoveries "discoveries" [] "Route discoveries" "per run"
        |run| Some(run.discoveries? as f64);
    DiscoveriesPerDelivered "discoveries_per_delivered" [] "Route discoveries" "per delivered packet"
        |run| per(run.discoveries? as f64, run.delivered);
    Frames "frames" [] "Frames sent" "per run"
        |run| Some(run.frames_tx as f64);
    Energy "energy" [] "Energy" "J per node"
        |run| run.energy_mean_j;
    EnergyParticipants "energy_participants" [] "Energy" "J per participating node"
        |run| run.energy_participants_mean_j;
    EnergyPerDelivered "energy_per_delivered" [] "Energy" "mJ per delivered packet"
        |run| per(milli(run.energy_total_j)?, run.delivered);
    Deaths "deaths" [] "Exhausted" "nodes"
        |run| run.energy_total_j.map(|_| run.deaths().len() as f64);
}

fn per(amount: f64, count: u64) -> Option<f64> {
    (count > 0).then(|| amount / count as f64)
}

fn milli(value: Option<f64>) -> Option<f64> {
    value.map(|value| value * 1000.0)
}

impl Metric {
    pub fn name(self) -> String {
        match self {
            Self::Lifetime(nodes @ 2..) => format!("lifetime_{nodes}"),
            _ => self.words().0.to_owned(),
        }
    }

    pub fn title(self) -> String {
        match self {
            Self::Lifetime(nodes @ 2..) => format!("Time until {nodes} nodes are exhausted"),
            _ => self.words().2.to_owned(),
        }
    }

    pub fn unit(self) -> &'static str {
        self.words().3
    }

    pub fn label(self) -> String {
        format!("{} ({})", self.title(), self.unit())
    }
}

impl TryFrom<String> for Metric {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(Ok(nodes @ 1..)) = name.strip_prefix("lifetime_").map(str::parse) {
            return Ok(Self::Lifetime(nodes));
        }
        let is_meant = |metric: &Self| {
            let (own, others, ..) = metric.words();
            others
                .iter()
                .chain([&own])
                .any(|known| text::same_name(known, &name))
        };
        let all = Self::ALL.iter().copied();
        all.clone()
            .find(is_meant)
            .ok_or_else(|| text::unknown("metric", &name, all.map(Self::name)))
    }
}

impl From<Metric> for String {
    fn from(metric: Metric) -> Self {
        metric.name()
    }
}
