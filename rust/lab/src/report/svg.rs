//! Draws a chart: lines over numbers, or a row for each name.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Chart, Positions};
use super::markers::{Canvas, Pen, Pixel};
use crate::analysis::stats::Estimate;
use crate::text;

const WIDTH: i32 = 680;
const MARGIN: i32 = 16;
/// A generous guess: the fonts are the reader's.
const CHARACTER_WIDTH: i32 = 8;
const LINE_HEIGHT: i32 = 21;
const MOST_MARKERS: usize = 12;

type Frame<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub fn draw(chart: &Chart) -> Result<String> {
    let (legend, legend_rows) = legend_places(chart);
    let (title, subtitle) = (wrap(&chart.title, 72), wrap(&chart.subtitle, 92));
    let legend_top = MARGIN + LINE_HEIGHT * (title.len() + subtitle.len()) as i32;
    let top = legend_top + LINE_HEIGHT * legend_rows;
    let body = match &chart.xs {
        Positions::Numbers(_) => 340,
        Positions::Names(names) => {
            60 + names.len().max(2) as i32 * (16 + 12 * chart.series.len() as i32)
        }
    };
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, (WIDTH as u32, (top + body) as u32))
            .into_drawing_area();
        canvas.fill(&WHITE)?;
        let lines = title
            .iter()
            .map(|line| (line, 20))
            .chain(subtitle.iter().map(|line| (line, 16)));
        for (row, (line, size)) in (0..).zip(lines) {
            write(
                &canvas,
                line,
                (MARGIN, MARGIN + row * LINE_HEIGHT),
                size,
                HPos::Left,
            )?;
        }
        for (series, (x, row)) in chart.series.iter().zip(legend) {
            let (pen, y) = (Pen(series.style), legend_top + row * LINE_HEIGHT);
            if matches!(chart.xs, Positions::Numbers(_)) {
                pen.line(&canvas, vec![(x, y), (x + 46, y)], false)?;
            }
            pen.marker(&canvas, (x + 23, y))?;
            write(&canvas, &series.name, (x + 52, y), 17, HPos::Left)?;
        }
        match &chart.xs {
            Positions::Numbers(xs) => lines_over(&canvas, chart, xs, top)?,
            Positions::Names(names) => rows_of(&canvas, chart, names, top)?,
        }
        canvas.present()?;
    }
    Ok(svg)
}

/// The x and row of each entry, and the number of rows.
fn legend_places(chart: &Chart) -> (Vec<Pixel>, i32) {
    let (mut x, mut row) = (MARGIN, 0);
    let mut places = Vec::new();
    for series in chart.series.iter().filter(|series| !series.name.is_empty()) {
        let width = 66 + CHARACTER_WIDTH * series.name.len() as i32;
        if x + width > WIDTH {
            (x, row) = (MARGIN, row + 1);
        }
        places.push((x, row));
        x += width;
    }
    let rows = if places.is_empty() { 0 } else { row + 1 };
    (places, rows)
}

fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < columns => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

fn write(canvas: &Canvas, words: &str, at: Pixel, size: i32, side: HPos) -> Result<()> {
    let style = TextStyle::from(("sans-serif", size)).pos(Pos::new(side, VPos::Center));
    Ok(canvas.draw_text(&text::one_line(words), &style, at)?)
}

fn lines_over(canvas: &Canvas, chart: &Chart, xs: &[f64], top: i32) -> Result<()> {
    let mut frame = ChartBuilder::on(canvas)
        .margin(MARGIN)
        .margin_top(top)
        .margin_bottom(4)
        .x_label_area_size(46)
        .y_label_area_size(72)
        .build_cartesian_2d(padded(xs.iter().copied(), 0.05), value_range(chart))?;
    let whole_xs = xs.iter().all(|x| x.fract() == 0.0);
    let x_tick = |x: &f64| {
        if whole_xs && x.fract() != 0.0 {
            String::new()
        } else {
            tick(*x, f64::INFINITY)
        }
    };
    axes(
        &mut frame,
        [&chart.x_label, &chart.y_label],
        &x_tick,
        &|y| tick(*y, chart.ceiling),
        8,
    )?;

    let mut order: Vec<_> = (0..xs.len()).collect();
    order.sort_by(|&a, &b| xs[a].total_cmp(&xs[b]));
    let stride = xs.len().div_ceil(MOST_MARKERS).max(1);
    let count = chart.series.len() as i32;
    for (index, series) in (0..).zip(&chart.series) {
        let pen = Pen(series.style);
        // Side by side, or intervals at one x would hide each other.
        let shift = if stride < 2 {
            (2 * index + 1 - count) * (10 / count).clamp(1, 3)
        } else {
            0
        };
        let place = |at: usize, y: f64| {
            let (x, y) = frame.backend_coord(&(xs[at], y.clamp(0.0, chart.ceiling)));
            (x + shift, y)
        };
        let is_bound = |at: usize| series.values[at].censored > 0;
        let segments: Vec<_> = order.windows(2).map(|ends| (ends[0], ends[1])).collect();
        let kind = |&(from, to): &(usize, usize)| {
            let ends = series.values[from].mean.zip(series.values[to].mean);
            ends.map(|_| is_bound(from) || is_bound(to))
        };
        for stretch in segments.chunk_by(|a, b| kind(a) == kind(b)) {
            let stops = [stretch[0].0]
                .into_iter()
                .chain(stretch.iter().map(|&(_, to)| to));
            let mut points: Vec<_> = stops
                .filter_map(|at| Some(place(at, series.values[at].mean?.value)))
                .collect();
            points.dedup();
            if let Some(faint) = kind(&stretch[0]) {
                pen.line(canvas, points, faint)?;
            }
        }
        for &at in order
            .iter()
            .rev()
            .skip((index as usize * stride / count as usize) % stride)
            .step_by(stride)
        {
            mark(canvas, pen, &series.values[at], |y| place(at, y), (0, -1))?;
        }
    }
    Ok(())
}

fn rows_of(canvas: &Canvas, chart: &Chart, names: &[String], top: i32) -> Result<()> {
    let names: Vec<_> = names.iter().map(|name| shortened(name, 30)).collect();
    let label_width = CHARACTER_WIDTH
        * names
            .iter()
            .map(|name| name.chars().count())
            .max()
            .unwrap_or(0) as i32;
    let rows = names.len().max(1) as f64;
    let range = value_range(chart);
    let mut frame = ChartBuilder::on(canvas)
        .margin(MARGIN + 8)
        .margin_top(top)
        .margin_bottom(4)
        .x_label_area_size(46)
        .y_label_area_size(label_width + 32)
        .build_cartesian_2d(range.clone(), 0.0..rows)?;
    axes(
        &mut frame,
        [&chart.y_label, &chart.x_label],
        &|x| tick(*x, chart.ceiling),
        &|_| String::new(),
        0,
    )?;

    for (row, name) in names.iter().enumerate() {
        let place = |x: f64, depth: f64| frame.backend_coord(&(x, rows - row as f64 - depth));
        let (left, middle) = place(range.start, 0.5);
        write(canvas, name, (left - 8, middle), 16, HPos::Right)?;
        canvas.draw(&PathElement::new(
            [place(range.start, 0.0), place(range.end, 0.0)],
            BLACK.mix(0.15),
        ))?;
        for (index, series) in chart.series.iter().enumerate() {
            let depth = (index + 1) as f64 / (chart.series.len() + 1) as f64;
            let along = |x: f64| place(x.clamp(0.0, chart.ceiling), depth);
            mark(
                canvas,
                Pen(series.style),
                &series.values[row],
                along,
                (1, 0),
            )?;
        }
    }
    Ok(())
}

fn axes(
    frame: &mut Frame,
    [x_label, y_label]: [&str; 2],
    x_tick: &dyn Fn(&f64) -> String,
    y_tick: &dyn Fn(&f64) -> String,
    y_ticks: usize,
) -> Result<()> {
    let mut mesh = frame.configure_mesh();
    mesh.x_desc(text::one_line(x_label))
        .y_desc(text::one_line(y_label))
        .x_labels(10)
        .y_labels(y_ticks)
        .x_label_formatter(x_tick)
        .y_label_formatter(y_tick)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 16))
        .axis_desc_style(("sans-serif", 18));
    Ok(mesh.draw()?)
}

/// One estimate: its marker, with its interval or the arrow of a lower bound.
fn mark(
    canvas: &Canvas,
    pen: Pen,
    estimate: &Estimate,
    place: impl Fn(f64) -> Pixel,
    up: Pixel,
) -> Result<()> {
    let Some(mean) = estimate.mean else {
        return Ok(());
    };
    if let Some((low, high)) = mean.interval() {
        pen.bar(canvas, place(low), place(high), (3 * up.1, 3 * up.0))?;
    }
    if estimate.censored > 0 {
        pen.arrow(canvas, place(mean.value), up)?;
    }
    pen.marker(canvas, place(mean.value))
}

/// No metric is negative or above its ceiling, so intervals are cut there.
fn value_range(chart: &Chart) -> Range<f64> {
    let means = chart.estimates().filter_map(|estimate| estimate.mean);
    let ends = means
        .flat_map(|mean| <[f64; 2]>::from(mean.interval().unwrap_or((mean.value, mean.value))));
    let has_arrows = chart.estimates().any(|estimate| estimate.censored > 0);
    padded(
        ends.map(|end| end.clamp(0.0, chart.ceiling)),
        if has_arrows { 0.1 } else { 0.04 },
    )
}

fn padded(values: impl Iterator<Item = f64>, share: f64) -> Range<f64> {
    let extremes = values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = extremes.unwrap_or((0.0, 1.0));
    // Values that differ only by rounding would give an axis without ticks.
    let is_flat = high - low <= 1e-6 * high.abs();
    let pad = if is_flat {
        (0.1 * high.abs()).max(1e-3)
    } else {
        share * (high - low)
    };
    low - pad..high + pad
}

/// Blank in the padding beyond what is possible.
fn tick(value: f64, ceiling: f64) -> String {
    let rounded = (value * 1e9).round() / 1e9 + 0.0;
    if (0.0..=ceiling).contains(&rounded) {
        rounded.to_string()
    } else {
        String::new()
    }
}

/// Keeps the end, which is what tells paths apart.
fn shortened(name: &str, most: usize) -> String {
    match name.chars().count().checked_sub(most) {
        Some(excess @ 1..) => ['…']
            .into_iter()
            .chain(name.chars().skip(excess + 1))
            .collect(),
        _ => name.to_owned(),
    }
}
