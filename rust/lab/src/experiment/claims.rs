//! The `[[figure]]` and `[[claim]]` tables of a study.

use anyhow::Result;

use super::document::Node;
use super::settings::{self, Setting};
use super::{Claim, Curve, Direction, FigureRequest, Plot, Selection, Side, Study, short_name};
use crate::analysis::metric::Metric;
use crate::program::catalog::Catalog;
use crate::text;

pub fn figures(table: &Node, study: &Study, catalog: &Catalog) -> Result<Vec<FigureRequest>> {
    let figure = |node: &Node| {
        node.allow_only(&["title", "metric", "x", "at"])?;
        Ok(FigureRequest {
            title: node.string_or("title", "")?,
            plot: plot(node, study)?,
            at: at(node, study, catalog)?,
        })
    };
    table.items_of("figure").iter().map(figure).collect()
}

pub fn claims(table: &Node, study: &Study, catalog: &Catalog) -> Result<Vec<Claim>> {
    table
        .items_of("claim")
        .iter()
        .map(|node| claim(node, study, catalog))
        .collect()
}

fn plot(figure: &Node, study: &Study) -> Result<Plot> {
    let (x, y) = (figure.require("x")?, figure.require("metric")?);
    let mut axes = vec![
        ("protocol", "protocol"),
        ("time", "time"),
        ("exhausted", "exhausted"),
    ];
    for axis in &study.sweep {
        axes.extend([
            (short_name(&axis.flag), &*axis.flag),
            (&*axis.flag, &*axis.flag),
        ]);
    }
    Ok(match x.choice("axis", &axes)? {
        "protocol" => Plot::ByProtocol(metric(&y)?),
        "time" => Plot::OverTime(y.choice(
            "metric over time",
            &[
                ("alive", Curve::Alive),
                ("energy", Curve::Energy),
                ("energy_participants", Curve::EnergyParticipants),
            ],
        )?),
        "exhausted" => y.choice(
            "metric by exhausted nodes",
            &[("lifetime", Plot::Exhaustion)],
        )?,
        flag => Plot::ByFlag(metric(&y)?, flag.to_owned()),
    })
}

fn metric(node: &Node) -> Result<Metric> {
    Metric::try_from(node.string()?.to_owned()).map_err(|message| node.error(message))
}

fn claim(node: &Node, study: &Study, catalog: &Catalog) -> Result<Claim> {
    node.allow_only(&[
        "says", "metric", "protocol", "at", "against", "expect", "percent",
    ])?;
    let subject = Side {
        protocol: protocol(&node.require("protocol")?, study)?,
        at: at(node, study, catalog)?,
    };
    let others = node.require("against")?.some_items()?;
    let directions = [("lower", Direction::Lower), ("higher", Direction::Higher)];
    Ok(Claim {
        says: node.require("says")?.string()?.to_owned(),
        metric: metric(&node.require("metric")?)?,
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

fn protocol(node: &Node, study: &Study) -> Result<String> {
    node.name_among("protocol of this study", &study.protocols)
}

/// A protocol's name, or a table of what differs from the subject.
fn other_side(node: &Node, subject: &Side, study: &Study, catalog: &Catalog) -> Result<Side> {
    let mut side = subject.clone();
    if node.is_table() {
        let mut entries = node.entries()?;
        entries.retain(|entry| entry.key != "protocol");
        side.at
            .extend(selection(&settings::resolve_all(entries, catalog)?, study)?);
        if let Some(name) = node.get("protocol") {
            side.protocol = protocol(&name, study)?;
        }
    } else {
        side.protocol = protocol(node, study)?;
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

fn at(table: &Node, study: &Study, catalog: &Catalog) -> Result<Selection> {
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
        let values = setting.values()?;
        match values.iter().find(|value| !axis.values.contains(value)) {
            Some(value) => {
                Err(setting
                    .node
                    .error(text::unknown("swept value", value, &axis.values)))
            }
            None => Ok((setting.flag.clone(), values)),
        }
    };
    settings.iter().map(swept).collect()
}
