//! A node's source of randomness.

use crate::time::Nanos;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A node's random numbers, which follow from the run's seed.
#[derive(Clone, Debug)]
pub struct Dice {
    generator: Pcg32,
    /// Stands for every draw, so that a model need not draw in the same order as we do.
    pub(crate) fixed: Option<f64>,
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            generator: Pcg32::seed_from_u64(seed),
            fixed: None,
        }
    }

    /// A random number in [0, 1).
    pub fn draw(&mut self) -> f64 {
        self.fixed.unwrap_or_else(|| self.generator.random())
    }

    /// A random time in [0, `longest`).
    pub fn delay(&mut self, longest: Nanos) -> Nanos {
        (self.draw() * longest as f64) as Nanos
    }
}

/// Dice that a protocol can throw through a shared reference.
#[derive(Debug)]
pub struct SharedDice(Mutex<Dice>);

impl SharedDice {
    pub fn new(seed: u64) -> Self {
        Self(Mutex::new(Dice::new(seed)))
    }

    pub fn get(&self) -> MutexGuard<'_, Dice> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for SharedDice {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.get().clone()))
    }
}
