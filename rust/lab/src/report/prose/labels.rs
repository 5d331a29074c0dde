//! Flags, points and causes as readers see them. CSV files keep the names that are typed.

use manet_scenario::in_force::FACTS;
use manet_scenario::{DropCause, Flag, Metric};

use crate::analysis::results::StudyResults;
use crate::experiment::{Side, magnitude, short_name};
use crate::program::catalog::Catalog;

/// `None` for an attribute.
pub fn described(name: &str) -> Option<&'static Flag> {
    Flag::find(name).or_else(|| FACTS.iter().copied().find(|fact| fact.name == name))
}

/// `Top speed`, or `AOMR-LM Alpha`.
pub fn flag(name: &str, catalog: &Catalog) -> String {
    match (
        described(name),
        catalog.declarer(name),
        name.rsplit_once("::"),
    ) {
        (Some(flag), ..) => flag.title.to_owned(),
        (_, Some(protocol), Some((_, attribute))) => {
            format!("{} {attribute}", catalog.label(&protocol.name))
        }
        _ => short_name(name).to_owned(),
    }
}

pub fn metric(metric: Metric, has_tcp: bool) -> String {
    match metric {
        Metric::Throughput if has_tcp => "Goodput".to_owned(),
        _ => metric.title(),
    }
}

pub fn with_unit(title: &str, unit: &str) -> String {
    if unit.is_empty() {
        title.to_owned()
    } else {
        format!("{title} ({unit})")
    }
}

/// `top speed`, but `RTS/CTS`.
pub fn in_a_sentence(title: &str) -> String {
    let is_plain = !title.chars().skip(1).any(char::is_uppercase);
    if is_plain {
        title.to_lowercase()
    } else {
        title.to_owned()
    }
}

pub fn setting(name: &str, values: &str, catalog: &Catalog) -> String {
    format!("{} = {values} {}", flag(name, catalog), catalog.unit(name))
        .trim_end()
        .to_owned()
}

/// `Nodes = 30, Top speed = 5 m/s`.
pub fn point(point: &[(String, String)], catalog: &Catalog) -> String {
    let parts: Vec<_> = point
        .iter()
        .map(|(name, value)| setting(name, value, catalog))
        .collect();
    parts.join(", ")
}

/// The settings of one protocol, which need not be named again: `Alpha = 0.3, Battery capacity = 100 J`.
pub fn settings(settings: &[(String, String)], catalog: &Catalog) -> String {
    let one = |(name, value): &(String, String)| match name.rsplit_once("::") {
        Some((_, attribute)) if catalog.declarer(name).is_some() => {
            format!("{attribute} = {}", readable(value.clone()))
        }
        _ => setting(name, &readable(value.clone()), catalog),
    };
    settings.iter().map(one).collect::<Vec<_>>().join(", ")
}

/// ns-3 writes 30 s as `+3e+10ns`.
pub fn readable(default: String) -> String {
    let seconds = magnitude(&default).filter(|_| default.ends_with("ns"));
    seconds.map_or(default, time)
}

/// `AODV (Nodes = 50, 70)`.
pub fn side(side: &Side, results: &StudyResults) -> String {
    let at = side
        .at
        .iter()
        .map(|(name, values)| setting(name, &values.join(", "), results.catalog));
    with_unit(
        &results.study.label_of(&side.protocol, results.catalog),
        &at.collect::<Vec<_>>().join("; "),
    )
}

/// `100 ms`, `30 s`.
pub fn time(seconds: f64) -> String {
    // Rounding to nanoseconds, as ns-3 does, hides the error of a conversion.
    match (seconds * 1e9).round() {
        nanoseconds @ 1.0..1e9 => format!("{} ms", nanoseconds / 1e6),
        nanoseconds => format!("{} s", nanoseconds / 1e9),
    }
}

pub fn cause(name: &str) -> &str {
    DropCause::find(name).map_or(name, |cause| cause.label())
}
