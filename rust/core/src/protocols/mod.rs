//! The list of protocols: each `mod` line adds one, with its TypeId, attributes and name.
//!
//! The modules are visible for the sake of users' files that began as a copy of one of ours.

pub mod aodv;
pub mod aodvm;
pub mod aodvme_plus;
pub mod aomdv;
pub mod aomr_lm;
pub mod eapr;
pub mod longlife;
pub mod mdr;
pub mod mep_aodv;
pub mod mmbcr;
pub mod mmre;
pub mod mtpr;
pub mod st_aodv;
pub mod zd_aomdv;

use crate::protocol::Definition;

const EARLIER: &[Definition] = &[];
// The modules of the folder MANET_PROTOCOLS, the list `DEFINITIONS`, and a `vet!` for each.
include!(concat!(env!("OUT_DIR"), "/protocols.rs"));

/// Every protocol that is compiled in: ours, then those of the folder `MANET_PROTOCOLS`.
pub static PROTOCOLS: &[Definition] = DEFINITIONS;

/// Finds a protocol as people spell it: `aomr-lm`, `AOMR_LM`, `AomrLm`, `AODVME+`.
pub fn find_protocol(spelling: &str) -> Option<&'static Definition> {
    PROTOCOLS
        .iter()
        .find(|protocol| protocol.is_spelt(spelling))
}

impl Definition {
    #[doc(hidden)]
    pub fn is_spelt(&self, spelling: &str) -> bool {
        crate::vetting::is_same_name(self.name, &spelling.replace(['+', '⁺'], "plus"))
    }
}
