//! At most so many messages in any one second.

use crate::time::{Nanos, SECOND};
use std::collections::VecDeque;

#[derive(Clone, Debug)]
pub struct RateLimit {
    per_second: usize,
    sent: VecDeque<Nanos>,
}

impl RateLimit {
    pub fn new(per_second: usize) -> Self {
        Self {
            per_second,
            sent: VecDeque::new(),
        }
    }

    pub fn set(&mut self, per_second: usize) {
        self.per_second = per_second;
        self.sent
            .drain(..self.sent.len().saturating_sub(per_second));
    }

    /// Counts a message, or says when there will be room for one.
    pub fn take(&mut self, now: Nanos) -> Result<(), Nanos> {
        if self.sent.len() == self.per_second {
            let free = self.sent[0] + SECOND;
            if now < free {
                return Err(free);
            }
            self.sent.pop_front();
        }
        self.sent.push_back(now);
        Ok(())
    }
}
