//! Colours that a reader can tell apart.

use super::Colour;

/// First those of Okabe and Ito, which colour-blind readers can tell apart.
const USUAL: [u32; 27] = [
    0x000000, 0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x882255, 0x5d3fd3,
    0x999933, 0x8c510a, 0x44aa99, 0xaa4499, 0xcc0033, 0x777777, 0x332288, 0x117733, 0xb8860b,
    0x1b7837, 0x762a83, 0xe7298a, 0x01665e, 0xa6761d, 0x3f5aa9, 0x66a61e, 0xa50f15, 0x4d4d4d,
];
/// Just below the distance between Okabe and Ito's nearest two.
const FAR_ENOUGH: f64 = 0.1;
/// A lighter line is faint on white paper.
const LIGHTEST: f64 = 0.78;

pub fn from_hex(hex: u32) -> Colour {
    let [_, colour @ ..] = hex.to_be_bytes();
    colour
}

/// The usual colour of this style, unless it is too like one of those `beside` it.
pub fn choose(style: usize, beside: &[Colour]) -> Colour {
    let room = |colour: &Colour| {
        let distances = beside.iter().map(|other| distance(*colour, *other));
        distances.fold(f64::INFINITY, f64::min)
    };
    let own = USUAL
        .get(style)
        .unwrap_or_else(|| &USUAL[2 * USUAL.len() - 1 - style]);
    let farthest = |colours: &mut dyn Iterator<Item = Colour>| {
        colours
            .max_by(|a, b| room(a).total_cmp(&room(b)))
            .unwrap_or_default()
    };
    let usual = [
        from_hex(*own),
        farthest(&mut USUAL.into_iter().map(from_hex)),
    ];
    usual
        .into_iter()
        .find(|colour| room(colour) >= FAR_ENOUGH)
        .unwrap_or_else(|| {
            let grid = (0..216)
                .map(|index: u8| [index / 36, index / 6 % 6, index % 6].map(|step| 51 * step));
            farthest(&mut grid.filter(|&colour| oklab(colour)[0] <= LIGHTEST))
        })
}

/// Lightness counts half, as a thin line in a darker brown is still a brown line.
fn distance(one: Colour, other: Colour) -> f64 {
    let ([l1, a1, b1], [l2, a2, b2]) = (oklab(one), oklab(other));
    ((l1 - l2) / 2.0).hypot(a1 - a2).hypot(b1 - b2)
}

/// Björn Ottosson's colour space, in which equal steps look about equally large.
fn oklab(colour: Colour) -> [f64; 3] {
    let times =
        |matrix: [[f64; 3]; 3], [x, y, z]: [f64; 3]| matrix.map(|[a, b, c]| a * x + b * y + c * z);
    let linear = colour.map(|part| (f64::from(part) / 255.0).powf(2.2));
    let cones = times(
        [
            [0.4122, 0.5363, 0.0514],
            [0.2119, 0.6807, 0.1074],
            [0.0883, 0.2817, 0.6300],
        ],
        linear,
    );
    times(
        [
            [0.2105, 0.7936, -0.0041],
            [1.9780, -2.4286, 0.4506],
            [0.0259, 0.7828, -0.8087],
        ],
        cones.map(f64::cbrt),
    )
}
