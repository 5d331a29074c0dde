//! A mean delay between protocols that wait for different lengths of time.

use std::collections::BTreeMap;

use manet_scenario::Metric;

use super::{Warning, compared};
use crate::analysis::cell::{Cell, compare, pooled};
use crate::analysis::results::StudyResults;
use crate::experiment::magnitude;
use crate::report::prose::{grammar, labels, numbers};
use crate::report::tables;

/// The end of the name of every attribute that delays a route in order to find better paths.
const WAIT_FOR_PATHS: &str = "WaitTime";
/// The attributes that limit how long a packet waits for a route. The lowest one counts.
const PATIENCE: [&str; 3] = ["MaxQueueTime", "MaxSendBuffTime", "Patience"];

/// A reader takes note of two means that are so far apart, even if the runs cannot tell them apart.
const NOTABLE_RATIO: f64 = 1.5;

pub fn unequal_waits(results: &StudyResults) -> Option<Warning> {
    results.records().find_map(|run| run.delay_mean_s)?;
    let is_asked_for = tables::asked_metrics(results).any(|metric| metric == Metric::Delay);
    let stands_out = |pairs: &[(&Cell, &Cell)]| {
        let delays = compare(pairs, Metric::Delay);
        let is_large = |(one, other): (f64, f64)| one.max(other) > NOTABLE_RATIO * one.min(other);
        delays.direction().is_some() || delays.means().is_some_and(is_large)
    };
    let mut compared = compared(results);
    compared.retain(|pairs| is_asked_for || stands_out(pairs) || pairs.chunks(1).any(stands_out));
    let headline = in_each_search(&compared, results)
        .or_else(|| for_a_route(&compared, results))
        .or_else(|| compared.iter().find_map(|pairs| measured(pairs)))?;
    Some(Warning {
        headline,
        detail: "Compare the medians too.".to_owned(),
        explanation: format!(
            "A few packets that wait long can decide a mean, and a packet that is dropped does not count in it. \
             The table of means has the median delay. The waits are set by the attributes …{WAIT_FOR_PATHS}, {}, \
             so you can also give all protocols the same.",
            grammar::list(&PATIENCE.map(str::to_owned))
        ),
        metrics: vec![Metric::Delay],
        series: Vec::new(),
    })
}

type Compared<'a> = [Vec<(&'a Cell, &'a Cell)>];

/// Of each two series, the first two cells whose waits differ, each with its wait in seconds.
fn unequal<'a>(
    compared: &'a Compared,
    wait: impl Fn(&Cell) -> f64,
) -> impl Iterator<Item = [(&'a Cell, f64); 2]> {
    compared.iter().filter_map(move |pairs| {
        let both = pairs.iter().map(|&pair| <[_; 2]>::from(pair));
        let run = both.filter(|cells| cells.iter().all(|cell| cell.records().next().is_some()));
        run.map(|cells| cells.map(|cell| (cell, wait(cell))))
            .find(|[(_, one), (_, other)]| one != other)
    })
}

fn in_each_search(compared: &Compared, results: &StudyResults) -> Option<String> {
    let total = |cell: &Cell| {
        let all = numbers(cell, results).into_iter();
        let waits = all.filter(|(name, _)| name.ends_with(WAIT_FOR_PATHS));
        waits.map(|(_, seconds)| seconds).sum()
    };
    let waiting =
        unequal(compared, total).map(|[one, other]| if one.1 > other.1 { one } else { other });
    let waiting: BTreeMap<_, _> = waiting
        .map(|(cell, seconds)| (&cell.label, labels::time(seconds)))
        .collect();
    let each: Vec<_> = waiting
        .iter()
        .map(|(label, time)| format!("{label} ({time})"))
        .collect();
    let (label, time) = waiting.first_key_value()?;
    Some(match each.len() {
        1 => format!("{label} waits {time} in each search, which raises its mean delay."),
        _ => format!(
            "{} wait in each search, which raises their mean delays.",
            grammar::list(&each)
        ),
    })
}

fn for_a_route(compared: &Compared, results: &StudyResults) -> Option<String> {
    let limit = |cell: &Cell| {
        let all = numbers(cell, results).into_iter();
        let limits = all.filter(|(name, _)| PATIENCE.contains(name));
        limits
            .map(|(_, seconds)| seconds)
            .reduce(f64::min)
            .unwrap_or(0.0)
    };
    // We do not know what the attributes of another author's protocol mean.
    let is_known =
        |(cell, _): &(&Cell, f64)| !results.study.protocol_of(&cell.protocol).contains("::");
    let both = unequal(compared, limit).find(|both| both.iter().all(is_known))?;
    let [one, other] = both.map(|(cell, seconds)| match seconds > 0.0 {
        true => format!("up to {} with {}", labels::time(seconds), cell.label),
        false => format!("not at all with {}", cell.label),
    });
    Some(format!(
        "The mean delay includes the wait for a route, and a packet waits {one}, but {other}."
    ))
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

/// A user's protocol may wait without an attribute that says so.
fn measured(pairs: &[(&Cell, &Cell)]) -> Option<String> {
    let metric = Metric::DiscoveryDelay;
    compare(pairs, metric).direction()?;
    let sides: (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
    let [one, other] = <[_; 2]>::from(sides).map(|cells| {
        let estimate = numbers::estimate(&pooled(&cells, |run| metric.observe(run)));
        format!("{estimate} {} with {}", metric.unit(), cells[0].label)
    });
    Some(format!(
        "The mean delay includes the search for a route, which takes {one}, and {other}."
    ))
}
