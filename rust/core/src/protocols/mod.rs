//! The list of protocols: each `mod` line adds one, with its TypeId, attributes and name.

mod aodv;
mod aodvm;
mod aodvme_plus;
mod aomdv;
mod aomr_lm;
mod eapr;
mod longlife;
mod mdr;
mod mep_aodv;
mod mmbcr;
mod mmre;
mod mtpr;
mod st_aodv;
mod zd_aomdv;

use crate::protocol::Definition;

// The modules of the folder MANET_PROTOCOLS, the list `DEFINITIONS`, and a `vet!` for each.
include!(concat!(env!("OUT_DIR"), "/protocols.rs"));

/// Every protocol that is compiled in: ours, then those of the folder `MANET_PROTOCOLS`.
pub static PROTOCOLS: &[Definition] = DEFINITIONS;

/// Finds a protocol as people spell it: `aomr-lm`, `AOMR_LM`, `AomrLm`, `AODVME+`.
pub fn find_protocol(spelling: &str) -> Option<&'static Definition> {
    let spelling = spelling.replace(['+', '⁺'], "plus");
    PROTOCOLS
        .iter()
        .find(|protocol| crate::vetting::is_same_name(protocol.name, &spelling))
}
