//! The keys of `[scenario]`, `[sweep]` and `at`, checked against what the program says it takes.

use std::collections::HashSet;
use std::fs;

use anyhow::Result;

use super::document::Node;
use crate::program::catalog::{Catalog, Flag};
use crate::text;

pub const MODULE: &str = "ns3::multipath::";
pub const SHARED: &str = "RoutingProtocol::";

/// A key of a settings table, under its full name.
pub struct Setting<'a> {
    pub flag: String,
    pub node: Node<'a>,
    /// `None` for an ns-3 attribute.
    spec: Option<&'a Flag>,
}

pub fn read<'a>(table: &Node<'a>, catalog: &'a Catalog) -> Result<Vec<Setting<'a>>> {
    resolve_all(table.entries()?, catalog)
}

pub fn resolve_all<'a>(entries: Vec<Node<'a>>, catalog: &'a Catalog) -> Result<Vec<Setting<'a>>> {
    let mut settings: Vec<Setting> = Vec::new();
    for node in flatten(entries)? {
        let flag = full_name(&node, catalog)?;
        if settings.iter().any(|setting| setting.flag == flag) {
            return Err(node.error(format!("`{flag}` is given twice")));
        }
        settings.push(Setting {
            spec: catalog.flag(&flag),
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

fn full_name(node: &Node, catalog: &Catalog) -> Result<String> {
    let key = node.key.trim_start_matches("--");
    if let Some(reason) = reserved(key) {
        return Err(node.error(format!("`{key}` cannot be set here: {reason}")));
    }
    let spellings = [
        key.to_owned(),
        format!("{MODULE}{key}"),
        format!("{MODULE}{SHARED}{key}"),
    ];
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
    if is_identifier && key.starts_with("ns3::") && !key.starts_with(MODULE) {
        return Ok(key.to_owned());
    }
    let names = catalog.names().filter(|name| reserved(name).is_none());
    Err(node.error(text::unknown("key", key, names)))
}

fn reserved(key: &str) -> Option<&'static str> {
    match key {
        "protocol" | "protocols" => Some("list `protocols` above the first table"),
        "RngRun" | "runs" => Some("set `runs` above the first table; the seeds are 1 to `runs`"),
        "pcap" | "netanim" | "map" => Some("add it to the `args` of one run from runs.csv"),
        "check" | "describe" => Some("it runs no simulation"),
        _ => None,
    }
}

impl Setting<'_> {
    pub fn value(&self) -> Result<String> {
        self.parse(&self.node)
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

    fn parse(&self, node: &Node) -> Result<String> {
        let Some(spec) = self.spec else {
            return node.scalar();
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

/// An absolute path, so that a run's flags repeat it from any folder.
fn file(node: &Node) -> Result<String> {
    node.string()?;
    let path = node.source.folder.join(node.scalar()?);
    let unusable = |why: &str| node.error(format!("cannot read {}: {why}", path.display()));
    let found = fs::canonicalize(&path).map_err(|error| unusable(&error.to_string()))?;
    if !found.is_file() {
        return Err(unusable("it is not a file"));
    }
    found
        .into_os_string()
        .into_string()
        .map_err(|_| unusable("its path is not UTF-8"))
}
