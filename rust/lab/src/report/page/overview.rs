//! The table that opens a report: each series against the first, on the main metrics.
//!
//! Against the best series, chance would favour a difference.

use manet_scenario::Metric;

use crate::analysis::cell::{Cell, compare, pairs, pooled};
use crate::analysis::results::{Results, StudyResults};
use crate::analysis::traffic::shortfall;
use crate::report::prose::digits::with_margin;
use crate::report::prose::metrics::{MetricWords, better};
use crate::report::prose::{grammar, labels, numbers};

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

/// The main metrics of all studies.
pub fn metrics(results: &Results) -> Vec<Metric> {
    let mut metrics = Vec::new();
    for metric in results.studies.iter().flat_map(StudyResults::main_metrics) {
        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
    }
    metrics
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
        mean: numbers::estimate(&pooled(cells, |run| metric.observe(run))).replace('>', "at least"),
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
    let way = format!("{unit} {}", MetricWords::of(metric).way(mean.value));
    entry.difference = match comparison.direction() {
        _ if comparison.is_all_censored() => "runs too short to tell".to_owned(),
        None => "no clear difference".to_owned(),
        Some(_) => format!("{} {way}", with_margin(mean.value.abs(), mean.margin)),
    };
    if let Some(horizon) = comparison.horizon.filter(|_| !comparison.is_all_censored()) {
        entry.difference += &format!(" within {}", numbers::within(horizon));
    }
    if let Some(shortfall) = shortfall(&pairs, metric) {
        let ahead = if shortfall.is_subjects {
            "it"
        } else {
            "the baseline"
        };
        entry.difference += &format!(", but {ahead} {}", numbers::shortfall(&shortfall));
    }
    let exception = |other: &str| {
        let is_so = |pair: &&(&Cell, &Cell)| rating(&[**pair]) == other;
        let place = match pairs.iter().filter(is_so).collect::<Vec<_>>()[..] {
            [] => return None,
            [(cell, _)] => labels::point(&cell.point, results.catalog),
            ref several => format!("{} of the {} points", several.len(), pairs.len()),
        };
        (entry.rating != other).then(|| format!("{other} at {place}"))
    };
    let exceptions: Vec<_> = ["better", "worse"]
        .into_iter()
        .filter_map(exception)
        .collect();
    if !exceptions.is_empty() {
        entry.exception = format!("(but {})", grammar::list(&exceptions));
    }
    entry
}

/// The runs behind each mean of a study.
pub fn basis(results: &StudyResults) -> String {
    let runs = grammar::count(results.study.runs as usize, "run");
    let axes = results.study.sweep.iter();
    let axes: Vec<_> = axes
        .map(|axis| labels::setting(&axis.flag, &axis.values.join(", "), results.catalog))
        .collect();
    match results.points().count() {
        1 => format!("Each value is the mean of {runs}."),
        points => format!(
            "Each value is the mean over {points} points of the sweep ({}), with {runs} at each.",
            axes.join("; ")
        ),
    }
}
