//! All that is written from a campaign's results.
//!
//! | To change | Look in |
//! | --- | --- |
//! | what a command prints when it ends | `terminal` |
//! | report.html, and its fixed text | `page`, and templates/ |
//! | a sentence about a verdict or the tuning; a label; how a number is rounded | `prose` |
//! | a warning, or when it is given | `warnings` |
//! | a table, on the page or in LaTeX | `tables` |
//! | which figures there are, and their numbers and notes | `figures` |
//! | how a figure looks | `drawing` |
//! | the parts of the energy, the losses and the first death | `breakdown` |
//! | a column of a CSV file | `csv_files` |

mod breakdown;
mod csv_files;
mod drawing;
mod figures;
mod page;
mod prose;
mod tables;
pub mod terminal;
mod warnings;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::analysis::results::Results;
use crate::campaign::folder::Folder;

/// What a report writes in its folder.
pub const OUTPUTS: [&str; 8] = [
    "runs.csv",
    "summary.csv",
    "differences.csv",
    "verdicts.csv",
    "tuning.csv",
    "figures",
    "tables",
    "report.html",
];

/// Returns the path of the HTML page.
pub fn write(folder: &Folder, results: &Results) -> Result<PathBuf> {
    folder.write("runs.csv", csv_files::runs(results)?)?;
    folder.write("summary.csv", csv_files::summary(results)?)?;
    folder.write("differences.csv", csv_files::differences(results)?)?;
    folder.write("verdicts.csv", csv_files::verdicts(results)?)?;
    match results.tuning_results().next() {
        Some(_) => folder.write("tuning.csv", csv_files::tuning(results)?)?,
        None => remove_tuning(folder)?,
    }

    let figures = figures::draw(results)?;
    let mut figure_files = Vec::new();
    for figure in figures.iter().flat_map(|study| &study.figures) {
        let kinds = [
            ("svg", figure.svg.clone().into_bytes()),
            ("pdf", figure.pdf.clone()),
            ("csv", csv_files::chart(&figure.chart)?),
        ];
        figure_files.extend(kinds.map(|(kind, bytes)| (format!("{}.{kind}", figure.name), bytes)));
    }
    replace(folder, "figures", &figure_files)?;
    let tables = tables::latex::files(results)?;
    let table_files: Vec<_> = tables
        .iter()
        .map(|file| (file.name.clone(), file.text.clone().into_bytes()))
        .collect();
    replace(folder, "tables", &table_files)?;

    folder.write("report.html", page::render(results, &figures, &tables)?)?;
    for remark in figures.iter().flat_map(|study| &study.remarks) {
        say!("{remark}");
    }
    Ok(folder.path.join("report.html"))
}

/// Removes the last report, so that an interrupted campaign leaves no outdated numbers.
pub fn withdraw(folder: &Folder) -> Result<()> {
    for name in OUTPUTS {
        let path = folder.path.join(name);
        match name {
            "figures" | "tables" => replace(folder, name, &[])?,
            "tuning.csv" => remove_tuning(folder)?,
            _ if path.exists() => remove(&path)?,
            _ => {}
        }
    }
    Ok(())
}

/// Folders of earlier releases may hold a user's own file of this name.
fn remove_tuning(folder: &Folder) -> Result<()> {
    let path = folder.path.join("tuning.csv");
    match fs::read_to_string(&path) {
        Ok(text) if text.starts_with(&csv_files::TUNING_COLUMNS.join(",")) => remove(&path),
        _ => Ok(()),
    }
}

fn remove(path: &Path) -> Result<()> {
    fs::remove_file(path).with_context(|| format!("cannot remove {}", path.display()))
}

/// Puts these files in the place of the last report's, which a hidden file lists, and spares the
/// user's own. Nothing is removed until all is written.
fn replace(folder: &Folder, within: &str, files: &[(String, Vec<u8>)]) -> Result<()> {
    let (list, place) = (format!(".{within}"), folder.path.join(within));
    let listed = fs::read_to_string(folder.path.join(&list)).unwrap_or_default();
    let earlier: BTreeSet<_> = listed.lines().filter(|name| !name.contains('/')).collect();
    let current: BTreeSet<_> = files.iter().map(|(name, _)| name.as_str()).collect();
    for (name, bytes) in files
        .iter()
        .filter(|(name, _)| !earlier.contains(name.as_str()))
    {
        if let Some(theirs) = fs::read(place.join(name))
            .ok()
            .filter(|theirs| theirs != bytes)
        {
            folder.write(&format!("earlier/{within}/{name}"), theirs)?;
            say!("{within}/{name} was not from the last report; it is now in earlier/{within}");
        }
    }
    let note = |names: &BTreeSet<&str>| {
        folder.write(
            &list,
            names
                .iter()
                .flat_map(|name| [name, "\n"])
                .collect::<String>(),
        )
    };
    note(&(&earlier | &current))?;
    for (name, bytes) in files {
        folder.write(&format!("{within}/{name}"), bytes)?;
    }
    for name in earlier.difference(&current) {
        // The user may have moved it already.
        let _ = fs::remove_file(place.join(name));
    }
    note(&current)
}
