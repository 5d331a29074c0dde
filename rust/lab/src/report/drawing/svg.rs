//! A drawing as SVG.

use askama::Template;

use super::{Colour, Drawing, Path, Text, font};

#[derive(Template)]
#[template(path = "figure.svg")]
struct Svg<'a> {
    drawing: &'a Drawing,
}

pub fn write(drawing: &Drawing) -> askama::Result<String> {
    Ok(Svg { drawing }.render()? + "\n")
}

fn hex([red, green, blue]: &Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl Path {
    fn outline(&self) -> String {
        let points: Vec<_> = self
            .points
            .iter()
            .map(|(x, y)| format!("{x:.2} {y:.2}"))
            .collect();
        format!(
            "M{}{}",
            points.join(" "),
            if self.fill.is_some() { "z" } else { "" }
        )
    }
}

impl Text {
    /// The reader's font is fitted to it, so that no text can run into another.
    fn length(&self) -> f64 {
        font::width(&self.words, self.size)
    }
}
