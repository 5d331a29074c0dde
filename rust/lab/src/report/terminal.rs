//! What a command prints when it ends.

use super::phrases;
use super::tables::{self, Table};
use crate::analysis::results::Results;
use crate::analysis::verdict;
use crate::text::one_line;

const MOST_PROBLEMS: usize = 20;
const STDERR_LINES: usize = 3;

pub fn summary(results: &Results) -> String {
    let experiment = &results.campaign.experiment;
    let mut lines = vec![String::new(), experiment.title.clone()];
    for study in &results.studies {
        lines.push(String::new());
        lines.extend(Some(study.study.title.clone()).filter(|title| !title.is_empty()));
        lines.extend(aligned(&tables::means(study, &study.main_metrics())));
        for judgement in verdict::judge(study) {
            let claim = judgement.claim;
            lines.extend([
                String::new(),
                format!(
                    "{}: {}",
                    phrases::outcome(judgement.verdict, judgement.size()).to_uppercase(),
                    claim.says
                ),
            ]);
            lines.push(format!(
                "  {} of {}",
                claim.metric.label(),
                phrases::side(&claim.subject)
            ));
            for test in &judgement.tests {
                let (other, outcome) = (
                    phrases::side(test.against),
                    phrases::outcome(test.direction, test.size),
                );
                lines.push(format!(
                    "  against {other}, {outcome}: {}",
                    phrases::measurement(test)
                ));
            }
        }
    }
    lines.extend([
        String::new(),
        "Means ± 95% intervals, on the same seeds for every protocol.".to_owned(),
    ]);
    for (warning, runs) in results.warnings().iter().take(MOST_PROBLEMS) {
        lines.push(format!("In {runs} runs: {warning}"));
    }
    lines.extend(experiment.reduced.then(|| phrases::REDUCED.to_owned()));
    joined(&lines)
}

/// Empty if every run finished.
pub fn problems(results: &Results) -> String {
    let unfinished = results.unfinished();
    let mut lines = Vec::new();
    for result in unfinished.iter().take(MOST_PROBLEMS) {
        lines.push(format!("This run {}:", result.problem()));
        lines.push(format!(
            "  {}",
            results.campaign.program.shell_command(&result.run.args)
        ));
        let said: Vec<_> = result
            .failure
            .iter()
            .flat_map(|failure| failure.stderr.lines())
            .collect();
        lines.extend(
            said[said.len().saturating_sub(STDERR_LINES)..]
                .iter()
                .map(|line| format!("  | {line}")),
        );
    }
    if !unfinished.is_empty() {
        lines.push(format!(
            "Unfinished runs: {}. The report lists them all, and running the campaign again retries them.",
            unfinished.len()
        ));
    }
    joined(&lines)
}

fn joined(lines: &[String]) -> String {
    lines.iter().map(|line| one_line(line) + "\n").collect()
}

fn aligned(table: &Table) -> Vec<String> {
    let (titles, units) = table
        .columns
        .iter()
        .map(|(title, unit)| (title, unit))
        .unzip();
    let mut rows: Vec<Vec<&String>> = vec![titles, units];
    rows.extend(
        table
            .rows
            .iter()
            .map(|row| row.iter().map(|entry| &entry.text).collect()),
    );
    let width_of = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..table.columns.len()).map(width_of).collect();
    let pad = |(column, text): (usize, &&String)| {
        let fill = " ".repeat(widths[column] - text.chars().count());
        if column < table.labels {
            format!("{text}{fill}")
        } else {
            format!("{fill}{text}")
        }
    };
    rows.iter()
        .map(|row| {
            row.iter()
                .enumerate()
                .map(pad)
                .collect::<Vec<_>>()
                .join("   ")
        })
        .collect()
}
