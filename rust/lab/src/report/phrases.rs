//! Numbers and claims in words, the same on the terminal and in the report.

use crate::analysis::paired::Comparison;
use crate::analysis::stats::{Estimate, Mean};
use crate::analysis::verdict::{Test, Verdict};
use crate::experiment::{Claim, Direction, Side, short_name};

pub const REDUCED: &str = "Reduced: this is smaller than the experiment's full size, and its results and verdicts are not those of the full experiment.";

/// For this many significant digits.
fn decimals(size: f64, digits: i32) -> usize {
    if size == 0.0 {
        0
    } else {
        (digits - 1 - size.abs().log10().floor() as i32).clamp(0, 9) as usize
    }
}

pub fn number(value: f64) -> String {
    format!("{value:.*}", decimals(value, 4))
}

fn with_margin(mean: Mean, digits: i32) -> String {
    let places = decimals(mean.value.abs().max(mean.margin.unwrap_or(0.0)), digits);
    let margin = mean.margin.map(|margin| format!(" ± {margin:.places$}"));
    format!("{:.places$}{}", mean.value, margin.unwrap_or_default())
}

/// `12.30 ± 0.45`, `> 300.0`, or `n/a`; with the number of runs, if some have no value.
pub fn estimate(estimate: &Estimate) -> String {
    let Some(mean) = estimate.mean else {
        return "n/a".to_owned();
    };
    let bound = if estimate.censored > 0 { "> " } else { "" };
    format!(
        "{bound}{}{}",
        with_margin(mean, 4),
        count_if(estimate.missing > 0, estimate.counted)
    )
}

/// A bound has only one end of an interval: `> +148 (> +128 at 95%)`.
pub fn difference(comparison: &Comparison) -> String {
    let Some(mean) = comparison.difference() else {
        return "n/a".to_owned();
    };
    let bounded = |sign: &str, end: Option<f64>| {
        let places = decimals(mean.value, 3);
        let end = end.map(|end| format!(" ({sign} {end:+.places$} at 95%)"));
        format!("{sign} {:+.places$}{}", mean.value, end.unwrap_or_default())
    };
    let (low, high) = mean.interval().unzip();
    let text = match comparison.bounds() {
        (false, false) if mean.value > 0.0 => format!("+{}", with_margin(mean, 3)),
        (false, false) => with_margin(mean, 3),
        (true, false) => bounded(">", low),
        (false, true) => bounded("<", high),
        (true, true) => return "unknown".to_owned(),
    };
    text + &count_if(comparison.missing > 0, comparison.seeds())
}

fn count_if(needed: bool, count: usize) -> String {
    if needed {
        format!(" (n={count})")
    } else {
        String::new()
    }
}

pub fn selection(side: &Side) -> String {
    let parts = side
        .at
        .iter()
        .map(|(flag, values)| format!("{} = {}", short_name(flag), values.join(", ")));
    parts.collect::<Vec<_>>().join("; ")
}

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

/// All that a verdict rests on.
pub fn measurement(test: &Test) -> String {
    let comparison = &test.comparison;
    let mut parts = Vec::new();
    if let Some((subject, other)) = comparison.means() {
        let bound = |is_bound| if is_bound { "> " } else { "" };
        parts.push(format!(
            "{}{} against {}{}, difference {}",
            bound(comparison.bounds().0),
            number(subject),
            bound(comparison.bounds().1),
            number(other),
            difference(comparison),
        ));
    }
    if let Some(percent) = comparison.percent() {
        let interval = comparison
            .percent_interval()
            .map(|(low, high)| format!(" ({low:+.1}% to {high:+.1}%)"));
        parts.push(format!("{percent:+.1}%{}", interval.unwrap_or_default()));
    }
    if test.points.is_empty() {
        parts.push("its points were not run".to_owned());
    }
    for (count, what) in [
        (
            comparison.both_censored,
            "pairs in which both outlive the run",
        ),
        (
            comparison.subject_censored + comparison.other_censored,
            "pairs in which one outlives the run",
        ),
        (comparison.missing, "pairs left out for lack of a value"),
    ] {
        parts.extend((count > 0).then(|| format!("{what}: {count}")));
    }
    if test.points.len() > 1 {
        parts.push(format!(
            "of {} points alone, {} for and {} against",
            test.points.len(),
            points_with(test, Verdict::Reproduced),
            points_with(test, Verdict::Contradicted),
        ));
    }
    parts.join("; ")
}

pub fn points_with(test: &Test, verdict: Verdict) -> usize {
    test.points
        .iter()
        .filter(|&&point| point == verdict)
        .count()
}

pub fn outcome(direction: Verdict, size: Option<Verdict>) -> String {
    match size {
        Some(size) => format!("direction {}, size {}", direction.word(), size.word()),
        None => direction.word().to_owned(),
    }
}
