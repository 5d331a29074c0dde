//! What a command prints when it ends.

use manet_scenario::Metric;

use crate::analysis::results::{Results, StudyResults};
use crate::analysis::verdict;
use crate::program::process::Failure;
use crate::report::prose::{numbers, tuning, verdicts};
use crate::report::tables::{self, GAP, Table};
use crate::report::warnings::{self, Warnings};
use crate::text::{self, one_line};

const COLUMNS: usize = 80;
/// A table that has no room for this many metrics comes in parts.
const FEWEST_METRICS: usize = 3;
const MOST_PROBLEMS: usize = 20;

pub fn summary(results: &Results) -> String {
    let experiment = &results.campaign.experiment;
    let mut lines = vec![String::new()];
    lines.extend(wrapped(&experiment.title, 0));
    for (study, judgements) in results.studies.iter().zip(verdict::judge(results)) {
        lines.push(String::new());
        lines.extend(wrapped(&study.study.title, 0));
        lines.extend(aligned(&tables::means(study, &fitting_metrics(study))));
        lines.push(format!(
            "Means of {}; every protocol has the same seeds.",
            numbers::runs(study.study.runs)
        ));
        for (index, paragraph) in tuning::paragraphs(study).iter().enumerate() {
            match index {
                0 => lines.extend(
                    [
                        vec![String::new()],
                        wrapped(&format!("TUNING: {paragraph}"), 0),
                    ]
                    .concat(),
                ),
                _ => lines.extend(wrapped(paragraph, 2)),
            }
        }
        for judgement in judgements {
            let claim = judgement.claim;
            let outcome = verdicts::outcome(judgement.verdict(), judgement.size()).to_uppercase();
            lines.push(String::new());
            lines.extend(wrapped(&format!("{outcome}: {}", claim.says), 0));
            for test in &judgement.tests {
                let explanation = verdicts::explain(claim, test, study);
                lines.extend(wrapped(
                    &format!("{} {}", explanation.finding, explanation.details),
                    2,
                ));
            }
        }
    }
    let shown = |study: &StudyResults| {
        let asked = tables::asked_metrics(study);
        fitting_metrics(study).into_iter().chain(asked).collect()
    };
    for (warning, studies) in Warnings::of(results, shown).0 {
        let place = warnings::place(&studies, results);
        lines.push(String::new());
        lines.extend(wrapped(
            &format!("WARNING{place}: {} {}", warning.headline, warning.detail),
            0,
        ));
    }
    lines.push(String::new());
    let reduced = experiment.reduced.then(|| warnings::REDUCED.to_owned());
    lines.extend(
        warnings::program_warnings(results)
            .into_iter()
            .chain(reduced)
            .flat_map(|note| wrapped(&note, 0)),
    );
    joined(&lines)
}

/// The main metrics, without the least telling ones if the table would be too wide. One that would
/// need a warning gives way to one that does not.
fn fitting_metrics(study: &StudyResults) -> Vec<Metric> {
    let mut metrics = study.main_metrics();
    if study.has_deaths() {
        // Empty batteries cap the energy used, so the number of deaths says more.
        metrics.retain(|&metric| metric != Metric::Energy);
        let lifetime = metrics
            .iter()
            .position(|&metric| metric == Metric::Lifetime(1));
        metrics.insert(lifetime.map_or(0, |at| at + 1), Metric::Deaths);
    }
    let has_median = study.records().any(|run| run.delay_p50_s.is_some());
    let delay = match has_median && warnings::unequal_waits(study).is_some() {
        true => Metric::DelayP50,
        false => Metric::Delay,
    };
    for metric in metrics
        .iter_mut()
        .filter(|metric| **metric == Metric::Delay)
    {
        *metric = delay;
    }
    let follower = if study.has_tcp() {
        Metric::Delivery
    } else {
        Metric::Throughput
    };
    for spare in [
        follower,
        Metric::Service,
        Metric::Control,
        Metric::Energy,
        Metric::Deaths,
        delay,
    ] {
        let table = tables::means(study, &metrics);
        let widths = (0..table.columns.len()).map(|column| GAP + table.width(column));
        if widths.sum::<usize>() - GAP > COLUMNS && metrics.len() > FEWEST_METRICS {
            metrics.retain(|&metric| metric != spare);
        }
    }
    metrics
}

fn within(words: &str, width: usize) -> Vec<String> {
    text::wrap(words, |line| line.chars().count() <= width)
}

fn wrapped(words: &str, indent: usize) -> Vec<String> {
    let lines = within(words, COLUMNS - indent).into_iter();
    lines.map(|line| " ".repeat(indent) + &line).collect()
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
        let said = result.failure.iter().flat_map(Failure::message);
        lines.extend(said.map(|line| format!("  | {line}")));
    }
    for study in &results.studies {
        let undecided = study
            .tuning_results
            .iter()
            .filter(|tuned| tuned.no_winner.is_some());
        lines.extend(undecided.map(|tuned| tuning::outcome(tuned, study)));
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

/// A table that is too wide comes in parts. Labels that would crowd it get lines of their own.
fn aligned(table: &Table) -> Vec<String> {
    let widths: Vec<_> = (0..table.columns.len())
        .map(|column| table.width(column))
        .collect();
    let of_labels = widths[..table.labels]
        .iter()
        .map(|width| GAP + width)
        .sum::<usize>()
        - GAP;
    let widest = widths[table.labels..].iter().max().unwrap_or(&0);
    let is_crowded = of_labels + GAP + widest > COLUMNS;
    let (labels, room) = if is_crowded {
        (0, COLUMNS)
    } else {
        (table.labels, COLUMNS - of_labels)
    };
    let mut lines = Vec::new();
    for group in table.groups(room) {
        let columns: Vec<_> = (0..labels).chain(group).collect();
        let line = |text_of: &dyn Fn(usize) -> String| {
            let pad = |&at: &usize| match (text_of(at), widths[at]) {
                (text, width) if at < table.labels => format!("{text:<width$}"),
                (text, width) => format!("{text:>width$}"),
            };
            columns
                .iter()
                .map(pad)
                .collect::<Vec<_>>()
                .join(&" ".repeat(GAP))
                .trim_end()
                .to_owned()
        };
        let heading = |at: usize| {
            [&table.columns[at].title, &table.columns[at].unit]
                .map(|words| within(words, widths[at]))
                .concat()
        };
        lines.extend((!lines.is_empty()).then(String::new));
        for row in 0..columns
            .iter()
            .map(|&at| heading(at).len())
            .max()
            .unwrap_or(0)
        {
            lines.push(line(&|at| {
                heading(at).get(row).cloned().unwrap_or_default()
            }));
        }
        for row in &table.rows {
            let named = table
                .columns
                .iter()
                .zip(&row[..table.labels])
                .map(|(column, entry)| format!("{}: {}", column.title, entry.text));
            if is_crowded {
                lines.extend(wrapped(&named.collect::<Vec<_>>().join(", "), 0));
            }
            lines.push(line(&|at| row[at].text.clone()));
        }
    }
    lines
}
