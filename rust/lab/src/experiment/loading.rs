//! The protocols that the program loads at run time: Python files, and types from libraries.

use std::fs;

use anyhow::Result;

use super::document::{self, Node};
use super::{Source, settings};
use crate::program::Program;
use crate::program::catalog::{Catalog, is_loaded, is_python};

/// Adds those that the experiment names to the catalog, so that its settings can be checked.
///
/// A protocol that reads files of its own finds them from the experiment's folder.
pub fn describe_loaded(
    source: &Source,
    program: &mut Program,
    catalog: &mut Catalog,
) -> Result<()> {
    let document = document::parse(source)?;
    let root = Node::root(source, &document);
    let mut tables = [vec![root.clone()], root.items_of("study")].concat();
    let quick: Vec<_> = tables
        .iter()
        .filter_map(|table| table.get("quick"))
        .collect();
    tables.extend(quick);
    let mut described = Vec::new();
    for item in tables.iter().flat_map(|table| table.items_of("protocols")) {
        let node = item.get("name").unwrap_or_else(|| item.clone());
        // The reader refuses anything else, with a better message.
        let Ok(name) = node.string() else { continue };
        if is_loaded(name) || item.get("depends").is_some() {
            program.working_folder = Some(fs::canonicalize(source.folder.join("."))?);
        }
        let mut libraries = Vec::new();
        for library in item.items_of("load") {
            let path = settings::existing_file(&library)?;
            if path.contains(',') {
                return Err(library.error(format!("cannot load {path}: its path has a comma")));
            }
            libraries.push(path);
        }
        let protocol = match is_python(name) {
            true => settings::existing_file(&node)?,
            false => name.to_owned(),
        };
        let args = Program::protocol_args(&protocol, &libraries);
        if is_loaded(name) && !described.contains(&(name, args.clone())) {
            let answer = program.describe(&args);
            answer
                .and_then(|answer| catalog.adopt(answer, &protocol, name))
                .map_err(|error| node.error(format!("{error:#}")))?;
            described.push((name, args));
        }
    }
    Ok(())
}
