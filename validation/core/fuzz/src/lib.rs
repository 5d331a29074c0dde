//! The targets are those that `cargo test` runs on seeded input.

#[path = "../../../../rust/core/tests/core/support/mod.rs"]
pub mod support;
