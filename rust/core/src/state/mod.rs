//! What a router remembers. Every collection here is ordered and bounded.

pub mod broadcasts;
pub mod buffer;
pub mod floods;
pub mod neighbours;
pub mod rate_limit;
pub mod route;
pub mod table;
pub mod timers;
