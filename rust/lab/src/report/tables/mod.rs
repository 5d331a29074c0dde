//! Tables for people, as rows of text.

pub mod latex;
pub mod parameters;

use manet_scenario::Metric;

use crate::analysis::cell::{self, Cell, compare};
use crate::analysis::paired::Comparison;
use crate::analysis::results::StudyResults;
use crate::analysis::traffic::{Shortfall, shortfall};
use crate::analysis::verdict::Judgement;
use crate::experiment::Plot;
use crate::report::prose::{labels, numbers, verdicts};

/// With more protocols, the report compares each with the first only.
pub const ALL_PAIRS_UP_TO: usize = 4;
pub const DIFFERENCES: &str =
    "Paired differences, bold where clear, unless the leader carries less traffic";
/// Characters between two columns.
pub const GAP: usize = 2;

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// This many columns name a row; the rest hold numbers.
    pub labels: usize,
    pub rows: Vec<Vec<Entry>>,
    /// Each has a mark, such as `[a]`, that stands in the entries which it is about.
    /// A note on the whole table has an empty mark.
    pub notes: Vec<(String, String)>,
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
                Column::new(&labels::flag(&axis.flag, catalog), catalog.unit(&axis.flag))
            });
        let mut columns: Vec<_> = axes
            .chain(subject.map(|title| Column::new(title, "")))
            .collect();
        let labels = columns.len();
        columns.extend(numbers);
        Self {
            columns,
            labels,
            ..Self::default()
        }
    }

    /// A table that has no column of numbers.
    pub fn of_words(titles: &[&str]) -> Self {
        Self {
            columns: titles.iter().map(|title| Column::new(title, "")).collect(),
            labels: titles.len(),
            ..Self::default()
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

    /// The mark of this note, with the space before it.
    fn note(&mut self, note: &str) -> String {
        let known = self.notes.iter().position(|(_, known)| known == note);
        let index = known.unwrap_or_else(|| {
            // In a paper, a number would look like a citation.
            let (round, letter) = (self.notes.len() / 26, (self.notes.len() % 26) as u8);
            let mark = format!(
                "[{}]",
                char::from(b'a' + letter).to_string().repeat(round + 1)
            );
            self.notes.push((mark, note.to_owned()));
            self.notes.len() - 1
        });
        format!(" {}", self.notes[index].0)
    }

    fn difference(&mut self, comparison: &Comparison, shortfall: Option<&Shortfall>) -> String {
        let mut text = numbers::difference(comparison);
        if let Some(horizon) = comparison.horizon.filter(|_| !comparison.is_all_censored()) {
            text += &self.note(&format!("Within {}.", numbers::within(horizon)));
        }
        if shortfall.is_some() {
            text += &self.note("The protocol that is ahead carries less traffic.");
        }
        text
    }

    /// A column's width in characters, if its heading is broken at spaces.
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

/// The metrics that the experiment draws or makes a claim about.
pub fn asked_metrics(results: &StudyResults) -> impl Iterator<Item = Metric> {
    let figures = results.study.figures.iter();
    let drawn = figures.filter_map(|figure| match figure.plot {
        Plot::ByFlag(metric, _) | Plot::ByProtocol(metric) => Some(metric),
        _ => None,
    });
    drawn.chain(results.study.claims.iter().map(|claim| claim.metric))
}

/// The main ones, those that were asked for, and the study's counters.
pub fn shown_metrics(results: &StudyResults) -> Vec<Metric> {
    let mut metrics = results.main_metrics();
    for metric in asked_metrics(results).chain(results.counters()) {
        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
    }
    metrics
}

fn headings(results: &StudyResults, metrics: &[Metric]) -> impl Iterator<Item = Column> {
    let has_tcp = results.has_tcp();
    let heading = move |&metric| Column::new(&labels::metric(metric, has_tcp), metric.unit());
    metrics.iter().map(heading)
}

/// A run gives its percentiles only to within 0.1%, however little they vary between runs.
fn shown_estimate(cell: &Cell, metric: Metric) -> Entry {
    let mut estimate = cell.estimate(metric);
    if let (Metric::DelayP50 | Metric::DelayP95, Some(mean)) = (metric, &mut estimate.mean) {
        mean.margin = mean.margin.map(|margin| margin.max(0.001 * mean.value));
    }
    numbers::estimate(&estimate).into()
}

pub fn means(results: &StudyResults, metrics: &[Metric]) -> Table {
    let is_short = |cell: &Cell| cell.records().count() < cell.runs.len();
    let any_short = results.cells.iter().any(is_short);
    let runs = any_short.then(|| Column::new("Runs", "finished"));
    let mut table = Table::new(
        results,
        Some("Protocol"),
        headings(results, metrics).chain(runs),
    );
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
    let mut table = Table::new(results, Some("Protocols"), headings(results, metrics));
    for pair @ (subject, baseline) in results.protocol_pairs(ALL_PAIRS_UP_TO) {
        let entry = |&metric| {
            let (comparison, shortfall) = (compare(&[pair], metric), shortfall(&[pair], metric));
            Entry {
                text: table.difference(&comparison, shortfall.as_ref()),
                strong: comparison.direction().is_some()
                    && shortfall.is_none()
                    && results.ranks_by(metric),
            }
        };
        let entries: Vec<_> = metrics.iter().map(entry).collect();
        table.push(
            subject,
            Some(format!("{} − {}", subject.label, baseline.label)),
            entries,
        );
    }
    table
}

pub fn losses(results: &StudyResults) -> Table {
    let causes = cell::causes(results.records());
    let columns = causes
        .iter()
        .map(|cause| Column::new(labels::cause(cause), Metric::Loss.unit()));
    let mut table = Table::new(results, Some("Protocol"), columns);
    for cell in results.cells.iter().filter(|_| !causes.is_empty()) {
        let share = |cause: &String| {
            numbers::estimate(&cell.estimate_with(|run| cell::loss(run, cause))).into()
        };
        table.push(cell, Some(cell.label.clone()), causes.iter().map(share));
    }
    table
}

/// A row for each side that a claim is tested against.
pub fn verdicts(results: &StudyResults, judgements: &[Judgement]) -> Table {
    let mut table = Table {
        labels: 3,
        ..Table::of_words(&["Claim", "Tested on", "Verdict", "Difference"])
    };
    for judgement in judgements {
        let claim = judgement.claim;
        for test in &judgement.tests {
            let (subject, other) = (
                labels::side(&claim.subject, results),
                labels::side(test.against, results),
            );
            let mut verdict = verdicts::outcome(test.direction.verdict, test.size_verdict());
            if test.tests_disagree() {
                verdict += &table.note("Student's and Wilcoxon's tests disagree.");
            }
            if !results.ranks_by(claim.metric) {
                verdict += &table.note("With TCP, this does not show how much data arrives.");
            }
            let row = [
                claim.says.clone(),
                format!("{}: {subject} − {other}", claim.metric.label()),
                verdict,
                table.difference(&test.comparison, test.shortfall.as_ref()),
            ];
            table.rows.push(row.map(Entry::from).into());
        }
    }
    table
}
