//! Tells a broken link from a lossy one, by how many attempts its frames have needed so far.
//!
//! Seven silent attempts in a row prove a break on a clean link, and are common under fading.
//! The specification has the rules, under "Lossy links".

use crate::time::{Nanos, SECOND};
use rustc_hash::FxHashMap;

/// A link is broken once a link that works would be silent for so long less often than this.
const FALSE_BREAK_CHANCE: f64 = 1e-6;
/// The mean follows about this many of the latest frames.
const FRAMES_REMEMBERED: u32 = 16;
/// With fewer attempts for a frame than this, the rate manager has settled on a link.
const SETTLED_ATTEMPTS: f64 = 1.1;
const RECENT: Nanos = 10 * SECOND;
/// When there are more, the records of all links start again.
const MOST_LINKS: usize = 16384;

/// A neighbour's MAC address.
pub type Station = u64;

/// What went without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    Rts,
    /// A frame at a rate that the rate manager could still lower.
    Fast,
    /// Any other frame.
    Slowest,
}

/// The links of one interface.
#[derive(Clone, Debug)]
pub struct LinkJudge {
    retry_limit: u32,
    patience: u32,
    links: FxHashMap<Station, Link>,
    /// Stands in for a link that has carried little so far.
    all_links: Attempts,
}

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    attempts: Attempts,
    silence: Silence,
    /// Breaks in a row after which the neighbour soon answered again.
    false_breaks: u32,
    broken: Option<Nanos>,
    heard: Option<Nanos>,
    /// By an ACK, or by a CTS after others were missing.
    answered: Option<Nanos>,
}

/// A running mean of the attempts that an answered frame took.
#[derive(Clone, Copy, Debug)]
struct Attempts {
    mean: f64,
    frames: u32,
}

/// Attempts in a row without an answer.
#[derive(Clone, Copy, Debug, Default)]
struct Silence {
    all: u32,
    /// The attempts that no rate would have saved.
    slowest: u32,
    /// The part of `slowest` that was an RTS.
    rts: u32,
}

impl Default for Attempts {
    fn default() -> Self {
        Self {
            mean: 1.0,
            frames: 0,
        }
    }
}

impl Attempts {
    fn add(&mut self, attempts: f64) {
        self.frames = (self.frames + 1).min(FRAMES_REMEMBERED);
        self.mean += (attempts - self.mean) / f64::from(self.frames);
    }
}

fn is_recent(time: Option<Nanos>, now: Nanos) -> bool {
    time.is_some_and(|time| now.saturating_sub(time) < RECENT)
}

impl LinkJudge {
    /// The MAC tries one frame `retry_limit` times, which is a round. A link is always broken
    /// after `patience` rounds at the slowest rate.
    pub fn new(retry_limit: u32, patience: u32) -> Self {
        Self {
            retry_limit: retry_limit.max(1),
            patience,
            links: FxHashMap::default(),
            all_links: Attempts::default(),
        }
    }

    pub fn set_patience(&mut self, patience: u32) {
        self.patience = patience;
    }

    pub fn forget(&mut self) {
        *self = Self::new(self.retry_limit, self.patience);
    }

    pub fn note_message(&mut self, now: Nanos, sender: Station) {
        self.link(sender).heard = Some(now);
    }

    /// `is_data` is false for the MAC's own frames, which say nothing about the data rate.
    pub fn note_answer(&mut self, now: Nanos, receiver: Station, is_data: bool) {
        let link = self.link(receiver);
        let attempts = f64::from(std::mem::take(&mut link.silence).all) + 1.0;
        link.answered = Some(now);
        if link.broken.is_some() {
            let was_false = is_recent(link.broken.take(), now);
            link.false_breaks = if was_false { link.false_breaks + 1 } else { 0 };
        }
        if is_data {
            link.attempts.add(attempts);
            self.all_links.add(attempts);
        }
    }

    /// Returns how many attempts in a row have had no answer.
    pub fn note_silence(&mut self, now: Nanos, receiver: Station, attempt: Attempt) -> u32 {
        let Link {
            silence, answered, ..
        } = self.link(receiver);
        if attempt != Attempt::Rts && silence.rts > 0 {
            // It followed an RTS, so that one had an answer.
            *answered = Some(now);
        }
        if attempt == Attempt::Fast {
            silence.slowest -= std::mem::take(&mut silence.rts);
        } else {
            silence.slowest += 1;
            silence.rts += u32::from(attempt == Attempt::Rts);
        }
        silence.all += 1;
        silence.all
    }

    /// The link has been given up, and the count of silent attempts starts again.
    pub fn note_break(&mut self, now: Nanos, receiver: Station) {
        let link = self.link(receiver);
        (link.silence, link.broken) = (Silence::default(), Some(now));
    }

    pub fn is_silent(&self, receiver: Station) -> bool {
        let link = self.links.get(&receiver);
        link.is_some_and(|link| link.silence.all > 0)
    }

    pub fn is_broken(&self, now: Nanos, receiver: Station) -> bool {
        let link = self.links.get(&receiver).copied().unwrap_or_default();
        if self.patience == 1 || link.silence.slowest / self.retry_limit >= self.patience {
            return true;
        }
        let attempts = match link.attempts.frames {
            FRAMES_REMEMBERED => link.attempts.mean,
            _ => link.attempts.mean.max(self.all_links.mean),
        };
        // Collisions come in bursts, so their chance alone says too little.
        let least_rounds = (1 + link.false_breaks).min(self.patience);
        link.silence.all / self.retry_limit >= least_rounds
            && !self.is_searching(now, &link)
            && (1.0 - 1.0 / attempts).powf(link.silence.all.into()) < FALSE_BREAK_CHANCE
    }

    /// Whether the silence may only mean that the rate manager has not found a rate.
    fn is_searching(&self, now: Nanos, link: &Link) -> bool {
        let is_settled =
            link.attempts.frames == FRAMES_REMEMBERED && link.attempts.mean < SETTLED_ATTEMPTS;
        // A first search can take a thousand attempts. It is worth them for a neighbour we hear.
        let is_first_search = link.attempts.frames == 0 && is_recent(link.heard, now);
        if is_first_search && is_recent(link.answered, now) {
            // The link works both ways, and there is no record yet of how lossy it is.
            return true;
        }
        !is_settled
            && 2 * link.silence.slowest < self.retry_limit
            && (is_first_search || link.silence.all / self.retry_limit < self.patience)
    }

    fn link(&mut self, station: Station) -> &mut Link {
        if self.links.len() > MOST_LINKS {
            self.links.clear();
        }
        self.links.entry(station).or_default()
    }
}
