//! ST-AODV: prefers short paths whose links will last and whose relays are charged.
//! Gudakahriz et al., "Link life time and energy-aware stable routing for MANETs".

use manet_core::protocol::*;

const RANGE: Parameter = Parameter::real(
    "Range",
    250.0,
    [1e-3, 1e7],
    "Distance in metres at which a link is expected to break.",
);
const MAX_LIFETIME: Parameter = Parameter::period(
    "MaxLinkLifetime",
    1000.0,
    "Cap on a link's predicted lifetime, and the lifetime of a link that never breaks.",
);

const HALVE_DISJOINT: Parameter = Parameter::flag(
    "HalveDisjointPaths",
    false,
    "Answer half of the disjoint paths, in place of as many as half of all copies.",
);

pub const DEFINITION: Definition = Definition {
    name: "st-aodv",
    type_name: "StAodv",
    parameters: &[RANGE, MAX_LIFETIME, HALVE_DISJOINT, Parameter::RREQ_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 64 },
        answering: Answering::Destination {
            wait: values.span(&Parameter::RREQ_WAIT),
        },
        request_metrics: &[
            "shortest_s",
            "longest_s",
            "lowest_charge",
            "x",
            "y",
            "z",
            "vx",
            "vy",
            "vz",
        ],
        reply_metrics: &["quality"],
        uses_motion: true,
        ..Rules::AODV
    };
    built(
        rules,
        StAodv {
            range: values.real(&RANGE),
            max_lifetime: values.real(&MAX_LIFETIME),
            halve_disjoint: values.flag(&HALVE_DISJOINT),
        },
    )
}

#[derive(Clone, Debug)]
struct StAodv {
    range: f64,
    max_lifetime: f64,
    halve_disjoint: bool,
}

/// A path's figures, followed by the motion of the node that sends them on.
fn stamped(here: &Here, [shortest, longest, lowest]: [f64; 3]) -> Metrics {
    let ([x, y, z], [vx, vy, vz]) = (here.position(), here.velocity());
    [shortest, longest, lowest, x, y, z, vx, vy, vz].into()
}

fn minus(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl StAodv {
    /// The later root of |offset + drift · t| = range.
    fn link_lifetime(&self, offset: [f64; 3], drift: [f64; 3]) -> f64 {
        let (a, b) = (dot(drift, drift), dot(offset, drift));
        let c = dot(offset, offset) - self.range * self.range;
        if a == 0.0 {
            return if c <= 0.0 { self.max_lifetime } else { 0.0 };
        }
        let root = ((b * b - a * c).sqrt() - b) / a;
        // No root: by our `Range` the two never meet.
        if root.is_nan() {
            0.0
        } else {
            root.clamp(0.0, self.max_lifetime)
        }
    }
}

impl Protocol for StAodv {
    fn start_request(&mut self, here: &Here, _: &Search) -> Metrics {
        stamped(here, [self.max_lifetime, 0.0, 1.0])
    }

    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [shortest, longest, lowest, x, y, z, vx, vy, vz] = carried.get();
        // Rounded like the sender's, so that two nodes moving as one have no drift.
        let [_, _, _, own @ ..] = stamped(here, [0.0; 3]).get::<9>();
        let offset = minus([x, y, z], [own[0], own[1], own[2]]);
        let lifetime = self.link_lifetime(offset, minus([vx, vy, vz], [own[3], own[4], own[5]]));
        [shortest.min(lifetime), longest.max(lifetime), lowest].into()
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [shortest, longest, lowest] = carried.get();
        stamped(here, [shortest, longest, lowest.min(here.charge)])
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let longest = copies
            .iter()
            .map(|copy| copy.metrics.get::<2>()[1])
            .fold(0.0, f64::max);
        let most_hops = copies
            .iter()
            .map(|copy| f64::from(copy.hops))
            .fold(0.0, f64::max);
        let quality = |copy: &RequestCopy| {
            let [shortest, _, lowest] = copy.metrics.get();
            let stability = if longest > 0.0 {
                shortest / longest
            } else {
                0.0
            };
            (lowest + 2.0 * stability) / (f64::from(copy.hops) / most_hops)
        };
        let paths = node_disjoint(&best_first(copies, quality));
        let whole = if self.halve_disjoint {
            paths.len()
        } else {
            copies.len()
        };
        answer_each(paths.iter().take(whole.div_ceil(2)), |copy| {
            [quality(copy)].into()
        })
    }

    fn merit(&self, _: u8, metrics: Metrics) -> f64 {
        let [quality] = metrics.get();
        quality
    }
}
