//! Which figures a study gets, and their numbers.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::Result;

use super::chart::{Chart, Positions, Series};
use super::svg;
use crate::analysis::results::{Cell, Results, StudyResults};
use crate::analysis::stats::{self, Estimate, Observation};
use crate::experiment::metric::Metric;
use crate::experiment::{Curve, FigureRequest, Plot, Point, Selection, describe_point, short_name};
use crate::program::record::Record;
use crate::text;

/// A figure has a panel for each point that its axis does not cover, up to this many.
pub const MAX_PANELS: usize = 12;
/// A lifetime figure goes this far even if fewer nodes die.
const FEWEST_EXHAUSTED: usize = 5;

pub struct Figure {
    /// Of its files.
    pub name: String,
    pub chart: Chart,
    pub svg: String,
}

#[derive(Default)]
pub struct StudyFigures {
    pub figures: Vec<Figure>,
    pub panels_left_out: usize,
}

/// The points in one chart, each with a cell for every protocol.
type Panel<'a> = Vec<&'a [Cell]>;

pub fn draw(results: &Results) -> Result<Vec<StudyFigures>> {
    let mut names = HashSet::new();
    let mut all = Vec::new();
    for study in &results.studies {
        let mut drawn = StudyFigures::default();
        for request in requests(study) {
            let panels = panels(study, &request);
            drawn.panels_left_out += panels.len().saturating_sub(MAX_PANELS);
            for (shared, panel) in panels.iter().take(MAX_PANELS) {
                let (topic, mut chart) = chart(results, &request.plot, panel);
                if chart.estimates().all(|estimate| estimate.mean.is_none())
                    && request.title.is_empty()
                {
                    continue;
                }
                if !request.title.is_empty() {
                    chart.title.clone_from(&request.title);
                }
                chart.subtitle = subtitle(results, study, shared, panel, &request.plot);
                if chart.estimates().any(|estimate| estimate.censored > 0) {
                    chart.subtitle += "; an arrow marks a lower bound";
                }
                let stem = text::slug(&format!(
                    "{} {topic} {}",
                    study.study.name,
                    describe_point(shared)
                ));
                let name = unused_name(&stem, &mut names);
                drawn.figures.push(Figure {
                    name,
                    svg: svg::draw(&chart)?,
                    chart,
                });
            }
        }
        all.push(drawn);
    }
    Ok(all)
}

fn unused_name(stem: &str, used: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{stem}-{number}"));
    let mut names = std::iter::once(stem.to_owned()).chain(numbered);
    names
        .find(|name| used.insert(name.clone()))
        .unwrap_or_default()
}

/// The file's own figures, then those that every study gets.
fn requests(results: &StudyResults) -> Vec<FigureRequest> {
    let by_first_axis = |metric| match results
        .study
        .sweep
        .iter()
        .find(|axis| axis.values.len() > 1)
    {
        Some(axis) => Plot::ByFlag(metric, axis.flag.clone()),
        None => Plot::ByProtocol(metric),
    };
    let overall = results
        .main_metrics()
        .into_iter()
        .map(by_first_axis)
        .chain([Plot::Losses]);
    let deaths = |cells: &&[Cell]| {
        cells
            .iter()
            .flat_map(Cell::records)
            .map(|run| run.deaths().len())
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
        .map(|plot| (plot, Selection::new()))
        .chain(over_time)
    {
        if !requests.iter().any(|request| request.plot == plot) {
            requests.push(FigureRequest {
                title: String::new(),
                plot,
                at,
                look: Default::default(),
            });
        }
    }
    requests
}

/// Each panel, with the swept values that all its points share.
fn panels<'a>(results: &'a StudyResults, request: &FigureRequest) -> Vec<(Point, Panel<'a>)> {
    let mut panels: Vec<(Point, Panel)> = Vec::new();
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

fn subtitle(
    results: &Results,
    study: &StudyResults,
    shared: &Point,
    panel: &Panel,
    plot: &Plot,
) -> String {
    let runs = panel.iter().copied().flatten().flat_map(|cell| &cell.runs);
    let unfinished = runs.filter(|result| result.record.is_none()).count();
    let parts = [
        Some(study.study.name.clone()),
        Some(describe_point(shared)),
        (*plot == Plot::Losses && panel.len() > 1)
            .then(|| format!("mean of {} points", panel.len())),
        Some(match study.study.runs {
            1 => "one run".to_owned(),
            runs => format!("{runs} runs, 95% intervals"),
        }),
        (unfinished > 0).then(|| format!("{unfinished} unfinished left out")),
        results
            .campaign
            .experiment
            .reduced
            .then(|| "reduced".to_owned()),
    ];
    parts
        .into_iter()
        .flatten()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("; ")
}

/// With a few words for its file name.
fn chart(results: &Results, plot: &Plot, panel: &Panel) -> (String, Chart) {
    let studies = results.campaign.experiment.studies.iter();
    let mut protocols: Vec<_> = studies.flat_map(|study| &study.protocols).collect();
    let mut seen = HashSet::new();
    protocols.retain(|protocol| seen.insert(*protocol));
    let builder = Builder { panel, protocols };
    match plot {
        Plot::ByFlag(metric, flag) => (
            format!("{} by {}", metric.name(), short_name(flag)),
            builder.by_flag(*metric, flag, results.campaign.catalog.unit(flag)),
        ),
        Plot::ByProtocol(metric) => (metric.name(), builder.by_protocol(*metric)),
        Plot::OverTime(curve) => builder.over_time(*curve),
        Plot::Exhaustion => ("lifetime by exhausted".to_owned(), builder.exhaustion()),
        Plot::Losses => ("losses by cause".to_owned(), builder.losses()),
    }
}

struct Builder<'a> {
    panel: &'a Panel<'a>,
    /// Of all studies; the place in this list is a protocol's style.
    protocols: Vec<&'a String>,
}

impl Builder<'_> {
    fn records(&self) -> impl Iterator<Item = &Record> {
        self.panel.iter().copied().flatten().flat_map(Cell::records)
    }

    /// A series for each protocol, from that protocol's cells.
    fn series(&self, values: impl Fn(&[&Cell]) -> Vec<Estimate>) -> Vec<Series> {
        let of_protocol = |(index, first): (usize, &Cell)| Series {
            name: first.protocol.clone(),
            style: self
                .protocols
                .iter()
                .position(|&name| *name == first.protocol)
                .unwrap_or_default(),
            values: values(
                &self
                    .panel
                    .iter()
                    .map(|cells| &cells[index])
                    .collect::<Vec<_>>(),
            ),
        };
        self.panel[0].iter().enumerate().map(of_protocol).collect()
    }

    fn by_flag(&self, metric: Metric, flag: &str, unit: &str) -> Chart {
        let value = |cells: &&[Cell]| {
            let found = cells[0].point.iter().find(|(name, _)| name == flag);
            found.map(|(_, value)| value.clone()).unwrap_or_default()
        };
        let names: Vec<_> = self.panel.iter().map(value).collect();
        let numbers: Option<_> = names
            .iter()
            .map(|name| name.parse().ok().filter(|x: &f64| x.is_finite()))
            .collect();
        let flag = short_name(flag);
        let x_label = if unit.is_empty() || unit == flag {
            flag.to_owned()
        } else {
            format!("{flag} ({unit})")
        };
        let series = self.series(|cells| cells.iter().map(|cell| cell.estimate(metric)).collect());
        Chart {
            title: format!("{} by {flag}", metric.title()),
            ..metric_chart(
                metric,
                x_label,
                numbers.map_or(Positions::Names(names), Positions::Numbers),
                series,
            )
        }
    }

    fn by_protocol(&self, metric: Metric) -> Chart {
        let cells = self.panel[0];
        let names = cells.iter().map(|cell| cell.protocol.clone()).collect();
        let values = cells.iter().map(|cell| cell.estimate(metric)).collect();
        let series = vec![Series {
            name: String::new(),
            style: 0,
            values,
        }];
        metric_chart(
            metric,
            "Protocol".to_owned(),
            Positions::Names(names),
            series,
        )
    }

    fn over_time(&self, curve: Curve) -> (String, Chart) {
        let times = self
            .records()
            .next()
            .map(|run| run.series.time_s.clone())
            .unwrap_or_default();
        let sample = |run: &Record, index: usize| {
            let values = match curve {
                Curve::Alive => &run.series.alive,
                Curve::Energy => &run.series.energy_mean_j,
                Curve::EnergyParticipants => &run.series.energy_participants_mean_j,
            };
            Observation::from(values.as_ref().and_then(|values| *values.get(index)?))
        };
        let series = self.series(|cells| {
            (0..times.len())
                .map(|index| cells[0].estimate_with(|run| sample(run, index)))
                .collect()
        });
        let chart = |metric| {
            metric_chart(
                metric,
                "Time (s)".to_owned(),
                Positions::Numbers(times),
                series,
            )
        };
        let energy = match curve {
            Curve::Energy => Metric::Energy,
            Curve::EnergyParticipants => Metric::EnergyParticipants,
            Curve::Alive => {
                let alive = self.records().filter_map(|run| sample(run, 0).number());
                let chart = Chart {
                    title: "Surviving nodes over time".to_owned(),
                    y_label: "Surviving (nodes)".to_owned(),
                    ceiling: alive.fold(0.0, f64::max),
                    ..chart(Metric::Deaths)
                };
                return ("alive over time".to_owned(), chart);
            }
        };
        let chart = Chart {
            title: "Energy used over time".to_owned(),
            ..chart(energy)
        };
        (format!("{} over time", energy.name()), chart)
    }

    fn exhaustion(&self) -> Chart {
        let counts = 1..=self
            .records()
            .map(|run| run.deaths().len())
            .fold(FEWEST_EXHAUSTED, usize::max);
        let series = self.series(|cells| {
            counts
                .clone()
                .map(|nodes| cells[0].estimate(Metric::Lifetime(nodes)))
                .collect()
        });
        let xs = Positions::Numbers(counts.map(|nodes| nodes as f64).collect());
        Chart {
            title: "Time until N nodes are exhausted".to_owned(),
            y_label: "Lifetime (s)".to_owned(),
            ..metric_chart(
                Metric::Lifetime(1),
                "N (exhausted nodes)".to_owned(),
                xs,
                series,
            )
        }
    }

    fn losses(&self) -> Chart {
        let causes = causes(self.records());
        // A seed's mean over the points, as in a comparison.
        let of_seed = |cells: &[&Cell], seed: usize, cause: &str| {
            let shares: Vec<_> = cells
                .iter()
                .filter_map(|cell| cell.runs[seed].observe(|run| loss(run, cause)).number())
                .collect();
            Observation::from((!shares.is_empty()).then(|| stats::mean(&shares)))
        };
        let series = self.series(|cells| {
            let over_seeds = |cause: &String| {
                Estimate::of((0..cells[0].runs.len()).map(|seed| of_seed(cells, seed, cause)))
            };
            causes.iter().map(over_seeds).collect()
        });
        Chart {
            title: "Losses by cause".to_owned(),
            ..metric_chart(
                Metric::Loss,
                "Cause".to_owned(),
                Positions::Names(causes),
                series,
            )
        }
    }
}

fn metric_chart(metric: Metric, x_label: String, xs: Positions, series: Vec<Series>) -> Chart {
    Chart {
        title: metric.title(),
        subtitle: String::new(),
        x_label,
        y_label: metric.label(),
        ceiling: if matches!(metric, Metric::Delivery | Metric::Loss) {
            100.0
        } else {
            f64::INFINITY
        },
        xs,
        series,
    }
}

/// Those for which a packet was lost in one of these runs.
pub fn causes<'a>(runs: impl Iterator<Item = &'a Record>) -> Vec<String> {
    let drops = runs
        .flat_map(|run| &run.drops)
        .filter(|(_, count)| **count > 0);
    drops
        .map(|(cause, _)| cause)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .cloned()
        .collect()
}

/// As a percentage of the packets sent.
pub fn loss(run: &Record, cause: &str) -> Observation {
    let lost = run.drops.get(cause).copied().unwrap_or(0);
    Observation::from((run.sent > 0).then(|| 100.0 * lost as f64 / run.sent as f64))
}
