//! Whether a claim holds, by the 95% interval of the paired difference.

use super::paired::Comparison;
use super::results::{Cell, StudyResults, compare};
use crate::experiment::{Claim, Direction, Side};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Reproduced,
    Contradicted,
    Inconclusive,
    /// Of a size: the interval holds it, as it holds many others.
    NotExcluded,
}

use Verdict::*;

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Reproduced => "reproduced",
            Contradicted => "contradicted",
            Inconclusive => "inconclusive",
            NotExcluded => "not excluded",
        }
    }

    fn of_direction(comparison: &Comparison, expected: Direction) -> Self {
        match comparison.direction() {
            Some(found) if found == expected => Reproduced,
            Some(_) => Contradicted,
            None => Inconclusive,
        }
    }

    /// An interval can rule a size out, but never confirm it.
    fn of_size(comparison: &Comparison, expected: Direction, percent: f64) -> Self {
        let factor = match expected {
            Direction::Lower => 1.0 - percent / 100.0,
            Direction::Higher => 1.0 + percent / 100.0,
        };
        match Self::of_direction(comparison, expected) {
            Contradicted => Contradicted,
            _ if comparison.is_censored() => Inconclusive,
            _ if comparison.direction_from(factor).is_some() => Contradicted,
            _ if comparison.seeds() < 2 => Inconclusive,
            _ => NotExcluded,
        }
    }

    /// A claim against several others holds only if it holds against each.
    fn of_all(parts: &[Self]) -> Self {
        [Contradicted, Inconclusive, NotExcluded]
            .into_iter()
            .find(|verdict| parts.contains(verdict))
            .unwrap_or(Reproduced)
    }
}

pub struct Judgement<'a> {
    pub claim: &'a Claim,
    /// Of the direction, against all others.
    pub verdict: Verdict,
    pub tests: Vec<Test<'a>>,
}

impl Judgement<'_> {
    /// For a claim with a number.
    pub fn size(&self) -> Option<Verdict> {
        let sizes: Option<Vec<_>> = self.tests.iter().map(|test| test.size).collect();
        sizes.map(|sizes| Verdict::of_all(&sizes))
    }
}

/// A claim against one other side.
pub struct Test<'a> {
    pub against: &'a Side,
    pub comparison: Comparison,
    pub direction: Verdict,
    pub size: Option<Verdict>,
    /// The direction at each point alone.
    pub points: Vec<Verdict>,
}

pub fn judge<'a>(results: &StudyResults<'a>) -> Vec<Judgement<'a>> {
    let judge_claim = |claim: &'a Claim| {
        let tests: Vec<_> = claim
            .against
            .iter()
            .map(|against| test(results, claim, against))
            .collect();
        let directions: Vec<_> = tests.iter().map(|test| test.direction).collect();
        Judgement {
            claim,
            verdict: Verdict::of_all(&directions),
            tests,
        }
    };
    results.study.claims.iter().map(judge_claim).collect()
}

fn test<'a>(results: &StudyResults, claim: &Claim, against: &'a Side) -> Test<'a> {
    let (subject, other) = (results.side(&claim.subject), results.side(against));
    // A reduced sweep may have lost points of one side only.
    let cells: Vec<(&Cell, &Cell)> = if subject.len() == other.len() {
        subject.into_iter().zip(other).collect()
    } else {
        Vec::new()
    };
    let comparison = compare(&cells, claim.metric);
    Test {
        against,
        direction: Verdict::of_direction(&comparison, claim.expect),
        size: claim
            .percent
            .map(|percent| Verdict::of_size(&comparison, claim.expect, percent)),
        points: cells
            .iter()
            .map(|&pair| Verdict::of_direction(&compare(&[pair], claim.metric), claim.expect))
            .collect(),
        comparison,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::paired::Pair;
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
    fn outliving_the_run_shows_a_direction_but_no_size() {
        let outlives = paired(&[269.0, 270.0, 271.0].map(|death| (MoreThan(300.0), Value(death))));
        assert_eq!(Verdict::of_direction(&outlives, Higher), Reproduced);
        assert_eq!(Verdict::of_direction(&outlives, Lower), Contradicted);
        assert_eq!(Verdict::of_size(&outlives, Higher, 11.0), Inconclusive);
        assert!(outlives.percent().is_none());
    }

    #[test]
    fn a_censored_lifetime_is_never_taken_for_the_duration() {
        let nobody_dies = paired(&[(MoreThan(300.0), MoreThan(300.0)); 5]);
        assert_eq!(Verdict::of_direction(&nobody_dies, Higher), Inconclusive);

        // The one survivor might have lived long enough to turn the mean around.
        let mut pairs = vec![(Value(100.0), Value(200.0)); 20];
        pairs.push((MoreThan(300.0), Value(299.0)));
        assert_eq!(Verdict::of_direction(&paired(&pairs), Lower), Inconclusive);
        let swapped: Vec<_> = pairs.iter().map(|&(a, b)| (b, a)).collect();
        assert_eq!(
            Verdict::of_direction(&paired(&swapped), Higher),
            Inconclusive
        );
    }

    #[test]
    fn one_pair_in_which_both_outlive_the_run_could_outweigh_all_others() {
        let (ahead, both) = (
            (Value(200.0), Value(100.0)),
            (MoreThan(300.0), MoreThan(300.0)),
        );
        let mut one_point = vec![vec![ahead]; 20];
        one_point.push(vec![both]);
        let two_points = vec![vec![ahead, both]; 20];
        for comparison in [one_point, two_points].map(Comparison::of) {
            for expected in [Higher, Lower] {
                assert_eq!(Verdict::of_direction(&comparison, expected), Inconclusive);
                assert_eq!(Verdict::of_size(&comparison, expected, 50.0), Inconclusive);
            }
        }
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
