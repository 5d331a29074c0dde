//! All that is written from a campaign's results.

mod chart;
mod figures;
mod files;
mod html;
mod markers;
mod phrases;
mod svg;
mod tables;
pub mod terminal;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::analysis::results::Results;
use crate::campaign::folder::Folder;

/// What a report writes in its folder.
pub const OUTPUTS: [&str; 6] = [
    "runs.csv",
    "summary.csv",
    "differences.csv",
    "verdicts.csv",
    "figures",
    "report.html",
];

/// The figure files of the last report, so that those no longer drawn can go, and no others.
const FIGURE_LIST: &str = ".figures";

/// Returns the path of the HTML page.
pub fn write(folder: &Folder, results: &Results) -> Result<PathBuf> {
    folder.write("runs.csv", files::runs(results)?)?;
    folder.write("summary.csv", files::summary(results)?)?;
    folder.write("differences.csv", files::differences(results)?)?;
    folder.write("verdicts.csv", files::verdicts(results)?)?;

    let figures = figures::draw(results)?;
    let earlier = fs::read_to_string(folder.path.join(FIGURE_LIST)).unwrap_or_default();
    for name in earlier.lines().filter(|name| !name.contains('/')) {
        // The user may have moved it already.
        let _ = fs::remove_file(folder.path.join("figures").join(name));
    }
    let all = || figures.iter().flat_map(|study| &study.figures);
    folder.write(
        FIGURE_LIST,
        all()
            .map(|figure| format!("{0}.svg\n{0}.csv\n", figure.name))
            .collect::<Vec<_>>()
            .concat(),
    )?;
    for figure in all() {
        folder.write(&format!("figures/{}.svg", figure.name), &figure.svg)?;
        folder.write(
            &format!("figures/{}.csv", figure.name),
            files::chart(&figure.chart)?,
        )?;
    }

    folder.write("report.html", html::page(results, &figures))?;
    Ok(folder.path.join("report.html"))
}
