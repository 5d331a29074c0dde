//! AODV: Perkins, Belding-Royer and Das, RFC 3561.

use crate::protocol::*;

pub const DEFINITION: Definition = Definition {
    name: "aodv",
    type_name: "Aodv",
    parameters: &[],
    build: |_| built(Rules::AODV, Aodv),
};

#[derive(Debug)]
struct Aodv;

impl Protocol for Aodv {}
