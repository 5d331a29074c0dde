//! A drawing as a PDF page of its own size, with the glyphs that it uses embedded.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow};
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::font::{self, FACE};
use super::{Colour, Drawing};
use crate::program::fingerprint;

const FONT: Name = Name(b"F");
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// The glyphs in use, under the numbers that they have in the embedded font.
#[derive(Default)]
struct Glyphs {
    numbers: GlyphRemapper,
    characters: BTreeMap<u16, char>,
}

pub fn write(drawing: &Drawing) -> Result<Vec<u8>> {
    let [catalog, pages, page, content, font] = [1, 2, 3, 4, 5].map(Ref::new);
    let mut pdf = Pdf::new();
    // pdflatex warns of a figure whose version is later than its own.
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.parent(pages).contents(content).media_box(Rect::new(
        0.0,
        0.0,
        short(drawing.width),
        short(drawing.height),
    ));
    sheet.resources().fonts().pair(FONT, font);
    sheet.finish();
    let mut glyphs = Glyphs::default();
    pdf.stream(content, &paint(drawing, &mut glyphs));
    glyphs.embed(&mut pdf, font)?;
    Ok(pdf.finish())
}

fn short(length: f64) -> f32 {
    ((length * 100.0).round() / 100.0) as f32
}

fn paint(drawing: &Drawing, glyphs: &mut Glyphs) -> Vec<u8> {
    let shares = |colour: Colour| colour.map(|part| f32::from(part) / 255.0);
    let place = |(x, y): (f64, f64)| (short(x), short(drawing.height - y));
    let mut content = Content::new();
    content.set_line_join(LineJoinStyle::RoundJoin);
    for path in &drawing.paths {
        let [red, green, blue] = shares(path.stroke.colour);
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(short(path.stroke.width));
        content.set_dash_pattern(path.stroke.dashes.iter().copied(), 0.0);
        if let Some([red, green, blue]) = path.fill.map(shares) {
            content.set_fill_rgb(red, green, blue);
        }
        for (index, (x, y)) in path.points.iter().copied().map(place).enumerate() {
            if index == 0 {
                content.move_to(x, y)
            } else {
                content.line_to(x, y)
            };
        }
        if path.fill.is_some() {
            content.close_fill_nonzero_and_stroke()
        } else {
            content.stroke()
        };
    }
    content.set_fill_gray(0.0).begin_text();
    for text in &drawing.texts {
        let (x, y) = place(text.at);
        let (cosine, sine) = if text.upwards { (0.0, 1.0) } else { (1.0, 0.0) };
        let numbers: Vec<_> = text
            .words
            .chars()
            .flat_map(|character| glyphs.number(character).to_be_bytes())
            .collect();
        content
            .set_font(FONT, short(text.size))
            .set_text_matrix([cosine, sine, -sine, cosine, x, y])
            .show(Str(&numbers));
    }
    content.end_text();
    content.finish().into_vec()
}

impl Glyphs {
    fn number(&mut self, character: char) -> u16 {
        let character = if font::glyph(character).is_some() {
            character
        } else {
            '?'
        };
        let number = self
            .numbers
            .remap(font::glyph(character).unwrap_or_default().0);
        self.characters.insert(number, character);
        number
    }

    fn embed(&self, pdf: &mut Pdf, id: Ref) -> Result<()> {
        let [glyphs, descriptor, file, unicode] =
            [1, 2, 3, 4].map(|step| Ref::new(id.get() + step));
        // Subsets need names of their own, or a document with several figures may mix them up.
        let digest = fingerprint::digest([self.characters.values().collect::<String>().as_str()]);
        let letters = digest.as_bytes().chunks(5).take(6);
        let tag = letters.map(|digits| {
            b'A' + (digits.iter().map(|&digit| u32::from(digit)).sum::<u32>() % 26) as u8
        });
        let name: Vec<_> = tag.chain(*b"+GoRegular").collect();
        let name = Name(&name);

        pdf.type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(unicode);
        let widths = self
            .numbers
            .remapped_gids()
            .map(|glyph| short(1000.0 * font::advance(GlyphId(glyph))));
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, widths);
        let scaled = |units: i16| 1000.0 * f32::from(units) / f32::from(FACE.units_per_em());
        let extent = FACE.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                scaled(extent.x_min),
                scaled(extent.y_min),
                scaled(extent.x_max),
                scaled(extent.y_max),
            ))
            .italic_angle(0.0)
            .ascent(scaled(FACE.ascender()))
            .descent(scaled(FACE.descender()))
            .cap_height(short(2000.0 * font::HALF_CAPITAL))
            .stem_v(90.0)
            .font_file2(file);
        let subset = subsetter::subset(font::FILE, 0, &self.numbers)
            .map_err(|error| anyhow!("cannot embed the font: {error}"))?;
        pdf.stream(file, &subset)
            .pair(Name(b"Length1"), i32::try_from(subset.len())?);
        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.characters
            .iter()
            .for_each(|(&number, &character)| meanings.pair(number, character));
        pdf.stream(unicode, &meanings.finish());
        Ok(())
    }
}
