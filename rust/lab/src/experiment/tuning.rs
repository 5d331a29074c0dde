//! The `[tune]` table, and the runs on which a series' candidates are tried.

use anyhow::Result;
use manet_scenario::{InForce, Metric};
use serde::{Deserialize, Serialize};

use super::claims::{at, metric_named};
use super::document::Node;
use super::{
    Axis, DEFAULT_RUNS, MAX_FIRST_SEED, MAX_RUNS, Point, Selection, Study, Variant, combinations,
    magnitude,
};
use crate::program::catalog::{Catalog, spelt};

/// Above every seed that can be reported. Stored runs are found by it, so it must never change.
pub const FIRST_SEED: u32 = 2_000_000_001;
const _: () = assert!(MAX_FIRST_SEED + MAX_RUNS < FIRST_SEED);

#[derive(Clone, Serialize, Deserialize)]
pub struct Tuning {
    pub metric: Metric,
    pub runs: u32,
    /// How much worse than the defaults a candidate may be, in each metric's own unit.
    pub keep: Vec<(Metric, f64)>,
    pub at: Selection,
}

/// Reads the study's `[tune]` tables, of which a later one overrides an earlier one key by key.
/// `None` if none of them names a metric.
pub fn read(tables: &[Node], study: &Study, catalog: &Catalog) -> Result<Option<Tuning>> {
    let (mut metric, mut runs, mut keep) = (None, DEFAULT_RUNS, Vec::new());
    for table in tables {
        table.allow_only(&["metric", "runs", "keep", "at"])?;
        if let Some(node) = table.get("metric") {
            metric = Some(ranked_metric(node.string()?, &node)?);
        }
        if let Some(node) = table.get("runs") {
            runs = node.count_up_to(MAX_RUNS)?;
        }
        if let Some(node) = table.get("keep") {
            keep = limits(&node)?;
        }
    }
    let chooser = tables.iter().rfind(|table| table.get("at").is_some());
    let at = chooser.map(|table| at(table, study, catalog)).transpose()?;
    Ok(metric.map(|metric| Tuning {
        metric,
        runs,
        keep,
        at: at.unwrap_or_default(),
    }))
}

fn ranked_metric(name: &str, node: &Node) -> Result<Metric> {
    let metric = metric_named(name, node, &[])?;
    match metric.higher_is_better() {
        Some(_) => Ok(metric),
        None => Err(node.error(format!(
            "[tune] cannot use `{name}`, because neither a higher nor a lower value of it is better"
        ))),
    }
}

fn limits(table: &Node) -> Result<Vec<(Metric, f64)>> {
    let mut limits: Vec<(Metric, f64)> = Vec::new();
    for entry in table.entries()? {
        let (metric, limit) = (ranked_metric(&entry.key, &entry)?, entry.number()?);
        if limit < 0.0 {
            return Err(entry.must_be("at least 0"));
        }
        if limits.iter().any(|(other, _)| *other == metric) {
            return Err(entry.error(format!("`keep` has {} twice", metric.name())));
        }
        limits.push((metric, limit));
    }
    Ok(limits)
}

impl Tuning {
    /// The one that ranks the candidates, then those of `keep`.
    pub fn metrics(&self) -> impl Iterator<Item = Metric> {
        let kept = self.keep.iter().map(|(metric, _)| *metric);
        [self.metric].into_iter().chain(kept)
    }
}

impl Variant {
    /// Takes the tuned settings' defaults from what is in force at each point of its trial.
    pub fn learn_defaults(&mut self, points: &[InForce]) {
        for Axis { flag, .. } in &self.tune {
            let mut values = points.iter().filter_map(|point| point.get(flag));
            if let Some((first, _)) = values.next() {
                let is_fixed = values.all(|(value, _)| value == first);
                self.defaults
                    .insert(flag.clone(), is_fixed.then(|| spelt(first)));
            }
        }
    }

    /// A default may follow from another setting, which the catalog does not know.
    fn default_of(&self, flag: &str, catalog: &Catalog) -> Option<String> {
        let learnt = self.defaults.get(flag).cloned();
        learnt.unwrap_or_else(|| catalog.default_of(flag))
    }

    pub fn nothing_to_try(&self) -> String {
        format!(
            "this `tune` has nothing to try; list values that differ from the defaults of {}",
            self.protocol
        )
    }

    /// First the defaults, which set nothing. A combination that only repeats them is left out.
    pub fn candidates(&self, catalog: &Catalog) -> Vec<Point> {
        let is_default = |(flag, value): &(String, String)| {
            let default = self.default_of(flag, catalog);
            default.is_some_and(|default| is_same(&default, value))
        };
        let mut all = combinations(&self.tune);
        all.retain(|settings| !settings.iter().all(is_default));
        all.insert(0, Point::new());
        all
    }

    /// This variant with the candidate's settings in place of any other's.
    pub fn with(&self, candidate: &Point) -> Self {
        let mut variant = self.clone();
        for axis in &self.tune {
            variant.settings.remove(&axis.flag);
        }
        variant.settings.extend(candidate.clone());
        variant.has_winner = true;
        variant
    }

    /// The settings in which this candidate has the lowest or the highest number that was tried.
    pub fn edges(&self, candidate: &Point, catalog: &Catalog) -> Point {
        let edges = self.tune.iter().filter_map(|axis| {
            // Runs of an older release do not tell the default of `Range`, which follows `--range`.
            let is_known =
                self.defaults.contains_key(&axis.flag) || !axis.flag.ends_with("::Range");
            let default = self.default_of(&axis.flag, catalog).filter(|_| is_known);
            let set = candidate.iter().find(|(flag, _)| *flag == axis.flag);
            let value = set.map(|(_, value)| value).or(default.as_ref())?;
            let own = magnitude(value)?;
            let others = axis.values.iter().chain(&default);
            let others = others.filter(|other| !is_same(other, value));
            let (below, above): (Vec<_>, Vec<_>) = others
                .filter_map(|other| magnitude(other))
                .partition(|&other| other < own);
            (below.is_empty() != above.is_empty()).then(|| (axis.flag.clone(), value.clone()))
        });
        edges.collect()
    }
}

/// `1s` is the same as ns-3's `+1e+09ns`.
pub fn is_same(a: &str, b: &str) -> bool {
    let numbers = magnitude(a).zip(magnitude(b));
    a == b || numbers.is_some_and(|(a, b)| (a - b).abs() <= 1e-12 * a.abs())
}

impl Study {
    /// The series that have a `tune` table, in the order of `protocols`.
    pub fn tuned(&self) -> impl Iterator<Item = (&String, &Variant)> {
        let series = self.protocols.iter();
        let variants = series.filter_map(|name| self.variants.get_key_value(name));
        variants.filter(|(_, variant)| !variant.tune.is_empty())
    }

    pub fn lacks_winner(&self, series: &str) -> bool {
        let variant = self.variants.get(series);
        variant.is_some_and(|variant| !variant.tune.is_empty() && !variant.has_winner)
    }

    /// For each tuned series its trial: a study whose series are the candidates.
    pub fn trials(&self, catalog: &Catalog) -> Vec<(&String, Study)> {
        let Some(tuning) = &self.tuning else {
            return Vec::new();
        };
        let mut sweep = self.sweep.clone();
        for axis in &mut sweep {
            if let Some(values) = tuning.at.get(&axis.flag) {
                axis.values.clone_from(values);
            }
        }
        let trial = |variant: &Variant| {
            let candidates = variant.candidates(catalog);
            let names: Vec<_> = (0..candidates.len()).map(|n| n.to_string()).collect();
            let variants = candidates.iter().map(|candidate| variant.with(candidate));
            Study {
                variants: names.iter().cloned().zip(variants).collect(),
                protocols: names,
                runs: tuning.runs,
                first_seed: FIRST_SEED,
                fixed: self.fixed.clone(),
                sweep: sweep.clone(),
                ..Study::default()
            }
        };
        self.tuned()
            .map(|(series, variant)| (series, trial(variant)))
            .collect()
    }
}
