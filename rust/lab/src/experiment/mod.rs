//! What an experiment file asks for, once it has been checked.
//!
//! These types are stored in campaign.json: a change to them is a change of the folder's format.

mod claims;
mod document;
mod reader;
mod settings;
mod source;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::analysis::metric::Metric;

pub use reader::{Lines, read};
pub use source::Source;

/// For each point and protocol.
pub const MAX_RUNS: u32 = 10_000;

#[derive(Serialize, Deserialize)]
pub struct Experiment {
    pub title: String,
    pub description: String,
    pub paper: String,
    pub assumptions: Vec<String>,
    /// Smaller than the file's full size, by `--quick` or `--runs`.
    pub reduced: bool,
    pub studies: Vec<Study>,
}

/// One sweep: every combination of the swept values, for every protocol and seed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Study {
    pub name: String,
    pub title: String,
    pub protocols: Vec<String>,
    pub runs: u32,
    pub fixed: BTreeMap<String, String>,
    pub sweep: Vec<Axis>,
    pub figures: Vec<FigureRequest>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Axis {
    pub flag: String,
    pub values: Vec<String>,
}

/// A flag and its value for each axis, in the order of the axes.
pub type Point = Vec<(String, String)>;

/// The points at which each of these flags has one of its listed values.
pub type Selection = BTreeMap<String, Vec<String>>;

#[derive(Clone, Serialize, Deserialize)]
pub struct FigureRequest {
    pub title: String,
    pub plot: Plot,
    pub at: Selection,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Plot {
    ByFlag(Metric, String),
    ByProtocol(Metric),
    OverTime(Curve),
    /// The time until N nodes are exhausted, by N.
    Exhaustion,
    Losses,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Curve {
    Alive,
    Energy,
    EnergyParticipants,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Claim {
    pub says: String,
    pub metric: Metric,
    pub subject: Side,
    pub against: Vec<Side>,
    pub expect: Direction,
    /// The size claimed, as a share of the other side's value.
    pub percent: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Side {
    pub protocol: String,
    pub at: Selection,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    Lower,
    Higher,
}

impl Study {
    /// The last axis varies fastest.
    pub fn points(&self) -> Vec<Point> {
        self.sweep.iter().fold(vec![Point::new()], |points, axis| {
            let extend = |point: &Point, value: &String| {
                [&point[..], &[(axis.flag.clone(), value.clone())]].concat()
            };
            points
                .iter()
                .flat_map(|point| axis.values.iter().map(move |value| extend(point, value)))
                .collect()
        })
    }

    pub fn settings_at(&self, point: &Point) -> BTreeMap<String, String> {
        self.fixed
            .clone()
            .into_iter()
            .chain(point.clone())
            .collect()
    }

    pub fn selects(&self, selection: &Selection, point: &Point) -> bool {
        let settings = self.settings_at(point);
        selection.iter().all(|(flag, values)| {
            settings
                .get(flag)
                .is_some_and(|value| values.contains(value))
        })
    }
}

/// `AomrLm::Alpha` for `ns3::multipath::AomrLm::Alpha`.
pub fn short_name(flag: &str) -> &str {
    let name = flag.strip_prefix(settings::MODULE).unwrap_or(flag);
    name.strip_prefix(settings::SHARED).unwrap_or(name)
}

/// `nodes = 30, rate = 4`.
pub fn describe_point(point: &[(String, String)]) -> String {
    let parts: Vec<_> = point
        .iter()
        .map(|(flag, value)| format!("{} = {value}", short_name(flag)))
        .collect();
    parts.join(", ")
}
