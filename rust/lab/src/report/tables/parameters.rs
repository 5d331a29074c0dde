//! The settings that were in force in a study, as its runs tell them.

use std::collections::BTreeSet;

use manet_scenario::flags::{self, Flag, Kind};
use manet_scenario::in_force::{RADIO, RANDOM_GAPS, TCP_WINDOW};
use manet_scenario::{InForce, Origin};
use serde_json::Value;

use super::Table;
use crate::analysis::cell::Cell;
use crate::analysis::results::StudyResults;
use crate::program::LOAD;
use crate::program::catalog::{MODULE, spelt};
use crate::report::prose::{grammar, labels};

/// At their default of 0 these switch something off, and need no row.
const OFF_BY_DEFAULT: &[&Flag] = &[
    flags::DEPTH,
    flags::FADING,
    flags::TX_POWER_EXPONENT,
    flags::LOAD_POWER,
];
/// The row "Radio" says these in words, so they need a row only if the experiment varies them.
const IN_RADIO: [&Flag; 4] = [
    flags::STANDARD,
    flags::DATA_MODE,
    flags::RATE_MANAGER,
    flags::LOSS,
];
/// Two flags that share a row if neither varies, with its title and the word between them.
const PAIRS: [(&Flag, &Flag, &str, &str); 3] = [
    (flags::WIDTH, flags::HEIGHT, "Area", "×"),
    (flags::MIN_SPEED, flags::MAX_SPEED, "Speed", "to"),
    (
        flags::BATTERY_MIN,
        flags::BATTERY_MAX,
        "Starting energy",
        "to",
    ),
];
/// Of a longer list, only the ends are shown.
const MOST_VALUES: usize = 12;

pub struct Parameters {
    /// The network, and the attributes that the experiment or its tuning set.
    pub main: Table,
    /// The protocols' other attributes.
    pub defaults: Table,
}

struct Listing<'a> {
    results: &'a StudyResults<'a>,
    /// The cells that have a result, once for each seed whose files may differ.
    cells: Vec<(&'a Cell, InForce)>,
}

impl Parameters {
    pub fn of(results: &StudyResults) -> Self {
        let (study, catalog) = (results.study, results.catalog);
        let cells = results.cells.iter();
        let listing = Listing {
            results,
            cells: cells
                .flat_map(|cell| {
                    results
                        .settings_by_seed(cell)
                        .into_iter()
                        .map(move |settings| (cell, settings))
                })
                .collect(),
        };
        let [mut main, mut defaults] = [(); 2].map(|()| Table::of_words(&["Setting", "Value"]));
        let add = |table: &mut Table, title: &str, value: String| {
            table.rows.push(vec![title.to_owned().into(), value.into()]);
        };
        let labels = study
            .protocols
            .iter()
            .map(|name| study.label_of(name, catalog));
        add(
            &mut main,
            "Protocols",
            labels.collect::<Vec<_>>().join("; "),
        );
        let versions = results.records().map(|run| {
            format!(
                "ns-{}, manet-multipath {}",
                run.ns3_version, run.module_version
            )
        });
        if let versions @ [_, ..] = &distinct(versions)[..] {
            add(&mut main, "Simulator", versions.join("; "));
        }
        let seeds =
            distinct([study.first_seed, study.seeds().end - 1].map(|seed| seed.to_string()));
        add(&mut main, "Seeds", seeds.join(" to "));

        let mut merged = "";
        for (name, is_chosen) in listing.names() {
            let is_off = !is_chosen && OFF_BY_DEFAULT.iter().any(|flag| flag.name == name);
            let is_told =
                IN_RADIO.iter().any(|flag| flag.name == name) && listing.only(name).is_some();
            if is_off || is_told || name == merged {
                continue;
            }
            let (title, value) = match listing.pair(name) {
                Some((second, title, value)) => {
                    merged = second;
                    (title.to_owned(), value)
                }
                None => (title(name, results), listing.value(name)),
            };
            let is_of_protocol = name.starts_with(MODULE) || catalog.declarer(name).is_some();
            let table = if is_of_protocol && !is_chosen {
                &mut defaults
            } else {
                &mut main
            };
            add(table, &title, value);
        }
        let remark = if results.cells.iter().any(Cell::is_of_older_release) {
            Some(
                "An older release made these runs, and did not record which settings were in force. The table has only the size of the runs, and what the experiment asked for.",
            )
        } else {
            (!defaults.rows.is_empty())
                .then_some("The protocols' other attributes have their defaults.")
        };
        main.notes
            .extend(remark.map(|remark| (String::new(), remark.to_owned())));
        Self { main, defaults }
    }
}

fn title(name: &str, results: &StudyResults) -> String {
    match name {
        "ns3::TcpL4Protocol::SocketType" => "TCP variant".to_owned(),
        _ if name == flags::FLOW_LIST.name => "Source:sink@start".to_owned(),
        _ => labels::flag(name, results.catalog),
    }
}

impl Listing<'_> {
    /// The settings in the order of the table, each with whether its value was chosen in any run.
    fn names(&self) -> Vec<(&str, bool)> {
        let all = || self.cells.iter().flat_map(|(_, settings)| settings.iter());
        let chosen = all().filter(|(.., origin)| *origin != Origin::Default);
        let chosen: BTreeSet<_> = chosen.map(|(name, ..)| name).collect();
        let names: BTreeSet<_> = all().map(|(name, ..)| name).collect();
        let names = names.into_iter().filter(|&name| name != "RngRun");
        let mut names: Vec<_> = names.map(|name| (name, chosen.contains(name))).collect();
        names.sort_by_key(|&(name, _)| {
            let (beside, side) = match name {
                _ if name == RADIO.name => (flags::STANDARD.name, -1),
                _ if name == TCP_WINDOW.name || name == RANDOM_GAPS.name => {
                    (flags::PACKET_SIZE.name, 1)
                }
                _ => (name, 0),
            };
            let place = flags::ALL.iter().position(|flag| flag.name == beside);
            (place.unwrap_or(usize::MAX), side)
        });
        names
    }

    /// A setting's value, if it is the same in all runs.
    fn only(&self, name: &str) -> Option<String> {
        let all = self.cells.iter().map(|(_, settings)| settings.get(name));
        match distinct(all.map(|found| found.map(|(value, _)| value)))[..] {
            [value] => value.map(spelt),
            _ => None,
        }
    }

    /// The second flag, the title and the value of a row that starts with this flag.
    fn pair(&self, name: &str) -> Option<(&'static str, &'static str, String)> {
        let &(first, second, title, between) = PAIRS.iter().find(|pair| pair.0.name == name)?;
        let value = match [self.only(first.name)?, self.only(second.name)?] {
            [low, high] if low == high && between == "to" => low,
            [low, high] => format!("{low} {between} {high}"),
        };
        Some((second.name, title, format!("{value} {}", first.unit)))
    }

    /// `30; 50`, or `2 (A); 5 (B and C)` if the protocols differ.
    fn value(&self, name: &str) -> String {
        let (study, catalog) = (self.results.study, self.results.catalog);
        let mut groups: Vec<(Vec<String>, Vec<String>)> = Vec::new();
        for series in &study.protocols {
            let cells = self
                .cells
                .iter()
                .filter(|(cell, _)| cell.protocol == *series);
            let is_foreign = catalog.declarer(name).is_some()
                && !catalog.concerns(name, study.protocol_of(series));
            if is_foreign || cells.clone().next().is_none() {
                continue;
            }
            let values = distinct(cells.filter_map(|(cell, settings)| {
                Some(self.shown(name, settings.get(name)?.0, cell))
            }));
            let label = study.label_of(series, catalog);
            match groups.iter_mut().find(|(known, _)| *known == values) {
                Some((_, labels)) => labels.push(label),
                None => groups.push((values, vec![label])),
            }
        }
        let unit = labels::described(name).map_or("", |flag| flag.unit);
        let used = groups.iter().filter(|(values, _)| !values.is_empty());
        let texts = used.map(|(values, labels)| {
            let text = format!("{} {unit}", shortened(values, "; "));
            match groups.len() {
                1 => text.trim_end().to_owned(),
                _ => format!("{} for {}", text.trim_end(), grammar::list(labels)),
            }
        });
        texts.collect::<Vec<_>>().join("; ")
    }

    fn shown(&self, name: &str, value: &Value, cell: &Cell) -> String {
        let flag = labels::described(name);
        match (value, flag.map(|flag| flag.kind)) {
            (Value::Array(values), _) => {
                let each: Vec<_> = values
                    .iter()
                    .map(|one| self.shown(name, one, cell))
                    .collect();
                shortened(&each, " and ")
            }
            (Value::Bool(is_on), Some(_)) => if *is_on { "yes" } else { "no" }.to_owned(),
            // A run has the file's full path on the machine that made it.
            _ if name == LOAD => {
                let variant = self.results.study.variants.get(&cell.protocol);
                variant.map_or_else(|| spelt(value), |variant| variant.load.join(", "))
            }
            (_, Some(Kind::Input)) => {
                let mut typed = self.results.study.settings_of(&cell.protocol, &cell.point);
                typed.remove(name).unwrap_or_else(|| spelt(value))
            }
            (Value::String(list), Some(Kind::List)) => {
                let items: Vec<_> = list.split(',').map(|item| item.trim().to_owned()).collect();
                shortened(&items, ", ")
            }
            _ if flag == Some(flags::TRANSPORT) => spelt(value).to_uppercase(),
            _ => labels::readable(spelt(value)),
        }
    }
}

fn shortened(values: &[String], between: &str) -> String {
    match values {
        [first, .., last] if values.len() > MOST_VALUES => {
            format!("{} values: {first}{between}…{between}{last}", values.len())
        }
        _ => values.join(between),
    }
}

/// Drops repeats, and keeps the order.
fn distinct<T: PartialEq>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in all {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}
