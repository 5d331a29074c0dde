//! Sequence numbers that wrap (RFC 3561, 6.1).

/// Has no `Ord`: "newer" is not transitive on a circle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SeqNo(pub u32);

impl SeqNo {
    /// Whether this one is ahead by less than half the circle.
    pub fn is_newer_than(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() > 0
    }

    pub(crate) fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }

    /// The newer of the two, or this one where `other` is unknown.
    pub(crate) fn at_least(self, other: Option<Self>) -> Self {
        other.filter(|o| o.is_newer_than(self)).unwrap_or(self)
    }
}
