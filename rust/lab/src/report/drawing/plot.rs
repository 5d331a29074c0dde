//! What is drawn within the axes: lines, bars, intervals and markers.

use super::chart::{Chart, Kind, Series};
use super::scale::Axis;
use super::{Drawing, Pen, Xy};
use crate::analysis::stats::Estimate;

const MOST_MARKERS: usize = 12;
const CAP: f64 = 1.2;
pub const ARROW: f64 = 8.0;

/// An axis, with the places of its two ends on the page.
pub struct Scale<'a> {
    pub axis: &'a Axis,
    pub from: f64,
    pub to: f64,
}

impl Scale<'_> {
    pub fn place(&self, value: f64) -> f64 {
        self.from + self.axis.share(value) * (self.to - self.from)
    }
}

/// How far apart the series are drawn at one x, or their intervals would hide each other.
pub fn spacing(chart: &Chart, axis: &Axis, xs: &[f64], width: f64) -> f64 {
    if chart.has_bars() {
        return 0.8 * width / (xs.len() * chart.series.len()) as f64;
    }
    let mut shares: Vec<_> = xs.iter().map(|&x| axis.share(x)).collect();
    shares.sort_by(f64::total_cmp);
    let narrowest = shares
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .fold(0.5, f64::min);
    let room = 0.6 * narrowest * width / chart.series.len() as f64;
    if xs.len() > MOST_MARKERS {
        0.0
    } else {
        room.min(2.8)
    }
}

pub fn lines(drawing: &mut Drawing, chart: &Chart, xs: &[f64], [x, y]: [&Scale; 2], spacing: f64) {
    let mut order: Vec<_> = (0..xs.len()).collect();
    order.sort_by(|&a, &b| xs[a].total_cmp(&xs[b]));
    let count = chart.series.len();
    let shift = |index: usize| (index as f64 - (count - 1) as f64 / 2.0) * spacing;
    let mut layers: Vec<_> = chart.series.iter().enumerate().collect();
    layers.sort_by_key(|(_, series)| series.pen.is_strong());
    for &(index, series) in layers.iter().filter(|_| !chart.has_bars()) {
        // A swept value without a mean is a gap; a time at which only others were sampled is not.
        let mut order = order.clone();
        order.retain(|&at| {
            matches!(chart.xs.kind, Kind::Swept(_)) || series.values[at].mean.is_some()
        });
        for (points, faint) in stretches(series, xs, &order, [x.axis, y.axis]) {
            let place = |(at, value)| (x.place(at) + shift(index), y.place(value));
            drawing.line(
                points.into_iter().map(place).collect::<Vec<_>>(),
                series.pen.line(faint),
            );
        }
    }
    // Among many samples each series marks others.
    let stride = if xs.len() > MOST_MARKERS && !chart.has_bars() {
        xs.len().div_ceil((36 / count).clamp(3, 8))
    } else {
        1
    };
    for (index, series) in layers {
        let marked = order
            .iter()
            .rev()
            .skip(index * stride / count)
            .step_by(stride);
        for &at in marked.filter(|&&at| x.axis.holds(xs[at])) {
            let place = |value| (x.place(xs[at]) + shift(index), y.place(value));
            mark(
                drawing,
                chart,
                (series.pen, &series.values[at]),
                y.axis,
                place,
                (0.0, -1.0),
                spacing,
            );
        }
    }
}

/// The unbroken parts of a line within the axes, each with whether it leads to a mere bound.
fn stretches(
    series: &Series,
    xs: &[f64],
    order: &[usize],
    axes: [&Axis; 2],
) -> Vec<(Vec<Xy>, bool)> {
    let mut stretches: Vec<(Vec<Xy>, bool)> = Vec::new();
    for ends in order.windows(2) {
        let point = |at: usize| Some((xs[at], series.values[at].mean?.value));
        let segment = point(ends[0]).zip(point(ends[1]));
        let Some((from, to)) = segment.and_then(|(from, to)| clip(from, to, axes)) else {
            continue;
        };
        let faint = ends.iter().any(|&at| series.values[at].censored > 0);
        match stretches.last_mut() {
            Some((points, kind)) if *kind == faint && points.last() == Some(&from) => {
                points.push(to)
            }
            _ => stretches.push((vec![from, to], faint)),
        }
    }
    stretches
}

fn clip(from: Xy, to: Xy, [x, y]: [&Axis; 2]) -> Option<(Xy, Xy)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (axis, start, end) in [(x, from.0, to.0), (y, from.1, to.1)] {
        if !(axis.holds(start) && axis.holds(end)) {
            let [a, b] = [axis.low, axis.high].map(|edge| (edge - start) / (end - start));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |t: f64| (from.0 * (1.0 - t) + to.0 * t, from.1 * (1.0 - t) + to.1 * t);
    (enter < leave).then(|| (at(enter), at(leave)))
}

/// The series' values at one position, below each other between two heights.
pub fn row(drawing: &mut Drawing, chart: &Chart, at: usize, x: &Scale, [top, bottom]: [f64; 2]) {
    for (index, series) in chart.series.iter().enumerate() {
        let lane = (bottom - top) / (chart.series.len() + 1) as f64;
        let y = top + lane * (index + 1) as f64;
        let pen = match &chart.xs.kind {
            Kind::Protocols(protocols) => protocols[at].1,
            _ => series.pen,
        };
        mark(
            drawing,
            chart,
            (pen, &series.values[at]),
            x.axis,
            |value| (x.place(value), y),
            (1.0, 0.0),
            if chart.series.len() == 1 {
                1.3 * lane
            } else {
                lane
            },
        );
    }
}

/// The series' values at one position, end to end.
pub fn stack(drawing: &mut Drawing, chart: &Chart, at: usize, x: &Scale, [top, bottom]: [f64; 2]) {
    let (middle, half) = ((top + bottom) / 2.0, 0.33 * (bottom - top));
    let parts = chart
        .series
        .iter()
        .filter_map(|part| Some((part.pen, part.values[at].mean?.value)));
    // An empty row would be read as 0.
    if parts.clone().next().is_none() {
        drawing.write("no value", (x.from + 2.0, middle), 7.0);
    }
    let mut sum = 0.0;
    for (pen, value) in parts.filter(|(_, value)| *value > 0.0) {
        pen.block(
            drawing,
            [x.place(sum), x.place(sum + value)],
            [middle - half, middle + half],
        );
        sum += value;
    }
}

/// One estimate: any bar, and its marker with its interval or the arrow of a lower bound.
fn mark(
    drawing: &mut Drawing,
    chart: &Chart,
    (pen, estimate): (Pen, &Estimate),
    axis: &Axis,
    place: impl Fn(f64) -> Xy,
    (dx, dy): Xy,
    bar_width: f64,
) {
    let Some(mean) = estimate.mean else {
        return;
    };
    let beside = |value: f64, along: f64, across: f64| {
        let (x, y) = place(value);
        (x + along * dx - across * dy, y + along * dy + across * dx)
    };
    if chart.has_bars() {
        let [base, end] = [0.0, mean.value].map(|value| value.clamp(axis.low, axis.high));
        let half = 0.45 * bar_width;
        let corners = [(base, -half), (end, -half), (end, half), (base, half)];
        pen.bar(
            drawing,
            corners.map(|(value, across)| beside(value, 0.0, across)),
        );
    }
    if let Some((low, high)) = chart
        .interval(mean)
        .filter(|&(low, high)| low < axis.high && high > axis.low)
    {
        drawing.line(
            [place(low.max(axis.low)), place(high.min(axis.high))],
            pen.thin(),
        );
        // An interval that leaves the axes has no cap there.
        for end in [low, high].into_iter().filter(|&end| axis.holds(end)) {
            drawing.line([beside(end, 0.0, -CAP), beside(end, 0.0, CAP)], pen.thin());
        }
    }
    if !axis.holds(mean.value) {
        return;
    }
    if estimate.censored > 0 {
        let at = |along, across| beside(mean.value, along, across);
        drawing.line([at(0.0, 0.0), at(ARROW, 0.0)], pen.thin());
        drawing.line(
            [at(ARROW - 2.2, -1.5), at(ARROW, 0.0), at(ARROW - 2.2, 1.5)],
            pen.thin(),
        );
    }
    pen.marker(drawing, place(mean.value));
}
