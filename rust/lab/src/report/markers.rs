//! The look of a series. Marker and dash both differ, so that colour is never needed.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Pixel = (i32, i32);

/// Black and the darker colours of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 0, 0),
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];
/// Dash and gap.
const DASHES: [Option<(u32, u32)>; 4] = [None, Some((10, 5)), Some((3, 4)), Some((20, 6))];
const SHAPES: [&[Pixel]; 7] = [
    &[
        (-2, -5),
        (2, -5),
        (5, -2),
        (5, 2),
        (2, 5),
        (-2, 5),
        (-5, 2),
        (-5, -2),
    ],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (6, 4), (-6, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(0, 6), (6, -4), (-6, -4)],
    &[(-6, 0), (4, -6), (4, 6)],
    &[(-5, -5), (5, -5), (-5, 5), (5, 5)],
];

#[derive(Clone, Copy)]
pub struct Pen(pub usize);

impl Pen {
    fn colour(self) -> RGBColor {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub fn line(self, canvas: &Canvas, points: Vec<Pixel>, faint: bool) -> Result<()> {
        let style = self
            .colour()
            .mix(if faint { 0.3 } else { 1.0 })
            .stroke_width(2);
        match DASHES[self.0 % DASHES.len()] {
            Some((dash, gap)) => canvas.draw(&DashedPathElement::new(points, dash, gap, style))?,
            None => canvas.draw(&PathElement::new(points, style))?,
        }
        Ok(())
    }

    pub fn stroke(self, canvas: &Canvas, points: impl Into<Vec<Pixel>>) -> Result<()> {
        Ok(canvas.draw(&PathElement::new(points, self.colour()))?)
    }

    /// Every other one is hollow.
    pub fn marker(self, canvas: &Canvas, (x, y): Pixel) -> Result<()> {
        let shape = SHAPES[self.0 % SHAPES.len()];
        let outline: Vec<_> = shape
            .iter()
            .chain(&shape[..1])
            .map(|(dx, dy)| (x + dx, y + dy))
            .collect();
        let fill = if self.0.is_multiple_of(2) {
            self.colour()
        } else {
            WHITE
        };
        canvas.draw(&Polygon::new(outline.clone(), fill))?;
        self.stroke(canvas, outline)
    }

    /// An interval, with caps of this half-width.
    pub fn bar(self, canvas: &Canvas, from: Pixel, to: Pixel, (dx, dy): Pixel) -> Result<()> {
        let cap = |(x, y): Pixel| [(x, y), (x - dx, y - dy), (x + dx, y + dy), (x, y)];
        self.stroke(canvas, [cap(from), cap(to)].concat())
    }

    /// Says "more than": it points along a unit step.
    pub fn arrow(self, canvas: &Canvas, (x, y): Pixel, (dx, dy): Pixel) -> Result<()> {
        let at =
            |along: i32, across: i32| (x + along * dx - across * dy, y + along * dy + across * dx);
        self.stroke(
            canvas,
            [at(0, 0), at(18, 0), at(13, -4), at(18, 0), at(13, 4)],
        )
    }
}
