//! The section "Why": where the joules and packets went, and whether the spare paths worked.

use manet_scenario::{Metric, Observation, Record};

use crate::analysis::cell::{compare_with, pairs, pooled};
use crate::analysis::results::StudyResults;
use crate::analysis::stats::Estimate;
use crate::experiment::Direction;
use crate::report::breakdown::Breakdown;
use crate::report::figures::{Figure, Place, StudyFigures};
use crate::report::prose::numbers;
use crate::report::tables::{Column, Entry, Table};

/// They stand beside the fate of failovers.
const OF_PATHS: [Metric; 3] = [
    Metric::FailoversDelivering,
    Metric::PathsHeld,
    Metric::Salvaged,
];

pub struct Why<'a> {
    pub energy: Option<Shown<'a>>,
    pub losses: Option<Shown<'a>>,
    pub failovers: Option<Shown<'a>>,
    pub first_dead: Option<Shown<'a>>,
    pub drain: Option<Shown<'a>>,
    pub causes: Vec<&'a Figure>,
    /// For each point that is drawn, its delivery and its surviving nodes.
    pub over_time: Vec<Vec<&'a Figure>>,
}

/// A breakdown that some run has.
pub struct Shown<'a> {
    /// There is none if all values are 0.
    pub figure: Option<&'a Figure>,
    pub table: Table,
}

impl<'a> Why<'a> {
    pub fn of(results: &StudyResults, drawn: &'a StudyFigures) -> Self {
        let show = |breakdown| {
            Some(Shown {
                table: table(breakdown, results)?,
                figure: drawn.at(&Place::Breakdown(breakdown)).pop(),
            })
        };
        let mut over_time: Vec<Vec<&Figure>> = Vec::new();
        for figure in &drawn.figures {
            let is_new = over_time.iter().all(|row| row[0].place != figure.place);
            if matches!(figure.place, Place::OverTime(_)) && is_new {
                over_time.push(drawn.at(&figure.place));
            }
        }
        Self {
            energy: show(Breakdown::Energy),
            losses: show(Breakdown::Losses),
            failovers: show(Breakdown::Failovers),
            first_dead: show(Breakdown::FirstDead).filter(|_| results.has_deaths()),
            drain: show(Breakdown::Drain),
            causes: drawn.at(&Place::Causes),
            over_time,
        }
    }
}

fn table(breakdown: Breakdown, results: &StudyResults) -> Option<Table> {
    let (parts, [.., unit]) = (breakdown.parts(results), breakdown.words());
    results
        .records()
        .find(|run| (parts[0].measure)(run) != Observation::Missing)?;
    let metrics = OF_PATHS
        .iter()
        .filter(|_| breakdown == Breakdown::Failovers);
    let mut table = Table::of_words(&["Protocol"]);
    table
        .columns
        .extend(parts.iter().map(|part| Column::new(part.label, unit)));
    table.columns.extend(
        metrics
            .clone()
            .map(|metric| Column::new(&metric.title(), metric.unit())),
    );
    let series = results.series();
    for cells in &series {
        let entry = |estimate: Estimate, measure: &dyn Fn(&Record) -> Observation| {
            let against_first = compare_with(&pairs(cells, &series[0]), measure);
            // Student's interval does not suit a count of runs.
            marked(
                &estimate,
                against_first
                    .direction()
                    .filter(|_| breakdown != Breakdown::FirstDead),
            )
        };
        let mut row = vec![cells[0].label.clone().into()];
        row.extend(
            parts
                .iter()
                .map(|part| entry(breakdown.estimate(part, cells), &part.measure)),
        );
        row.extend(metrics.clone().map(|metric| {
            let measure = |run: &Record| metric.observe(run);
            entry(pooled(cells, measure), &measure)
        }));
        table.rows.push(row);
    }
    Some(table)
}

fn marked(estimate: &Estimate, against_first: Option<Direction>) -> Entry {
    let mark = match against_first {
        Some(Direction::Higher) => "▲ ",
        Some(Direction::Lower) => "▼ ",
        None => "",
    };
    Entry {
        text: mark.to_owned() + &numbers::estimate(estimate),
        strong: against_first.is_some(),
    }
}
