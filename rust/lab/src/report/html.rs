//! What templates/report.html is filled with.

use std::collections::BTreeMap;

use anyhow::Result;
use askama::Template;
use serde_json::{Value, json};

use super::figures::StudyFigures;
use super::findings::{self, Finding};
use super::tables::{self, Table};
use super::{latex, names, phrases};
use crate::analysis::results::{Results, StudyResults};
use crate::analysis::verdict::{self, Judgement};
use crate::campaign::Campaign;
use crate::experiment::{Experiment, describe_point, short_name};

/// A longer table is folded away.
const MOST_OPEN_ROWS: usize = 40;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    results: &'a Results<'a>,
    campaign: &'a Campaign,
    experiment: &'a Experiment,
    studies: Vec<Section<'a>>,
    has_claims: bool,
    map: Option<Map>,
}

struct Section<'a> {
    title: &'a str,
    results: &'a StudyResults<'a>,
    findings: Vec<Finding>,
    judgements: Vec<Judgement<'a>>,
    drawn: &'a StudyFigures,
    means: Table,
    differences: Table,
    losses: Table,
    parameters: Table,
    tex_files: Vec<&'a str>,
}

struct Map {
    point: String,
    json: String,
}

pub fn page(results: &Results, figures: &[StudyFigures], tex: &[latex::File]) -> Result<String> {
    let mut studies = Vec::new();
    for (index, (study, drawn)) in results.studies.iter().zip(figures).enumerate() {
        let metrics = tables::shown_metrics(study);
        studies.push(Section {
            title: if study.study.title.is_empty() {
                "Results"
            } else {
                &study.study.title
            },
            results: study,
            findings: findings::of(study),
            judgements: verdict::judge(study),
            drawn,
            means: tables::means(study, &metrics),
            differences: tables::differences(study, &metrics),
            losses: tables::losses(study),
            parameters: parameters(study),
            tex_files: tex
                .iter()
                .filter(|file| file.study == index)
                .map(|file| file.name.as_str())
                .collect(),
        });
    }
    let page = Page {
        results,
        campaign: results.campaign,
        experiment: &results.campaign.experiment,
        has_claims: studies.iter().any(|study| !study.judgements.is_empty()),
        studies,
        map: map(results),
    };
    Ok(page.render()? + "\n")
}

fn parameters(results: &StudyResults) -> Table {
    let (study, catalog) = (results.study, results.catalog);
    let mut set: BTreeMap<_, _> = study
        .fixed
        .iter()
        .map(|(flag, value)| (flag.as_str(), value.clone()))
        .collect();
    set.extend(
        study
            .sweep
            .iter()
            .map(|axis| (axis.flag.as_str(), axis.values.join("; "))),
    );
    let flags = catalog
        .flags
        .iter()
        .map(|flag| (flag.name.as_str(), &flag.default));
    let attributes = catalog
        .attributes
        .iter()
        .map(|attribute| (attribute.name.as_str(), &attribute.default));
    let defaults = flags
        .chain(attributes)
        .filter(|(flag, _)| {
            *flag != "protocol" && !set.contains_key(flag) && study.uses(flag, catalog)
        })
        .filter_map(|(flag, default)| match default {
            Value::Null => None,
            Value::String(text) => Some((flag, text.clone())).filter(|_| !text.is_empty()),
            other => Some((flag, other.to_string())),
        });
    let mut table = Table::of_words(&["Name", "Value", "Unit", "From"]);
    let mut row = |flag: &str, value: &str, origin: &str| {
        table.rows.push(
            [short_name(flag), value, catalog.unit(flag), origin]
                .map(|text| text.to_owned().into())
                .into(),
        );
    };
    row("protocol", &study.protocols.join("; "), "experiment");
    for (label, variant) in &study.variants {
        let settings: Vec<_> = variant.settings.clone().into_iter().collect();
        row(
            label,
            &names::with_unit(&variant.protocol, &describe_point(&settings)),
            "experiment",
        );
    }
    row("RngRun", &format!("1 to {}", study.runs), "experiment");
    set.iter()
        .for_each(|(flag, value)| row(flag, value, "experiment"));
    defaults.for_each(|(flag, value)| row(flag, &value, "default"));
    table
}

fn map(results: &Results) -> Option<Map> {
    let first = results.studies.first()?;
    let maps = results.maps.iter().filter_map(|(series, result)| {
        let map = result.record.as_ref()?.map.as_ref()?;
        Some(json!({ "label": first.study.label_of(series, first.catalog), "map": map }))
    });
    let maps: Vec<_> = maps.collect();
    (!maps.is_empty()).then(|| Map {
        point: names::point(&first.cells[0].point, first.catalog),
        // In JSON a `<` can only be within a string, where this spelling cannot end the element.
        json: Value::from(maps).to_string().replace('<', "\\u003c"),
    })
}
