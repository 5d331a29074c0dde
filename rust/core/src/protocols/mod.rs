//! The list of protocols: each `mod` line adds one, with its TypeId, attributes and name.

mod aodv;
mod aodvm;
mod aodvme_plus;
mod aomdv;
mod aomr_lm;
mod eapr;
mod mep_aodv;
mod mmbcr;
mod mmre;
mod st_aodv;
mod zd_aomdv;

use crate::protocol::Definition;

/// Every protocol that is compiled in: ours, then those of the folder `MANET_PROTOCOLS`.
pub static PROTOCOLS: &[Definition] = include!(concat!(env!("OUT_DIR"), "/protocols.rs"));

/// Finds a protocol as people spell it: `aomr-lm`, `AOMR_LM`, `AomrLm`, `AODVME+`.
pub fn find_protocol(spelling: &str) -> Option<&'static Definition> {
    let plain = |name: &str| {
        name.to_lowercase()
            .replace(['+', '⁺'], "plus")
            .replace(['-', '_', ' '], "")
    };
    PROTOCOLS
        .iter()
        .find(|protocol| plain(protocol.name) == plain(spelling))
}
