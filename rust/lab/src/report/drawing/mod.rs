//! A chart laid out once as lines and words, and written from that as SVG and as PDF.

pub mod chart;
mod font;
mod layout;
mod palette;
pub mod pdf;
mod pen;
mod plot;
mod scale;
pub mod svg;

pub use layout::lay_out;
pub use pen::{Pen, Pens};

/// In points, from the top left corner.
type Xy = (f64, f64);
type Colour = [u8; 3];

const BLACK: Colour = [0; 3];
const WHITE: Colour = [255; 3];
const POINTS_PER_MM: f64 = 72.0 / 25.4;

#[derive(Default)]
pub struct Drawing {
    width: f64,
    height: f64,
    paths: Vec<Path>,
    texts: Vec<Text>,
    /// Where it is not as the user asked.
    pub remarks: Vec<String>,
}

struct Path {
    points: Vec<Xy>,
    /// A path with a filling is closed.
    fill: Option<Colour>,
    /// Markers go over all lines and intervals.
    is_on_top: bool,
    stroke: Stroke,
}

#[derive(Clone, Copy)]
struct Stroke {
    colour: Colour,
    width: f64,
    dashes: &'static [f32],
}

struct Text {
    words: String,
    /// The start of its baseline.
    at: Xy,
    size: f64,
    /// Turned to read upwards.
    upwards: bool,
}

impl Stroke {
    const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: &[],
        }
    }
}

impl Drawing {
    fn line(&mut self, points: impl Into<Vec<Xy>>, stroke: Stroke) {
        self.paths.push(Path {
            points: points.into(),
            fill: None,
            is_on_top: false,
            stroke,
        });
    }

    /// A line of text, from this x and with its middle at this y.
    fn write(&mut self, words: &str, (left, middle): Xy, size: f64) {
        self.texts.push(Text {
            words: words.to_owned(),
            at: (left, middle + font::HALF_CAPITAL * size),
            size,
            upwards: false,
        });
    }
}
