//! From stored runs to estimates, paired differences and verdicts.

pub mod paired;
pub mod results;
pub mod significance;
pub mod stats;
pub mod tuning;
pub mod verdict;
