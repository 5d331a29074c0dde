//! How a metric stands in a sentence.

use manet_scenario::Metric;

use super::labels;
use crate::experiment::Direction;

pub struct MetricWords {
    /// Its name in the singular: `the first death`.
    pub noun: String,
    pub verb: &'static str,
    higher: &'static str,
    lower: &'static str,
    /// The units of a value and of a difference, each with the space before it.
    pub unit: String,
    pub unit_of_difference: String,
    /// What makes a run censored. It completes "In 3 runs …".
    pub outlasted: String,
}

impl MetricWords {
    pub fn of(metric: Metric) -> Self {
        let noun = match metric {
            Metric::Loss => "the loss".to_owned(),
            Metric::DelayP95 => "the 95th percentile of the delay".to_owned(),
            Metric::DiscoveryDelay => "the time from a discovery to the first arrival".to_owned(),
            Metric::Discoveries
            | Metric::DiscoveriesPerDelivered
            | Metric::Frames
            | Metric::Failovers
            | Metric::PathsHeld => {
                format!("the number of {}", labels::in_a_sentence(&metric.title()))
            }
            Metric::Energy | Metric::EnergyParticipants | Metric::EnergyPerDelivered => {
                "the energy used".to_owned()
            }
            Metric::Connected => "the share of packets sent while a path existed".to_owned(),
            Metric::LossConnected => "the loss while a path existed".to_owned(),
            Metric::LossPartition => "the loss while no path existed".to_owned(),
            Metric::FailoversDelivering => "the share of failovers that delivered".to_owned(),
            Metric::Detected => "the share of attackers detected".to_owned(),
            Metric::FalselyAccused => "the share of honest nodes accused".to_owned(),
            Metric::Salvaged => "the salvaged traffic".to_owned(),
            Metric::Deaths => "the number of dead nodes".to_owned(),
            Metric::Lifetime(nodes @ 2..) => format!("death number {nodes}"),
            _ => format!("the {}", labels::in_a_sentence(&metric.title())),
        };
        let has_no_unit = matches!(
            metric,
            Metric::Deaths | Metric::PathsHeld | Metric::Stretch | Metric::EnergyFairness
        );
        let (noun, unit, unit_of_difference) = match metric.unit() {
            unit if unit.starts_with('%') => {
                (noun, "%".to_owned(), " percentage points".to_owned())
            }
            unit if unit.starts_with("per ") => {
                (format!("{noun} {unit}"), String::new(), String::new())
            }
            _ if has_no_unit => (noun, String::new(), String::new()),
            unit => (noun, format!(" {unit}"), format!(" {unit}")),
        };
        let outlasted = match metric {
            Metric::Lifetime(1) => "no node died".to_owned(),
            Metric::Lifetime(nodes) => format!("fewer than {nodes} nodes died"),
            _ => "the service lasted to the end".to_owned(),
        };
        let (verb, higher, lower) = match metric {
            Metric::Lifetime(_) => ("comes", "later", "earlier"),
            Metric::Service => ("is", "longer", "shorter"),
            _ => ("is", "higher", "lower"),
        };
        Self {
            noun,
            verb,
            higher,
            lower,
            unit,
            unit_of_difference,
            outlasted,
        }
    }

    pub fn word(&self, direction: Direction) -> &'static str {
        match direction {
            Direction::Higher => self.higher,
            Direction::Lower => self.lower,
        }
    }

    /// The word for the sign of a difference.
    pub fn way(&self, difference: f64) -> &'static str {
        if difference < 0.0 {
            self.lower
        } else {
            self.higher
        }
    }
}

/// The direction in which a ranked metric improves.
pub fn better(metric: Metric) -> Direction {
    match metric.higher_is_better() {
        Some(false) => Direction::Lower,
        _ => Direction::Higher,
    }
}

/// Defines a main metric below the opening table.
pub fn meaning(metric: Metric) -> &'static str {
    match metric {
        Metric::Delivery => "The share of the data packets that reached their destination.",
        Metric::Throughput => "The data that reached the destinations in a second, over all flows.",
        Metric::Delay => {
            "The mean time that a delivered packet was on its way, with its wait for a route."
        }
        Metric::Control => {
            "The messages that the protocol sent in a run to find and keep routes, counted at every hop."
        }
        Metric::Energy => "The energy that a node used in a run, as a mean over all nodes.",
        Metric::Lifetime(_) => {
            "The time at which the first node's battery was empty. A run in which no node died counts with its whole duration, and the mean is then marked “at least”."
        }
        Metric::Service => {
            "How long the network did its job: the first time at which, over the last 60 s, it lost more than 10% of the packets for which a path existed. A run in which that never happened counts with its whole duration."
        }
        Metric::Detected => "The share of the attackers that some honest node has shunned.",
        Metric::FalselyAccused => {
            "The share of the honest nodes that some honest node has shunned."
        }
        _ => "",
    }
}
