//! A user's own protocols. No crate depends on this one, so an edit to them rebuilds nothing else.

// A protocol's file may also name these by `crate::`, as it can inside the core.
#[allow(unused_imports)]
use manet_core::*;

#[forbid(unsafe_code)]
mod protocols {
    pub use manet_core::Definition;
    #[allow(unused_imports)]
    pub use manet_core::protocols::*;

    #[allow(dead_code)]
    const EARLIER: &[Definition] = manet_core::PROTOCOLS;
    include!(concat!(env!("OUT_DIR"), "/protocols.rs"));
}

/// The bridge finds it by this name when the program is linked.
#[unsafe(no_mangle)]
static MANET_OWN: manet_bridge::Own = manet_bridge::Own {
    protocols: protocols::DEFINITIONS,
    source_hashes: env!("SOURCE_HASHES"),
    module_hash: option_env!("MANET_MODULE_HASH"),
};
