//! When a TCP transfer stood still. TCP causes losses itself to find its rate, and repairs them.

use super::Nanos;

/// The ledger waits at least this long before it books a packet, so the verdict is then final.
const STALL: Nanos = 5_000_000_000;

#[derive(Clone, Default)]
pub struct Stalls {
    last_read: Nanos,
    /// From one read to the next, in order of time.
    past: Vec<(Nanos, Nanos)>,
}

impl Stalls {
    /// The sink's application has got more of the stream.
    pub fn read(&mut self, now: Nanos) {
        if now - self.last_read > STALL {
            self.past.push((self.last_read, now));
        }
        self.last_read = now;
    }

    /// Whether the application got nothing in the 5 s after this time.
    pub fn follows(&self, time: Nanos) -> bool {
        let begun = &self.past[..self.past.partition_point(|&(from, _)| from <= time)];
        self.last_read <= time || begun.last().is_some_and(|&(_, to)| to > time + STALL)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_over_five_seconds_without_data_are_a_stall() {
        let mut stalls = Stalls::default();
        for second in [1, 2, 10, 14] {
            stalls.read(second * 1_000_000_000);
        }
        let stalled = (0..16).filter(|second| stalls.follows(second * 1_000_000_000));
        assert_eq!(Vec::from_iter(stalled), [2, 3, 4, 14, 15]);
    }
}
