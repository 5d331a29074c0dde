//! Passes on what manet-scenario itself said during the runs.

use manet_scenario::flags::{Flag, Kind};

use crate::analysis::results::Results;

const MOST_WARNINGS: usize = 50;

/// The flag and the text of a warning about an input file, without the file's name.
fn about_file(warning: &str) -> Option<(&str, &str)> {
    let (flag, rest) = warning.split_once(" --")?.1.split_once('=')?;
    (Flag::find(flag)?.kind == Kind::Input).then_some((flag, rest.split_once(": ")?.1))
}

/// What the program warned of.
pub fn program_warnings(results: &Results) -> Vec<String> {
    // A file for each seed would otherwise give the same warning once for each file.
    let mut all: Vec<(&str, usize, &str)> = Vec::new();
    for (warning, runs) in results.warnings() {
        let is_alike =
            |first: &str| about_file(first).is_some_and(|a| Some(a) == about_file(warning));
        match all.iter_mut().find(|(first, ..)| is_alike(first)) {
            Some(entry) => (entry.1, entry.2) = (entry.1 + runs, ", for this file and others"),
            None => all.push((warning, runs, "")),
        }
    }
    let shown = all
        .iter()
        .take(MOST_WARNINGS)
        .map(|(warning, runs, files)| format!("In {runs} of the runs{files}: {warning}"));
    let more = (all.len() > MOST_WARNINGS).then(|| {
        format!(
            "The files in runs/ hold {} more warnings.",
            all.len() - MOST_WARNINGS
        )
    });
    let other = results.other_output();
    let other = other.first().map(|line| {
        format!(
            "In {} of the runs, the program printed other text, such as “{line:.200}”. The files in runs/ hold its last lines.",
            other.len()
        )
    });
    shown.chain(more).chain(other).collect()
}
