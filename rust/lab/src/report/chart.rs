//! The numbers of one figure, from which both its SVG and its CSV are made.

use crate::analysis::stats::Estimate;

pub struct Chart {
    pub title: String,
    /// The point shown, and any warning.
    pub subtitle: String,
    pub x_label: String,
    pub y_label: String,
    /// No value can be higher.
    pub ceiling: f64,
    pub xs: Positions,
    pub series: Vec<Series>,
}

pub enum Positions {
    Numbers(Vec<f64>),
    Names(Vec<String>),
}

pub struct Series {
    /// Empty where the positions already name the protocols.
    pub name: String,
    /// Picks colour, dash and marker: a protocol looks the same throughout a report.
    pub style: usize,
    /// One for each position.
    pub values: Vec<Estimate>,
}

impl Positions {
    pub fn labels(&self) -> Vec<String> {
        match self {
            Self::Numbers(numbers) => numbers.iter().map(f64::to_string).collect(),
            Self::Names(names) => names.clone(),
        }
    }
}

impl Chart {
    pub fn estimates(&self) -> impl Iterator<Item = &Estimate> {
        self.series.iter().flat_map(|series| &series.values)
    }
}
