//! A mean delay between protocols that wait for different lengths of time.

use std::collections::BTreeMap;

use manet_scenario::Metric;

use super::Caution;
use crate::analysis::results::{Cell, StudyResults, compare, pairs, pooled};
use crate::experiment::magnitude;
use crate::report::{names, phrases};

/// The end of the name of every attribute that delays a route in order to find better paths.
const WAIT_FOR_PATHS: &str = "WaitTime";
/// The attributes that limit how long a packet waits for a route. The lowest one counts.
const PATIENCE: [&str; 3] = ["MaxQueueTime", "MaxSendBuffTime", "Patience"];

pub fn differ(results: &StudyResults) -> Option<Caution> {
    results.records().find_map(|run| run.delay_mean_s)?;
    let by_settings = |describe: fn(&[(&str, f64)]) -> String| {
        results
            .points()
            .find_map(|cells| contrast(cells, results, describe))
    };
    let facts: Vec<_> = [by_settings(for_paths), by_settings(for_a_route)]
        .into_iter()
        .flatten()
        .collect();
    let facts = match facts.is_empty() {
        true => measured(results)?,
        false => facts.join(" ") + " " + blind_spots(results),
    };
    Some(Caution {
        headline: "The mean delay compares protocols that wait for different lengths of time.",
        text: format!(
            "{facts} A few packets that wait long can decide a mean, and a packet that is dropped does not count in it. \
             Compare the median delay too, in the table of means, or give all protocols the same waits."
        ),
        metrics: vec![Metric::Delay],
        series: Vec::new(),
    })
}

fn blind_spots(results: &StudyResults) -> &'static str {
    match results.cells.iter().any(Cell::is_of_older_release) {
        true => {
            "The lab cannot see a wait that has no attribute, or that another attribute switches a wait off."
        }
        false => "The lab cannot see a wait that has no attribute.",
    }
}

/// A sentence that groups the series by their description, if they have more than one.
fn contrast(
    cells: &[Cell],
    results: &StudyResults,
    describe: fn(&[(&str, f64)]) -> String,
) -> Option<String> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for cell in cells.iter().filter(|cell| cell.records().next().is_some()) {
        groups
            .entry(describe(&numbers(cell, results)))
            .or_default()
            .push(cell.label.clone());
    }
    let sentences = groups.iter().filter(|(words, _)| !words.is_empty());
    let sentences: Vec<_> = sentences
        .map(|(words, labels)| format!("With {}, {words}.", phrases::list(labels)))
        .collect();
    (groups.len() > 1).then(|| sentences.join(" "))
}

/// The attributes of a cell's protocol by their last name, as they are in its runs.
fn numbers<'a>(cell: &'a Cell, results: &StudyResults<'a>) -> Vec<(&'a str, f64)> {
    let named = |name: &'a str, value: &str| Some((name.rsplit_once("::")?.1, magnitude(value)?));
    if let Some(settings) = cell.recorded_settings() {
        return settings
            .iter()
            .filter_map(|(name, value, _)| named(name, value.as_str()?))
            .collect();
    }
    let protocol = results.study.protocol_of(&cell.protocol);
    let settings = results.study.settings_of(&cell.protocol, &cell.point);
    let attributes = results.catalog.attributes.iter();
    attributes
        .filter(|attribute| results.catalog.concerns(&attribute.name, protocol))
        .filter_map(|attribute| {
            let set = settings.get(&attribute.name).map(String::as_str);
            named(&attribute.name, set.or(attribute.default.as_str())?)
        })
        .collect()
}

fn for_paths(attributes: &[(&str, f64)]) -> String {
    let waits = attributes
        .iter()
        .filter(|(name, seconds)| name.ends_with(WAIT_FOR_PATHS) && *seconds > 0.0);
    let waits: Vec<_> = waits
        .map(|(name, seconds)| format!("{name} = {}", names::time(*seconds)))
        .collect();
    match waits.len() {
        0 => String::new(),
        _ => format!(
            "each search for a route waits in order to find better paths ({})",
            waits.join(", ")
        ),
    }
}

fn for_a_route(attributes: &[(&str, f64)]) -> String {
    let limits = attributes
        .iter()
        .filter(|(name, _)| PATIENCE.contains(name));
    match limits.map(|(_, seconds)| *seconds).reduce(f64::min) {
        Some(seconds) => format!("a packet waits up to {} for a route", names::time(seconds)),
        None => "a packet does not wait for a route".to_owned(),
    }
}

/// A user's protocol may wait without an attribute that says so.
fn measured(results: &StudyResults) -> Option<String> {
    let series = results.series();
    let (first, others) = series.split_first()?;
    let metric = Metric::DiscoveryDelay;
    let other = others
        .iter()
        .find(|cells| compare(&pairs(cells, first), metric).direction().is_some())?;
    let [other, first] = [other, first].map(|cells| {
        let estimate = pooled(cells, |run| metric.observe(run));
        format!(
            "{} {} with {}",
            phrases::estimate(&estimate),
            metric.unit(),
            cells[0].label
        )
    });
    Some(format!(
        "From the start of a search to the first arrival it takes {other}, and {first}."
    ))
}
