//! What the tests share. Nodes are numbers, and node `n` has the address 10.0.0.0 + `n`.

#[path = "../../../../../examples/own-protocol/calm.rs"]
mod calm;
#[path = "../../../../../examples/own-protocol/etx.rs"]
mod etx;
pub mod events;
pub mod message;
pub mod network;
pub mod probe;
#[path = "../../../../../examples/own-protocol/q-routing.rs"]
mod q_routing;
pub mod station;
pub mod tables;
#[path = "../../../../../examples/own-protocol/trust.rs"]
mod trust;

use manet_core::{Definition, PROTOCOLS};

pub use manet_core::{Addr, DropCause, Event, MILLISECOND as MS, Nanos, SECOND, Stage};
pub use message::*;
pub use probe::*;

pub type Node = u16;
pub type Settings<'a> = &'a [(&'a str, f64)];

pub fn address(node: Node) -> Addr {
    Addr::from(0x0a00_0000 + u32::from(node))
}

pub fn node_of(address: Addr) -> Node {
    u32::from(address) as Node
}

const EXAMPLES: &[Definition] = &[
    calm::DEFINITION,
    etx::DEFINITION,
    q_routing::DEFINITION,
    trust::DEFINITION,
];

/// All that are compiled in, and the guide's examples unless they are among them.
pub fn protocols() -> impl Iterator<Item = &'static Definition> {
    let is_missing = |example: &&Definition| manet_core::find_protocol(example.name).is_none();
    PROTOCOLS.iter().chain(EXAMPLES.iter().filter(is_missing))
}

/// Whether no setting can turn the protocol's HELLOs off.
pub fn needs_hellos(protocol: &Definition) -> bool {
    let router = manet_core::Router::new(protocol, &[], 0);
    router.is_ok_and(|router| router.rules().hellos_from_all)
}

/// `MANET_ONLY=NAME` narrows the list to one, for the long runs.
pub fn protocols_under_test() -> Vec<&'static Definition> {
    match std::env::var("MANET_ONLY") {
        Ok(name) => vec![definition(&name)],
        Err(_) => protocols().collect(),
    }
}

pub fn protocol_names() -> impl Iterator<Item = &'static str> {
    protocols_under_test()
        .into_iter()
        .map(|protocol| protocol.name)
}

pub fn definition(name: &str) -> &'static Definition {
    let found = protocols().find(|protocol| protocol.name == name);
    found.unwrap_or_else(|| panic!("there is no protocol {name}"))
}

/// `make validate` sets `MANET_VALIDATE`, and so gets the large sizes.
pub fn sized<T>(quick: T, full: T) -> T {
    if std::env::var_os("MANET_VALIDATE").is_some() {
        full
    } else {
        quick
    }
}

/// Gives `make validate` the figure for its table.
pub fn report(figure: &str) {
    println!("\nfigure: {figure}");
}
