//! A user's own protocols. No crate depends on this one, so an edit to them rebuilds nothing else.
//!
//! To a protocol's file this crate is `manet_core`, with the same public API. But a file here can
//! reach no other user's protocol, so that its hash need not cover them. A file that tries to, or
//! needs something private, does not compile, and `scripts/build-bridge` builds it inside the core.

extern crate self as manet_core;

#[allow(unused_imports)]
use protocols::{PROTOCOLS, find_protocol};
#[allow(unused_imports)]
use real_core::*;

#[forbid(unsafe_code)]
mod protocols {
    pub use real_core::Definition;
    #[allow(unused_imports)]
    pub use real_core::protocols::*;

    // These hide the core's two, which would leave the user's protocols out without a word.
    #[allow(dead_code)]
    pub const PROTOCOLS: () = ();
    #[allow(dead_code, non_upper_case_globals)]
    pub const find_protocol: () = ();

    #[allow(dead_code)]
    const EARLIER: &[Definition] = real_core::PROTOCOLS;
    include!(concat!(env!("OUT_DIR"), "/protocols.rs"));
}

/// The bridge finds it by this name when the program is linked.
#[unsafe(no_mangle)]
static MANET_OWN: manet_bridge::Own = manet_bridge::Own {
    protocols: protocols::DEFINITIONS,
    source_hashes: env!("SOURCE_HASHES"),
    module_hash: option_env!("MANET_MODULE_HASH"),
};
