//! The keys of `[scenario]`, `[sweep]` and `at`, checked against what the program says it takes.

use std::collections::HashSet;
use std::fs;

use anyhow::Result;
use manet_scenario::description::Flag;
use manet_scenario::flags::{self, Kind};

use super::document::Node;
use super::{Axis, file_names, magnitude, short_name};
use crate::program::LOAD;
use crate::program::catalog::{Catalog, MODULE, SHARED};
use crate::text;

/// A key of a settings table, under its full name.
pub struct Setting<'a> {
    pub flag: String,
    pub node: Node<'a>,
    /// `None` for an ns-3 attribute.
    spec: Option<&'a Flag>,
    catalog: &'a Catalog,
}

pub fn read<'a>(table: &Node<'a>, catalog: &'a Catalog) -> Result<Vec<Setting<'a>>> {
    resolve_all(table.entries()?, catalog, None)
}

/// Only within a protocol's own table may its attributes go without the name of their class.
pub fn resolve_all<'a>(
    entries: Vec<Node<'a>>,
    catalog: &'a Catalog,
    protocol: Option<&str>,
) -> Result<Vec<Setting<'a>>> {
    let mut settings: Vec<Setting> = Vec::new();
    for node in flatten(entries)? {
        let flag = full_name(&node, catalog, protocol)?;
        if settings.iter().any(|setting| setting.flag == flag) {
            return Err(node.error(format!("`{flag}` is given twice")));
        }
        settings.push(Setting {
            spec: catalog.flag(&flag),
            catalog,
            flag,
            node,
        });
    }
    Ok(settings)
}

/// Turns `AomrLm.Alpha`, which TOML reads as a table, into `AomrLm::Alpha`.
fn flatten(entries: Vec<Node<'_>>) -> Result<Vec<Node<'_>>> {
    let mut flat = Vec::new();
    for entry in entries {
        if !entry.is_table() || entry.entries()?.is_empty() {
            flat.push(entry);
            continue;
        }
        for mut inner in flatten(entry.entries()?)? {
            inner.key = format!("{}::{}", entry.key, inner.key);
            flat.push(inner);
        }
    }
    Ok(flat)
}

fn full_name(node: &Node, catalog: &Catalog, protocol: Option<&str>) -> Result<String> {
    let key = &node.key.trim_start_matches("--").replace('.', "::")[..];
    if let Some(reason) = reserved(key) {
        return Err(node.error(format!("`{key}` cannot be set here: {reason}")));
    }
    let own = format!("{}::{key}", catalog.type_id(protocol.unwrap_or_default()));
    let mut spellings = vec![own.clone(), key.to_owned(), format!("{MODULE}{key}")];
    spellings.extend(catalog.attribute_of_loaded(key));
    // ns-3's own protocols have attributes of the same names as those that the module's share.
    let shared = format!("{MODULE}{SHARED}{key}");
    if protocol.is_none_or(|protocol| catalog.concerns(&shared, protocol)) {
        spellings.push(shared);
    }
    if let Some(name) = catalog
        .names()
        .find(|name| spellings.iter().any(|full| full == name))
    {
        return Ok(name.to_owned());
    }
    // The catalog lists only the module's attributes. The program itself checks the rest of ns-3's.
    let is_identifier = key
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || matches!(c, ':' | '_'));
    let is_of_ns3 =
        |name: &str| is_identifier && name.starts_with("ns3::") && !name.starts_with(MODULE);
    if is_of_ns3(key) {
        return Ok(key.to_owned());
    }
    if is_of_ns3(&own) && key.starts_with(char::is_uppercase) && !key.contains(':') {
        return Ok(own);
    }
    // A setting of the user's own, such as `density`. The reader checks that a file's name holds it.
    if protocol.is_none() && !catalog.takes(key) && node.source.text.contains(&format!("{{{key}}}"))
    {
        return Ok(key.to_owned());
    }
    let names = catalog
        .names()
        .filter(|name| {
            reserved(name).is_none()
                && protocol.is_none_or(|protocol| catalog.concerns(name, protocol))
        })
        .map(short_name);
    Err(node.error(text::unknown("key", key, names)))
}

fn reserved(key: &str) -> Option<&'static str> {
    match (key, flags::Flag::find(key)) {
        ("protocols", _)
        | (
            _,
            Some(flags::Flag {
                kind: Kind::Protocol,
                ..
            }),
        ) => Some("list `protocols` above the first table"),
        (LOAD | "depends", _) => Some(
            "give it with its protocol, as in {name = \"…\", load = \"libmine.so\", depends = [\"weights.pt\"]}",
        ),
        ("RngRun" | "runs" | "first_seed" | "seed", _) => {
            Some("set `runs` and `first_seed` above the first table; they choose the seeds")
        }
        (_, Some(flag)) if flag.kind == Kind::Output || flag == flags::MAP => {
            Some("add it to the `args` of one run from runs.csv")
        }
        (_, Some(flag)) if [flags::CHECK, flags::SETTINGS, flags::DESCRIBE].contains(&flag) => {
            Some("it runs no simulation")
        }
        _ => None,
    }
}

impl Setting<'_> {
    pub fn value(&self) -> Result<String> {
        self.parse(&self.node)
    }

    pub fn axis(&self) -> Result<Axis> {
        Ok(Axis {
            flag: self.flag.clone(),
            values: self.values()?,
        })
    }

    pub fn values(&self) -> Result<Vec<String>> {
        let mut seen = HashSet::new();
        let parse_new = |item: &Node| {
            let value = self.parse(item)?;
            if !seen.insert(value.clone()) {
                return Err(item.error(format!("`{}` lists {value} twice", self.flag)));
            }
            Ok(value)
        };
        self.node.some_items()?.iter().map(parse_new).collect()
    }

    /// Whether two of its values are one, as two ways to a file are.
    pub fn is_same(&self, a: &str, b: &str) -> bool {
        let path = |name| fs::canonicalize(self.node.source.folder.join(name)).ok();
        a == b || (self.catalog.is_file(&self.flag) && path(a).is_some() && path(a) == path(b))
    }

    /// ns-3 takes no space in a time, and the module's choices are in lower case.
    fn as_ns3_spells(&self, value: String) -> String {
        let mut attributes = self.catalog.attributes.iter();
        let default = attributes
            .find(|known| known.name == self.flag)
            .and_then(|known| known.default.as_str());
        if magnitude(&value).is_some() {
            value.split_whitespace().collect()
        } else if default
            .is_some_and(|word| !word.is_empty() && word.chars().all(char::is_lowercase))
        {
            value.to_lowercase()
        } else {
            value
        }
    }

    fn parse(&self, node: &Node) -> Result<String> {
        let Some(spec) = self.spec else {
            return Ok(self.as_ns3_spells(node.scalar()?));
        };
        match spec.kind.as_str() {
            "int" => node
                .integer()
                .and_then(|whole| in_range(node, whole as f64, spec)),
            "float" => in_range(node, node.number()?, spec),
            "bool" => Ok(node.boolean()?.to_string()),
            "choice" => node.name_among(&spec.name, spec.choices.as_deref().unwrap_or_default()),
            "list" => list(node),
            "file" => file(node),
            _ => node.scalar(),
        }
    }
}

fn in_range(node: &Node, number: f64, spec: &Flag) -> Result<String> {
    match (spec.min, spec.max) {
        (Some(min), _) if number < min => Err(node.must_be(format!("at least {min}"))),
        (_, Some(max)) if number > max => Err(node.must_be(format!("at most {max}"))),
        _ => node.scalar(),
    }
}

fn list(node: &Node) -> Result<String> {
    let items: Vec<_> = node
        .some_items()?
        .iter()
        .map(Node::scalar)
        .collect::<Result<_>>()?;
    let joined = items.join(",");
    Ok(joined
        .split(',')
        .map(str::trim)
        .collect::<Vec<_>>()
        .join(","))
}

/// The name as typed. One that stands for many files is checked once the runs are known.
fn file(node: &Node) -> Result<String> {
    if file_names::placeholders(node.string()?).next().is_none() {
        existing_file(node)?;
    }
    node.scalar()
}

/// The absolute path of the file that this text names.
pub fn existing_file(node: &Node) -> Result<String> {
    node.string()?;
    let found = node.source.find_file(&node.scalar()?);
    found.map_err(|error| node.error(error))
}
