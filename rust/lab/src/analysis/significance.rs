//! Student's test, Holm's correction, and the size of a sample that a test needs.

use distrs::{Normal, StudentsT};
use special::Beta;

use super::stats::mean;

/// The accepted chance of a false finding.
pub const LEVEL: f64 = 0.05;
/// The wanted chance of finding a true difference.
const POWER: f64 = 0.8;

/// The standard deviation of a sample. One value has none.
pub fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

/// Two-sided, against a mean of 0. It is 1 where the values cannot tell.
pub fn p_value(values: &[f64]) -> f64 {
    let (mean, n) = (mean(values), values.len() as f64);
    match deviation(values) {
        Some(deviation) if mean != 0.0 => both_tails(mean * n.sqrt() / deviation, n - 1.0),
        _ => 1.0,
    }
}

/// Not by `StudentsT::cdf`, which overflows a counter just above t = 2 and returns infinity.
fn both_tails(t: f64, freedom: f64) -> f64 {
    // `min` turns NaN into 1. The series below would never end on it.
    let x = (freedom / (freedom + t * t)).min(1.0);
    x.inc_beta(freedom / 2.0, 0.5, (freedom / 2.0).ln_beta(0.5))
}

/// Holm's correction of a family of p-values, in place.
pub fn correct(mut family: Vec<&mut f64>) {
    family.sort_by(|a, b| a.total_cmp(b));
    let (size, mut floor) = (family.len(), 0.0);
    for (rank, p) in family.into_iter().enumerate() {
        *p = (*p * (size - rank) as f64).clamp(floor, 1.0);
        floor = *p;
    }
}

/// The fewest values with which a test at this level finds a mean of `effect` standard deviations.
pub fn sample_size(effect: f64, level: f64) -> u64 {
    let z = |p| Normal::ppf(p, 0.0, 1.0);
    // The usual normal approximation of the noncentral t distribution.
    let is_enough = |n: f64| {
        let (freedom, t) = (n - 1.0, StudentsT::ppf(1.0 - level / 2.0, n - 1.0));
        effect * n.sqrt() - t * (1.0 - 0.25 / freedom)
            >= z(POWER) * (1.0 + t * t / (2.0 * freedom)).sqrt()
    };
    // A known deviation would need this many. An estimated one needs a few more.
    let least = ((z(1.0 - level / 2.0) + z(POWER)) / effect)
        .powi(2)
        .max(2.0) as u64;
    (least..least.saturating_add(100))
        .find(|&n| is_enough(n as f64))
        .unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use approx::{assert_abs_diff_eq, assert_relative_eq};

    use super::*;

    #[test]
    fn students_sleep_data_have_the_p_value_that_scipy_gives() {
        let sleep = [1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4];
        assert_abs_diff_eq!(p_value(&sleep), 0.002_832_890_197, epsilon = 1e-10);
        let edges = [&[3.0, 3.0][..], &[0.0, 0.0], &[3.0], &[]];
        assert_eq!(edges.map(p_value), [0.0, 1.0, 1.0, 1.0]);
    }

    #[test]
    fn tails_agree_with_scipy_for_small_and_large_samples() {
        // 2 * scipy.stats.t.sf(t, freedom)
        for (freedom, tails) in [
            (1.0, [0.704_832_8, 0.295_167_2, 0.271_599_5, 0.105_136_9]),
            (9.0, [0.629_071_3, 0.076_552_82, 0.055_340_57, 2.024_993e-4]),
            (19.0, [0.622_816_5, 0.060_002_04, 0.040_381_1, 8.979_235e-6]),
            (
                999.0,
                [0.617_185_2, 0.045_770_62, 0.028_035_25, 2.756_269e-9],
            ),
        ] {
            let found = [0.5, 2.0, 2.2, 6.0].map(|t| both_tails(t, freedom));
            assert_relative_eq!(found[..], tails[..], max_relative = 1e-6);
        }
        assert_eq!(
            [f64::NAN, f64::INFINITY].map(|t| both_tails(t, 9.0)),
            [1.0, 0.0]
        );
    }

    #[test]
    fn for_every_sample_size_the_tails_fall_with_t_and_agree_with_the_intervals() {
        for freedom in (1..300).map(f64::from) {
            let tails = (0..500).map(|step| both_tails(f64::from(step) / 50.0, freedom));
            assert!(tails.is_sorted_by(|a, b| a > b), "{freedom}");
            for level in [LEVEL, LEVEL / 50.0] {
                let t = StudentsT::ppf(1.0 - level / 2.0, freedom);
                assert_relative_eq!(both_tails(t, freedom), level, max_relative = 1e-4);
            }
        }
    }

    #[test]
    fn holms_correction_agrees_with_statsmodels() {
        // multipletests(p, method="holm"). Alone 0.04 would pass, but 0.03 fails before it.
        let mut family = [0.01, 0.04, 0.03, 0.005];
        correct(family.iter_mut().collect());
        assert_abs_diff_eq!(family[..], [0.03, 0.06, 0.06, 0.02][..], epsilon = 1e-15);
    }

    #[test]
    fn sample_sizes_agree_with_statsmodels() {
        // TTestPower().solve_power(effect, alpha=level, power=0.8), rounded up.
        for (level, sizes) in [
            (0.05, [199, 34, 15, 10, 6, 5, 4]),
            (0.025, [241, 41, 18, 13, 7, 6, 4]),
            (0.0025, [379, 65, 28, 20, 12, 9, 6]),
        ] {
            let effects = [0.2, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0];
            assert_eq!(effects.map(|effect| sample_size(effect, level)), sizes);
        }
    }
}
