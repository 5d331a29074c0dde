//! A claim's verdict, and the sentences that say what it rests on.

use manet_scenario::Metric;

use super::digits::Digits;
use super::metrics::MetricWords;
use super::{grammar, labels, numbers};
use crate::analysis::paired::Comparison;
use crate::analysis::results::StudyResults;
use crate::analysis::significance::LEVEL;
use crate::analysis::verdict::{ENOUGH_SEEDS, Test, Untestable, Verdict};
use crate::experiment::{Claim, Direction, MAX_RUNS, Side, short_name};

pub struct Explanation {
    /// The difference, and how sure it is.
    pub finding: String,
    /// The means, the size, and the runs behind them.
    pub details: String,
}

pub fn explain(claim: &Claim, test: &Test, results: &StudyResults) -> Explanation {
    let [subject, other] = [&claim.subject, test.against].map(|side| labels::side(side, results));
    let sentences = Sentences::new(claim.metric, &test.comparison, [&subject, &other]);
    if let Some(reason) = test.untestable {
        return Explanation {
            finding: format!(
                "It cannot be tested against {other}, because {}.",
                sentences.obstacle(reason, test.points.len())
            ),
            details: String::new(),
        };
    }
    let runs = test.points.len() * results.study.runs as usize;
    let details = [
        sentences.means(),
        sentences.percent(),
        size(claim, test),
        p_values(test),
        sentences.left_out(),
        points(test),
    ];
    // Among several, a reader must see which one decided the claim's verdict.
    let outcome = (claim.against.len() > 1).then(|| {
        format!(
            "Against {other}: {}.",
            outcome(test.direction.verdict, test.size_verdict())
        )
    });
    Explanation {
        finding: joined([
            outcome,
            Some(sentences.finding()),
            sentences.censored_runs(runs),
            equal_by_chance(&test.comparison)
                .filter(|_| test.direction.verdict != Verdict::Inconclusive),
            sentences.less_traffic(test),
            disagreement(test),
            correction(test),
            runs_needed(test),
        ]),
        details: joined(details),
    }
}

fn joined(sentences: impl IntoIterator<Item = Option<String>>) -> String {
    sentences
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

struct Sentences<'a> {
    words: MetricWords,
    comparison: &'a Comparison,
    subject: &'a str,
    other: &'a str,
}

impl<'a> Sentences<'a> {
    fn new(metric: Metric, comparison: &'a Comparison, [subject, other]: [&'a str; 2]) -> Self {
        Self {
            words: MetricWords::of(metric),
            comparison,
            subject,
            other,
        }
    }

    fn obstacle(&self, reason: Untestable, points: usize) -> String {
        let MetricWords {
            noun,
            unit,
            outlasted,
            ..
        } = &self.words;
        match reason {
            Untestable::PointsNotRun => "its points were not run".to_owned(),
            Untestable::NoValues if points > 1 => {
                format!("no seed has a value of {noun} for both sides at every point")
            }
            Untestable::NoValues => format!("no seed has a value of {noun} for both sides"),
            Untestable::AllCensored => format!("in every run of both sides {outlasted}"),
            Untestable::AtLimit(limit) => {
                format!("in every run of both sides {noun} is {limit}{unit}")
            }
        }
    }

    fn finding(&self) -> String {
        let Self {
            words,
            comparison,
            subject,
            other,
        } = self;
        let MetricWords {
            noun,
            verb,
            unit_of_difference: unit,
            ..
        } = words;
        let within = comparison.horizon.map(numbers::within);
        let opening = |capital: &str| match &within {
            Some(within) => format!("Within {within}, {}", capital.to_lowercase()),
            None => capital.to_owned(),
        };
        let cannot_tell = format!(
            "{} runs cannot tell whether {noun} {verb} {} or {} with {subject} than with {other}.",
            opening("These"),
            words.way(1.0),
            words.way(-1.0)
        );
        let Some(mean) = comparison.difference() else {
            return format!("{cannot_tell} No seed has a value for both.");
        };
        let digits = Digits::of(mean.value, mean.margin);
        let amount = |value: f64| format!("{}{unit}", digits.show_end(value.abs()));
        let change = |value: f64| format!("{} {}", amount(value), words.way(value));
        let average = change(mean.value);
        let Some((low, high)) = mean.interval() else {
            return format!("{cannot_tell} It {verb} {average}, but one seed gives no interval.");
        };
        if (low, high) == (0.0, 0.0) {
            return match within {
                Some(_) => format!("{cannot_tell} The runs are too short for that."),
                None => {
                    format!("With {subject}, {noun} is the same as with {other}, on every seed.")
                }
            };
        }
        if comparison.direction().is_none() {
            return format!(
                "{cannot_tell} In these runs it {verb} {average}, but the true difference may be anywhere from {} to {} (95% confidence).",
                change(low),
                change(high)
            );
        }
        let (near, far) = if mean.value > 0.0 {
            (low, high)
        } else {
            (high, low)
        };
        let sure = match mean.is_constant() {
            true => "on every seed".to_owned(),
            false => format!(
                "{} to {}, with 95% confidence",
                digits.show_end(near.abs()),
                amount(far)
            ),
        };
        match within {
            Some(within) => format!(
                "Within {within}, {noun} {verb} {average} with {subject} than with {other} ({sure})."
            ),
            None => format!("With {subject}, {noun} {verb} {average} than with {other} ({sure})."),
        }
    }

    fn less_traffic(&self, test: &Test) -> Option<String> {
        let shortfall = test.shortfall.as_ref()?;
        let ahead = if shortfall.is_subjects {
            self.subject
        } else {
            self.other
        };
        Some(format!(
            "But {ahead} {}, so this need not be a gain.",
            numbers::shortfall(shortfall)
        ))
    }

    fn censored_runs(&self, runs: usize) -> Option<String> {
        let comparison = self.comparison;
        let runs = runs - comparison.missing;
        let sides = [
            (self.subject, comparison.subject_censored),
            (self.other, comparison.other_censored),
        ];
        let counts: Vec<_> = sides
            .into_iter()
            .map(|(side, alone)| (side, alone + comparison.both_censored))
            .filter(|(_, count)| *count > 0)
            .map(|(side, count)| format!("{count} of {} with {side}", grammar::count(runs, "run")))
            .collect();
        (!counts.is_empty())
            .then(|| format!("In {}, {}.", counts.join(", and in "), self.words.outlasted))
    }

    fn means(&self) -> Option<String> {
        let (subject, other) = self.comparison.means()?;
        let margin = self.comparison.difference()?.margin;
        let shown = |value: f64, is_bound: bool| {
            let (digits, unit) = (Digits::of(value, margin), &self.words.unit);
            match is_bound {
                true => format!("at least {}{unit}", digits.show_least(value)),
                false => digits.show(value) + unit,
            }
        };
        let bounds = self.comparison.bounds();
        Some(format!(
            "The mean is {} with {}, and {} with {}.",
            shown(subject, bounds.0),
            self.subject,
            shown(other, bounds.1),
            self.other
        ))
    }

    fn percent(&self) -> Option<String> {
        let value = self.comparison.percent().filter(|&value| value != 0.0)?;
        let (low, high) = self.comparison.percent_interval()?;
        let digits = Digits::of(value, Some((high - low) / 2.0));
        let change = |value: f64| {
            format!(
                "{}% {}",
                digits.show_end(value.abs()),
                self.words.way(value)
            )
        };
        Some(format!(
            "Relative to {}, that is {} (from {} to {}).",
            self.other,
            change(value),
            change(low),
            change(high)
        ))
    }

    fn left_out(&self) -> Option<String> {
        let missing = self.comparison.missing;
        (missing > 0).then(|| {
            format!(
                "This leaves out {} of runs. A seed counts only if it has all its values.",
                grammar::count(missing, "pair")
            )
        })
    }
}

/// Student's test trusts equal differences fully, but counts are often equal by chance.
fn equal_by_chance(comparison: &Comparison) -> Option<String> {
    let is_constant = comparison.direction().is_some() && comparison.difference()?.is_constant();
    (is_constant && comparison.seeds() < ENOUGH_SEEDS).then(|| {
        format!("With so few seeds, equal differences may be chance. Use at least {ENOUGH_SEEDS} runs before you trust this verdict.")
    })
}

fn p_values(test: &Test) -> Option<String> {
    let reach = match test.comparison.seeds() {
        0 | 1 => return None,
        2..ENOUGH_SEEDS => {
            format!(", which cannot fall below {LEVEL} with fewer than {ENOUGH_SEEDS} seeds")
        }
        _ => String::new(),
    };
    Some(format!(
        "Before any correction, Student's test gives p {}, and Wilcoxon's signed-rank test gives p {}{reach}.",
        numbers::p_value(test.direction.p),
        numbers::p_value(test.p_wilcoxon)
    ))
}

fn disagreement(test: &Test) -> Option<String> {
    let (finder, cause) = match test.direction.p < LEVEL {
        true => ("Student's", "It may rest on a few seeds"),
        false => (
            "Wilcoxon's",
            "A few extreme seeds may hide it from Student's test",
        ),
    };
    test.tests_disagree().then(|| {
        format!("Student's and Wilcoxon's tests disagree: only {finder} finds a difference. {cause}, so look at the single runs.")
    })
}

fn correction(test: &Test) -> Option<String> {
    let mut findings = test.size.iter().chain([&test.direction]);
    findings.any(|finding| finding.verdict != finding.uncorrected).then(|| {
        format!(
            "Tested alone, the verdict would be “{}”. But the experiment makes {} tests, and after Holm's correction this result may be chance.",
            outcome(test.direction.uncorrected, test.size.map(|size| size.uncorrected)),
            test.family
        )
    })
}

fn runs_needed(test: &Test) -> Option<String> {
    if test.direction.verdict != Verdict::Inconclusive {
        return None;
    }
    let comparison = &test.comparison;
    let Some(needed) = test.runs_needed else {
        let advice = match comparison.seeds() {
            0 | 1 => "It takes at least two seeds to estimate how many runs are needed.",
            _ if comparison.is_censored() => {
                "More runs will hardly decide this, but longer runs may."
            }
            _ => "These runs show no difference, so they cannot tell how many runs are needed.",
        };
        return Some(advice.to_owned());
    };
    let size = if needed.for_claimed_size {
        "claimed"
    } else {
        "observed"
    };
    let runs = match needed.runs {
        runs if runs > u64::from(MAX_RUNS) => format!("more than {MAX_RUNS}"),
        runs => format!("about {runs}"),
    };
    let enough = if needed.runs <= comparison.seeds() as u64 {
        " This study has that many."
    } else {
        ""
    };
    Some(format!(
        "To find a difference of the {size} size with a chance of 80%, a study needs {runs} runs for each point.{enough}"
    ))
}

fn size(claim: &Claim, test: &Test) -> Option<String> {
    let percent = claim.percent?;
    let word = MetricWords::of(claim.metric).word(claim.expect);
    let fate = match test.size_verdict()? {
        Verdict::Contradicted => "These runs rule out",
        Verdict::Inconclusive => "These runs cannot test",
        _ => "These runs neither prove nor rule out",
    };
    Some(format!("{fate} the claimed size, {percent}% {word}."))
}

fn points(test: &Test) -> Option<String> {
    let counts = [Verdict::Reproduced, Verdict::Contradicted].map(|kind| points_with(test, kind));
    let alone = match counts {
        [0, 0] => "none of them gives a clear answer".to_owned(),
        [holds, 0] => format!("the claim clearly holds at {holds} of them"),
        [0, fails] => format!("the claim clearly fails at {fails} of them"),
        [holds, fails] => {
            format!("the claim clearly holds at {holds} of them, and clearly fails at {fails}")
        }
    };
    let points = test.points.len();
    (points > 1).then(|| format!("This verdict takes the {points} points of the sweep together. If each is tested alone, {alone}."))
}

fn selection(side: &Side) -> String {
    let parts = side
        .at
        .iter()
        .map(|(flag, values)| format!("{} = {}", short_name(flag), values.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}

/// `aodv (nodes = 50)`, in the names of the experiment file.
pub fn typed_side(side: &Side) -> String {
    if side.at.is_empty() {
        side.protocol.clone()
    } else {
        format!("{} ({})", side.protocol, selection(side))
    }
}

/// `11% lower`.
pub fn expectation(claim: &Claim) -> String {
    let size = claim
        .percent
        .map(|percent| format!("{percent}% "))
        .unwrap_or_default();
    size + match claim.expect {
        Direction::Lower => "lower",
        Direction::Higher => "higher",
    }
}

pub fn points_with(test: &Test, verdict: Verdict) -> usize {
    test.points
        .iter()
        .filter(|&&point| point == verdict)
        .count()
}

pub fn outcome(direction: Verdict, size: Option<Verdict>) -> String {
    match size.filter(|&size| [direction, size] != [Verdict::NotTestable; 2]) {
        Some(size) => format!("direction {}, size {}", direction.word(), size.word()),
        None => direction.word().to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use manet_scenario::Observation::{self, MoreThan, Value};

    use super::*;

    /// Three seeds that are 10 apart have a margin of 43.03 / √3 = 24.8.
    fn finding(metric: Metric, subject: [Observation; 3], other: [Observation; 3]) -> String {
        let comparison = Comparison::of(subject.into_iter().zip(other).map(|pair| vec![pair]));
        Sentences::new(metric, &comparison, ["A", "B"]).finding()
    }

    fn around(middle: f64) -> [Observation; 3] {
        [-10.0, 0.0, 10.0].map(|step| Value(middle + step))
    }

    #[test]
    fn a_clear_difference_has_its_interval_and_no_more_digits() {
        assert_eq!(
            finding(Metric::Delivery, around(40.3), [Value(90.0); 3]),
            "With A, the delivery is 50 percentage points lower than with B (25 to 75 percentage points, with 95% confidence)."
        );
    }

    #[test]
    fn an_unclear_difference_names_both_ends() {
        assert_eq!(
            finding(Metric::Delay, around(105.0), [Value(100.0); 3]),
            "These runs cannot tell whether the delay is higher or lower with A than with B. In these runs it is 5 ms higher, \
             but the true difference may be anywhere from 20 ms lower to 30 ms higher (95% confidence)."
        );
    }

    #[test]
    fn censored_times_are_compared_within_the_run() {
        let (outlives, first) = ([MoreThan(150.0); 3], Metric::Lifetime(1));
        assert_eq!(
            finding(first, around(102.0), outlives),
            "Within the first 150 s, the first death comes 48 s earlier with A than with B (23 to 73 s, with 95% confidence)."
        );
        assert_eq!(
            finding(
                first,
                [Value(80.0), Value(90.0), MoreThan(100.0)],
                [Value(85.0); 3]
            ),
            "Within the first 100 s, these runs cannot tell whether the first death comes later or earlier with A than with B. \
             In these runs it comes 5 s later, but the true difference may be anywhere from 20 s earlier to 30 s later (95% confidence)."
        );
    }
}
