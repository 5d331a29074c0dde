//! The numbers that a protocol adds to its messages.

use crate::mistake::{self, Place};
use std::panic::Location;

/// Up to [`Metrics::MOST`] numbers, in the single precision that they have in a message.
/// Make them with `[1.0, 2.0].into()`, or with `Metrics::default()` for none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Metrics {
    values: [f32; Self::MOST],
    count: u8,
}

impl Metrics {
    /// How many numbers a message can carry.
    pub const MOST: usize = 12;

    /// Fails on too many values or a NaN.
    pub(crate) fn from_wire(values: impl Iterator<Item = f32>) -> Option<Self> {
        let mut metrics = Self::default();
        for value in values {
            if value.is_nan() {
                return None;
            }
            *metrics.values.get_mut(usize::from(metrics.count))? = value;
            metrics.count += 1;
        }
        Some(metrics)
    }

    /// As `into()`, for up to [`Self::MOST`] numbers from a protocol in another language.
    #[doc(hidden)]
    pub fn returned_by(method: &'static str, given: &[f64]) -> Self {
        Self::rounded(given, Place::Method(method))
    }

    #[inline]
    fn rounded(given: &[f64], place: Place) -> Self {
        let mut values = [0.0; Self::MOST];
        for (slot, &value) in values[..given.len()].iter_mut().zip(given) {
            if value.is_nan() {
                mistake::note_at(
                    place,
                    "makes a metric that is not a number (NaN), so it becomes 0",
                );
                continue;
            }
            *slot = value as f32;
            let is_whole = value.abs() < LARGEST_COUNT && value == value as i64 as f64;
            if is_whole && f64::from(*slot) != value {
                mistake::note_at(
                    place,
                    "makes a metric from a whole number above 16777216, which single precision \
                     changes. To send addresses, use `hello_list`. If rounding does no harm, \
                     round the number to single precision first",
                );
            }
        }
        Self {
            values,
            count: given.len() as u8,
        }
    }

    /// The numbers, in order.
    pub fn as_slice(&self) -> &[f32] {
        &self.values[..usize::from(self.count)]
    }

    /// The first `N` values, to be given names by a `let [a, b] = …`. Missing ones are 0, and
    /// reading them gives a warning.
    #[track_caller]
    pub fn get<const N: usize>(&self) -> [f64; N] {
        const { assert!(N <= Self::MOST) };
        if N > usize::from(self.count) {
            let place = Place::Line(Location::caller());
            mistake::note_at(
                place,
                "reads more metrics than there are, so the others are 0",
            );
        }
        std::array::from_fn(|i| f64::from(self.values[i]))
    }

    /// Without the values after the first `count`.
    pub(crate) fn first(mut self, count: usize) -> Self {
        let count = count.min(self.count.into());
        self.values[count..].fill(0.0);
        self.count = count as u8;
        self
    }
}

/// Above this, too many results of ordinary arithmetic are whole numbers by chance.
const LARGEST_COUNT: f64 = (1u64 << 40) as f64;

impl<const N: usize> From<[f64; N]> for Metrics {
    /// NaN becomes 0. It gives a warning, and so does a whole number that has to be rounded.
    #[track_caller]
    fn from(given: [f64; N]) -> Self {
        const { assert!(N <= Self::MOST) };
        Self::rounded(&given, Place::Line(Location::caller()))
    }
}
