//! The look of a series. Every pen has a marker of its own, so that colour is never needed.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use manet_scenario::PROTOCOL_LABELS;

use super::palette;
use super::{Colour, Drawing, Path, Stroke, WHITE, Xy};
use crate::experiment::Study;

const DASHES: [&[f32]; 5] = [
    &[],
    &[4.0, 1.5],
    &[1.2, 1.2],
    &[5.0, 1.3, 1.2, 1.3],
    &[8.0, 2.0],
];
/// Corners, the radius of the even and of the odd ones, and the turn of the first from the top.
const SHAPES: [(u8, f64, f64, f64); 9] = [
    (16, 2.0, 2.0, 0.0),
    (4, 2.5, 2.5, 0.125),
    (3, 2.7, 2.7, 0.0),
    (4, 2.6, 2.6, 0.0),
    (3, 2.7, 2.7, 0.5),
    (10, 3.0, 1.35, 0.0),
    (3, 2.7, 2.7, 0.75),
    (8, 3.1, 1.15, 0.125),
    (3, 2.7, 2.7, 0.25),
];
/// Each shape is solid, hollow, half filled or dotted.
const PENS: usize = 4 * SHAPES.len();
const FIRST_FOR_OWN_PROTOCOLS: usize = 3 * SHAPES.len();

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pen {
    /// Chooses the marker.
    style: usize,
    dashes: &'static [f32],
    colour: Colour,
    weight: Weight,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Weight {
    /// Beside a highlighted series.
    Light,
    #[default]
    Plain,
    Strong,
}

/// Each series' pen, by the name of the series and that of its protocol.
pub struct Pens<'a>(BTreeMap<(&'a str, &'a str), Pen>);

impl<'a> Pens<'a> {
    /// A protocol's pen follows from its name alone. Its first series has it, a plain one before
    /// any variant, and further ones take pens that no protocol has. Colour and dashes give way
    /// if they are too like those of an earlier series in the same study.
    pub fn new(studies: &'a [Study]) -> Self {
        let of_study = |study: &'a Study| {
            study
                .protocols
                .iter()
                .map(|name| (name.as_str(), study.protocol_of(name)))
        };
        let mut series: Vec<_> = studies.iter().flat_map(of_study).collect();
        series.sort_by_key(|(name, protocol)| name != protocol);
        let (mut styles, mut taken) = (BTreeMap::new(), BTreeSet::new());
        let mut further = Vec::new();
        for &key in &series {
            if !styles.contains_key(&key) && taken.insert(usual(key.1)) {
                styles.insert(key, usual(key.1));
            } else {
                further.push(key);
            }
        }
        let spares = (0..).map(|step| (step >= PENS, (PROTOCOL_LABELS.len() + step) % PENS));
        let mut spares = spares.filter(|(all_used, pen)| *all_used || !taken.contains(pen));
        for key in further {
            styles
                .entry(key)
                .or_insert_with(|| spares.next().map_or(0, |(_, style)| style));
        }
        let mut pens: BTreeMap<_, Pen> = BTreeMap::new();
        for key in series {
            let shared = studies
                .iter()
                .filter(|study| of_study(study).any(|other| other == key));
            let beside = shared
                .flat_map(of_study)
                .filter_map(|other| pens.get(&other));
            let pen = Pen::beside(styles[&key], &beside.copied().collect::<Vec<_>>());
            pens.entry(key).or_insert(pen);
        }
        Self(pens)
    }

    pub fn of(&self, study: &Study, series: &str) -> Pen {
        self.0[&(series, study.protocol_of(series))]
    }
}

fn usual(protocol: &str) -> usize {
    let shipped = PROTOCOL_LABELS
        .iter()
        .position(|(name, _)| *name == protocol);
    shipped.unwrap_or_else(|| {
        FIRST_FOR_OWN_PROTOCOLS + protocol.bytes().map(usize::from).sum::<usize>() % SHAPES.len()
    })
}

impl Pen {
    fn beside(style: usize, others: &[Self]) -> Self {
        let colours: Vec<_> = others.iter().map(|pen| pen.colour).collect();
        let usual = DASHES[style % DASHES.len()];
        let is_free = |dashes: &&[f32]| others.iter().all(|pen| pen.dashes != *dashes);
        Self {
            style,
            dashes: [usual]
                .into_iter()
                .chain(DASHES)
                .find(is_free)
                .unwrap_or(usual),
            colour: palette::choose(style, &colours),
            weight: Weight::Plain,
        }
    }

    /// This pen in a figure that highlights the pen `strong`, which gets the solid line.
    pub fn highlighting(self, strong: Self) -> Self {
        let (weight, dashes) = match self.dashes {
            _ if self == strong => (Weight::Strong, DASHES[0]),
            [] if strong.dashes.is_empty() => (Weight::Light, DASHES[1]),
            [] => (Weight::Light, strong.dashes),
            own => (Weight::Light, own),
        };
        Self {
            weight,
            dashes,
            ..self
        }
    }

    pub(super) fn is_strong(self) -> bool {
        self.weight == Weight::Strong
    }

    /// Its colour, mixed with this many hundredths of white.
    fn tint(self, white: u16) -> Colour {
        self.colour
            .map(|part| part + (u16::from(255 - part) * white / 100) as u8)
    }

    /// Pale, so that its interval and its marker show on it.
    pub(super) fn bar(self, drawing: &mut Drawing, corners: [Xy; 4]) {
        let (white, width) = match self.weight {
            Weight::Light => (85, 0.4),
            Weight::Plain => (65, 0.5),
            Weight::Strong => (35, 1.0),
        };
        drawing.paths.push(Path {
            points: corners.into(),
            fill: Some(self.tint(white)),
            is_on_top: false,
            stroke: Stroke::solid(self.colour, width),
        });
    }

    /// The pen for a part of a stacked bar.
    pub fn of_colour(hex: u32) -> Self {
        Self {
            colour: palette::from_hex(hex),
            ..Self::default()
        }
    }

    pub(super) fn block(
        self,
        drawing: &mut Drawing,
        [left, right]: [f64; 2],
        [top, bottom]: [f64; 2],
    ) {
        drawing.paths.push(Path {
            points: vec![(left, top), (right, top), (right, bottom), (left, bottom)],
            fill: Some(self.colour),
            is_on_top: true,
            stroke: Stroke::solid(self.colour, 0.1),
        });
    }

    pub(super) fn line(self, faint: bool) -> Stroke {
        let colour = self
            .colour
            .map(|part| if faint { 170 + part / 3 } else { part });
        Stroke {
            colour,
            width: match self.weight {
                Weight::Light => 0.6,
                Weight::Plain => 0.8,
                Weight::Strong => 1.7,
            },
            dashes: self.dashes,
        }
    }

    pub(super) fn thin(self) -> Stroke {
        Stroke::solid(self.colour, if self.is_strong() { 0.8 } else { 0.5 })
    }

    pub(super) fn marker(self, drawing: &mut Drawing, (x, y): Xy) {
        let outline = |(corners, even, odd, turn): (u8, f64, f64, f64), scale: f64| -> Vec<Xy> {
            let corner = |index: u8| {
                let radius = scale * if index.is_multiple_of(2) { even } else { odd };
                let (sine, cosine) =
                    (TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
                (x + radius * sine, y - radius * cosine)
            };
            (0..corners).map(corner).collect()
        };
        let mut fill = |points, colour| {
            drawing.paths.push(Path {
                points,
                fill: Some(colour),
                is_on_top: true,
                stroke: self.thin(),
            })
        };
        let (shape, family) = (SHAPES[self.style % SHAPES.len()], self.style / SHAPES.len());
        let is_solid = family < 2 && self.style.is_multiple_of(2);
        let size = if self.is_strong() { 1.25 } else { 1.0 };
        let whole = outline(shape, size * if family < 2 { 1.0 } else { 1.15 });
        fill(whole.clone(), if is_solid { self.colour } else { WHITE });
        match family {
            2 => fill(left_half(&whole, x), self.colour),
            3 => fill(outline(SHAPES[0], 0.25), self.colour),
            _ => {}
        }
    }
}

fn left_half(outline: &[Xy], middle: f64) -> Vec<Xy> {
    let mut half = Vec::new();
    for (&(x, y), &(next_x, next_y)) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        half.extend((x <= middle).then_some((x, y)));
        if (x <= middle) != (next_x <= middle) {
            half.push((middle, y + (next_y - y) * (middle - x) / (next_x - x)));
        }
    }
    half
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_markers_are_alike_in_grey() {
        let in_grey = |style| {
            let mut drawing = Drawing::default();
            Pen {
                style,
                ..Pen::default()
            }
            .marker(&mut drawing, (0.0, 0.0));
            let paths = drawing.paths.iter();
            paths
                .map(|path| format!("{:.2?} {}", path.points, path.fill == Some(WHITE)))
                .collect::<Vec<_>>()
        };
        assert_eq!((0..PENS).map(in_grey).collect::<BTreeSet<_>>().len(), PENS);
        assert!(PROTOCOL_LABELS.len() <= FIRST_FOR_OWN_PROTOCOLS);
    }
}
