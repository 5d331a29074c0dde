//! Means, differences and p-values as text, such as `74.0 ± 5.0`.

use super::digits::{Digits, with_margin};
use crate::analysis::paired::{Comparison, Horizon};
use crate::analysis::stats::Estimate;
use crate::analysis::traffic::Shortfall;

pub fn runs(count: u32) -> String {
    match count {
        1 => "one run".to_owned(),
        _ => format!("{count} runs, 95% intervals"),
    }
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

fn count_if(needed: bool, count: usize) -> String {
    if needed {
        format!(" (n={count})")
    } else {
        String::new()
    }
}
