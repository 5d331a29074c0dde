//! Chooses the best candidate of each tuned series, from the runs of its trial.
//!
//! A censored time counts as the run's duration. A rival with such a run may be better than it seems.

use manet_scenario::{Metric, Observation};

use super::cell::{Cell, load_cells};
use super::stats::{Estimate, ROUNDING};
use crate::campaign::Campaign;
use crate::campaign::store::Store;
use crate::experiment::{Point, Study, Tuning};

/// The candidates of one series in one study.
pub struct TuningResult {
    pub series: String,
    /// The defaults come first.
    pub candidates: Vec<Candidate>,
    /// The cells of the trial, in which each candidate is a series.
    pub cells: Vec<Cell>,
    /// Why there is no winner.
    pub no_winner: Option<NoWinner>,
}

pub enum NoWinner {
    Unfinished(usize),
    /// The defaults have no value for this metric in any run.
    NoValue(Metric),
}

pub struct Candidate {
    pub settings: Point,
    /// For each of [`Tuning::metrics`], over the runs in which the defaults have a value.
    pub scores: Vec<Estimate>,
    pub standing: Standing,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Winner,
    Tied,
    Beaten,
    BreaksKeep,
    /// It has no value in a run where the defaults have one. Otherwise delivering nothing could win.
    LacksValue,
    Undecided,
}

/// Gives each tuned series its winner's settings, as far as the stored runs decide them.
/// Returns the results of tuning for each study.
pub fn settle(campaign: &mut Campaign, store: &Store) -> Vec<Vec<TuningResult>> {
    let results_of = |study: &Study| -> Vec<_> {
        let trials = study.trials(&campaign.catalog).into_iter();
        let tuning_results = trials.filter_map(|(series, trial)| {
            let settings = study.variants[series].candidates(&campaign.catalog);
            let cells = load_cells(campaign, &trial, store);
            Some(TuningResult::evaluate(
                series,
                settings,
                cells,
                study.tuning.as_ref()?,
            ))
        });
        tuning_results.collect()
    };
    let all: Vec<_> = campaign.experiment.studies.iter().map(results_of).collect();
    for (study, tuning_results) in campaign.experiment.studies.iter_mut().zip(&all) {
        for tuned in tuning_results {
            if let Some(variant) = study.variants.get_mut(&tuned.series) {
                match tuned.winner() {
                    Some(winner) => *variant = variant.with(&winner.settings),
                    None => variant.has_winner = false,
                }
            }
        }
    }
    all
}

impl TuningResult {
    fn evaluate(series: &str, settings: Vec<Point>, cells: Vec<Cell>, tuning: &Tuning) -> Self {
        let points: Vec<_> = cells.chunks(settings.len()).collect();
        let score = |(index, settings)| Candidate::score(settings, index, &points, tuning);
        let mut candidates: Vec<_> = settings.into_iter().enumerate().map(score).collect();
        let runs = cells.iter().flat_map(|cell| &cell.runs);
        let no_winner = match runs.filter(|run| run.record.is_none()).count() {
            0 => {
                let mut of_defaults = tuning.metrics().zip(&candidates[0].scores);
                let lacking = of_defaults.find(|(_, score)| score.mean.is_none());
                lacking.map(|(metric, _)| NoWinner::NoValue(metric))
            }
            unfinished => Some(NoWinner::Unfinished(unfinished)),
        };
        match no_winner {
            None => rank(&mut candidates, tuning),
            Some(_) => candidates
                .iter_mut()
                .for_each(|candidate| candidate.standing = Standing::Undecided),
        }
        Self {
            series: series.to_owned(),
            candidates,
            cells,
            no_winner,
        }
    }

    pub fn with(&self, standing: Standing) -> impl Iterator<Item = &Candidate> {
        let all = self.candidates.iter();
        all.filter(move |candidate| candidate.standing == standing)
    }

    pub fn winner(&self) -> Option<&Candidate> {
        self.with(Standing::Winner).next()
    }

    /// How many of the winner's rivals might have won if the runs had been longer.
    pub fn censored_rivals(&self) -> usize {
        let rivals = self.with(Standing::Tied).chain(self.with(Standing::Beaten));
        rivals.filter(|rival| rival.scores[0].censored > 0).count()
    }
}

impl Candidate {
    /// Each of `points` has a cell for every candidate, and this one's is at `index`.
    fn score(settings: Point, index: usize, points: &[&[Cell]], tuning: &Tuning) -> Self {
        let mut standing = Standing::Beaten;
        let score = |metric: Metric| {
            let of_seed = |seed: usize| -> Vec<_> {
                let observe = |cell: &Cell| cell.runs[seed].observe(|run| metric.observe(run));
                let usable = points
                    .iter()
                    .filter(|cells| observe(&cells[0]) != Observation::Missing);
                usable.map(|cells| observe(&cells[index])).collect()
            };
            let seeds: Vec<_> = (0..tuning.runs as usize).map(of_seed).collect();
            if seeds.concat().contains(&Observation::Missing) {
                standing = Standing::LacksValue;
            }
            Estimate::of_seeds(seeds.into_iter())
        };
        let scores = tuning.metrics().map(score).collect();
        Self {
            settings,
            scores,
            standing,
        }
    }

    /// Its scores, with the signs that make more better.
    fn merits(&self, tuning: &Tuning) -> Vec<f64> {
        let merit = |(metric, score): (Metric, &Estimate)| {
            let value = score.mean.map_or(f64::NAN, |mean| mean.value);
            if metric.higher_is_better() == Some(true) {
                value
            } else {
                -value
            }
        };
        tuning.metrics().zip(&self.scores).map(merit).collect()
    }
}

fn rank(candidates: &mut [Candidate], tuning: &Tuning) {
    let reaches = |merit: f64, goal: f64| merit >= goal - ROUNDING * goal.abs();
    let defaults = candidates[0].merits(tuning);
    let mut admitted = Vec::new();
    for candidate in candidates
        .iter_mut()
        .filter(|candidate| candidate.standing == Standing::Beaten)
    {
        let merits = candidate.merits(tuning);
        let mut limits = (1..).zip(&tuning.keep);
        if limits.all(|(at, (_, limit))| reaches(merits[at], defaults[at] - limit)) {
            admitted.push((merits[0], candidate));
        } else {
            candidate.standing = Standing::BreaksKeep;
        }
    }
    let best = admitted
        .iter()
        .map(|(merit, _)| *merit)
        .fold(defaults[0], f64::max);
    admitted.retain(|(merit, _)| reaches(*merit, best));
    for (place, (_, candidate)) in admitted.into_iter().enumerate() {
        candidate.standing = if place == 0 {
            Standing::Winner
        } else {
            Standing::Tied
        };
    }
}
