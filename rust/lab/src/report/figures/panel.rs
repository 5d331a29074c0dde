//! The cells in one figure, and their numbers by setting, protocol, death or cause.

use manet_scenario::{Metric, Observation, Record};

use crate::analysis::cell::{Cell, causes, loss, pooled};
use crate::analysis::results::StudyResults;
use crate::analysis::stats::Estimate;
use crate::experiment::{Direction, Look, magnitude, short_name};
use crate::report::breakdown::Breakdown;
use crate::report::drawing::chart::{Chart, Kind, Positions, Series};
use crate::report::drawing::{Pen, Pens};
use crate::report::prose::labels;

/// A lifetime figure goes this far even if fewer nodes die.
const FEWEST_EXHAUSTED: usize = 5;

/// The points in one chart, each with a cell for every series that is drawn.
pub struct Panel<'a> {
    pub study: &'a StudyResults<'a>,
    pub pens: &'a Pens<'a>,
    pub points: Vec<Vec<&'a Cell>>,
    /// The series that stands out.
    pub highlight: Option<&'a String>,
}

impl Panel<'_> {
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.points.iter().flatten().flat_map(|cell| cell.records())
    }

    fn pen(&self, cell: &Cell) -> Pen {
        let of = |series| self.pens.of(self.study.study, series);
        let own = of(&cell.protocol);
        self.highlight
            .map_or(own, |strong| own.highlighting(of(strong)))
    }

    /// One series for each protocol, with the values that `values` makes of its cells.
    pub fn series(&self, values: impl Fn(&[&Cell]) -> Vec<Estimate>) -> Vec<Series> {
        let one = |(index, first): (usize, &&Cell)| Series {
            key: first.protocol.clone(),
            label: first.label.clone(),
            pen: self.pen(first),
            values: values(
                &self
                    .points
                    .iter()
                    .map(|cells| cells[index])
                    .collect::<Vec<_>>(),
            ),
        };
        self.points[0].iter().enumerate().map(one).collect()
    }

    pub fn metric_chart(&self, metric: Metric, xs: Positions, series: Vec<Series>) -> Chart {
        let nodes = self
            .records()
            .filter_map(|run| run.series.alive.first())
            .max();
        let is_negative = |run| matches!(metric.observe(run), Observation::Value(..0.0));
        let title = labels::metric(metric, self.study.has_tcp());
        Chart {
            quantity: metric.label(),
            title,
            setting: Vec::new(),
            caveats: Vec::new(),
            xs,
            possible: match nodes {
                Some(&nodes @ 1..) if metric == Metric::Deaths => 0.0..=f64::from(nodes),
                // A protocol's counter may be any number, but most of them count something.
                _ if matches!(metric, Metric::Counter(_)) && !self.records().any(is_negative) => {
                    0.0..=f64::INFINITY
                }
                _ => metric.possible(),
            },
            series,
            look: Look::default(),
        }
    }

    pub fn by_flag(&self, metric: Metric, flag: &str) -> Chart {
        let catalog = self.study.catalog;
        let value = |cells: &Vec<&Cell>| {
            let found = cells[0].point.iter().find(|(name, _)| name == flag);
            found.map(|(_, value)| value.clone()).unwrap_or_default()
        };
        let keys: Vec<_> = self.points.iter().map(value).collect();
        let numbers: Option<_> = keys.iter().map(|key| magnitude(key)).collect();
        let are_times = numbers.is_some() && keys.iter().any(|key| key.parse::<f64>().is_err());
        let title = labels::flag(flag, catalog);
        let xs = Positions {
            label: labels::with_unit(&title, if are_times { "s" } else { catalog.unit(flag) }),
            column: labels::with_unit(short_name(flag), catalog.unit(flag)),
            kind: numbers.map_or_else(|| Kind::Names(keys.clone()), Kind::Swept),
            keys,
        };
        let series = self.series(|cells| cells.iter().map(|cell| cell.estimate(metric)).collect());
        let by = if catalog.flag(flag).is_some() {
            labels::in_a_sentence(&title)
        } else {
            title
        };
        let mut chart = self.metric_chart(metric, xs, series);
        chart.title += &format!(" by {by}");
        chart
    }

    pub fn by_protocol(&self, metric: Metric, first: Option<Direction>) -> Chart {
        let mut cells = self.points[0].clone();
        if let Some(first) = first {
            let sign = if first == Direction::Lower { 1.0 } else { -1.0 };
            // A protocol without a value comes last.
            let rank = |cell: &Cell| {
                cell.estimate(metric)
                    .mean
                    .map_or(f64::INFINITY, |mean| sign * mean.value)
            };
            cells.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        }
        let xs = Positions {
            label: String::new(),
            column: "Protocol".to_owned(),
            keys: cells.iter().map(|cell| cell.protocol.clone()).collect(),
            kind: Kind::Protocols(
                cells
                    .iter()
                    .map(|cell| (cell.label.clone(), self.pen(cell)))
                    .collect(),
            ),
        };
        let values = cells.iter().map(|cell| cell.estimate(metric)).collect();
        let series = Series {
            key: String::new(),
            label: String::new(),
            pen: Pen::default(),
            values,
        };
        self.metric_chart(metric, xs, vec![series])
    }

    pub fn exhaustion(&self) -> Chart {
        let counts = 1..=self
            .records()
            .map(|run| run.death_times_s.len())
            .fold(FEWEST_EXHAUSTED, usize::max);
        let series = self.series(|cells| {
            counts
                .clone()
                .map(|nodes| cells[0].estimate(Metric::Lifetime(nodes)))
                .collect()
        });
        let xs = sampled(
            "N (exhausted nodes)",
            counts.map(|nodes| nodes as f64).collect(),
        );
        Chart {
            title: "Time until N nodes are exhausted".to_owned(),
            quantity: "Lifetime (s)".to_owned(),
            ..self.metric_chart(Metric::Lifetime(1), xs, series)
        }
    }

    pub fn stacks(&self, breakdown: Breakdown) -> Chart {
        let [_, title, quantity, unit] = breakdown.words();
        let protocols = self.study.series();
        let xs = Positions {
            label: String::new(),
            column: "Protocol".to_owned(),
            keys: protocols
                .iter()
                .map(|cells| cells[0].protocol.clone())
                .collect(),
            kind: Kind::Stacks(
                protocols
                    .iter()
                    .map(|cells| cells[0].label.clone())
                    .collect(),
            ),
        };
        let series = breakdown.parts(self.study).into_iter().map(|part| Series {
            key: part.key.to_owned(),
            label: part.label.to_owned(),
            pen: Pen::of_colour(part.colour),
            values: protocols
                .iter()
                .map(|cells| breakdown.estimate(&part, cells))
                .collect(),
        });
        Chart {
            title: title.to_owned(),
            setting: Vec::new(),
            caveats: Vec::new(),
            xs,
            quantity: labels::with_unit(quantity, unit),
            possible: 0.0..=if unit.starts_with('%') {
                100.0
            } else {
                f64::INFINITY
            },
            series: series.collect(),
            look: Look::default(),
        }
    }

    pub fn losses(&self) -> Chart {
        let causes = causes(self.records());
        let series = self.series(|cells| {
            causes
                .iter()
                .map(|cause| pooled(cells, |run| loss(run, cause)))
                .collect()
        });
        let xs = Positions {
            label: String::new(),
            column: "Cause".to_owned(),
            kind: Kind::Names(
                causes
                    .iter()
                    .map(|cause| labels::cause(cause).to_owned())
                    .collect(),
            ),
            keys: causes,
        };
        Chart {
            title: "Losses by cause".to_owned(),
            ..self.metric_chart(Metric::Loss, xs, series)
        }
    }
}

pub fn sampled(label: &str, xs: Vec<f64>) -> Positions {
    Positions {
        label: label.to_owned(),
        column: label.to_owned(),
        keys: xs.iter().map(f64::to_string).collect(),
        kind: Kind::Sampled(xs),
    }
}
