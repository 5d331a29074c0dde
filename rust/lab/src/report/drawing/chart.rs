//! The numbers and words of one figure, from which its drawing and its CSV are made.

use std::ops::RangeInclusive;

use super::Pen;
use crate::analysis::stats::{Estimate, Mean};
use crate::experiment::Look;

pub struct Chart {
    pub title: String,
    /// The point shown and the number of runs. It goes with the title.
    pub setting: Vec<String>,
    /// What a reader must know. Without a title, the report gives it for the caption.
    pub caveats: Vec<String>,
    pub xs: Positions,
    pub quantity: String,
    pub possible: RangeInclusive<f64>,
    pub series: Vec<Series>,
    pub look: Look,
}

pub struct Positions {
    pub label: String,
    /// For the CSV file: its column's name, and each position as the experiment has it.
    pub column: String,
    pub keys: Vec<String>,
    pub kind: Kind,
}

pub enum Kind {
    /// Each gets a tick.
    Swept(Vec<f64>),
    Sampled(Vec<f64>),
    Names(Vec<String>),
    /// Each is drawn with its own pen.
    Protocols(Vec<(String, Pen)>),
    /// Each gets a bar, of which the series are the parts.
    Stacks(Vec<String>),
}

pub struct Series {
    /// Its name in the CSV file. Empty, like the label, where the positions are the protocols.
    pub key: String,
    pub label: String,
    pub pen: Pen,
    /// One for each position.
    pub values: Vec<Estimate>,
}

impl Chart {
    pub fn estimates(&self) -> impl Iterator<Item = &Estimate> {
        self.series.iter().flat_map(|series| &series.values)
    }

    /// The small print below the title.
    pub fn notes(&self) -> String {
        [&self.setting[..], &self.caveats].concat().join("; ")
    }

    /// Whether some part of the series lies within the axis of values.
    pub fn shows(&self, series: &Series) -> bool {
        let [low, high] = self.look.y_range.unwrap_or([f64::MIN, f64::MAX]);
        let means = || series.values.iter().filter_map(|value| value.mean);
        self.is_stacked()
            || (self.has_bars() && means().any(|mean| mean.value >= low))
            || (means().any(|mean| mean.value >= low) && means().any(|mean| mean.value <= high))
    }

    pub fn is_stacked(&self) -> bool {
        matches!(self.xs.kind, Kind::Stacks(_))
    }

    /// Whether each value has a bar of its own.
    pub fn has_bars(&self) -> bool {
        self.look.bars && !matches!(self.xs.kind, Kind::Sampled(_) | Kind::Stacks(_))
    }

    /// All that the axis of values must hold.
    pub fn extremes(&self) -> Vec<f64> {
        if self.is_stacked() {
            let total = |at: usize| {
                self.series
                    .iter()
                    .filter_map(|part| Some(part.values[at].mean?.value))
                    .sum()
            };
            return (0..self.xs.keys.len()).map(total).chain([0.0]).collect();
        }
        let means = self.estimates().filter_map(|estimate| estimate.mean);
        means
            .flat_map(|mean| {
                <[f64; 2]>::from(self.interval(mean).unwrap_or((mean.value, mean.value)))
            })
            .chain(self.has_bars().then_some(0.0))
            .collect()
    }

    /// Cut at what is possible.
    pub fn interval(&self, mean: Mean) -> Option<(f64, f64)> {
        let (low, high) = mean.interval()?;
        Some((
            low.max(*self.possible.start()),
            high.min(*self.possible.end()),
        ))
    }
}
