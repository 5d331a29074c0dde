//! Which figures a study gets.

mod numbers;

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;

use super::chart::{Chart, Kind};
use super::drawing::{self, Pens};
use super::{names, phrases};
use crate::analysis::results::{Cell, Results, StudyResults};
use crate::experiment::{Curve, FigureRequest, Look, Plot, Point, Selection, describe_point};
use crate::text;
use numbers::Panel;

/// A figure has a panel for each point that its axis does not cover, up to this many.
const MAX_PANELS: usize = 12;

pub struct Figure {
    /// Of its files.
    pub name: String,
    pub chart: Chart,
    pub svg: String,
    pub pdf: Vec<u8>,
}

#[derive(Default)]
pub struct StudyFigures {
    pub figures: Vec<Figure>,
    /// What is not as the user would expect.
    pub remarks: Vec<String>,
}

pub fn draw(results: &Results) -> Result<Vec<StudyFigures>> {
    let experiment = &results.campaign.experiment;
    let pens = Pens::new(&experiment.studies);
    let mut used = HashSet::new();
    let mut all = Vec::new();
    for study in &results.studies {
        let mut drawn = StudyFigures::default();
        let mut left_out = 0;
        for (index, request) in requests(study, &experiment.look).iter().enumerate() {
            let is_asked_for = index < study.study.figures.len();
            let panels = panels(study, request);
            left_out += panels.len().saturating_sub(MAX_PANELS);
            for (shared, points) in panels.into_iter().take(MAX_PANELS) {
                let panel = Panel {
                    study,
                    pens: &pens,
                    points,
                };
                let (topic, mut chart) = panel.chart(&request.plot, &request.look);
                let stem = text::slug(&format!(
                    "{} {topic} {}",
                    study.study.name,
                    describe_point(&shared)
                ));
                if let Some(reason) = nothing_to_show(&chart, &panel, &request.plot, is_asked_for) {
                    drawn.remarks.extend(is_asked_for.then(|| {
                        format!(
                            "The figure “{}”{} is left out: {reason}.",
                            chart.title,
                            names::with_unit("", &names::point(&shared, study.catalog))
                        )
                    }));
                    continue;
                }
                annotate(&mut chart, request, &panel, &shared);
                chart
                    .caveats
                    .extend(experiment.reduced.then(|| "reduced".to_owned()));
                let (name, drawing) = (
                    text::unused_name(&stem, &mut used),
                    drawing::lay_out(&chart),
                );
                drawn.remarks.extend(
                    drawing
                        .remarks
                        .iter()
                        .map(|remark| format!("The figure in figures/{name}.pdf {remark}.")),
                );
                let (svg, pdf) = (
                    drawing::svg::write(&drawing)?,
                    drawing::pdf::write(&drawing)?,
                );
                drawn.figures.push(Figure {
                    name,
                    chart,
                    svg,
                    pdf,
                });
            }
        }
        if left_out > 0 {
            drawn.remarks.push(format!("Panels not drawn: {left_out}, as a figure has at most {MAX_PANELS}. The tables have every point."));
        }
        all.push(drawn);
    }
    let mut figures = all.iter().flat_map(|study| &study.figures);
    if experiment.look.first.is_some()
        && !figures.any(|figure| matches!(figure.chart.xs.kind, Kind::Protocols(_)))
    {
        say!("`sort` in [all_figures] has no effect, as no figure has x = \"protocol\".");
    }
    Ok(all)
}

fn nothing_to_show(
    chart: &Chart,
    panel: &Panel,
    plot: &Plot,
    is_asked_for: bool,
) -> Option<&'static str> {
    let means = || chart.estimates().filter_map(|estimate| estimate.mean);
    if means().next().is_none() {
        Some("no run has a value for it")
    } else if chart
        .estimates()
        .all(|estimate| estimate.censored == estimate.counted)
    {
        Some("too few nodes die")
    } else if *plot == Plot::OverTime(Curve::Alive)
        && panel.records().all(|run| run.death_times_s.is_empty())
    {
        Some("no node dies")
    } else {
        (!is_asked_for && means().all(|mean| mean.value == 0.0)).then_some("all its values are 0")
    }
}

/// The file's own figures, then those that every study gets.
fn requests(results: &StudyResults, look: &Look) -> Vec<FigureRequest> {
    let metrics = results.main_metrics();
    let mut overall = Vec::new();
    for axis in results
        .study
        .sweep
        .iter()
        .filter(|axis| axis.values.len() > 1)
    {
        overall.extend(
            metrics
                .iter()
                .map(|&metric| Plot::ByFlag(metric, axis.flag.clone())),
        );
    }
    if overall.is_empty() {
        overall.extend(metrics.iter().copied().map(Plot::ByProtocol));
    }
    overall.push(Plot::Losses);
    let deaths = |cells: &&[Cell]| {
        cells
            .iter()
            .flat_map(Cell::records)
            .map(|run| run.death_times_s.len())
            .sum::<usize>()
    };
    let deadliest = results
        .points()
        .max_by_key(deaths)
        .map(|cells| cells[0].point.clone());
    let there: Selection = deadliest
        .into_iter()
        .flatten()
        .map(|(flag, value)| (flag, vec![value]))
        .collect();
    let over_time =
        [Curve::Alive, Curve::Energy].map(|curve| (Plot::OverTime(curve), there.clone()));

    let mut requests = results.study.figures.clone();
    for (plot, at) in overall
        .into_iter()
        .map(|plot| (plot, Selection::new()))
        .chain(over_time)
    {
        if !requests.iter().any(|request| request.plot == plot) {
            requests.push(FigureRequest {
                title: String::new(),
                plot,
                at,
                look: look.clone(),
            });
        }
    }
    requests
}

/// The points of each panel, with the swept values that they all share.
fn panels<'a>(results: &'a StudyResults, request: &FigureRequest) -> Vec<(Point, Vec<&'a [Cell]>)> {
    let mut panels: Vec<(Point, Vec<_>)> = Vec::new();
    let mut index = BTreeMap::new();
    for cells in results
        .points()
        .filter(|cells| results.study.selects(&request.at, &cells[0].point))
    {
        let mut shared = cells[0].point.clone();
        match &request.plot {
            Plot::ByFlag(_, x) => shared.retain(|(flag, _)| flag != x),
            Plot::Losses => shared.clear(),
            _ => {}
        }
        let at = *index.entry(shared.clone()).or_insert(panels.len());
        if at == panels.len() {
            panels.push((shared, Vec::new()));
        }
        panels[at].1.push(cells);
    }
    panels
}

fn annotate(chart: &mut Chart, request: &FigureRequest, panel: &Panel, shared: &Point) {
    let study = panel.study;
    chart.look = request.look.clone();
    if !request.title.is_empty() {
        chart.title.clone_from(&request.title);
    }
    let points = panel.points.len();
    chart.setting = vec![
        study.study.title.clone(),
        names::point(shared, study.catalog),
    ];
    chart.setting.extend(
        (request.plot == Plot::Losses && points > 1).then(|| format!("mean of {points} points")),
    );
    chart.setting.push(phrases::runs(study.study.runs));
    chart.setting.retain(|part| !part.is_empty());

    let runs = panel
        .points
        .iter()
        .copied()
        .flatten()
        .flat_map(|cell| &cell.runs);
    let unfinished = runs.filter(|result| result.record.is_none()).count();
    let is_thinned = chart
        .estimates()
        .any(|estimate| estimate.missing > 0 && estimate.counted > 0);
    let has_bounds = chart.estimates().any(|estimate| estimate.censored > 0);
    if unfinished > 0 {
        chart
            .caveats
            .push(format!("{unfinished} unfinished left out"));
    } else if is_thinned {
        chart.caveats.push("some runs have no value".to_owned());
    }
    chart
        .caveats
        .extend(has_bounds.then(|| "an arrow marks a lower bound".to_owned()));
}
