//! The runs of one series at one point, and the means and comparisons over such cells.

use std::collections::BTreeSet;

use manet_scenario::{Metric, Observation, Record};

use super::paired::Comparison;
use super::stats::Estimate;
use crate::campaign::store::{Store, Stored};
use crate::campaign::{Campaign, Run};
use crate::experiment::{Point, Study};
use crate::program::process::Failure;

/// One protocol at one point.
pub struct Cell {
    pub point: Point,
    /// The name of its series, and the same for readers.
    pub protocol: String,
    pub label: String,
    /// One run for each seed.
    pub runs: Vec<RunResult>,
}

pub struct RunResult {
    pub run: Run,
    pub record: Option<Record>,
    pub warnings: Vec<String>,
    /// With no record and no failure, the run has not been done.
    pub failure: Option<Failure>,
}

impl RunResult {
    pub(super) fn load(run: Run, store: &Store) -> Self {
        let stored = store.stored(&run);
        let record = stored.as_ref().and_then(Stored::record);
        let failure = record.is_none().then(|| store.failure(&run)).flatten();
        Self {
            run,
            record,
            warnings: stored.map(|stored| stored.warnings).unwrap_or_default(),
            failure,
        }
    }

    pub fn observe(&self, measure: impl Fn(&Record) -> Observation) -> Observation {
        self.record.as_ref().map_or(Observation::Missing, measure)
    }

    /// Completes the sentence "This run …", for a run without a result.
    pub fn problem(&self) -> &str {
        self.failure
            .as_ref()
            .map_or("was cancelled or has not been run", |failure| {
                &failure.reason
            })
    }
}

/// Point by point, and within a point series by series.
pub fn load_cells(campaign: &Campaign, study: &Study, store: &Store) -> Vec<Cell> {
    let mut cells = Vec::new();
    for point in study.points() {
        for protocol in &study.protocols {
            let load = |seed| RunResult::load(campaign.run(study, &point, protocol, seed), store);
            cells.push(Cell {
                point: point.clone(),
                protocol: protocol.clone(),
                label: study.label_of(protocol, &campaign.catalog),
                runs: study.seeds().map(load).collect(),
            });
        }
    }
    cells
}

impl Cell {
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.runs.iter().filter_map(|result| result.record.as_ref())
    }

    pub fn estimate(&self, metric: Metric) -> Estimate {
        self.estimate_with(|record| metric.observe(record))
    }

    pub fn estimate_with(&self, measure: impl Fn(&Record) -> Observation) -> Estimate {
        Estimate::of(self.runs.iter().map(|result| result.observe(&measure)))
    }
}

/// The estimate over each seed's mean of these cells. As in a comparison, a seed needs a value in every cell.
pub fn pooled(cells: &[&Cell], measure: impl Fn(&Record) -> Observation) -> Estimate {
    let seeds = cells.first().map_or(0, |cell| cell.runs.len());
    Estimate::of_seeds((0..seeds).map(|seed| {
        let all: Vec<_> = cells
            .iter()
            .map(|cell| cell.runs[seed].observe(&measure))
            .collect();
        match all.contains(&Observation::Missing) {
            true => Vec::new(),
            false => all,
        }
    }))
}

/// The causes for which a packet was lost in one of these runs.
pub fn causes<'a>(runs: impl Iterator<Item = &'a Record>) -> Vec<String> {
    let drops = runs
        .flat_map(|run| &run.drops)
        .filter(|(_, count)| **count > 0);
    let causes: BTreeSet<_> = drops.map(|(cause, _)| cause).collect();
    causes.into_iter().cloned().collect()
}

/// The losses with this cause, as a percentage of the packets sent.
pub fn loss(run: &Record, cause: &str) -> Observation {
    let lost = run.drops.get(cause).copied().unwrap_or(0);
    Observation::from((run.sent > 0).then(|| 100.0 * lost as f64 / run.sent as f64))
}

/// The cells of two series, point by point.
pub fn pairs<'a>(subject: &[&'a Cell], other: &[&'a Cell]) -> Vec<(&'a Cell, &'a Cell)> {
    subject.iter().copied().zip(other.iter().copied()).collect()
}

/// Each pair has the subject's cell, and then the other side's.
pub fn compare(cells: &[(&Cell, &Cell)], metric: Metric) -> Comparison {
    compare_with(cells, |record| metric.observe(record))
}

pub fn compare_with(
    cells: &[(&Cell, &Cell)],
    measure: impl Fn(&Record) -> Observation,
) -> Comparison {
    let seeds = cells.first().map_or(0, |(subject, _)| subject.runs.len());
    Comparison::of((0..seeds).map(|seed| {
        let observe = |cell: &Cell| cell.runs[seed].observe(&measure);
        cells
            .iter()
            .map(|(subject, other)| (observe(subject), observe(other)))
            .collect()
    }))
}
