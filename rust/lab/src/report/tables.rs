//! Tables for people, as rows of text.

use super::{figures, phrases};
use crate::analysis::results::{Cell, StudyResults, compare};
use crate::experiment::metric::Metric;
use crate::experiment::short_name;

/// With more protocols, the report compares each with the first only.
const ALL_PAIRS_UP_TO: usize = 4;

pub struct Table {
    /// Title and unit.
    pub columns: Vec<(String, String)>,
    /// This many columns name a row; the rest hold numbers.
    pub labels: usize,
    pub rows: Vec<Vec<Entry>>,
}

pub struct Entry {
    pub text: String,
    pub strong: bool,
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self {
            text,
            strong: false,
        }
    }
}

impl Table {
    fn new(
        results: &StudyResults,
        subject: &str,
        numbers: impl IntoIterator<Item = (String, String)>,
    ) -> Self {
        let axes = results
            .study
            .sweep
            .iter()
            .map(|axis| short_name(&axis.flag));
        let labels = axes
            .chain([subject])
            .map(|title| (title.to_owned(), String::new()));
        Self {
            columns: labels.chain(numbers).collect(),
            labels: results.study.sweep.len() + 1,
            rows: Vec::new(),
        }
    }

    fn push(&mut self, cell: &Cell, subject: String, numbers: impl IntoIterator<Item = Entry>) {
        let labels = cell
            .point
            .iter()
            .map(|(_, value)| value.clone())
            .chain([subject]);
        self.rows
            .push(labels.map(Entry::from).chain(numbers).collect());
    }
}

fn headings(metrics: &[Metric]) -> impl Iterator<Item = (String, String)> {
    metrics
        .iter()
        .map(|metric| (metric.title(), metric.unit().to_owned()))
}

pub fn means(results: &StudyResults, metrics: &[Metric]) -> Table {
    let runs = ("Runs".to_owned(), "finished".to_owned());
    let mut table = Table::new(results, "Protocol", headings(metrics).chain([runs]));
    for cell in &results.cells {
        let finished = cell.records().count();
        let runs = Entry {
            text: format!("{finished}/{}", cell.runs.len()),
            strong: finished < cell.runs.len(),
        };
        let means = metrics
            .iter()
            .map(|&metric| phrases::estimate(&cell.estimate(metric)).into());
        table.push(cell, cell.protocol.clone(), means.chain([runs]));
    }
    table
}

pub fn differences(results: &StudyResults, metrics: &[Metric]) -> Table {
    let mut table = Table::new(results, "Protocols", headings(metrics));
    for pair @ (subject, baseline) in results.protocol_pairs(ALL_PAIRS_UP_TO) {
        let entry = |&metric| {
            let comparison = compare(&[pair], metric);
            Entry {
                text: phrases::difference(&comparison),
                strong: comparison.direction().is_some(),
            }
        };
        table.push(
            subject,
            format!("{} − {}", subject.protocol, baseline.protocol),
            metrics.iter().map(entry),
        );
    }
    table
}

pub fn losses(results: &StudyResults) -> Table {
    let causes = figures::causes(results.cells.iter().flat_map(Cell::records));
    let columns = causes
        .iter()
        .map(|cause| (cause.clone(), Metric::Loss.unit().to_owned()));
    let mut table = Table::new(results, "Protocol", columns);
    for cell in results.cells.iter().filter(|_| !causes.is_empty()) {
        let share = |cause: &String| {
            phrases::estimate(&cell.estimate_with(|run| figures::loss(run, cause))).into()
        };
        table.push(cell, cell.protocol.clone(), causes.iter().map(share));
    }
    table
}
