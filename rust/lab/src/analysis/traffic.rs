//! A gain that may have been bought by carrying less traffic.
//!
//! A protocol that delivers less has less to pay for, and the packets that it loses are often the slow ones.

use manet_scenario::{Metric, Observation, Record};

use super::cell::{Cell, compare, compare_with};
use super::results::OF_SENT;
use crate::experiment::Direction;

/// The shortfall, in percent, that counts even if the runs are too few to be sure of it.
fn notable(metric: Metric) -> f64 {
    match metric {
        // Sparing one weak relay costs few packets, and can delay a death by much.
        Metric::Lifetime(_) => 1.0,
        _ => 5.0,
    }
}

/// By how much the side that is clearly ahead on a metric is behind on traffic.
pub struct Shortfall {
    pub is_subjects: bool,
    /// The shortfall as a share of the other side's traffic.
    pub percent: f64,
    pub is_clear: bool,
    /// `sends` or `delivers`.
    pub verb: &'static str,
}

/// Each pair has the subject's cell, and then the other side's.
pub fn shortfall(pairs: &[(&Cell, &Cell)], metric: Metric) -> Option<Shortfall> {
    let is_higher = compare(pairs, metric).direction()? == Direction::Higher;
    let is_subjects = is_higher == metric.higher_is_better()?;
    let mut runs = pairs
        .iter()
        .flat_map(|(a, b)| a.records().chain(b.records()));
    let (verb, traffic): (_, fn(&Record) -> Option<f64>) = match metric {
        Metric::Throughput | Metric::Detected | Metric::FalselyAccused => return None,
        // These count the losses, so only a source that holds back, as TCP does, can improve them.
        _ if OF_SENT.contains(&metric) => ("sends", |run| Some(run.sent as f64)),
        _ if runs.all(|run| run.throughput_bps.is_some()) => ("delivers", |run| run.throughput_bps),
        _ => ("delivers", |run| Some(run.delivered as f64)),
    };
    let ahead_first = |&(a, b)| if is_subjects { (a, b) } else { (b, a) };
    let pairs: Vec<_> = pairs.iter().map(ahead_first).collect();
    let carried = compare_with(&pairs, |run| Observation::from(traffic(run)));
    let percent = -carried.percent()?;
    let is_clear = carried.direction() == Some(Direction::Lower);
    (is_clear || percent >= notable(metric)).then_some(Shortfall {
        is_subjects,
        percent,
        is_clear,
        verb,
    })
}
