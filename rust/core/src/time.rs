//! Instants and spans, both in integer nanoseconds.

/// An instant since the simulation began, or a span, in nanoseconds.
pub type Nanos = u64;

/// A span of 1 ms.
pub const MILLISECOND: Nanos = 1_000_000;
/// A span of 1 s.
pub const SECOND: Nanos = 1_000_000_000;

/// Instants stay below this and spans below [`LONGEST_SPAN`], so that sums cannot overflow.
pub const LATEST: Nanos = i64::MAX as Nanos;
pub const LONGEST_SPAN: Nanos = 1_000_000 * SECOND;
pub const NEVER: Nanos = Nanos::MAX;

/// A span in seconds.
pub fn seconds(span: Nanos) -> f64 {
    span as f64 / SECOND as f64
}
