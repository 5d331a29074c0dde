//! Checks of whole networks. They are the slowest, and their name makes them run last.

mod delivery_orders;
mod properties;
