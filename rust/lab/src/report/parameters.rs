//! Every setting of a study, those left at their defaults too.

use std::collections::BTreeMap;

use super::names;
use super::tables::Table;
use crate::analysis::results::StudyResults;
use crate::experiment::short_name;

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
    let defaults = catalog
        .names()
        .filter(|flag| *flag != "protocol" && !set.contains_key(flag) && study.uses(flag, catalog))
        .filter_map(|flag| Some((flag, catalog.default_of(flag)?)));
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
            if variant.tune.is_empty() {
                "experiment"
            } else {
                "tuning"
            },
            "protocols",
        ]);
    }
    row([
        "Seeds",
        &format!("{} to {}", study.first_seed, study.seeds().end - 1),
        "",
        "experiment",
        "first_seed, runs",
    ]);
    let chosen = set
        .iter()
        .map(|(flag, value)| (*flag, value.clone(), "experiment"));
    for (flag, value, origin) in
        chosen.chain(defaults.map(|(flag, value)| (flag, names::readable(value), "default")))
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
