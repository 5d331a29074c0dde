//! What an experiment file asks for, once it has been checked.
//!
//! These types are stored in campaign.json: a change to them is a change of the folder's format.

mod claims;
mod document;
mod figures;
pub mod file_names;
mod loading;
mod reader;
mod series;
mod settings;
mod source;
mod tuning;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::program::catalog::{Catalog, MODULE, SHARED};
use manet_scenario::{Metric, same_name};

pub use loading::describe_loaded;
pub use reader::{Lines, read};
pub use source::Source;
pub use tuning::{Tuning, is_same};

/// The most seeds for each point and protocol.
pub const MAX_RUNS: u32 = 10_000;
/// The most combinations in a sweep or in a `tune` table.
const MAX_POINTS: usize = 10_000;
const DEFAULT_RUNS: u32 = 5;
const MAX_FIRST_SEED: u32 = 1_000_000_000;

#[derive(Serialize, Deserialize)]
pub struct Experiment {
    pub title: String,
    pub description: String,
    pub paper: String,
    pub assumptions: Vec<String>,
    /// Smaller than the file's full size, by `--quick` or `--runs`.
    pub reduced: bool,
    /// The look of the figures that every study gets.
    #[serde(default)]
    pub look: Look,
    pub studies: Vec<Study>,
}

/// One sweep: every combination of the swept values, for every protocol and seed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Study {
    pub name: String,
    pub title: String,
    /// The names of its series: those of protocols, and the labels of variants.
    pub protocols: Vec<String>,
    #[serde(default)]
    pub variants: BTreeMap<String, Variant>,
    pub runs: u32,
    #[serde(default = "default_first_seed")]
    pub first_seed: u32,
    /// Only if one of its series is tuned.
    pub tuning: Option<Tuning>,
    pub fixed: BTreeMap<String, String>,
    pub sweep: Vec<Axis>,
    pub figures: Vec<FigureRequest>,
    pub claims: Vec<Claim>,
}

fn default_first_seed() -> u32 {
    1
}

/// A protocol with settings of its own, which override the study's.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Variant {
    pub protocol: String,
    pub settings: BTreeMap<String, String>,
    /// Libraries, and other files that the protocol reads, by their names in the experiment.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub load: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub depends: Vec<String>,
    /// The values to try.
    #[serde(default)]
    pub tune: Vec<Axis>,
    /// Whether `settings` holds the winner's. It is never stored, so it cannot outlive its runs.
    #[serde(skip)]
    pub has_winner: bool,
    /// What the tuned settings are if nothing sets them, as far as the program has told.
    /// `None` for one that differs between the points.
    #[serde(skip)]
    pub defaults: BTreeMap<String, Option<String>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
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
    /// Empty for the usual one.
    pub title: String,
    pub plot: Plot,
    /// The series to draw. Empty for all.
    #[serde(default)]
    pub protocols: Vec<String>,
    pub at: Selection,
    #[serde(default)]
    pub look: Look,
}

/// What is not given is chosen to fit. An empty label is left out.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Look {
    pub untitled: bool,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub x_range: Option<[f64; 2]>,
    pub y_range: Option<[f64; 2]>,
    pub width_mm: Option<f64>,
    pub height_mm: Option<f64>,
    /// In a figure by protocol, the end of the values that comes first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first: Option<Direction>,
    /// Draws bars in place of lines or points, in a figure that can have them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub bars: bool,
    /// The series that stands out, as it was typed: each study may have its own label for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub highlight: Option<String>,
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
    Delivery,
    Energy,
    EnergyParticipants,
    EnergyLeft,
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

/// The last axis varies fastest.
fn combinations(axes: &[Axis]) -> Vec<Point> {
    axes.iter().fold(vec![Point::new()], |points, axis| {
        let extend = |point: &Point, value: &String| {
            [&point[..], &[(axis.flag.clone(), value.clone())]].concat()
        };
        points
            .iter()
            .flat_map(|point| axis.values.iter().map(move |value| extend(point, value)))
            .collect()
    })
}

fn count_combinations(axes: &[Axis]) -> usize {
    let sizes = axes.iter().map(|axis| axis.values.len());
    sizes.fold(1, usize::saturating_mul)
}

impl Study {
    pub fn points(&self) -> Vec<Point> {
        combinations(&self.sweep)
    }

    pub fn seeds(&self) -> Range<u32> {
        self.first_seed..self.first_seed + self.runs
    }

    pub fn settings_at(&self, point: &Point) -> BTreeMap<String, String> {
        self.fixed
            .clone()
            .into_iter()
            .chain(point.clone())
            .collect()
    }

    pub fn protocol_of<'a>(&'a self, series: &'a str) -> &'a str {
        self.variants
            .get(series)
            .map_or(series, |variant| &variant.protocol)
    }

    /// The series with this label, or else all those of the protocol with this name.
    pub fn series_called(&self, spelling: &str, catalog: &Catalog) -> Vec<&String> {
        let tests: [&dyn Fn(&str) -> bool; 4] = [
            &|series| series == spelling,
            &|series| same_name(series, spelling),
            &|series| same_name(self.protocol_of(series), spelling),
            &|series| same_name(&self.label_of(series, catalog), spelling),
        ];
        let mut found = tests.iter().map(|is_it| {
            self.protocols
                .iter()
                .filter(|series| is_it(series))
                .collect::<Vec<_>>()
        });
        found.find(|series| !series.is_empty()).unwrap_or_default()
    }

    /// The names of the counters that its protocols declare.
    pub fn counters<'a>(&self, catalog: &'a Catalog) -> BTreeSet<&'a String> {
        let series = self.protocols.iter();
        let protocols = series.filter_map(|series| catalog.protocol(self.protocol_of(series)));
        protocols.flat_map(|protocol| &protocol.counters).collect()
    }

    /// The name that tables and figures show.
    pub fn label_of(&self, series: &str, catalog: &Catalog) -> String {
        label(series, self.protocol_of(series), catalog)
    }

    pub fn settings_of(&self, series: &str, point: &Point) -> BTreeMap<String, String> {
        let mut settings = self.settings_at(point);
        settings.extend(
            self.variants
                .get(series)
                .into_iter()
                .flat_map(|variant| variant.settings.clone()),
        );
        settings
    }

    /// Each flag with each value that it takes anywhere.
    pub fn every_setting(&self) -> impl Iterator<Item = (&String, &String)> {
        let tuned = self.variants.values().flat_map(|variant| &variant.tune);
        let swept = self
            .sweep
            .iter()
            .chain(tuned)
            .flat_map(|axis| axis.values.iter().map(|value| (&axis.flag, value)));
        let varied = self.variants.values().flat_map(|variant| &variant.settings);
        self.fixed.iter().chain(swept).chain(varied)
    }

    /// Whether the study's own value of a flag reaches any run.
    pub fn uses(&self, flag: &str, catalog: &Catalog) -> bool {
        if !catalog.takes(flag) {
            let mut files = self.file_settings(catalog);
            return files.any(|(_, name)| file_names::holds(name, flag));
        }
        self.protocols.iter().any(|series| {
            let variant = self.variants.get(series);
            catalog.concerns(flag, self.protocol_of(series))
                && variant.is_none_or(|variant| !variant.settings.contains_key(flag))
        })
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

/// The label that the user gave a series, or else its name with the protocol spelt for readers.
fn label(series: &str, protocol: &str, catalog: &Catalog) -> String {
    match series.strip_prefix(protocol) {
        Some(rest) if rest.is_empty() || rest.starts_with(" (") => catalog.label(protocol) + rest,
        _ => series.to_owned(),
    }
}

/// `AomrLm::Alpha` for `ns3::multipath::AomrLm::Alpha`.
pub fn short_name(flag: &str) -> &str {
    let name = flag.strip_prefix(MODULE).unwrap_or(flag);
    name.strip_prefix(SHARED).unwrap_or(name)
}

/// ns-3's units of time, and their seconds.
const TIME_UNITS: [(&str, f64); 6] = [
    ("ns", 1e-9),
    ("us", 1e-6),
    ("ms", 1e-3),
    ("s", 1.0),
    ("min", 60.0),
    ("h", 3600.0),
];

/// A plain number, or the seconds of a time such as `500ms`.
pub fn magnitude(value: &str) -> Option<f64> {
    let mut units = TIME_UNITS.into_iter().chain([("", 1.0)]);
    units
        .find_map(|(unit, factor)| {
            Some(value.strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * factor)
        })
        .filter(|number| number.is_finite())
}

/// `nodes = 30, rate = 4`.
pub fn describe_point(point: &[(String, String)]) -> String {
    let parts: Vec<_> = point
        .iter()
        .map(|(flag, value)| format!("{} = {value}", short_name(flag)))
        .collect();
    parts.join(", ")
}
