//! The one font, by whose widths all text is placed.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

use crate::text;

pub const FILE: &[u8] = include_bytes!("../../../font/Go-Regular.ttf");
/// Half the height of a capital, as a share of the font size.
pub const HALF_CAPITAL: f64 = 0.36;
pub const LINE: f64 = 1.25;

pub static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(FILE, 0).expect("the font is built in"));
/// The font's usual zero has a slash.
static ZERO: LazyLock<Option<GlyphId>> = LazyLock::new(|| FACE.glyph_index_by_name("zero.empty"));

pub fn glyph(character: char) -> Option<GlyphId> {
    match character {
        '0' => *ZERO,
        // The font's hyphen is as long as a minus, and its soft hyphen is the usual one.
        '-' => FACE.glyph_index('\u{ad}'),
        _ => FACE.glyph_index(character),
    }
}

/// A glyph's width, as a share of the font size.
pub fn advance(glyph: GlyphId) -> f64 {
    f64::from(FACE.glyph_hor_advance(glyph).unwrap_or(0)) / f64::from(FACE.units_per_em())
}

/// A character that the font lacks counts as a square, as Chinese ones are in a browser.
pub fn width(words: &str, size: f64) -> f64 {
    size * words
        .chars()
        .map(|character| glyph(character).map_or(1.0, advance))
        .sum::<f64>()
}

pub fn widest<'a>(lines: impl IntoIterator<Item = &'a String>, size: f64) -> f64 {
    lines
        .into_iter()
        .map(|line| width(line, size))
        .fold(0.0, f64::max)
}

pub fn wrap(words: &str, size: f64, room: f64) -> Vec<String> {
    text::wrap(words, |line| width(line, size) <= room)
}
