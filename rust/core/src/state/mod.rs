//! What a router remembers. Every collection here is bounded, and no result depends on hash order.

pub mod broadcasts;
pub mod buffer;
pub mod distrust;
pub mod floods;
pub mod neighbours;
pub mod rate_limit;
pub mod route;
pub mod setbacks;
pub mod shunned;
pub mod table;
pub mod timers;
