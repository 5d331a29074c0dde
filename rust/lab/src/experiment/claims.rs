//! The `[[claim]]` tables of a study.

use anyhow::Result;

use super::document::Node;
use super::settings::{self, Setting};
use super::{Claim, Direction, Selection, Side, Study};
use crate::program::catalog::Catalog;
use crate::text;
use manet_scenario::Metric;

/// A table with a list of metrics or of protocols is a claim for each.
pub fn read(table: &Node, study: &Study, catalog: &Catalog) -> Result<Vec<Claim>> {
    let mut claims = Vec::new();
    for node in table.items_of("claim") {
        node.allow_only(&[
            "says", "metric", "protocol", "at", "against", "expect", "percent",
        ])?;
        for name in node.require("metric")?.some_items()? {
            let metric = metric(&name, study, catalog)?;
            for subject in node.require("protocol")?.some_items()? {
                claims.push(claim(&node, metric, &subject, study, catalog)?);
            }
        }
    }
    Ok(claims)
}

pub fn metric(node: &Node, study: &Study, catalog: &Catalog) -> Result<Metric> {
    let name = node.string()?;
    let counters = study.counters(catalog).into_iter();
    let counters: Vec<_> = counters.map(|name| Metric::counter(name).name()).collect();
    match metric_named(name, node, &counters)? {
        Metric::Counter(_) if !counters.iter().any(|known| known == name) => {
            let known = if counters.is_empty() {
                "no counters".to_owned()
            } else {
                counters.join(", ")
            };
            Err(node.error(format!(
                "unknown counter `{}`; the protocols of this study have {known}",
                text::one_line(name)
            )))
        }
        metric => Ok(metric),
    }
}

/// `counters` are only offered if the name is unknown.
pub fn metric_named(name: &str, node: &Node, counters: &[String]) -> Result<Metric> {
    let known = Metric::ALL.iter().map(|metric| metric.name());
    let known = known.chain(counters.iter().cloned());
    Metric::find(name).ok_or_else(|| node.error(text::unknown("metric", name, known)))
}

fn claim(
    node: &Node,
    metric: Metric,
    subject: &Node,
    study: &Study,
    catalog: &Catalog,
) -> Result<Claim> {
    let subject = Side {
        protocol: protocol(subject, study, catalog)?,
        at: at(node, study, catalog)?,
    };
    let others = node.require("against")?.some_items()?;
    let directions = [("lower", Direction::Lower), ("higher", Direction::Higher)];
    Ok(Claim {
        says: node.require("says")?.string()?.to_owned(),
        metric,
        against: others
            .iter()
            .map(|other| other_side(other, &subject, study, catalog))
            .collect::<Result<_>>()?,
        subject,
        expect: node.require("expect")?.choice("direction", &directions)?,
        percent: node.get("percent").as_ref().map(percent).transpose()?,
    })
}

fn percent(node: &Node) -> Result<f64> {
    Some(node.number()?)
        .filter(|&size| size > 0.0)
        .ok_or_else(|| node.must_be("above 0"))
}

/// A series, by its label or by a protocol of which it is the only one.
pub fn protocol(node: &Node, study: &Study, catalog: &Catalog) -> Result<String> {
    let spelling = node.string()?;
    match &study.series_called(spelling, catalog)[..] {
        [] => Err(node.error(text::unknown(
            "protocol of this study",
            spelling,
            &study.protocols,
        ))),
        [only] => Ok((*only).clone()),
        several => {
            let labels: Vec<_> = several.iter().map(|label| label.as_str()).collect();
            Err(node.must_be(format!("one of the labels `{}`", labels.join("`, `"))))
        }
    }
}

/// A protocol's name, or a table of what differs from the subject.
fn other_side(node: &Node, subject: &Side, study: &Study, catalog: &Catalog) -> Result<Side> {
    let mut side = subject.clone();
    if node.is_table() {
        let mut entries = node.entries()?;
        entries.retain(|entry| entry.key != "protocol");
        side.at.extend(selection(
            &settings::resolve_all(entries, catalog, None)?,
            study,
        )?);
        if let Some(name) = node.get("protocol") {
            side.protocol = protocol(&name, study, catalog)?;
        }
    } else {
        side.protocol = protocol(node, study, catalog)?;
    }
    if side.protocol == subject.protocol && side.at == subject.at {
        return Err(node.error("this claim compares a protocol with itself"));
    }
    let count = |side: &Side| {
        study
            .points()
            .iter()
            .filter(|point| study.selects(&side.at, point))
            .count()
    };
    if count(&side) != count(subject) {
        return Err(node.error("both sides of a claim must cover the same number of points"));
    }
    Ok(side)
}

pub fn at(table: &Node, study: &Study, catalog: &Catalog) -> Result<Selection> {
    match table.get("at") {
        Some(node) => selection(&settings::read(&node, catalog)?, study),
        None => Ok(Selection::new()),
    }
}

fn selection(settings: &[Setting], study: &Study) -> Result<Selection> {
    let swept = |setting: &Setting| {
        let Some(axis) = study.sweep.iter().find(|axis| axis.flag == setting.flag) else {
            return Err(setting
                .node
                .error(format!("`{}` is not in this study's [sweep]", setting.flag)));
        };
        let as_swept = |value: &String| {
            let found = axis
                .values
                .iter()
                .find(|swept| setting.is_same(swept, value));
            found.cloned().ok_or_else(|| {
                setting
                    .node
                    .error(text::unknown("swept value", value, &axis.values))
            })
        };
        let values = setting
            .values()?
            .iter()
            .map(as_swept)
            .collect::<Result<_>>()?;
        Ok((setting.flag.clone(), values))
    };
    settings.iter().map(swept).collect()
}
