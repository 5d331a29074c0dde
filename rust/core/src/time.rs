//! Instants and spans, both in integer nanoseconds.

pub type Nanos = u64;

pub const MILLISECOND: Nanos = 1_000_000;
pub const SECOND: Nanos = 1_000_000_000;

/// Instants stay below this and spans below [`LONGEST_SPAN`], so that sums cannot overflow.
pub const LATEST: Nanos = i64::MAX as Nanos;
pub const LONGEST_SPAN: Nanos = 1_000_000 * SECOND;
pub const NEVER: Nanos = Nanos::MAX;
