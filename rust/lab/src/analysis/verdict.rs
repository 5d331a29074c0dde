//! Whether a claim holds, by Student's paired test with Holm's correction.
//!
//! The family is every test of an experiment that could have found something: one for each claim,
//! metric and other side, and one more for each claimed size. Each of them is published by itself.

use manet_scenario::Metric;

use super::cell::{Cell, compare, pairs};
use super::paired::Comparison;
use super::results::{Results, StudyResults};
use super::signed_rank;
use super::significance::{self, LEVEL};
use super::traffic::{self, Shortfall};
use crate::experiment::{Claim, Direction, Side};

/// With fewer seeds, no test of signs or ranks can pass: 2 / 2⁶ < 0.05.
pub const ENOUGH_SEEDS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Reproduced,
    Contradicted,
    Inconclusive,
    /// The interval holds the claimed size, as it holds many others.
    NotExcluded,
    NotTestable,
}

use Verdict::*;

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Reproduced => "reproduced",
            Contradicted => "contradicted",
            Inconclusive => "inconclusive",
            NotExcluded => "not excluded",
            NotTestable => "not testable",
        }
    }

    /// Uncorrected.
    fn of_direction(comparison: &Comparison, expected: Direction) -> Self {
        match comparison.direction() {
            Some(found) if found == expected => Reproduced,
            Some(_) => Contradicted,
            None => Inconclusive,
        }
    }

    /// Uncorrected. An interval can rule a size out, but never confirm it.
    fn of_size(comparison: &Comparison, expected: Direction, percent: f64) -> Self {
        match Self::of_direction(comparison, expected) {
            Contradicted => Contradicted,
            _ if comparison.percent().is_none() => Inconclusive,
            _ if comparison
                .direction_from(factor(expected, percent))
                .is_some() =>
            {
                Contradicted
            }
            _ if comparison.seeds() < 2 => Inconclusive,
            _ => NotExcluded,
        }
    }

    /// A claim against several others holds only if it holds against each.
    fn of_all(parts: &[Self]) -> Self {
        [Contradicted, Inconclusive, NotTestable, NotExcluded]
            .into_iter()
            .find(|verdict| parts.contains(verdict))
            .unwrap_or(Reproduced)
    }
}

/// The subject over the other side, if the claimed size is true.
fn factor(expected: Direction, percent: f64) -> f64 {
    match expected {
        Direction::Lower => 1.0 - percent / 100.0,
        Direction::Higher => 1.0 + percent / 100.0,
    }
}

pub struct Judgement<'a> {
    pub claim: &'a Claim,
    pub tests: Vec<Test<'a>>,
}

impl Judgement<'_> {
    fn overall(&self, part: fn(&Test) -> Verdict) -> Verdict {
        Verdict::of_all(&self.tests.iter().map(part).collect::<Vec<_>>())
    }

    /// The verdict on the direction, against all other sides.
    pub fn verdict(&self) -> Verdict {
        self.overall(|test| test.direction.verdict)
    }

    pub fn uncorrected(&self) -> Verdict {
        self.overall(|test| test.direction.uncorrected)
    }

    /// The verdict on the size, if the claim names one.
    pub fn size(&self) -> Option<Verdict> {
        let sizes: Option<Vec<_>> = self.tests.iter().map(Test::size_verdict).collect();
        sizes.map(|sizes| Verdict::of_all(&sizes))
    }
}

/// A claim against one other side.
pub struct Test<'a> {
    pub against: &'a Side,
    pub comparison: Comparison,
    pub direction: Finding,
    pub size: Option<Finding>,
    /// The uncorrected p-value of the direction. It decides no verdict.
    pub p_wilcoxon: f64,
    pub shortfall: Option<Shortfall>,
    pub untestable: Option<Untestable>,
    /// The direction at each point alone, uncorrected.
    pub points: Vec<Verdict>,
    /// The number of findings that were corrected together.
    pub family: usize,
    /// Only an inconclusive direction has this, and only if more runs can decide it.
    pub runs_needed: Option<RunsNeeded>,
}

/// The outcome of one test, of a direction or of a size.
#[derive(Clone, Copy)]
pub struct Finding {
    pub verdict: Verdict,
    /// The verdict by the 95% interval alone, as release 0.1.0 judged.
    pub uncorrected: Verdict,
    pub p: f64,
    pub p_holm: f64,
}

/// Why a study could not have shown the effect.
#[derive(Clone, Copy)]
pub enum Untestable {
    PointsNotRun,
    NoValues,
    AllCensored,
    /// Both sides always have the lowest possible value, or always the highest.
    AtLimit(f64),
}

#[derive(Clone, Copy)]
pub struct RunsNeeded {
    pub runs: u64,
    /// Or else for the observed size.
    pub for_claimed_size: bool,
}

/// The judgements of each study.
pub fn judge<'a>(results: &Results<'a>) -> Vec<Vec<Judgement<'a>>> {
    let judge_study = |study: &StudyResults<'a>| -> Vec<_> {
        let judge_claim = |claim: &'a Claim| Judgement {
            claim,
            tests: claim
                .against
                .iter()
                .map(|against| Test::alone(study, claim, against))
                .collect(),
        };
        study.study.claims.iter().map(judge_claim).collect()
    };
    let mut all: Vec<_> = results.studies.iter().map(judge_study).collect();
    significance::correct(family(&mut all));
    let corrected = family(&mut all);
    let (size, open) = (
        corrected.len(),
        corrected.iter().filter(|p| ***p >= LEVEL).count(),
    );
    for Judgement { claim, tests } in all.iter_mut().flatten() {
        for test in tests {
            test.family = size;
            test.conclude();
            if test.direction.verdict == Inconclusive {
                // The level that Holm's next step asks for.
                test.runs_needed = runs_needed(&test.comparison, claim, LEVEL / open.max(1) as f64);
            }
        }
    }
    all
}

fn family<'b>(all: &'b mut [Vec<Judgement>]) -> Vec<&'b mut f64> {
    let tests = all
        .iter_mut()
        .flatten()
        .flat_map(|judgement| &mut judgement.tests);
    tests
        .filter(|test| test.untestable.is_none())
        .flat_map(|test| [&mut test.direction].into_iter().chain(&mut test.size))
        .map(|finding| &mut finding.p_holm)
        .collect()
}

impl<'a> Test<'a> {
    /// Before the correction.
    fn alone(results: &StudyResults, claim: &Claim, against: &'a Side) -> Self {
        let (subject, other) = (results.side(&claim.subject), results.side(against));
        // A reduced sweep may have lost points of one side only.
        let cells = if subject.len() == other.len() {
            pairs(&subject, &other)
        } else {
            Vec::new()
        };
        let comparison = compare(&cells, claim.metric);
        // A size that cannot be tested has a p of 1. It stays in the family.
        let finding = |verdict, factor, can_tell: bool| {
            let differences = comparison.differences_from(factor);
            let p = if can_tell {
                significance::p_value(&differences)
            } else {
                1.0
            };
            Finding {
                verdict,
                uncorrected: verdict,
                p,
                p_holm: p,
            }
        };
        let of_size = |percent| {
            let verdict = Verdict::of_size(&comparison, claim.expect, percent);
            finding(
                verdict,
                factor(claim.expect, percent),
                comparison.percent().is_some(),
            )
        };
        Self {
            against,
            direction: finding(Verdict::of_direction(&comparison, claim.expect), 1.0, true),
            p_wilcoxon: signed_rank::p_value(&comparison.differences_from(1.0)),
            shortfall: traffic::shortfall(&cells, claim.metric),
            size: claim.percent.map(of_size),
            untestable: untestable(&cells, &comparison, claim.metric),
            points: cells
                .iter()
                .map(|&pair| Verdict::of_direction(&compare(&[pair], claim.metric), claim.expect))
                .collect(),
            comparison,
            family: 1,
            runs_needed: None,
        }
    }

    /// The correction can only take a finding away.
    fn conclude(&mut self) {
        if self.untestable.is_some() {
            self.direction.verdict = NotTestable;
        } else if self.direction.p_holm >= LEVEL {
            self.direction.verdict = Inconclusive;
        }
        if let Some(size) = &mut self.size {
            size.verdict = match (self.direction.verdict, size.uncorrected) {
                (verdict @ (NotTestable | Contradicted), _) => verdict,
                _ if self.comparison.percent().is_none() => Inconclusive,
                (_, Contradicted) if size.p_holm >= LEVEL => NotExcluded,
                (_, verdict) => verdict,
            };
        }
    }

    /// Whether only one of Student's and Wilcoxon's tests finds a difference, though both could.
    pub fn tests_disagree(&self) -> bool {
        self.comparison.seeds() >= ENOUGH_SEEDS
            && (self.direction.p < LEVEL) != (self.p_wilcoxon < LEVEL)
    }

    pub fn size_verdict(&self) -> Option<Verdict> {
        self.size.map(|size| size.verdict)
    }
}

fn untestable(
    cells: &[(&Cell, &Cell)],
    comparison: &Comparison,
    metric: Metric,
) -> Option<Untestable> {
    if cells.is_empty() {
        return Some(Untestable::PointsNotRun);
    }
    let runs = || {
        cells
            .iter()
            .flat_map(|(subject, other)| subject.runs.iter().zip(&other.runs))
    };
    // A run that has not finished may still show the effect.
    if runs().any(|(subject, other)| subject.record.is_none() || other.record.is_none()) {
        return None;
    }
    let Some((subject, other)) = comparison.means() else {
        return Some(Untestable::NoValues);
    };
    if comparison.is_all_censored() {
        return Some(Untestable::AllCensored);
    }
    let limits: [f64; 2] = metric.possible().into_inner().into();
    (subject == other && limits.contains(&subject)).then_some(Untestable::AtLimit(subject))
}

fn runs_needed(comparison: &Comparison, claim: &Claim, level: f64) -> Option<RunsNeeded> {
    let (subject, other) = comparison.means()?;
    let deviation = significance::deviation(&comparison.differences_from(1.0))
        .filter(|&deviation| deviation > 0.0)?;
    let claimed = claim.percent.filter(|_| comparison.percent().is_some());
    let effect = match claimed {
        Some(percent) => other * percent / 100.0,
        None => Some(subject - other).filter(|&difference| difference != 0.0)?,
    };
    Some(RunsNeeded {
        runs: significance::sample_size(effect.abs() / deviation, level),
        for_claimed_size: claimed.is_some(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::paired::{Horizon, Pair};
    use crate::experiment::Direction::{Higher, Lower};
    use manet_scenario::Observation::{Missing, MoreThan, Value};

    fn paired(pairs: &[Pair]) -> Comparison {
        Comparison::of(pairs.iter().map(|&pair| vec![pair]))
    }

    /// Three seeds against 100. Steps of 1 give a margin of 4.303 / √3 = 2.484.
    fn around(middle: f64, step: f64) -> Comparison {
        paired(&[-step, 0.0, step].map(|offset| (Value(middle + offset), Value(100.0))))
    }

    #[test]
    fn the_direction_is_decided_only_when_the_interval_leaves_out_zero() {
        assert_eq!(Verdict::of_direction(&around(97.5, 1.0), Lower), Reproduced);
        assert_eq!(
            Verdict::of_direction(&around(97.6, 1.0), Lower),
            Inconclusive
        );
        assert_eq!(
            Verdict::of_direction(&around(102.4, 1.0), Lower),
            Inconclusive
        );
        assert_eq!(
            Verdict::of_direction(&around(102.5, 1.0), Lower),
            Contradicted
        );
        assert_eq!(
            Verdict::of_direction(&around(102.5, 1.0), Higher),
            Reproduced
        );
    }

    #[test]
    fn pairing_finds_a_small_difference_among_large_ones_between_seeds() {
        let pairs =
            [(9.0, 10.0), (498.9, 500.0), (999.1, 1000.0)].map(|(a, b)| (Value(a), Value(b)));
        assert_eq!(Verdict::of_direction(&paired(&pairs), Lower), Reproduced);
    }

    #[test]
    fn equal_results_one_pair_and_no_pair_decide_nothing() {
        let one = paired(&[(Value(1.0), Value(9.0)), (Missing, Value(9.0))]);
        assert_eq!(one.missing, 1);
        for comparison in [around(100.0, 0.0), one, paired(&[])] {
            assert_eq!(Verdict::of_direction(&comparison, Lower), Inconclusive);
        }
    }

    #[test]
    fn points_that_share_a_seed_do_not_narrow_the_interval() {
        let seeds = [96.6, 97.6, 98.6].map(|value| vec![(Value(value), Value(100.0)); 9]);
        assert_eq!(
            Verdict::of_direction(&Comparison::of(seeds), Lower),
            Inconclusive
        );
    }

    #[test]
    fn the_size_is_judged_apart_from_the_direction() {
        assert_eq!(
            Verdict::of_size(&around(90.0, 1.0), Lower, 11.0),
            NotExcluded
        );
        assert_eq!(
            Verdict::of_size(&around(110.0, 1.0), Higher, 11.0),
            NotExcluded
        );
        assert_eq!(
            Verdict::of_size(&around(95.0, 1.0), Lower, 11.0),
            Contradicted
        );
        assert_eq!(
            Verdict::of_size(&around(80.0, 1.0), Lower, 11.0),
            Contradicted
        );
        assert_eq!(
            Verdict::of_size(&around(111.0, 1.0), Lower, 11.0),
            Contradicted
        );
        assert_eq!(
            Verdict::of_size(&around(100.0, 1.0), Lower, 11.0),
            Contradicted
        );
        assert_eq!(
            Verdict::of_size(&around(89.0, 10.0), Lower, 11.0),
            NotExcluded
        );
        assert_eq!(
            Verdict::of_size(&paired(&[(Value(89.0), Value(100.0))]), Lower, 11.0),
            Inconclusive
        );
    }

    #[test]
    fn a_seed_that_lacks_a_point_is_left_out_whole() {
        let (small, large) = ((Value(9.0), Value(10.0)), (Value(120.0), Value(100.0)));
        let lacking = vec![small, (Missing, MoreThan(100.0))];
        let comparison = Comparison::of([vec![small, large], lacking]);
        assert_eq!(comparison.means(), Some((64.5, 55.0)));
        assert_eq!((comparison.missing, comparison.is_censored()), (2, false));
    }

    #[test]
    fn an_error_of_rounding_is_no_evidence() {
        let same = paired(&[(Value(0.1 + 0.2), Value(0.3)); 5]);
        assert_eq!(Verdict::of_direction(&same, Higher), Inconclusive);
        assert_eq!(same.percent(), Some(0.0));
        // 1.1 × 100 is 110.00000000000001.
        assert_eq!(
            Verdict::of_size(&around(110.0, 0.0), Higher, 10.0),
            NotExcluded
        );
    }

    #[test]
    fn a_share_of_zero_or_less_is_no_size() {
        for other in [0.0, -100.0] {
            let lower = paired(&[9.0, 10.0, 11.0].map(|by| (Value(other - by), Value(other))));
            assert_eq!(Verdict::of_direction(&lower, Lower), Reproduced);
            assert_eq!(Verdict::of_size(&lower, Lower, 10.0), Inconclusive);
            assert_eq!(lower.percent_interval(), None);
        }
    }

    #[test]
    fn outliving_the_run_shows_a_direction_but_no_size() {
        let outlives = paired(&[269.0, 270.0, 271.0].map(|death| (MoreThan(300.0), Value(death))));
        assert_eq!(Verdict::of_direction(&outlives, Higher), Reproduced);
        assert_eq!(Verdict::of_direction(&outlives, Lower), Contradicted);
        assert_eq!(Verdict::of_size(&outlives, Higher, 11.0), Inconclusive);
        assert!(outlives.percent().is_none());
    }

    #[test]
    fn a_run_without_a_death_does_not_void_the_others() {
        let nobody_dies = (MoreThan(300.0), MoreThan(300.0));
        assert_eq!(
            Verdict::of_direction(&paired(&[nobody_dies; 5]), Higher),
            Inconclusive
        );

        let mut pairs = vec![(Value(200.0), Value(100.0)); 19];
        pairs.push(nobody_dies);
        let comparison = paired(&pairs);
        assert_eq!(comparison.means(), Some((205.0, 110.0)));
        assert_eq!(comparison.horizon, Some(Horizon::Seconds(300.0)));
        assert_eq!(Verdict::of_direction(&comparison, Higher), Reproduced);
        assert_eq!(Verdict::of_size(&comparison, Higher, 50.0), Inconclusive);
    }

    #[test]
    fn a_longer_run_is_no_longer_life() {
        let comparison = paired(&[249.0, 250.0, 251.0].map(|at| (Value(at), MoreThan(100.0))));
        assert_eq!(Verdict::of_direction(&comparison, Higher), Inconclusive);
        assert_eq!(comparison.horizon, Some(Horizon::Seconds(100.0)));
        assert_eq!(comparison.uncut().means(), Some((250.0, 100.0)));
    }

    #[test]
    fn a_claim_is_as_weak_as_its_weakest_part() {
        assert_eq!(Verdict::of_all(&[Reproduced, Reproduced]), Reproduced);
        assert_eq!(Verdict::of_all(&[Reproduced, Inconclusive]), Inconclusive);
        assert_eq!(
            Verdict::of_all(&[Reproduced, Inconclusive, Contradicted]),
            Contradicted
        );
    }
}
