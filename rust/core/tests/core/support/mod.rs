//! What the tests share. Nodes are numbers, and node `n` has the address 10.0.0.0 + `n`.

#[path = "../../../../../examples/own-protocol/calm.rs"]
mod calm;
pub mod events;
pub mod message;
pub mod network;
pub mod probe;
pub mod station;
pub mod tables;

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

/// All that are compiled in, and the guide's example unless it is one of them.
pub fn protocols() -> impl Iterator<Item = &'static Definition> {
    let example = manet_core::find_protocol("calm").is_none();
    PROTOCOLS.iter().chain(example.then_some(&calm::DEFINITION))
}

/// `MANET_ONLY=NAME` narrows the list to one, for the long runs.
pub fn protocol_names() -> impl Iterator<Item = &'static str> {
    let only = std::env::var("MANET_ONLY").map(|name| definition(&name).name);
    let names = protocols().map(|protocol| protocol.name);
    names.filter(move |name| only.as_ref().ok().is_none_or(|only| only == name))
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
