//! Means with Student's 95% intervals, over values that may be censored or missing.

use distrs::StudentsT;
use manet_scenario::Observation;

/// Numbers that differ by less than this share differ only by rounding.
pub const ROUNDING: f64 = 1e-12;

/// The value, or the bound on it.
pub fn number(observation: Observation) -> Option<f64> {
    match observation {
        Observation::Value(number) | Observation::MoreThan(number) => Some(number),
        Observation::Missing => None,
    }
}

pub fn is_censored(observation: Observation) -> bool {
    matches!(observation, Observation::MoreThan(_))
}

#[derive(Clone, Copy, Debug)]
pub struct Mean {
    pub value: f64,
    /// Half the 95% interval. One value has none.
    pub margin: Option<f64>,
}

impl Mean {
    pub fn of(values: &[f64]) -> Option<Self> {
        (!values.is_empty()).then(|| Self {
            value: mean(values),
            margin: squared_margin(values, values).map(f64::sqrt),
        })
    }

    /// Whether several values were all the same.
    pub fn is_constant(self) -> bool {
        self.margin
            .is_some_and(|margin| margin <= 1e-9 * self.value.abs())
    }

    pub fn interval(self) -> Option<(f64, f64)> {
        self.margin
            .map(|margin| (self.value - margin, self.value + margin))
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// t² · covariance / n: for a sample with itself, the square of its margin.
fn squared_margin(a: &[f64], b: &[f64]) -> Option<f64> {
    let n = a.len() as f64;
    let (mean_a, mean_b) = (mean(a), mean(b));
    let products: f64 = a
        .iter()
        .zip(b)
        .map(|(a, b)| (a - mean_a) * (b - mean_b))
        .sum();
    (a.len() > 1).then(|| StudentsT::ppf(0.975, n - 1.0).powi(2) * products / (n - 1.0) / n)
}

/// Fieller's 95% interval of mean(a) / mean(b): the ratios r for which the paired interval of
/// a − r·b holds 0. There is none if the mean of b may be 0.
pub fn ratio_interval(a: &[f64], b: &[f64]) -> Option<(f64, f64)> {
    let term = |x, y| Some(mean(x) * mean(y) - squared_margin(x, y)?);
    let (aa, ab, bb) = (term(a, a)?, term(a, b)?, term(b, b)?);
    let root = (ab * ab - aa * bb).max(0.0).sqrt();
    (bb > 0.0).then(|| ((ab - root) / bb, (ab + root) / bb))
}

/// One metric over the runs of one protocol at one point.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// With censored runs it is only a lower bound, and has no interval.
    pub mean: Option<Mean>,
    /// The margin, or that of the bounds. It only tells how many digits are worth showing.
    pub scatter: Option<f64>,
    /// The runs in the mean, censored ones included.
    pub counted: usize,
    pub censored: usize,
    pub missing: usize,
}

impl Estimate {
    /// Each item holds one seed's observations, which are averaged first.
    pub fn of_seeds(seeds: impl Iterator<Item = impl IntoIterator<Item = Observation>>) -> Self {
        Self::of(seeds.map(Self::of).map(|seed| match seed.mean {
            Some(mean) if seed.censored > 0 => Observation::MoreThan(mean.value),
            mean => mean.map(|mean| mean.value).into(),
        }))
    }

    pub fn of(observations: impl IntoIterator<Item = Observation>) -> Self {
        let all: Vec<_> = observations.into_iter().collect();
        let numbers: Vec<_> = all
            .iter()
            .filter_map(|&observation| number(observation))
            .collect();
        let censored = all
            .iter()
            .filter(|&&observation| is_censored(observation))
            .count();
        let mean = Mean::of(&numbers);
        Self {
            scatter: mean.and_then(|mean| mean.margin),
            mean: mean.map(|mean| Mean {
                margin: mean.margin.filter(|_| censored == 0),
                ..mean
            }),
            counted: numbers.len(),
            censored,
            missing: all.len() - numbers.len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::Observation::{Missing, MoreThan, Value};
    use super::*;

    #[test]
    fn margins_follow_the_printed_t_table() {
        // Values of ±1 in equal numbers have a standard error of 1 / √(n − 1).
        for (n, t) in [
            (2, 12.706),
            (4, 3.182),
            (10, 2.262),
            (20, 2.093),
            (30, 2.045),
            (1000, 1.962),
        ] {
            let values: Vec<_> = [1.0, -1.0].into_iter().cycle().take(n).collect();
            let margin = Mean::of(&values).unwrap().margin.unwrap();
            assert_abs_diff_eq!(margin * (n as f64 - 1.0).sqrt(), t, epsilon = 5e-4);
        }
    }

    #[test]
    fn students_sleep_data_have_their_published_interval() {
        // Student, "The probable error of a mean": the differences between the two drugs.
        let mean = Mean::of(&[1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4]).unwrap();
        let (low, high) = mean.interval().unwrap();
        assert_abs_diff_eq!(low, 0.700_114, epsilon = 1e-5);
        assert_abs_diff_eq!(high, 2.459_886, epsilon = 1e-5);
    }

    #[test]
    fn a_ratio_to_a_constant_is_the_interval_scaled() {
        // 1, 2, 3 have the interval 2 ± 4.3027 / √3 = 2 ± 2.4841.
        let (low, high) = ratio_interval(&[1.0, 2.0, 3.0], &[10.0; 3]).unwrap();
        assert_abs_diff_eq!(low, -0.04841, epsilon = 1e-5);
        assert_abs_diff_eq!(high, 0.44841, epsilon = 1e-5);
    }

    #[test]
    fn at_the_ends_of_a_ratio_interval_the_paired_interval_touches_zero() {
        let (a, b) = ([9.0, 13.0, 8.0, 15.0, 12.0], [10.0, 16.0, 11.0, 17.0, 13.0]);
        let (low, high) = ratio_interval(&a, &b).unwrap();
        let paired = |r: f64| {
            let differences: Vec<_> = a.iter().zip(b).map(|(a, b)| a - r * b).collect();
            Mean::of(&differences).unwrap().interval().unwrap()
        };
        assert_abs_diff_eq!(paired(low).0, 0.0, epsilon = 1e-9);
        assert_abs_diff_eq!(paired(high).1, 0.0, epsilon = 1e-9);
        assert!(ratio_interval(&[1.0, 2.0], &[1.0, 3.0]).is_none());
    }

    #[test]
    fn a_missing_value_is_not_zero() {
        let estimate = Estimate::of([Value(4.0), Missing, Value(6.0)]);
        assert_abs_diff_eq!(estimate.mean.unwrap().value, 5.0);
        assert_eq!((estimate.counted, estimate.missing), (2, 1));
        assert!(Estimate::of([Missing]).mean.is_none());
        assert!(Estimate::of([Value(1.0)]).mean.unwrap().margin.is_none());
    }

    #[test]
    fn a_censored_mean_is_a_bound_without_an_interval() {
        let estimate = Estimate::of([Value(100.0), MoreThan(300.0)]);
        assert_abs_diff_eq!(estimate.mean.unwrap().value, 200.0);
        assert!(estimate.mean.unwrap().margin.is_none());
        assert_eq!(estimate.censored, 1);
    }
}
