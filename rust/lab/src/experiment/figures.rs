//! The `[[figure]]` tables of a study, and the file's `[all_figures]`.

use anyhow::Result;

use super::claims::{at, metric, protocol};
use super::document::Node;
use super::{Curve, Direction, FigureRequest, Look, Plot, Study, magnitude, short_name};
use crate::program::catalog::Catalog;

const SHARED_KEYS: [&str; 6] = [
    "title",
    "width_mm",
    "height_mm",
    "sort",
    "kind",
    "highlight",
];
const OWN_KEYS: [&str; 8] = [
    "metric",
    "x",
    "protocols",
    "at",
    "x_label",
    "y_label",
    "x_range",
    "y_range",
];

pub fn shared_look(root: &Node) -> Result<Look> {
    let Some(table) = root.get("all_figures") else {
        return Ok(Look::default());
    };
    table.allow_only(&SHARED_KEYS)?;
    table
        .get("title")
        .map(|title| title.boolean())
        .transpose()?;
    look(&table, &Look::default())
}

/// A study need not have the protocol that `[all_figures]` highlights, but one of them must.
pub fn check_shared_highlight(root: &Node, studies: &[&Study], catalog: &Catalog) -> Result<()> {
    let Some(node) = root
        .get("all_figures")
        .and_then(|table| table.get("highlight"))
    else {
        return Ok(());
    };
    let spelling = node.string()?;
    let mut holders = studies.to_vec();
    holders.retain(|study| !study.series_called(spelling, catalog).is_empty());
    let checked = if holders.is_empty() {
        studies
    } else {
        &holders
    };
    checked
        .iter()
        .try_for_each(|study| protocol(&node, study, catalog).map(drop))
}

pub fn read(
    table: &Node,
    study: &Study,
    shared: &Look,
    catalog: &Catalog,
) -> Result<Vec<FigureRequest>> {
    let mut requests = Vec::new();
    for node in table.items_of("figure") {
        node.allow_only(&[&SHARED_KEYS[..], &OWN_KEYS].concat())?;
        for y in node.require("metric")?.some_items()? {
            let plot = plot(&node.require("x")?, &y, study, catalog)?;
            if let Some(range) = node
                .get("x_range")
                .filter(|_| !is_over_numbers(&plot, study))
            {
                return Err(range.error("`x_range` needs an `x` whose values are numbers"));
            }
            if let Some(sort) = node
                .get("sort")
                .filter(|_| !matches!(plot, Plot::ByProtocol(_)))
            {
                return Err(sort.error("`sort` needs `x = \"protocol\"`"));
            }
            let (look, protocols) = (look(&node, shared)?, protocols(&node, study, catalog)?);
            let is_curve = matches!(plot, Plot::OverTime(_) | Plot::Exhaustion);
            if let Some(kind) = node.get("kind").filter(|_| look.bars && is_curve) {
                return Err(kind.error("bars need an `x` that is a swept setting or `protocol`"));
            }
            if let Some(range) = node.get("x_range").filter(|_| look.bars && !is_curve) {
                return Err(range.error("bars take no `x_range`; choose their values with `at`"));
            }
            if let Some(name) = node.get("highlight") {
                let series = protocol(&name, study, catalog)?;
                if !protocols.is_empty() && !protocols.contains(&series) {
                    return Err(name.must_be("one of this figure's `protocols`"));
                }
            }
            requests.push(FigureRequest {
                title: words(&node, "title")?.unwrap_or_default(),
                plot,
                protocols,
                at: at(&node, study, catalog)?,
                look,
            });
        }
    }
    Ok(requests)
}

fn protocols(figure: &Node, study: &Study, catalog: &Catalog) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let items = figure.get("protocols").map(|list| list.some_items());
    for item in items.transpose()?.unwrap_or_default() {
        let name = protocol(&item, study, catalog)?;
        if names.contains(&name) {
            return Err(item.error(format!("`protocols` lists {name} twice")));
        }
        names.push(name);
    }
    Ok(names)
}

fn plot(x: &Node, y: &Node, study: &Study, catalog: &Catalog) -> Result<Plot> {
    let mut axes = ["protocol", "time", "exhausted"]
        .map(|name| (name, name))
        .to_vec();
    axes.extend(
        study
            .sweep
            .iter()
            .map(|axis| (short_name(&axis.flag), &*axis.flag)),
    );
    let spelling = x.string()?;
    let long = catalog.attribute_of_loaded(spelling);
    let mut swept = study.sweep.iter();
    let in_full = swept.find(|axis| axis.flag == long.as_deref().unwrap_or(spelling));
    Ok(
        match in_full.map_or_else(|| x.choice("axis", &axes), |axis| Ok(&axis.flag))? {
            "protocol" => Plot::ByProtocol(metric(y, study, catalog)?),
            "time" => Plot::OverTime(y.choice(
                "metric over time",
                &[
                    ("alive", Curve::Alive),
                    ("delivery", Curve::Delivery),
                    ("energy", Curve::Energy),
                    ("energy_participants", Curve::EnergyParticipants),
                    ("energy_left", Curve::EnergyLeft),
                ],
            )?),
            "exhausted" => y.choice(
                "metric by exhausted nodes",
                &[("lifetime", Plot::Exhaustion)],
            )?,
            flag => Plot::ByFlag(metric(y, study, catalog)?, flag.to_owned()),
        },
    )
}

fn is_over_numbers(plot: &Plot, study: &Study) -> bool {
    match plot {
        Plot::ByFlag(_, flag) => {
            let axes = study.sweep.iter().filter(|axis| axis.flag == *flag);
            axes.flat_map(|axis| &axis.values)
                .all(|value| magnitude(value).is_some())
        }
        Plot::ByProtocol(_) | Plot::Losses => false,
        Plot::OverTime(_) | Plot::Exhaustion => true,
    }
}

fn look(node: &Node, shared: &Look) -> Result<Look> {
    let size = |key| node.get(key).as_ref().map(millimetres).transpose();
    let range = |key| node.get(key).as_ref().map(range).transpose();
    let orders = [
        ("ascending", Direction::Lower),
        ("descending", Direction::Higher),
    ];
    let first = node.get("sort").map(|sort| sort.choice("order", &orders));
    let kinds = [("lines", false), ("bars", true)];
    let bars = node.get("kind").map(|kind| kind.choice("kind", &kinds));
    let highlight = node.get("highlight").map(|name| name.string());
    Ok(Look {
        bars: bars.transpose()?.unwrap_or(shared.bars),
        highlight: highlight
            .transpose()?
            .or(shared.highlight.as_deref())
            .map(str::to_owned),
        first: first.transpose()?.or(shared.first),
        untitled: match node.get("title") {
            Some(_) => words(node, "title")?.is_some_and(|title| title.is_empty()),
            None => shared.untitled,
        },
        x_label: words(node, "x_label")?,
        y_label: words(node, "y_label")?,
        x_range: range("x_range")?,
        y_range: range("y_range")?,
        width_mm: size("width_mm")?.or(shared.width_mm),
        height_mm: size("height_mm")?.or(shared.height_mm),
    })
}

/// `false` stands for no words, and `true` for the usual ones.
fn words(table: &Node, key: &str) -> Result<Option<String>> {
    let Some(node) = table.get(key) else {
        return Ok(None);
    };
    match (node.boolean(), node.string()) {
        (Ok(usual), _) => Ok((!usual).then(String::new)),
        (_, Ok(words)) => Ok(Some(words.to_owned())),
        _ => Err(node.must_be("text in quotes, or false")),
    }
}

fn millimetres(node: &Node) -> Result<f64> {
    Some(node.number()?)
        .filter(|size| (30.0..=1000.0).contains(size))
        .ok_or_else(|| node.must_be("from 30 to 1000"))
}

fn range(node: &Node) -> Result<[f64; 2]> {
    let ends: Vec<_> = node
        .items()
        .iter()
        .map(Node::number)
        .collect::<Result<_>>()?;
    match ends[..] {
        [low, high] if low < high && (high - low).is_finite() => Ok([low, high]),
        _ => Err(node.must_be("two rising numbers, as [0, 100]")),
    }
}
