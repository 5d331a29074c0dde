//! The `protocols` list: plain protocols, and variants with a label and settings of their own.

use std::collections::BTreeMap;

use anyhow::Result;
use manet_scenario::protocol_label;

use super::document::Node;
use super::settings::{self, Setting};
use super::{MAX_POINTS, Variant, count_combinations, file_names};
use crate::program::LOAD;
use crate::program::catalog::{Catalog, is_loaded};
use crate::text;

/// All other keys of a protocol's table are settings.
const OWN_KEYS: [&str; 5] = ["name", "label", "tune", LOAD, "depends"];

#[derive(Clone, Default)]
pub struct SeriesList {
    pub names: Vec<String>,
    pub variants: BTreeMap<String, Variant>,
    /// Where the variants' settings were written, by series and flag.
    pub offsets: BTreeMap<(String, String), usize>,
}

pub fn read(list: &Node, catalog: &Catalog) -> Result<SeriesList> {
    let known: Vec<_> = catalog.protocols.iter().map(|known| &known.name).collect();
    let mut series = SeriesList::default();
    let mut earlier: Vec<(String, Variant)> = Vec::new();
    for item in list.some_items()? {
        let spelling = if item.is_table() {
            item.require("name")?
        } else {
            item.clone()
        };
        let protocol = match spelling.string()? {
            name if is_loaded(name) && catalog.protocol(name).is_none() => {
                return Err(spelling.error(format!(
                    "this campaign has no runs of {name}; add them with `manet-lab run`"
                )));
            }
            _ => spelling.name_among("protocol", &known)?,
        };
        let mut entries = if item.is_table() {
            item.entries()?
        } else {
            Vec::new()
        };
        entries.retain(|entry| !OWN_KEYS.contains(&entry.key.as_str()));
        let own = own_settings(entries, &protocol, catalog)?;
        let tune = item.get("tune");
        let entries = tune.as_ref().map(Node::entries).transpose()?;
        let tuned = own_settings(entries.unwrap_or_default(), &protocol, catalog)?;
        let values = own
            .iter()
            .map(|setting| Ok((setting.flag.clone(), setting.value()?)));
        let values: Vec<_> = values.collect::<Result<_>>()?;
        let name = match item.get("label") {
            Some(label) if label.string()?.is_empty() => return Err(label.must_be("some text")),
            Some(label) => text::one_line(label.string()?),
            None if values.is_empty() => protocol.clone(),
            None => format!("{} ({})", protocol_label(&protocol), briefly(&values)),
        };
        let variant = Variant {
            protocol,
            settings: values.into_iter().collect(),
            load: files(&item, LOAD)?,
            depends: files(&item, "depends")?,
            tune: tuned.iter().map(Setting::axis).collect::<Result<_>>()?,
            has_winner: false,
            defaults: BTreeMap::new(),
        };
        if let Some(table) = &tune {
            check_candidates(table, &variant, catalog)?;
        }
        let is_plain = name == variant.protocol
            && own.is_empty()
            && tune.is_none()
            && variant.load.is_empty()
            && variant.depends.is_empty();
        let shown = super::label(&name, &variant.protocol, catalog);
        if earlier.iter().any(|(_, other)| *other == variant) {
            return Err(item.error(format!(
                "`protocols` lists {} twice, with the same settings",
                variant.protocol
            )));
        }
        if series.names.contains(&name) || earlier.iter().any(|(other, _)| *other == shown) {
            return Err(item.error(format!(
                "two of `protocols` are called {shown}; give each a `label` of its own"
            )));
        }
        for setting in own.into_iter().chain(tuned) {
            series
                .offsets
                .insert((name.clone(), setting.flag), setting.node.offset());
        }
        if !is_plain {
            series.variants.insert(name.clone(), variant.clone());
        }
        series.names.push(name);
        earlier.push((shown, variant));
    }
    Ok(series)
}

fn files(table: &Node, key: &str) -> Result<Vec<String>> {
    let name = |item: &Node| settings::existing_file(item).and_then(|_| item.scalar());
    table.items_of(key).iter().map(name).collect()
}

fn check_candidates(table: &Node, variant: &Variant, catalog: &Catalog) -> Result<()> {
    let files = variant
        .tune
        .iter()
        .filter(|axis| catalog.is_file(&axis.flag));
    let mut names = files.flat_map(|axis| &axis.values);
    if let Some(name) = names.find(|name| file_names::placeholders(name).next().is_some()) {
        return Err(table.error(format!(
            "`tune` needs the names of single files, not {name}"
        )));
    }
    let count = count_combinations(&variant.tune);
    if count > MAX_POINTS {
        return Err(table.error(format!(
            "{count} candidates are over the limit of {MAX_POINTS} for one `tune` table"
        )));
    }
    if variant.tune.is_empty() {
        return Err(table.error(variant.nothing_to_try()));
    }
    Ok(())
}

/// `Alpha = 0.3, flows = 2`.
fn briefly(values: &[(String, String)]) -> String {
    let one = |(flag, value): &(String, String)| {
        format!("{} = {value}", flag.rsplit("::").next().unwrap_or(flag))
    };
    values.iter().map(one).collect::<Vec<_>>().join(", ")
}

fn own_settings<'a>(
    entries: Vec<Node<'a>>,
    protocol: &str,
    catalog: &'a Catalog,
) -> Result<Vec<Setting<'a>>> {
    let own = settings::resolve_all(entries, catalog, Some(protocol))?;
    match own
        .iter()
        .find(|setting| !catalog.concerns(&setting.flag, protocol))
    {
        Some(foreign) => Err(foreign
            .node
            .error(format!("{protocol} does not use `{}`", foreign.flag))),
        None => Ok(own),
    }
}
