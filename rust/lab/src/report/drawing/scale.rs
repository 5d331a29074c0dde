//! The range of an axis, and its ticks.

use std::ops::RangeInclusive;

pub struct Axis {
    pub low: f64,
    pub high: f64,
    /// Rising, each with its label.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Runs from one round number to another, unless the range is given or ends at what is possible.
    pub fn round(
        values: &[f64],
        possible: &RangeInclusive<f64>,
        given: Option<[f64; 2]>,
        most_steps: f64,
    ) -> Self {
        let within =
            |[low, high]: [f64; 2]| [low.max(*possible.start()), high.min(*possible.end())];
        let [low, high] = given.unwrap_or_else(|| within(extremes(values)));
        let least = (high - low) / most_steps.max(2.0);
        let decade = 10_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade);
        let step = steps.find(|&step| step >= least).unwrap_or(10.0 * decade);
        // Rounding must not push an end that is a multiple of the step to the next one.
        let (slack, widened) = (1e-9, given.is_none());
        let [low, high] = if widened {
            within([
                (low / step + slack).floor() * step,
                (high / step - slack).ceil() * step,
            ])
        } else {
            [low, high]
        };
        let places = (-step.log10() - slack).ceil().clamp(0.0, 20.0) as usize;
        let multiples = (low / step - slack).ceil() as i64..=(high / step + slack).floor() as i64;
        let ticks = multiples.take(100).map(|multiple| multiple as f64 * step);
        Self {
            low,
            high,
            ticks: ticks
                .map(|tick| (tick, format!("{tick:.places$}")))
                .collect(),
        }
    }

    /// An axis with a tick at each value.
    pub fn at(values: &[f64], given: Option<[f64; 2]>) -> Self {
        let [low, high] = given.unwrap_or_else(|| extremes(values));
        let mut ticks: Vec<_> = values
            .iter()
            .copied()
            .filter(|value| (low..=high).contains(value))
            .collect();
        ticks.sort_by(f64::total_cmp);
        // Twelve digits hide the rounding of a time that was given in milliseconds.
        let label = |tick: f64| format!("{tick:.11e}").parse().unwrap_or(tick).to_string();
        Self {
            low,
            high,
            ticks: ticks.into_iter().map(|tick| (tick, label(tick))).collect(),
        }
    }

    /// The same over the values' logarithms, if they crowd at the low end of a plain axis.
    pub fn logarithmic(values: &[f64]) -> Option<Self> {
        let plain = Self::at(values, None);
        let is_crowded =
            plain.low > 0.0 && plain.ticks.len() > 2 && plain.share(plain.ticks[1].0) < 0.03;
        let is_wide = plain.high > 30.0 * plain.low
            && plain.share(plain.ticks[plain.ticks.len() / 2].0) < 0.25;
        (is_crowded && is_wide).then(|| Self {
            low: plain.low.ln(),
            high: plain.high.ln(),
            ticks: plain
                .ticks
                .into_iter()
                .map(|(tick, label)| (tick.ln(), label))
                .collect(),
        })
    }

    /// The same over the values' ranks from 0, with half a step at each end.
    pub fn ranks(values: &[f64]) -> Self {
        let labels = Self::at(values, None).ticks.into_iter();
        Self {
            low: -0.5,
            high: values.len() as f64 - 0.5,
            ticks: labels
                .enumerate()
                .map(|(rank, (_, label))| (rank as f64, label))
                .collect(),
        }
    }

    /// 0 at the low end and 1 at the high one.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub fn holds(&self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.share(value))
    }
}

/// Never equal: values that differ only by rounding would give an axis without ticks.
fn extremes(values: &[f64]) -> [f64; 2] {
    let low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let high = values.iter().copied().fold(low, f64::max);
    match high.abs() {
        size if high - low > 1e-6 * size => [low, high],
        0.0 => [-1.0, 1.0],
        size => [low - 0.1 * size, high + 0.1 * size],
    }
}
