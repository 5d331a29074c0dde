//! The difference between two sides, seed by seed.
//!
//! Times that outlast a run are compared by their restricted mean: on both sides, every time is cut
//! off where the run ended. The usual tests then hold, but say nothing about what came later.

use manet_scenario::Observation;

use super::stats::{self, Mean, ROUNDING, is_censored, number};
use crate::experiment::Direction;

/// The subject's observation and the other side's, on the same seed.
pub type Pair = (Observation, Observation);

/// Up to when censored times are compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Horizon {
    Seconds(f64),
    /// The points have runs of different lengths.
    Varying,
}

#[derive(Clone, Default)]
pub struct Comparison {
    /// A value for each seed that has all its values.
    subject: Vec<f64>,
    other: Vec<f64>,
    /// The same two before any time is cut off. They differ only between runs of different lengths.
    uncut: (Vec<f64>, Vec<f64>),
    /// Only if a value is censored.
    pub horizon: Option<Horizon>,
    /// Pairs in which only this side is censored.
    pub subject_censored: usize,
    pub other_censored: usize,
    /// Pairs that count as a difference of 0.
    pub both_censored: usize,
    /// Pairs in which at least one side is not censored.
    observed: usize,
    /// Pairs left out.
    pub missing: usize,
}

impl Comparison {
    /// Each item holds one seed's pairs, one for each point. They are averaged first: points that
    /// share a seed are not independent, and counting them singly would narrow the interval.
    ///
    /// A seed that lacks a value is left out whole, as its other points are not what was asked for.
    pub fn of(seeds: impl IntoIterator<Item = Vec<Pair>>) -> Self {
        let mut comparison = Self::default();
        let is_whole = |pairs: &Vec<Pair>| {
            !pairs.is_empty()
                && pairs
                    .iter()
                    .all(|&(a, b)| number(a).and(number(b)).is_some())
        };
        let (whole, lacking): (Vec<_>, Vec<_>) = seeds.into_iter().partition(is_whole);
        comparison.missing = lacking.iter().map(Vec::len).sum();
        let end_at = |point: usize| {
            let both = whole.iter().flat_map(|pairs| <[_; 2]>::from(pairs[point]));
            let ends = both.filter(|&time| is_censored(time)).filter_map(number);
            ends.fold(f64::INFINITY, f64::min)
        };
        let ends: Vec<_> = (0..whole.first().map_or(0, Vec::len)).map(end_at).collect();
        let earliest = ends.iter().copied().fold(f64::INFINITY, f64::min);
        let mut latest = f64::NEG_INFINITY;
        for pairs in &whole {
            let mut record =
                |side: fn(&Pair) -> Observation, cut: &mut Vec<_>, uncut: &mut Vec<_>| {
                    let values: Vec<_> = pairs.iter().map(side).filter_map(number).collect();
                    let within: Vec<_> = values.iter().zip(&ends).map(|(a, b)| a.min(*b)).collect();
                    latest = within.iter().copied().fold(latest, f64::max);
                    cut.push(stats::mean(&within));
                    uncut.push(stats::mean(&values));
                };
            record(
                |pair| pair.0,
                &mut comparison.subject,
                &mut comparison.uncut.0,
            );
            record(
                |pair| pair.1,
                &mut comparison.other,
                &mut comparison.uncut.1,
            );
            pairs
                .iter()
                .for_each(|&pair| comparison.count_censored(pair));
        }
        comparison.horizon = earliest.is_finite().then_some(match latest > earliest {
            true => Horizon::Varying,
            false => Horizon::Seconds(earliest),
        });
        comparison
    }

    /// A copy with each censored time as the bound that it is, and no other time cut off.
    pub fn uncut(&self) -> Self {
        let (subject, other) = self.uncut.clone();
        Self {
            subject,
            other,
            ..self.clone()
        }
    }

    fn count_censored(&mut self, (subject, other): Pair) {
        self.observed += usize::from(!(is_censored(subject) && is_censored(other)));
        match (is_censored(subject), is_censored(other)) {
            (true, true) => self.both_censored += 1,
            (true, false) => self.subject_censored += 1,
            (false, true) => self.other_censored += 1,
            (false, false) => {}
        }
    }

    pub fn seeds(&self) -> usize {
        self.subject.len()
    }

    /// The subject's mean and the other side's, over the usable pairs.
    pub fn means(&self) -> Option<(f64, f64)> {
        (self.seeds() > 0).then(|| (stats::mean(&self.subject), stats::mean(&self.other)))
    }

    /// Subject less other.
    pub fn difference(&self) -> Option<Mean> {
        self.difference_from(1.0)
    }

    fn difference_from(&self, factor: f64) -> Option<Mean> {
        Mean::of(&self.differences_from(factor))
    }

    /// For each seed, the subject less a multiple of the other side.
    pub fn differences_from(&self, factor: f64) -> Vec<f64> {
        let pairs = self.subject.iter().zip(&self.other);
        pairs
            .map(|(subject, other)| match subject - factor * other {
                noise if noise.abs() <= ROUNDING * subject.abs() => 0.0,
                difference => difference,
            })
            .collect()
    }

    /// Whether no run of either side saw the event.
    pub fn is_all_censored(&self) -> bool {
        self.is_censored() && self.observed == 0
    }

    /// Where the subject lies, if the 95% interval tells.
    pub fn direction(&self) -> Option<Direction> {
        self.direction_from(1.0)
    }

    /// The same, against a multiple of the other side.
    pub fn direction_from(&self, factor: f64) -> Option<Direction> {
        let (low, high) = self.difference_from(factor)?.interval()?;
        if low > 0.0 {
            Some(Direction::Higher)
        } else if high < 0.0 {
            Some(Direction::Lower)
        } else {
            None
        }
    }

    /// Whether the subject's mean, and the other side's, is only a lower bound.
    pub fn bounds(&self) -> (bool, bool) {
        (
            self.subject_censored + self.both_censored > 0,
            self.other_censored + self.both_censored > 0,
        )
    }

    pub fn is_censored(&self) -> bool {
        self.horizon.is_some()
    }

    /// The difference as a percentage of the other side, if that is exact and above 0.
    pub fn percent(&self) -> Option<f64> {
        let (subject, other) = self
            .means()
            .filter(|&(_, other)| other > 0.0 && !self.is_censored())?;
        let is_same = self.difference()?.value == 0.0;
        Some(if is_same {
            0.0
        } else {
            100.0 * (subject / other - 1.0)
        })
    }

    pub fn percent_interval(&self) -> Option<(f64, f64)> {
        self.percent()?;
        let (low, high) = stats::ratio_interval(&self.subject, &self.other)?;
        Some((100.0 * (low - 1.0), 100.0 * (high - 1.0)))
    }
}
