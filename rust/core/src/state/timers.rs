//! Named timers, folded into one deadline.

use crate::time::{NEVER, Nanos};
use crate::wire::FloodId;
use crate::{Addr, RouteKey};
use std::collections::{BTreeMap, BTreeSet};

/// Timers that are due at the same instant fire in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timer {
    /// The jitter of the broadcast with this serial number is over.
    Jitter(u64),
    Hello,
    Discovery(RouteKey),
    Drain(RouteKey),
    /// The destination stops collecting copies.
    Collection(FloodId),
    /// A part has held a RREQ for long enough.
    Hold(FloodId),
    SurveyAnswer(FloodId),
    ReplyAck(Addr),
    Withdrawal,
    Watchdog,
}

#[derive(Clone, Debug, Default)]
pub struct Timers {
    by_time: BTreeSet<(Nanos, Timer)>,
    by_name: BTreeMap<Timer, Nanos>,
    /// The first of `by_time`. Every event asks for it, and the tree is seldom in the cache.
    first_due: Option<Nanos>,
}

impl Timers {
    pub fn len(&self) -> usize {
        self.by_time.len()
    }

    pub fn alarm(&self) -> Nanos {
        self.first_due.unwrap_or(NEVER)
    }

    pub fn is_set(&self, timer: Timer) -> bool {
        self.by_name.contains_key(&timer)
    }

    pub fn set(&mut self, timer: Timer, time: Nanos) {
        self.cancel(timer);
        self.by_name.insert(timer, time);
        self.by_time.insert((time, timer));
        self.first_due = Some(self.alarm().min(time));
    }

    pub fn set_unless_running(&mut self, timer: Timer, time: Nanos) {
        if !self.is_set(timer) {
            self.set(timer, time);
        }
    }

    pub fn set_no_later(&mut self, timer: Timer, time: Nanos) {
        let due = self.by_name.get(&timer).copied();
        self.set(timer, time.min(due.unwrap_or(NEVER)));
    }

    pub fn cancel(&mut self, timer: Timer) {
        if let Some(time) = self.by_name.remove(&timer) {
            self.by_time.remove(&(time, timer));
            self.first_due = self.by_time.first().map(|(time, _)| *time);
        }
    }

    pub fn take_due(&mut self, now: Nanos) -> Option<Timer> {
        if now < self.alarm() {
            return None;
        }
        let &(_, timer) = self.by_time.first()?;
        self.cancel(timer);
        Some(timer)
    }
}
