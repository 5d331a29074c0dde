//! Tables for people, as rows of text.

use manet_scenario::Metric;

use super::{names, phrases};
use crate::analysis::results::{self, Cell, StudyResults, compare};
use crate::analysis::verdict::Judgement;
use crate::experiment::Plot;

/// With more protocols, the report compares each with the first only.
pub const ALL_PAIRS_UP_TO: usize = 4;
/// Characters between two columns.
pub const GAP: usize = 2;

pub struct Table {
    pub columns: Vec<Column>,
    /// This many columns name a row; the rest hold numbers.
    pub labels: usize,
    pub rows: Vec<Vec<Entry>>,
}

pub struct Column {
    pub title: String,
    pub unit: String,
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

impl Column {
    pub fn new(title: &str, unit: &str) -> Self {
        Self {
            title: title.to_owned(),
            unit: unit.to_owned(),
        }
    }
}

impl Table {
    fn new(
        results: &StudyResults,
        subject: Option<&str>,
        numbers: impl IntoIterator<Item = Column>,
    ) -> Self {
        let catalog = results.catalog;
        let axes =
            results.study.sweep.iter().map(|axis| {
                Column::new(&names::flag(&axis.flag, catalog), catalog.unit(&axis.flag))
            });
        let mut columns: Vec<_> = axes
            .chain(subject.map(|title| Column::new(title, "")))
            .collect();
        let labels = columns.len();
        columns.extend(numbers);
        Self {
            columns,
            labels,
            rows: Vec::new(),
        }
    }

    /// With no column of numbers.
    pub fn of_words(titles: &[&str]) -> Self {
        Self {
            columns: titles.iter().map(|title| Column::new(title, "")).collect(),
            labels: titles.len(),
            rows: Vec::new(),
        }
    }

    fn push(
        &mut self,
        cell: &Cell,
        subject: Option<String>,
        numbers: impl IntoIterator<Item = Entry>,
    ) {
        let labels = cell
            .point
            .iter()
            .map(|(_, value)| value.clone())
            .chain(subject);
        self.rows
            .push(labels.map(Entry::from).chain(numbers).collect());
    }

    /// In characters, if its heading is broken at spaces.
    pub fn width(&self, column: usize) -> usize {
        let Column { title, unit } = &self.columns[column];
        let entries = self.rows.iter().map(|row| row[column].text.as_str());
        let words = title.split(' ').chain(unit.split(' '));
        let least = title.chars().count().max(unit.chars().count()).min(10);
        entries
            .chain(words)
            .map(|text| text.chars().count())
            .fold(least, usize::max)
    }

    /// The columns of numbers, in as few and as even groups as fit this many characters.
    pub fn groups(&self, room: usize) -> Vec<Vec<usize>> {
        let numbers: Vec<_> = (self.labels..self.columns.len()).collect();
        let widths: Vec<_> = numbers
            .iter()
            .map(|&column| GAP + self.width(column))
            .collect();
        let fits = |&size: &usize| {
            widths
                .chunks(size)
                .all(|group| group.iter().sum::<usize>() <= room)
        };
        let mut sizes = (1..=numbers.len()).map(|groups| numbers.len().div_ceil(groups));
        numbers
            .chunks(sizes.find(fits).unwrap_or(1))
            .map(<[_]>::to_vec)
            .collect()
    }
}

/// The main ones, any that the study draws or makes a claim about, and its counters.
pub fn shown_metrics(results: &StudyResults) -> Vec<Metric> {
    let drawn = results
        .study
        .figures
        .iter()
        .filter_map(|figure| match figure.plot {
            Plot::ByFlag(metric, _) | Plot::ByProtocol(metric) => Some(metric),
            _ => None,
        });
    let mut metrics = results.main_metrics();
    let claimed = results.study.claims.iter().map(|claim| claim.metric);
    for metric in drawn.chain(claimed).chain(results.counters()) {
        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
    }
    metrics
}

fn headings(metrics: &[Metric]) -> impl Iterator<Item = Column> {
    metrics
        .iter()
        .map(|metric| Column::new(&metric.title(), metric.unit()))
}

/// A run gives its percentiles only to within 0.1%, however little they vary between runs.
fn shown_estimate(cell: &Cell, metric: Metric) -> Entry {
    let mut estimate = cell.estimate(metric);
    if let (Metric::DelayP50 | Metric::DelayP95, Some(mean)) = (metric, &mut estimate.mean) {
        mean.margin = mean.margin.map(|margin| margin.max(0.001 * mean.value));
    }
    phrases::estimate(&estimate).into()
}

pub fn means(results: &StudyResults, metrics: &[Metric]) -> Table {
    let is_short = |cell: &Cell| cell.records().count() < cell.runs.len();
    let any_short = results.cells.iter().any(is_short);
    let runs = any_short.then(|| Column::new("Runs", "finished"));
    let mut table = Table::new(results, Some("Protocol"), headings(metrics).chain(runs));
    for cell in &results.cells {
        let runs = any_short.then(|| Entry {
            text: format!("{}/{}", cell.records().count(), cell.runs.len()),
            strong: is_short(cell),
        });
        let means = metrics.iter().map(|&metric| shown_estimate(cell, metric));
        table.push(cell, Some(cell.label.clone()), means.chain(runs));
    }
    table
}

/// A row for each point and a column for each series.
pub fn one_metric(results: &StudyResults, metric: Metric) -> Table {
    let series = results.study.protocols.iter();
    let mut table = Table::new(
        results,
        None,
        series.map(|name| {
            Column::new(
                &results.study.label_of(name, results.catalog),
                metric.unit(),
            )
        }),
    );
    for cells in results.points() {
        table.push(
            &cells[0],
            None,
            cells.iter().map(|cell| shown_estimate(cell, metric)),
        );
    }
    table
}

pub fn differences(results: &StudyResults, metrics: &[Metric]) -> Table {
    let mut table = Table::new(results, Some("Protocols"), headings(metrics));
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
            Some(format!("{} − {}", subject.label, baseline.label)),
            metrics.iter().map(entry),
        );
    }
    table
}

pub fn losses(results: &StudyResults) -> Table {
    let causes = results::causes(results.records());
    let columns = causes
        .iter()
        .map(|cause| Column::new(names::cause(cause), Metric::Loss.unit()));
    let mut table = Table::new(results, Some("Protocol"), columns);
    for cell in results.cells.iter().filter(|_| !causes.is_empty()) {
        let share = |cause: &String| {
            phrases::estimate(&cell.estimate_with(|run| results::loss(run, cause))).into()
        };
        table.push(cell, Some(cell.label.clone()), causes.iter().map(share));
    }
    table
}

/// A row for each side that a claim is tested against.
pub fn verdicts(results: &StudyResults, judgements: &[Judgement]) -> Table {
    let mut rows = Vec::new();
    for judgement in judgements {
        let claim = judgement.claim;
        for test in &judgement.tests {
            let (subject, other) = (
                names::side(&claim.subject, results),
                names::side(test.against, results),
            );
            let row = [
                claim.says.clone(),
                format!("{}: {subject} − {other}", claim.metric.label()),
                phrases::outcome(test.direction.verdict, test.size_verdict()),
                phrases::difference(&test.comparison),
            ];
            rows.push(row.map(Entry::from).into());
        }
    }
    Table {
        labels: 3,
        rows,
        ..Table::of_words(&["Claim", "Tested on", "Verdict", "Difference"])
    }
}
