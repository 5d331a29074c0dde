//! Numbers and claims in words, the same on the terminal and in the report.

use crate::analysis::paired::Comparison;
use crate::analysis::results::Results;
use crate::analysis::stats::{Estimate, Mean};
use crate::analysis::verdict::{Test, Verdict};
use crate::experiment::{Claim, Direction, Side, short_name};

pub const REDUCED: &str = "Reduced: this is smaller than the experiment's full size, and its results and verdicts are not those of the full experiment.";

const MOST_WARNINGS: usize = 10;

/// The decimal places of this many significant digits; negative for tens and hundreds.
fn places(size: f64, digits: i32) -> i32 {
    if size == 0.0 {
        0
    } else {
        (digits - 1 - size.abs().log10().floor() as i32).min(9)
    }
}

fn rounded(value: f64, places: i32) -> String {
    let unit = 10_f64.powi(-places);
    // Adding 0 turns −0 into 0.
    format!(
        "{:.*}",
        places.max(0) as usize,
        (value / unit).round() * unit + 0.0
    )
}

pub fn number(value: f64) -> String {
    rounded(value, places(value, 4).max(0))
}

/// Two digits of the margin, and the mean to the same place; but at most six digits of that.
fn with_margin(mean: Mean) -> String {
    let places = match mean.margin {
        None => return number(mean.value),
        Some(margin) if margin <= 1e-9 * mean.value.abs() => places(mean.value, 4).max(0),
        Some(margin) => places(margin, 2).min(places(mean.value.abs().max(margin), 6).max(0)),
    };
    format!(
        "{} ± {}",
        rounded(mean.value, places),
        rounded(mean.margin.unwrap_or(0.0), places)
    )
}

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
    shown.chain(more).collect()
}

/// `12.30 ± 0.45`, `> 300.0`, or `n/a`; with the number of runs, if some have no value.
pub fn estimate(estimate: &Estimate) -> String {
    let Some(mean) = estimate.mean else {
        return "n/a".to_owned();
    };
    let bound = if estimate.censored > 0 { "> " } else { "" };
    format!(
        "{bound}{}{}",
        with_margin(mean),
        count_if(estimate.missing > 0, estimate.counted)
    )
}

/// A bound has only one end of an interval: `> +148, at 95% > +128`.
pub fn difference(comparison: &Comparison) -> String {
    let Some(mean) = comparison.difference() else {
        return "n/a".to_owned();
    };
    let bounded = |sign: &str, end: Option<f64>| {
        let places = places(mean.value, 3).max(0) as usize;
        let end = end.map(|end| format!(", at 95% {sign} {end:+.places$}"));
        format!("{sign} {:+.places$}{}", mean.value, end.unwrap_or_default())
    };
    let (low, high) = mean.interval().unzip();
    let text = match comparison.bounds() {
        (false, false) if mean.value > 0.0 => format!("+{}", with_margin(mean)),
        (false, false) => with_margin(mean),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_is_rounded_to_two_digits_of_its_margin() {
        for (value, margin, shown) in [
            (74.0, 4.968, "74.0 ± 5.0"),
            (6921.3, 1234.0, "6900 ± 1200"),
            (0.123_456, 0.001_26, "0.1235 ± 0.0013"),
            (-0.001, 0.5, "0.00 ± 0.50"),
            (2.0, 1e-16, "2.000 ± 0.000"),
            (0.0, 0.0, "0 ± 0"),
        ] {
            assert_eq!(
                with_margin(Mean {
                    value,
                    margin: Some(margin)
                }),
                shown
            );
        }
    }
}
