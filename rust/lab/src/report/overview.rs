//! The table that opens a report: each series against the first, on the main metrics.
//!
//! Against the best series, chance would favour a difference.

use manet_scenario::Metric;

use super::digits::with_margin;
use super::wording::Wording;
use super::{names, phrases};
use crate::analysis::results::{Cell, Results, StudyResults, compare, pairs, pooled};
use crate::analysis::traffic::shortfall;
use crate::experiment::Direction;

pub struct Row {
    pub label: String,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub mean: String,
    /// `better`, `worse`, or empty where the difference is not clear, or may have been bought.
    pub rating: &'static str,
    pub difference: String,
    /// Where single points of the sweep say something else than their mean.
    pub exception: String,
}

/// Those of all studies.
pub fn metrics(results: &Results) -> Vec<Metric> {
    let mut metrics = Vec::new();
    for metric in results.studies.iter().flat_map(StudyResults::main_metrics) {
        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
    }
    metrics
}

/// For a main metric.
pub fn better(metric: Metric) -> Direction {
    match metric.higher_is_better() {
        Some(false) => Direction::Lower,
        _ => Direction::Higher,
    }
}

/// For a main metric.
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

pub fn rows(results: &StudyResults, metrics: &[Metric]) -> Vec<Row> {
    let series = results.series();
    let row = |(index, cells): (usize, &Vec<&Cell>)| Row {
        label: cells[0].label.clone(),
        entries: metrics
            .iter()
            .map(|&metric| entry(results, metric, cells, (index > 0).then_some(&series[0])))
            .collect(),
    };
    series.iter().enumerate().map(row).collect()
}

fn entry(
    results: &StudyResults,
    metric: Metric,
    cells: &[&Cell],
    first: Option<&[&Cell]>,
) -> Entry {
    let mut entry = Entry {
        mean: phrases::estimate(&pooled(cells, |run| metric.observe(run))).replace('>', "at least"),
        rating: "",
        difference: String::new(),
        exception: String::new(),
    };
    let pairs = pairs(cells, first.unwrap_or_default());
    let comparison = compare(&pairs, metric);
    let Some(mean) = comparison.difference() else {
        return entry;
    };
    let rating = |pairs: &[(&Cell, &Cell)]| match compare(pairs, metric).direction() {
        Some(_) if !results.ranks_by(metric) || shortfall(pairs, metric).is_some() => "",
        Some(direction) if direction == better(metric) => "better",
        Some(_) => "worse",
        None => "",
    };
    entry.rating = rating(&pairs);
    let unit = match metric {
        _ if metric.unit().starts_with('%') => "percentage points",
        Metric::Control => "messages",
        _ => metric.unit().split(' ').next().unwrap_or_default(),
    };
    let way = format!("{unit} {}", Wording::of(metric).way(mean.value));
    entry.difference = match comparison.direction() {
        _ if comparison.is_all_censored() => "runs too short to tell".to_owned(),
        None => "no clear difference".to_owned(),
        Some(_) => format!("{} {way}", with_margin(mean.value.abs(), mean.margin)),
    };
    if let Some(horizon) = comparison.horizon.filter(|_| !comparison.is_all_censored()) {
        entry.difference += &format!(" within {}", phrases::within(horizon));
    }
    if let Some(shortfall) = shortfall(&pairs, metric) {
        let ahead = if shortfall.is_subjects {
            "it"
        } else {
            "the baseline"
        };
        entry.difference += &format!(", but {ahead} {}", phrases::shortfall(&shortfall));
    }
    let exception = |other: &str| {
        let is_so = |pair: &&(&Cell, &Cell)| rating(&[**pair]) == other;
        let place = match pairs.iter().filter(is_so).collect::<Vec<_>>()[..] {
            [] => return None,
            [(cell, _)] => names::point(&cell.point, results.catalog),
            ref several => format!("{} of the {} points", several.len(), pairs.len()),
        };
        (entry.rating != other).then(|| format!("{other} at {place}"))
    };
    let exceptions: Vec<_> = ["better", "worse"]
        .into_iter()
        .filter_map(exception)
        .collect();
    if !exceptions.is_empty() {
        entry.exception = format!("(but {})", phrases::list(&exceptions));
    }
    entry
}

/// The runs behind each mean of a study.
pub fn basis(results: &StudyResults) -> String {
    let runs = phrases::count(results.study.runs as usize, "run");
    let axes = results.study.sweep.iter();
    let axes: Vec<_> = axes
        .map(|axis| names::setting(&axis.flag, &axis.values.join(", "), results.catalog))
        .collect();
    match results.points().count() {
        1 => format!("Each value is the mean of {runs}."),
        points => format!(
            "Each value is the mean over {points} points of the sweep ({}), with {runs} at each.",
            axes.join("; ")
        ),
    }
}
