//! The numbers that a protocol adds to its messages.

/// Up to [`Metrics::MOST`] numbers, held in the single precision that they have on the wire.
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

    /// The numbers, in order.
    pub fn as_slice(&self) -> &[f32] {
        &self.values[..usize::from(self.count)]
    }

    /// The first `N` values, to be given names by a `let [a, b] = …`. Missing ones are 0.
    pub fn get<const N: usize>(&self) -> [f64; N] {
        const { assert!(N <= Self::MOST) };
        std::array::from_fn(|i| f64::from(self.values[i]))
    }
}

impl<const N: usize> From<[f64; N]> for Metrics {
    /// NaN, which arithmetic on a neighbour's infinities can give, becomes 0.
    fn from(given: [f64; N]) -> Self {
        const { assert!(N <= Self::MOST) };
        let mut values = [0.0; Self::MOST];
        for (slot, value) in values.iter_mut().zip(given) {
            *slot = if value.is_nan() { 0.0 } else { value as f32 };
        }
        Self {
            values,
            count: N as u8,
        }
    }
}
