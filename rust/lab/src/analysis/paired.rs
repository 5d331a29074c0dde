//! The difference between two sides, seed by seed.
//!
//! A censored value enters as its bound. That can only understate its side's mean, so an interval
//! speaks for one side only if no value of the other side is censored.

use manet_scenario::Observation;

use super::stats::{self, Mean, ROUNDING, is_censored, number};
use crate::experiment::Direction;

/// The subject's observation and the other side's, on the same seed.
pub type Pair = (Observation, Observation);

#[derive(Default)]
pub struct Comparison {
    /// A value for each seed that has all its values.
    subject: Vec<f64>,
    other: Vec<f64>,
    /// Pairs in which only this side is censored.
    pub subject_censored: usize,
    pub other_censored: usize,
    /// Pairs whose difference may be anything at all.
    pub both_censored: usize,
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
        for pairs in seeds {
            let numbers = pairs
                .iter()
                .map(|&(subject, other)| number(subject).zip(number(other)));
            match numbers.collect::<Option<(Vec<_>, Vec<_>)>>() {
                Some((subject, other)) if !pairs.is_empty() => {
                    comparison.subject.push(stats::mean(&subject));
                    comparison.other.push(stats::mean(&other));
                    pairs
                        .into_iter()
                        .for_each(|pair| comparison.count_censored(pair));
                }
                _ => comparison.missing += pairs.len(),
            }
        }
        comparison
    }

    fn count_censored(&mut self, (subject, other): Pair) {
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

    /// Subject less other. It is too low if the subject is censored, too high if the other is.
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

    /// Whether the difference keeps its sign, whatever the censored values are.
    pub fn has_sure_sign(&self) -> bool {
        let (subject_is_bound, other_is_bound) = self.bounds();
        self.difference().is_some_and(|mean| {
            (mean.value > 0.0 && !other_is_bound) || (mean.value < 0.0 && !subject_is_bound)
        })
    }

    /// Where the subject lies, if the 95% interval tells.
    pub fn direction(&self) -> Option<Direction> {
        self.direction_from(1.0)
    }

    /// The same, against a multiple of the other side.
    pub fn direction_from(&self, factor: f64) -> Option<Direction> {
        let (low, high) = self.difference_from(factor)?.interval()?;
        let (subject_is_bound, other_is_bound) = self.bounds();
        if low > 0.0 && !other_is_bound {
            Some(Direction::Higher)
        } else if high < 0.0 && !subject_is_bound {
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
        self.bounds() != (false, false)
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
