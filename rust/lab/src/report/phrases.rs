//! Numbers and claims in words, the same on the terminal and in the report.

use super::digits::{Digits, with_margin};
use crate::analysis::paired::Comparison;
use crate::analysis::results::Results;
use crate::analysis::stats::Estimate;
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

/// A bound has only one end of an interval: `> +148, at 95% > +128`.
pub fn difference(comparison: &Comparison) -> String {
    let Some(mean) = comparison.difference() else {
        return "n/a".to_owned();
    };
    let plus = |value: f64| if value > 0.0 { "+" } else { "" };
    let bounded = |sign: &str, show: fn(Digits, f64) -> String, end: Option<f64>| {
        let digits = Digits::of(mean.value, mean.margin);
        let end = end.map(|end| format!(", at 95% {sign} {}{}", plus(end), digits.show_end(end)));
        let value = show(digits, mean.value);
        format!(
            "{sign} {}{value}{}",
            plus(mean.value),
            end.unwrap_or_default()
        )
    };
    let (low, high) = mean.interval().unzip();
    let text = match comparison.bounds() {
        (false, false) => plus(mean.value).to_owned() + &with_margin(mean.value, mean.margin),
        (true, false) => bounded(">", Digits::show_least, low),
        (false, true) => bounded("<", Digits::show_most, high),
        (true, true) => return "unknown".to_owned(),
    };
    text + &count_if(comparison.missing > 0, comparison.seeds())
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
