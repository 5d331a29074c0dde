//! The numbers of the figures that follow a run through time.

use manet_scenario::record::Series;
use manet_scenario::{Metric, Observation, Record};

use super::panel::{Panel, sampled};
use crate::experiment::Curve;
use crate::report::drawing::chart::Chart;
use crate::report::prose::digits::with_margin;

/// Delivery is counted in this many spans at most, as short ones hold too few packets.
const MOST_SPANS: usize = 15;

/// The chart, and a few words for its file's name.
pub fn chart(panel: &Panel, curve: Curve) -> (String, Chart) {
    let energy = |metric: Metric, joules: fn(&Series) -> &[Option<f64>]| {
        let chart = samples(panel, metric, |run, at| *joules(&run.series).get(at)?);
        (metric.name(), "Energy used", chart)
    };
    let (name, title, chart) = match curve {
        Curve::Alive => {
            let alive = |run: &Record, at: usize| run.series.alive.get(at).copied().map(f64::from);
            let chart = Chart {
                quantity: "Surviving (nodes)".to_owned(),
                ..samples(panel, Metric::Deaths, alive)
            };
            ("alive".to_owned(), "Surviving nodes", chart)
        }
        Curve::Delivery => (Metric::Delivery.name(), "Delivery", delivery(panel)),
        Curve::Energy => energy(Metric::Energy, |series| &series.energy_mean_j),
        Curve::EnergyParticipants => energy(Metric::EnergyParticipants, |series| {
            &series.energy_participants_mean_j
        }),
        Curve::EnergyLeft => {
            let left = |run: &Record, at: usize| {
                let initial: f64 = run
                    .nodes
                    .iter()
                    .map(|node| node.initial_j)
                    .sum::<Option<_>>()?;
                let mean = (!run.nodes.is_empty()).then(|| initial / run.nodes.len() as f64)?;
                Some((mean - (*run.series.energy_mean_j.get(at)?)?).max(0.0))
            };
            let metric = Metric::EnergyLeft;
            (metric.name(), "Energy left", samples(panel, metric, left))
        }
    };
    let title = format!("{title} over time");
    (format!("{name} over time"), Chart { title, ..chart })
}

/// `value` reads a run at the time with this index.
fn curves(
    panel: &Panel,
    metric: Metric,
    times: &[f64],
    value: impl Fn(&Record, usize) -> Option<f64>,
) -> Chart {
    let series = panel.series(|cells| {
        let at = |index| cells[0].estimate_with(|run| Observation::from(value(run, index)));
        (0..times.len()).map(at).collect()
    });
    panel.metric_chart(metric, sampled("Time (s)", times.to_vec()), series)
}

fn samples(panel: &Panel, metric: Metric, sample: impl Fn(&Record, usize) -> Option<f64>) -> Chart {
    // Variants may differ in their durations or their steps.
    let mut times: Vec<_> = panel
        .records()
        .flat_map(|run| &run.series.time_s)
        .copied()
        .collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    curves(panel, metric, &times, |run, index| {
        let taken = run
            .series
            .time_s
            .binary_search_by(|taken| taken.total_cmp(&times[index]));
        sample(run, taken.ok()?)
    })
}

/// The delivery of the packets sent in each span, drawn at its end. A running total would hide a collapse.
fn delivery(panel: &Panel) -> Chart {
    let longest = panel
        .records()
        .max_by(|a, b| a.duration_s.total_cmp(&b.duration_s));
    let times = longest.map_or(&[][..], |run| &run.series.time_s);
    let stride = times.len().saturating_sub(1).div_ceil(MOST_SPANS).max(1);
    let mut edges: Vec<_> = times
        .iter()
        .step_by(stride)
        .chain(times.last())
        .copied()
        .collect();
    edges.dedup();
    let mut chart = curves(
        panel,
        Metric::Delivery,
        &edges,
        |Record { series, .. }, index| {
            // A run with other steps gives its last totals before each edge.
            let totals = |edge: usize| {
                let at = series
                    .time_s
                    .partition_point(|&taken| taken <= edges[edge])
                    .checked_sub(1)?;
                Some((
                    *series.sent.get(at)? as f64,
                    *series.delivered.get(at)? as f64,
                ))
            };
            let (before, now) = (totals(index.checked_sub(1)?)?, totals(index)?);
            (now.0 > before.0).then(|| 100.0 * (now.1 - before.1) / (now.0 - before.0))
        },
    );
    if let [start, end, ..] = edges[..] {
        let span = with_margin(end - start, None);
        chart
            .caveats
            .push(format!("packets sent in spans of {span} s"));
    }
    chart
}
