//! Passes on what manet-scenario itself said during the runs.

use crate::analysis::results::Results;

const MOST_WARNINGS: usize = 50;

/// What the program warned of.
pub fn program_warnings(results: &Results) -> Vec<String> {
    let all = results.warnings();
    let shown = all
        .iter()
        .take(MOST_WARNINGS)
        .map(|(warning, runs)| format!("In {runs} of the runs: {warning}"));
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
