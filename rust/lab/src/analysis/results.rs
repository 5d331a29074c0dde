//! A campaign's runs as they stand in its folder, in the order of the experiment.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use manet_scenario::{Metric, Observation, Record};

use super::cell::{Cell, RunResult, load_cells};
use super::tuning::TuningResult;
use crate::campaign::store::Store;
use crate::campaign::{Campaign, Run};
use crate::experiment::{Side, Study};
use crate::program::catalog::Catalog;
use crate::program::messages::is_warning;

/// The metrics that judge a protocol by the fate of the packets that were sent.
pub const OF_SENT: [Metric; 4] = [
    Metric::Delivery,
    Metric::Loss,
    Metric::LossConnected,
    Metric::Service,
];

pub struct Results<'a> {
    pub campaign: &'a Campaign,
    pub studies: Vec<StudyResults<'a>>,
    /// The run on the map, for each series.
    pub maps: Vec<(&'a str, RunResult)>,
    pub repeats: Vec<Repeat>,
}

/// A run of a user's own protocol, done a second time.
pub struct Repeat {
    pub again: RunResult,
    /// The first key of the result that differs.
    pub difference: Option<String>,
}

impl Repeat {
    fn load([first, again]: [Run; 2], store: &Store) -> Self {
        let both = store.stored(&first).zip(store.stored(&again));
        Self {
            difference: both.and_then(|(first, again)| first.difference_from(again.result.get())),
            again: RunResult::load(again, store),
        }
    }
}

pub struct StudyResults<'a> {
    pub study: &'a Study,
    pub catalog: &'a Catalog,
    /// Point by point, and within a point protocol by protocol.
    pub cells: Vec<Cell>,
    /// One for each tuned series.
    pub tuning_results: Vec<TuningResult>,
    pub(super) tcp: OnceCell<bool>,
}

impl<'a> Results<'a> {
    /// `tuning_results` are those of each study.
    pub fn load(
        campaign: &'a Campaign,
        tuning_results: Vec<Vec<TuningResult>>,
        store: &Store,
    ) -> Self {
        let load_study = |(study, tuning_results)| StudyResults {
            study,
            catalog: &campaign.catalog,
            cells: load_cells(campaign, study, store),
            tuning_results,
            tcp: OnceCell::new(),
        };
        Self {
            campaign,
            studies: campaign
                .experiment
                .studies
                .iter()
                .zip(tuning_results)
                .map(load_study)
                .collect(),
            repeats: campaign
                .repeats()
                .into_iter()
                .map(|runs| Repeat::load(runs, store))
                .collect(),
            maps: campaign
                .map_runs()
                .into_iter()
                .map(|(series, run)| (series, RunResult::load(run, store)))
                .collect(),
        }
    }

    /// Every run once, with those for tuning first.
    fn runs(&self) -> impl Iterator<Item = &RunResult> {
        let tried = self.tuning_results().flat_map(|tuned| &tuned.cells);
        let reported = self.studies.iter().flat_map(|study| &study.cells);
        let mut seen = HashSet::new();
        let all = tried.chain(reported).flat_map(|cell| &cell.runs);
        all.filter(move |result| result.run.is_known() && seen.insert(&result.run.key))
    }

    pub fn tuning_results(&self) -> impl Iterator<Item = &TuningResult> {
        self.studies.iter().flat_map(|study| &study.tuning_results)
    }

    /// What the program warned of, and in how many runs.
    pub fn warnings(&self) -> BTreeMap<&str, usize> {
        let mut counts = BTreeMap::new();
        for run in self.runs() {
            let warnings = run.warnings.iter().filter(|line| is_warning(line));
            for warning in warnings.collect::<BTreeSet<_>>() {
                *counts.entry(warning.as_str()).or_default() += 1;
            }
        }
        counts
    }

    /// Of each run that printed something else on standard error, the last such line.
    pub fn other_output(&self) -> Vec<&String> {
        let runs = self.runs();
        runs.filter_map(|run| run.warnings.iter().rfind(|line| !is_warning(line)))
            .collect()
    }

    pub fn has_unrepeatable_run(&self) -> bool {
        self.repeats
            .iter()
            .any(|repeat| repeat.difference.is_some())
    }

    pub fn unfinished(&self) -> Vec<&RunResult> {
        self.runs()
            .chain(self.maps.iter().map(|(_, result)| result))
            .chain(self.repeats.iter().map(|repeat| &repeat.again))
            .filter(|result| result.record.is_none())
            .collect()
    }
}

impl StudyResults<'_> {
    /// The cells of each point.
    pub fn points(&self) -> impl DoubleEndedIterator<Item = &[Cell]> {
        self.cells.chunks(self.study.protocols.len())
    }

    /// The cells of each series.
    pub fn series(&self) -> Vec<Vec<&Cell>> {
        let cells_of = |index| self.points().map(|cells| &cells[index]).collect();
        (0..self.study.protocols.len()).map(cells_of).collect()
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.cells.iter().flat_map(Cell::records)
    }

    /// The declared counters, and those that only some settings give, which the program does not declare.
    pub fn counters(&self) -> Vec<Metric> {
        let mut names = self.study.counters(self.catalog);
        names.extend(self.records().flat_map(|run| run.counters.keys()));
        names
            .into_iter()
            .map(|name| Metric::counter(name))
            .collect()
    }

    /// TCP sends less when it loses packets, so its delivery stays high however little arrives.
    pub fn ranks_by(&self, metric: Metric) -> bool {
        !(OF_SENT.contains(&metric) && self.has_tcp())
    }

    pub fn has_deaths(&self) -> bool {
        self.records().any(|run| !run.death_times_s.is_empty())
    }

    pub fn side(&self, side: &Side) -> Vec<&Cell> {
        self.cells
            .iter()
            .filter(|cell| {
                cell.protocol == side.protocol && self.study.selects(&side.at, &cell.point)
            })
            .collect()
    }

    /// Every protocol against each one listed before it; among many, against the first alone.
    pub fn protocol_pairs(&self, all_up_to: usize) -> Vec<(&Cell, &Cell)> {
        let mut pairs = Vec::new();
        for cells in self.points() {
            let baselines = if cells.len() <= all_up_to {
                cells.len()
            } else {
                1
            };
            for (index, baseline) in cells.iter().enumerate().take(baselines) {
                pairs.extend(cells[index + 1..].iter().map(|subject| (subject, baseline)));
            }
        }
        pairs
    }

    /// Delivery, throughput, delay, overhead and energy; lifetime, once a node has died; and service,
    /// once it has ended in a run or can stand beside a lifetime. With TCP, throughput leads.
    /// Once a node was shunned, the two measures of that.
    pub fn main_metrics(&self) -> Vec<Metric> {
        let mut metrics = vec![
            Metric::Delivery,
            Metric::Throughput,
            Metric::Delay,
            Metric::Control,
            Metric::Energy,
        ];
        if self.has_tcp() {
            metrics.swap(0, 1);
        }
        metrics.extend(self.has_deaths().then_some(Metric::Lifetime(1)));
        let shows_service = |run: &Record| match Metric::Service.observe(run) {
            Observation::Value(_) => true,
            Observation::MoreThan(_) => !run.death_times_s.is_empty(),
            Observation::Missing => false,
        };
        metrics.extend(self.records().any(shows_service).then_some(Metric::Service));
        let mut shunned = self.records().filter_map(|run| run.shunned);
        if shunned.any(|nodes| nodes.attackers + nodes.honest > 0) {
            metrics.extend([Metric::Detected, Metric::FalselyAccused]);
        }
        metrics
    }
}
