//! EAPR: AODV whose weak relays are less likely to take part.
//! Equation 6 in Huang, Yamamoto and Tanaka, "A Multipath Energy-Efficient Probability Routing
//! Protocol in Ad Hoc Networks".

use super::aodv::{self, EXPANDING_RING};
use manet_core::protocol::*;

const THRESHOLD: Parameter = Parameter::real(
    "Threshold",
    0.5,
    [0.0, 1.0],
    "Share of its capacity above which a relay handles every RREQ.",
);
const ALPHA: Parameter = Parameter::real(
    "Alpha",
    1.0,
    [0.0, 1.0],
    "Probability of handling a RREQ at the threshold; it falls linearly to 0.",
);

pub const DEFINITION: Definition = Definition {
    name: "eapr",
    type_name: "Eapr",
    parameters: &[THRESHOLD, ALPHA, EXPANDING_RING],
    build,
};

fn build(values: &Values) -> Built {
    built(
        aodv::rules(values),
        Eapr {
            threshold: values.real(&THRESHOLD),
            alpha: values.real(&ALPHA),
        },
    )
}

#[derive(Clone, Debug)]
struct Eapr {
    threshold: f64,
    alpha: f64,
}

impl Protocol for Eapr {
    fn relay_probability(&mut self, here: &Here) -> f64 {
        if here.charge > self.threshold {
            1.0
        } else {
            self.alpha * here.charge / self.threshold
        }
    }
}
