//! What templates/report.html is filled with.

mod overview;
mod why;

use anyhow::Result;
use askama::Template;
use serde_json::{Value, json};

use crate::analysis::results::{Results, StudyResults};
use crate::analysis::verdict::{self, Judgement};
use crate::campaign::Campaign;
use crate::experiment::{Curve, Experiment, Plot};
use crate::report::figures::{Figure, Place, StudyFigures};
use crate::report::prose::metrics::MetricWords;
use crate::report::prose::{labels, metrics, tuning, verdicts};
use crate::report::tables::latex;
use crate::report::tables::parameters::Parameters;
use crate::report::tables::{self, Table};
use crate::report::warnings::{self, Warnings};
use manet_scenario::Metric;
use why::Why;

/// A longer table is folded away.
const MOST_OPEN_ROWS: usize = 40;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    results: &'a Results<'a>,
    campaign: &'a Campaign,
    experiment: &'a Experiment,
    studies: Vec<Section<'a>>,
    /// The columns of the opening table.
    metrics: Vec<Metric>,
    warnings: Warnings,
    has_tcp: bool,
    has_claims: bool,
    has_sizes: bool,
    has_tuning: bool,
    map: Option<Map>,
}

impl Page<'_> {
    /// The surviving nodes and the delivery, at the first point where the former are drawn.
    fn opening_figures(&self) -> Vec<&Figure> {
        let mut rows = self.studies.iter().flat_map(|study| &study.why.over_time);
        let is_alive = |figure: &&Figure| figure.plot == Some(Plot::OverTime(Curve::Alive));
        let mut row = rows
            .find(|row| row.iter().any(is_alive))
            .cloned()
            .unwrap_or_default();
        row.sort_by_key(|figure| !is_alive(figure));
        row
    }

    fn is_ranked(&self, metric: Metric) -> bool {
        self.results
            .studies
            .iter()
            .any(|study| study.ranks_by(metric))
    }
}

struct Section<'a> {
    index: usize,
    title: &'a str,
    results: &'a StudyResults<'a>,
    overview: Vec<overview::Row>,
    judgements: Vec<Judgement<'a>>,
    drawn: &'a StudyFigures,
    why: Why<'a>,
    means: Table,
    differences: Table,
    losses: Table,
    parameters: Parameters,
    tex_files: Vec<&'a str>,
}

struct Map {
    point: String,
    seed: u32,
    has_attackers: bool,
    json: String,
}

pub fn render(results: &Results, figures: &[StudyFigures], tex: &[latex::File]) -> Result<String> {
    let main_metrics = overview::metrics(results);
    let mut studies = Vec::new();
    let drawn = results.studies.iter().zip(figures);
    for (index, ((study, drawn), judgements)) in drawn.zip(verdict::judge(results)).enumerate() {
        let metrics = tables::shown_metrics(study);
        // The warning about a mean delay sends readers to the median.
        let median = Some(Metric::DelayP50).filter(|median| !metrics.contains(median));
        let with_median: Vec<_> = metrics.iter().copied().chain(median).collect();
        studies.push(Section {
            index,
            title: if study.study.title.is_empty() {
                "Results"
            } else {
                &study.study.title
            },
            results: study,
            overview: overview::rows(study, &main_metrics),
            judgements,
            drawn,
            why: Why::of(study, drawn),
            means: tables::means(study, &with_median),
            differences: tables::differences(study, &metrics),
            losses: tables::losses(study),
            parameters: Parameters::of(study),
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
        metrics: main_metrics,
        warnings: Warnings::of(results, tables::shown_metrics),
        has_sizes: studies
            .iter()
            .flat_map(|study| &study.judgements)
            .any(|judgement| judgement.claim.percent.is_some()),
        has_tcp: results.studies.iter().any(StudyResults::has_tcp),
        has_tuning: results.tuning_results().next().is_some(),
        has_claims: studies.iter().any(|study| !study.judgements.is_empty()),
        studies,
        map: map(results),
    };
    Ok(page.render()? + "\n")
}

fn map(results: &Results) -> Option<Map> {
    let first = results.studies.first()?;
    let maps = results.maps.iter().filter_map(|(series, result)| {
        let record = result.record.as_ref()?;
        let attackers: Vec<_> = record.nodes.iter().map(|node| node.attacker).collect();
        let label = first.study.label_of(series, first.catalog);
        Some(json!({ "label": label, "map": record.map.as_ref()?, "attackers": attackers }))
    });
    let maps: Vec<_> = maps.collect();
    (!maps.is_empty()).then(|| Map {
        point: labels::point(&first.cells[0].point, first.catalog),
        seed: first.study.first_seed,
        has_attackers: results
            .maps
            .iter()
            .flat_map(|(_, result)| &result.record)
            .flat_map(|run| &run.nodes)
            .any(|node| node.attacker.is_some()),
        // In JSON a `<` can only be within a string, where this spelling cannot end the element.
        json: Value::from(maps).to_string().replace('<', "\\u003c"),
    })
}
