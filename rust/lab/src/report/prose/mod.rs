//! The words that the terminal, the page and the tables share.

pub mod digits;
pub mod grammar;
pub mod labels;
pub mod metrics;
pub mod numbers;
pub mod tuning;
pub mod verdicts;
