//! From stored runs to estimates, paired differences and verdicts.

pub mod cell;
pub mod paired;
pub mod results;
mod settings;
pub mod signed_rank;
pub mod significance;
pub mod stats;
pub mod traffic;
pub mod tuning;
pub mod verdict;
