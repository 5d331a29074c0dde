//! AODV: Perkins, Belding-Royer and Das, RFC 3561.

use manet_core::protocol::*;

pub const EXPANDING_RING: Parameter = Parameter::flag(
    "ExpandingRing",
    true,
    "Search nearby before the whole network.",
);

pub const DEFINITION: Definition = Definition {
    name: "aodv",
    type_name: "Aodv",
    parameters: &[EXPANDING_RING],
    build: |values| built(rules(values), Aodv),
};

pub fn rules(values: &Values) -> Rules {
    Rules {
        expanding_ring: values.flag(&EXPANDING_RING),
        ..Rules::AODV
    }
}

#[derive(Clone, Debug)]
struct Aodv;

impl Protocol for Aodv {}
