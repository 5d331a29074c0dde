//! What the tests share. Nodes are numbers, and node `n` has the address 10.0.0.0 + `n`.

pub mod events;
pub mod message;
pub mod network;
pub mod probe;
pub mod station;
pub mod tables;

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

pub fn protocol_names() -> impl Iterator<Item = &'static str> {
    manet_core::PROTOCOLS.iter().map(|protocol| protocol.name)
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
