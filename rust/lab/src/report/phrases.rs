//! Numbers and claims in words, the same on the terminal and in the report.

use super::digits::{Digits, with_margin};
use crate::analysis::paired::{Comparison, Horizon};
use crate::analysis::results::Results;
use crate::analysis::stats::Estimate;
use crate::analysis::traffic::Shortfall;
use crate::analysis::verdict::{Test, Verdict};
use crate::experiment::{Claim, Direction, Side, short_name};

pub const REDUCED: &str = "Reduced: this is smaller than the experiment's full size, and its results and verdicts are not those of the full experiment.";

const MOST_WARNINGS: usize = 50;

pub fn runs(count: u32) -> String {
    match count {
        1 => "one run".to_owned(),
        _ => format!("{count} runs, 95% intervals"),
    }
}

/// What the program warned of.
pub fn warnings(results: &Results) -> Vec<String> {
    let all = results.warnings();
    let shown = all
        .iter()
        .take(MOST_WARNINGS)
        .map(|(warning, runs)| format!("In {runs} of the runs: {warning}"));
    let more = (all.len() > MOST_WARNINGS).then(|| {
        format!(
            "The files in runs/ hold {} more warnings.",
            all.len() - MOST_WARNINGS
        )
    });
    let other = results.other_output();
    let other = other.first().map(|line| {
        format!(
            "In {} of the runs, the program printed other text, such as “{line:.200}”. The files in runs/ hold its last lines.",
            other.len()
        )
    });
    shown.chain(more).chain(other).collect()
}

/// `12.30 ± 0.45`, `> 300`, or `n/a`; with the number of runs, if some have no value.
pub fn estimate(estimate: &Estimate) -> String {
    let Some(mean) = estimate.mean else {
        return "n/a".to_owned();
    };
    let shown = match estimate.censored {
        0 => with_margin(mean.value, mean.margin),
        _ => format!(
            "> {}",
            Digits::of(mean.value, estimate.scatter).show_least(mean.value)
        ),
    };
    shown + &count_if(estimate.missing > 0, estimate.counted)
}

/// `+58 ± 24`. Of censored times it holds only [`within`] their horizon.
pub fn difference(comparison: &Comparison) -> String {
    match comparison.difference() {
        None => "n/a".to_owned(),
        Some(_) if comparison.is_all_censored() => "unknown".to_owned(),
        Some(mean) => format!(
            "{}{}{}",
            if mean.value > 0.0 { "+" } else { "" },
            with_margin(mean.value, mean.margin),
            count_if(comparison.missing > 0, comparison.seeds())
        ),
    }
}

/// `the first 520 s`, to follow "within".
pub fn within(horizon: Horizon) -> String {
    match horizon {
        Horizon::Seconds(seconds) => format!("the first {seconds} s"),
        Horizon::Varying => "the length of each run".to_owned(),
    }
}

/// `delivers 48% less data`.
pub fn shortfall(Shortfall { verb, percent, .. }: &Shortfall) -> String {
    format!("{verb} {}% less data", two_digits(*percent))
}

pub fn p_value(p: f64) -> String {
    match p {
        ..0.0001 => "< 0.0001".to_owned(),
        // Rounded, it would seem to miss the level.
        0.0495..0.05 => "< 0.05".to_owned(),
        _ => format!("= {}", two_digits(p)),
    }
}

fn two_digits(value: f64) -> String {
    Digits::of(value, Some(value)).show(value)
}

/// `1 run`, `3 runs`.
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// `A, B and C`.
pub fn list(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

fn count_if(needed: bool, count: usize) -> String {
    if needed {
        format!(" (n={count})")
    } else {
        String::new()
    }
}

fn selection(side: &Side) -> String {
    let parts = side
        .at
        .iter()
        .map(|(flag, values)| format!("{} = {}", short_name(flag), values.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}

/// In the names that are typed.
pub fn side(side: &Side) -> String {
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
