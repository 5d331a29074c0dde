//! Draws the figures of each study.

mod over_time;
mod panel;
mod requests;

use std::collections::HashSet;

use anyhow::Result;
use manet_scenario::Metric;

use crate::analysis::cell::Cell;
use crate::analysis::results::{Results, StudyResults};
use crate::experiment::{Curve, Experiment, Look, Plot, Point, describe_point, short_name};
use crate::report::breakdown::Breakdown;
use crate::report::drawing::chart::{Chart, Kind};
use crate::report::drawing::{self, Pens};
use crate::report::prose::{grammar, labels, numbers};
use crate::text;
use panel::Panel;
use requests::{panels, requests};

/// A figure has a panel for each point that its axis does not cover, up to this many.
const MAX_PANELS: usize = 12;

pub struct Figure {
    /// The name of its files, without the extension.
    pub name: String,
    pub place: Place,
    /// A breakdown has none.
    pub plot: Option<Plot>,
    pub chart: Chart,
    pub svg: String,
    pub pdf: Vec<u8>,
}

/// Where the report shows a figure. All but the first are in the section "Why".
#[derive(PartialEq)]
pub enum Place {
    Results,
    Breakdown(Breakdown),
    Causes,
    OverTime(Point),
}

#[derive(Default)]
pub struct StudyFigures {
    pub figures: Vec<Figure>,
    /// What is not as the user would expect.
    pub remarks: Vec<String>,
}

impl StudyFigures {
    pub fn at(&self, place: &Place) -> Vec<&Figure> {
        self.figures
            .iter()
            .filter(|figure| figure.place == *place)
            .collect()
    }
}

/// Draws the figures of one study.
struct FigureMaker<'a> {
    study: &'a StudyResults<'a>,
    experiment: &'a Experiment,
    pens: &'a Pens<'a>,
    /// The names of the files of all studies.
    used: &'a mut HashSet<String>,
    drawn: StudyFigures,
}

impl<'a> FigureMaker<'a> {
    /// A panel with these series, or with all if none is named.
    fn panel(&self, points: Vec<&'a [Cell]>, series: &[String], look: &Look) -> Panel<'a> {
        let chosen = |cells: &'a [Cell]| {
            let named = |name: &String| cells.iter().find(|cell| cell.protocol == *name);
            match series {
                [] => cells.iter().collect(),
                _ => series.iter().filter_map(named).collect(),
            }
        };
        let called = look.highlight.iter();
        let mut called =
            called.flat_map(|name| self.study.study.series_called(name, self.study.catalog));
        Panel {
            highlight: called.find(|name| series.is_empty() || series.contains(name)),
            study: self.study,
            pens: self.pens,
            points: points.into_iter().map(chosen).collect(),
        }
    }

    fn draw_requests(&mut self) -> Result<()> {
        let study = self.study;
        let mut left_out = 0;
        for (index, request) in requests(study, &self.experiment.look).iter().enumerate() {
            let is_asked_for = index < study.study.figures.len();
            let panels = panels(study, request);
            left_out += panels.len().saturating_sub(MAX_PANELS);
            for (shared, points) in panels.into_iter().take(MAX_PANELS) {
                let panel = self.panel(points, &request.protocols, &request.look);
                if panel.points[0].is_empty() {
                    let remark = "A figure is left out: none of its protocols was run.";
                    self.drawn
                        .remarks
                        .extend(is_asked_for.then(|| remark.to_owned()));
                    break;
                }
                let (topic, mut chart) = chart_of(&panel, &request.plot, &request.look);
                if let Some(reason) = nothing_to_show(&chart, &panel, &request.plot, is_asked_for) {
                    let point = labels::point(&shared, study.catalog);
                    let figure = labels::with_unit(&format!("“{}”", chart.title), &point);
                    let remark = format!("The figure {figure} is left out: {reason}.");
                    self.drawn.remarks.extend(is_asked_for.then_some(remark));
                    continue;
                }
                if !request.title.is_empty() {
                    chart.title.clone_from(&request.title);
                }
                chart.look = request.look.clone();
                let topic = format!("{topic} {}", describe_point(&shared));
                let place = match request.plot {
                    Plot::Losses => Place::Causes,
                    Plot::OverTime(Curve::Alive | Curve::Delivery) => {
                        Place::OverTime(shared.clone())
                    }
                    _ => Place::Results,
                };
                annotate(&mut chart, &place, &panel, &shared);
                self.add(chart, &topic, place, Some(request.plot.clone()))?;
            }
        }
        if left_out > 0 {
            self.drawn.remarks.push(format!("Panels not drawn: {left_out}, as a figure has at most {MAX_PANELS}. The tables have every point."));
        }
        Ok(())
    }

    fn draw_breakdowns(&mut self) -> Result<()> {
        let panel = self.panel(self.study.points().collect(), &[], &self.experiment.look);
        for breakdown in Breakdown::ALL {
            let mut chart = panel.stacks(breakdown);
            let is_moot = breakdown == Breakdown::FirstDead && !self.study.has_deaths();
            if !is_moot && chart.extremes().iter().any(|&total| total > 0.0) {
                let place = Place::Breakdown(breakdown);
                chart.look = self.experiment.look.clone();
                annotate(&mut chart, &place, &panel, &Point::new());
                self.add(chart, breakdown.words()[0], place, None)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        mut chart: Chart,
        topic: &str,
        place: Place,
        plot: Option<Plot>,
    ) -> Result<()> {
        chart
            .caveats
            .extend(self.experiment.reduced.then(|| "reduced".to_owned()));
        let stem = text::slug(&format!("{} {topic}", self.study.study.name));
        let (name, drawing) = (
            text::unused_name(&stem, self.used),
            drawing::lay_out(&chart),
        );
        let remarks = drawing.remarks.iter();
        self.drawn
            .remarks
            .extend(remarks.map(|remark| format!("The figure in figures/{name}.pdf {remark}.")));
        self.drawn.figures.push(Figure {
            name,
            place,
            plot,
            chart,
            svg: drawing::svg::write(&drawing)?,
            pdf: drawing::pdf::write(&drawing)?,
        });
        Ok(())
    }
}

pub fn draw(results: &Results) -> Result<Vec<StudyFigures>> {
    let experiment = &results.campaign.experiment;
    let pens = Pens::new(&experiment.studies);
    let mut used = HashSet::new();
    let mut all = Vec::new();
    for study in &results.studies {
        let mut maker = FigureMaker {
            study,
            experiment,
            pens: &pens,
            used: &mut used,
            drawn: StudyFigures::default(),
        };
        maker.draw_requests()?;
        maker.draw_breakdowns()?;
        all.push(maker.drawn);
    }
    let mut figures = all.iter().flat_map(|study| &study.figures);
    if experiment.look.first.is_some()
        && !figures.any(|figure| matches!(figure.chart.xs.kind, Kind::Protocols(_)))
    {
        say!("`sort` in [all_figures] has no effect, as no figure has x = \"protocol\".");
    }
    Ok(all)
}

/// The chart for a plot, and a few words for its file's name.
fn chart_of(panel: &Panel, plot: &Plot, look: &Look) -> (String, Chart) {
    match plot {
        Plot::ByFlag(metric, flag) => (
            format!("{} by {}", metric.name(), short_name(flag)),
            panel.by_flag(*metric, flag),
        ),
        Plot::ByProtocol(metric) => (metric.name(), panel.by_protocol(*metric, look.first)),
        Plot::OverTime(curve) => over_time::chart(panel, *curve),
        Plot::Exhaustion => ("lifetime by exhausted".to_owned(), panel.exhaustion()),
        Plot::Losses => ("losses by cause".to_owned(), panel.losses()),
    }
}

fn nothing_to_show(
    chart: &Chart,
    panel: &Panel,
    plot: &Plot,
    is_asked_for: bool,
) -> Option<&'static str> {
    let means = || chart.estimates().filter_map(|estimate| estimate.mean);
    let is_service = matches!(
        plot,
        Plot::ByFlag(Metric::Service, _) | Plot::ByProtocol(Metric::Service)
    );
    if means().next().is_none() {
        Some("no run has a value for it")
    } else if chart
        .estimates()
        .all(|estimate| estimate.censored == estimate.counted)
    {
        Some(if is_service {
            "the service lasts to the end of every run"
        } else {
            "too few nodes die"
        })
    } else if is_service && !is_asked_for && chart.estimates().all(|estimate| estimate.censored > 0)
    {
        Some("all its values are bounds, which cannot be compared")
    } else if *plot == Plot::OverTime(Curve::Alive)
        && panel.records().all(|run| run.death_times_s.is_empty())
    {
        Some("no node dies")
    } else {
        (!is_asked_for && means().all(|mean| mean.value == 0.0)).then_some("all its values are 0")
    }
}

fn annotate(chart: &mut Chart, place: &Place, panel: &Panel, shared: &Point) {
    let study = panel.study;
    let (points, runs) = (panel.points.len(), study.study.runs);
    chart.setting = vec![
        study.study.title.clone(),
        labels::point(shared, study.catalog),
    ];
    let is_count = *place == Place::Breakdown(Breakdown::FirstDead);
    if points > 1 && matches!(place, Place::Causes | Place::Breakdown(_)) {
        chart.setting.push(format!(
            "{} of {points} points",
            if is_count { "sum" } else { "mean" }
        ));
    }
    chart.setting.push(match chart.is_stacked() {
        true => grammar::count(runs as usize, "run") + if points > 1 { " at each" } else { "" },
        false => numbers::runs(runs),
    });
    chart.setting.retain(|part| !part.is_empty());

    let runs = panel.points.iter().flatten().flat_map(|cell| &cell.runs);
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
    let series = chart.series.iter();
    let absent = series.filter(|series| series.values.iter().all(|value| value.mean.is_none()));
    let absent: Vec<_> = absent.map(|series| series.label.clone()).collect();
    if !absent.is_empty() && !chart.is_stacked() {
        let absent = grammar::list(&absent);
        chart.caveats.push(format!("no value for {absent}"));
    }
    chart
        .caveats
        .extend(has_bounds.then(|| "an arrow marks a lower bound".to_owned()));
}
