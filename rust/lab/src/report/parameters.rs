//! Every setting of a study, those left at their defaults too.

use std::collections::BTreeMap;

use serde_json::Value;

use super::names;
use super::tables::Table;
use crate::analysis::results::StudyResults;
use crate::experiment::{magnitude, short_name};

pub fn table(results: &StudyResults) -> Table {
    let (study, catalog) = (results.study, results.catalog);
    let mut set: BTreeMap<_, _> = study
        .fixed
        .iter()
        .map(|(flag, value)| (flag.as_str(), value.clone()))
        .collect();
    set.extend(
        study
            .sweep
            .iter()
            .map(|axis| (axis.flag.as_str(), axis.values.join("; "))),
    );
    let flags = catalog
        .flags
        .iter()
        .map(|flag| (flag.name.as_str(), &flag.default));
    let attributes = catalog
        .attributes
        .iter()
        .map(|attribute| (attribute.name.as_str(), &attribute.default));
    let defaults = flags
        .chain(attributes)
        .filter(|(flag, _)| {
            *flag != "protocol" && !set.contains_key(flag) && study.uses(flag, catalog)
        })
        .filter_map(|(flag, default)| match default {
            Value::Null => None,
            Value::String(text) => Some((flag, text.clone())).filter(|_| !text.is_empty()),
            other => Some((flag, other.to_string())),
        });
    let mut table = Table::of_words(&["Setting", "Value", "Unit", "From", "Typed as"]);
    let mut row = |cells: [&str; 5]| {
        table
            .rows
            .push(cells.map(|text| text.to_owned().into()).into())
    };
    let series = study.protocols.iter();
    let labels: Vec<_> = series.map(|name| study.label_of(name, catalog)).collect();
    row([
        "Protocols",
        &labels.join("; "),
        "",
        "experiment",
        "protocols",
    ]);
    for (name, variant) in &study.variants {
        let settings: Vec<_> = variant.settings.clone().into_iter().collect();
        let meaning = names::with_unit(
            &catalog.label(&variant.protocol),
            &names::point(&settings, catalog),
        );
        row([
            &study.label_of(name, catalog),
            &meaning,
            "",
            "experiment",
            "protocols",
        ]);
    }
    row([
        "Seeds",
        &format!("1 to {}", study.runs),
        "",
        "experiment",
        "runs",
    ]);
    let chosen = set
        .iter()
        .map(|(flag, value)| (*flag, value.clone(), "experiment"));
    for (flag, value, origin) in
        chosen.chain(defaults.map(|(flag, value)| (flag, readable(value), "default")))
    {
        row([
            &names::flag(flag, catalog),
            &value,
            catalog.unit(flag),
            origin,
            short_name(flag),
        ]);
    }
    table
}

/// ns-3 writes 30 s as `+3e+10ns`.
fn readable(default: String) -> String {
    let seconds = magnitude(&default).filter(|_| default.ends_with("ns"));
    seconds.map_or(default, names::time)
}
