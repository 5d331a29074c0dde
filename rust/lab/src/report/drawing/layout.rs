//! Places title, legend, axes and labels. Each text has a band of the page to itself.

use super::chart::{Chart, Kind};
use super::font::{self, LINE};
use super::plot::{self, Scale};
use super::scale::Axis;
use super::{BLACK, Drawing, POINTS_PER_MM, Stroke, Text};

/// One column of a journal.
const WIDTH_MM: f64 = 85.0;
const TITLE: f64 = 9.0;
const LABEL: f64 = 8.0;
const NOTE: f64 = 7.0;
const MARGIN: f64 = 2.0;
const GAP: f64 = 3.0;
const TICK: f64 = 2.5;
/// Between the frame and the ends of an axis, so that markers there stay whole.
const INSET: f64 = 4.0;
const LEAST_PLOT: f64 = 40.0;
/// With its legend and caption it still fits a page.
const TALLEST_PLOT: f64 = 420.0;
const MOST_LINES: usize = 3;
const FRAME: Stroke = Stroke::solid(BLACK, 0.5);
const GRID: Stroke = Stroke::solid([222; 3], 0.3);

struct Page<'a> {
    drawing: Drawing,
    chart: &'a Chart,
    /// Where the next thing goes.
    top: f64,
}

/// The sides of the plot.
struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

pub fn lay_out(chart: &Chart) -> Drawing {
    let width = chart.look.width_mm.unwrap_or(WIDTH_MM) * POINTS_PER_MM;
    let mut page = Page {
        drawing: Drawing {
            width,
            ..Drawing::default()
        },
        chart,
        top: MARGIN,
    };
    page.heading();
    page.legend();
    match &chart.xs.kind {
        Kind::Swept(xs) | Kind::Sampled(xs) => page.over_numbers(xs),
        Kind::Names(names) | Kind::Stacks(names) => page.over_names(names.iter().collect()),
        Kind::Protocols(protocols) => {
            page.over_names(protocols.iter().map(|(name, _)| name).collect())
        }
    }
    let mut drawing = page.drawing;
    drawing.height = page.top + MARGIN;
    drawing.paths.sort_by_key(|path| path.is_on_top);
    let height_mm = drawing.height / POINTS_PER_MM;
    if chart
        .look
        .height_mm
        .is_some_and(|asked| height_mm > asked + 0.01)
    {
        drawing
            .remarks
            .push(format!("needs a height of {} mm", height_mm.ceil()));
    }
    let mut lacking: Vec<_> = drawing
        .texts
        .iter()
        .flat_map(|text| text.words.chars())
        .collect();
    lacking.retain(|&character| font::glyph(character).is_none());
    if let Some(character) = lacking.first() {
        drawing.remarks.push(format!(
            "has ? in its PDF for characters that the font lacks, such as {character}"
        ));
    }
    drawing
}

impl Page<'_> {
    fn room(&self) -> f64 {
        self.drawing.width - 2.0 * MARGIN
    }

    fn heading(&mut self) {
        let chart = self.chart;
        if !chart.look.untitled {
            self.paragraph(&chart.title, TITLE);
            self.paragraph(&chart.notes(), NOTE);
        }
        let means = chart.estimates().filter_map(|estimate| estimate.mean);
        let is_outside = |value: f64| {
            chart
                .look
                .y_range
                .is_some_and(|[low, high]| value < low || value > high)
        };
        let hidden = means.filter(|mean| is_outside(mean.value)).count();
        if hidden > 0 {
            self.drawing
                .remarks
                .push(format!("has means outside its y_range: {hidden}"));
        }
    }

    fn paragraph(&mut self, words: &str, size: f64) {
        for line in font::wrap(words, size, self.room()) {
            self.drawing
                .write(&line, (MARGIN, self.top + size * LINE / 2.0), size);
            self.top += size * LINE;
        }
    }

    /// Above the plot, where it can hide nothing: in one row, or else in columns.
    fn legend(&mut self) {
        let has_lines = matches!(self.chart.xs.kind, Kind::Swept(_) | Kind::Sampled(_))
            && !self.chart.has_bars();
        let key = match (has_lines, self.chart.has_bars()) {
            (true, _) => 20.0,
            (_, true) => 12.0,
            _ => 6.0,
        };
        let (room, between) = (self.room(), 2.0 * GAP);
        let series = self
            .chart
            .series
            .iter()
            .filter(|series| !series.label.is_empty() && self.chart.shows(series));
        let entries: Vec<_> = series
            .map(|series| {
                (
                    series.pen,
                    font::wrap(&series.label, LABEL, room - key - GAP),
                )
            })
            .collect();
        let widths = |columns: usize| -> Vec<f64> {
            let of_column = |column| {
                entries
                    .iter()
                    .skip(column)
                    .step_by(columns)
                    .flat_map(|(_, lines)| lines)
            };
            (0..columns)
                .map(|column| key + GAP + font::widest(of_column(column), LABEL) + between)
                .collect()
        };
        let fits = |&columns: &usize| widths(columns).iter().sum::<f64>() - between <= room;
        let columns = (1..=entries.len()).rev().find(fits).unwrap_or(1);
        let widths = widths(columns);
        self.top += if self.top > MARGIN { 1.5 } else { 0.0 };
        for row in entries.chunks(columns) {
            let (mut left, middle) = (MARGIN, self.top + LABEL * LINE / 2.0);
            for ((pen, lines), width) in row.iter().zip(&widths) {
                if has_lines {
                    self.drawing
                        .line([(left, middle), (left + key, middle)], pen.line(false));
                }
                if self.chart.has_bars() {
                    let (right, top, bottom) = (left + key, middle - 3.8, middle + 3.8);
                    pen.bar(
                        &mut self.drawing,
                        [(left, top), (right, top), (right, bottom), (left, bottom)],
                    );
                }
                if self.chart.is_stacked() {
                    pen.block(
                        &mut self.drawing,
                        [left, left + key],
                        [middle - key / 2.0, middle + key / 2.0],
                    );
                } else {
                    pen.marker(&mut self.drawing, (left + key / 2.0, middle));
                }
                for (index, line) in lines.iter().enumerate() {
                    self.drawing
                        .write(line, (left + key + GAP, middle + height_of(index)), LABEL);
                }
                left += width;
            }
            self.top += height_of(row.iter().map(|(_, lines)| lines.len()).max().unwrap_or(0));
        }
        self.top += GAP;
    }

    fn over_numbers(&mut self, xs: &[f64]) {
        let (chart, look) = (self.chart, &self.chart.look);
        let may_bend = matches!(chart.xs.kind, Kind::Swept(_)) && look.x_range.is_none();
        let uneven = match chart.has_bars() {
            true => Some(Axis::ranks(xs)),
            false => may_bend.then(|| Axis::logarithmic(xs)).flatten(),
        };
        let (xs, label) = match uneven {
            Some(_) if chart.has_bars() => {
                let rank = |x| xs.iter().filter(|&other| other < x).count() as f64;
                (xs.iter().map(rank).collect(), chart.xs.label.clone())
            }
            Some(_) => (
                xs.iter().map(|x| x.ln()).collect(),
                format!("{}, log scale", chart.xs.label),
            ),
            None => (xs.to_vec(), chart.xs.label.clone()),
        };
        let xs = &xs[..];
        let below = font::wrap(look.x_label.as_ref().unwrap_or(&label), LABEL, self.room());
        let usual = (self.drawing.width * 0.5).clamp(90.0, 190.0)
            + 5.0 * chart.series.len().saturating_sub(4) as f64;
        let height = self.plot_height(&below, usual, LEAST_PLOT);
        let span = height - self.base_inset() - INSET - self.arrow_room();
        let y_axis = self.value_axis((span / 20.0).min(7.0));
        let labels_left = self.side_label(look.y_label.as_ref().unwrap_or(&chart.quantity), height);
        let left = labels_left
            + font::widest(y_axis.ticks.iter().map(|(_, label)| label), LABEL)
            + GAP
            + TICK;
        let frame = self.frame(left, height);

        let width = frame.right - frame.left;
        let x_axis = match chart.xs.kind {
            Kind::Swept(_) => uneven.unwrap_or_else(|| Axis::at(xs, look.x_range)),
            _ => {
                let (first, last) = (xs[0], xs[xs.len() - 1]);
                let whole_steps = if xs.iter().all(|x| x.fract() == 0.0) {
                    last - first
                } else {
                    f64::INFINITY
                };
                Axis::round(
                    xs,
                    &(first..=last.max(first + 1e-9)),
                    look.x_range,
                    (width / 28.0).min(whole_steps),
                )
            }
        };
        let spacing = plot::spacing(chart, &x_axis, xs, width);
        let inset = match chart.has_bars() {
            true => 0.0,
            false => {
                (INSET + 1.0 + spacing * (chart.series.len() - 1) as f64 / 2.0).min(width / 3.0)
            }
        };
        let x = Scale {
            axis: &x_axis,
            from: frame.left + inset,
            to: frame.right - inset,
        };
        let y = Scale {
            axis: &y_axis,
            from: frame.bottom - self.base_inset(),
            to: frame.bottom - self.base_inset() - span,
        };
        for (value, label) in &y_axis.ticks {
            let middle = y.place(*value);
            self.drawing
                .line([(frame.left, middle), (frame.right, middle)], GRID);
            self.drawing
                .line([(frame.left - TICK, middle), (frame.left, middle)], FRAME);
            let right = frame.left - TICK - GAP / 2.0;
            self.drawing
                .write(label, (right - font::width(label, LABEL), middle), LABEL);
        }
        self.bottom_axis(&frame, &x, &below);
        plot::lines(&mut self.drawing, chart, xs, [&x, &y], spacing);
    }

    /// A row for each name, with the values along the bottom.
    fn over_names(&mut self, names: Vec<&String>) {
        let (chart, look) = (self.chart, &self.chart.look);
        let below = font::wrap(
            look.y_label.as_ref().unwrap_or(&chart.quantity),
            LABEL,
            self.room(),
        );
        let names: Vec<_> = names
            .iter()
            .map(|name| font::wrap(name, LABEL, 0.36 * self.room()))
            .collect();
        let text = height_of(names.iter().map(Vec::len).max().unwrap_or(1));
        let lanes = if chart.is_stacked() || (chart.has_bars() && chart.series.len() == 1) {
            2
        } else {
            chart.series.len()
        };
        let (rows, slots) = (names.len() as f64, (lanes + 1) as f64);
        let least = (rows * text.max(2.5 * slots)).max(LEAST_PLOT);
        let height = self.plot_height(
            &below,
            (rows * (text + 4.0).max(5.0 * slots)).clamp(60.0, TALLEST_PLOT),
            least,
        );
        let labels_left = self.side_label(look.x_label.as_ref().unwrap_or(&chart.xs.label), height);
        let frame = self.frame(
            labels_left + font::widest(names.iter().flatten(), LABEL) + GAP,
            height,
        );

        let axis = self.value_axis(((frame.right - frame.left) / 26.0).min(7.0));
        let x = Scale {
            axis: &axis,
            from: frame.left + self.base_inset(),
            to: frame.right - INSET - self.arrow_room(),
        };
        for (value, _) in &axis.ticks {
            self.drawing.line(
                [
                    (x.place(*value), frame.top),
                    (x.place(*value), frame.bottom),
                ],
                GRID,
            );
        }
        for (at, lines) in names.iter().enumerate() {
            let [top, bottom] = [at, at + 1].map(|edge| frame.top + height * edge as f64 / rows);
            if at > 0 && chart.series.len() > 1 && !chart.is_stacked() {
                self.drawing.line(
                    [(frame.left, top), (frame.right, top)],
                    Stroke::solid([150; 3], 0.3),
                );
            }
            let first = (top + bottom - height_of(lines.len()) + height_of(1)) / 2.0;
            for (index, line) in lines.iter().enumerate() {
                let left = frame.left - GAP - font::width(line, LABEL);
                self.drawing
                    .write(line, (left, first + height_of(index)), LABEL);
            }
            let draw = if chart.is_stacked() {
                plot::stack
            } else {
                plot::row
            };
            draw(&mut self.drawing, chart, at, &x, [top, bottom]);
        }
        self.bottom_axis(&frame, &x, &below);
    }

    fn plot_height(&self, below: &[String], usual: f64, least: f64) -> f64 {
        let rest = self.top + TICK + height_of(1 + below.len()) + MARGIN;
        let asked = self
            .chart
            .look
            .height_mm
            .map(|mm| mm * POINTS_PER_MM - rest);
        asked.unwrap_or(usual).max(least)
    }

    /// Bars stand on the frame.
    fn base_inset(&self) -> f64 {
        if self.chart.has_bars() { 0.0 } else { INSET }
    }

    fn arrow_room(&self) -> f64 {
        let has_arrows = self.chart.estimates().any(|estimate| estimate.censored > 0);
        if has_arrows { plot::ARROW - 2.0 } else { 0.0 }
    }

    fn value_axis(&self, most_steps: f64) -> Axis {
        let chart = self.chart;
        Axis::round(
            &chart.extremes(),
            &chart.possible,
            chart.look.y_range,
            most_steps,
        )
    }

    /// Returns the x at which the next thing may start.
    fn side_label(&mut self, words: &str, height: f64) -> f64 {
        let mut lines = font::wrap(words, LABEL, height);
        // Rather than break a unit, give it a line of its own.
        if let Some(at) = words.rfind(" (").filter(|_| lines.len() > 1) {
            let parted = [&words[..at], &words[at..]]
                .map(|part| font::wrap(part, LABEL, height))
                .concat();
            if parted.len() == lines.len() {
                lines = parted;
            }
        }
        if lines.len() > MOST_LINES {
            lines.truncate(MOST_LINES);
            self.drawing
                .remarks
                .push("is too low for the whole label at its side".to_owned());
        }
        for (index, line) in lines.iter().enumerate() {
            let at = (
                MARGIN + height_of(index) + 0.9 * LABEL,
                self.top + (height + font::width(line, LABEL)) / 2.0,
            );
            self.drawing.texts.push(Text {
                words: line.clone(),
                at,
                size: LABEL,
                upwards: true,
            });
        }
        MARGIN + height_of(lines.len()) + if lines.is_empty() { 0.0 } else { GAP / 2.0 }
    }

    fn frame(&self, left: f64, height: f64) -> Frame {
        Frame {
            left,
            right: self.drawing.width - MARGIN,
            top: self.top,
            bottom: self.top + height,
        }
    }

    /// Draws the frame too. Every tick is drawn, but only those labels that have room.
    fn bottom_axis(&mut self, frame: &Frame, x: &Scale, label: &[String]) {
        let Frame {
            left,
            right,
            top,
            bottom,
        } = *frame;
        self.drawing.line(
            [
                (left, top),
                (left, bottom),
                (right, bottom),
                (right, top),
                (left, top),
            ],
            FRAME,
        );
        self.top = bottom + TICK;
        let mut free = 0.0;
        for (value, words) in &x.axis.ticks {
            let middle = x.place(*value);
            self.drawing
                .line([(middle, bottom), (middle, bottom + TICK)], FRAME);
            let (start, width) = self.centred(words, middle);
            if start >= free {
                self.drawing
                    .write(words, (start, self.top + height_of(1) / 2.0), LABEL);
                free = start + width + GAP;
            }
        }
        for line in label {
            self.top += height_of(1);
            let (start, _) = self.centred(line, (left + right) / 2.0);
            self.drawing
                .write(line, (start, self.top + height_of(1) / 2.0), LABEL);
        }
        self.top += height_of(1);
    }

    /// The start and width of words about this x, moved to stay on the page.
    fn centred(&self, words: &str, middle: f64) -> (f64, f64) {
        let width = font::width(words, LABEL);
        (
            (middle - width / 2.0)
                .min(self.drawing.width - width - 0.5)
                .max(0.5),
            width,
        )
    }
}

fn height_of(lines: usize) -> f64 {
    lines as f64 * LABEL * LINE
}
