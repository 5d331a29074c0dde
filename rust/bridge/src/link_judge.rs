//! The core's `LinkJudge`. It only counts, so no panic needs to be caught.

use crate::ffi;
use manet_core::link_judge::{self, Attempt};

pub struct LinkJudge(link_judge::LinkJudge);

pub fn new_link_judge(retry_limit: u32, patience: u32) -> Box<LinkJudge> {
    Box::new(LinkJudge(link_judge::LinkJudge::new(retry_limit, patience)))
}

impl LinkJudge {
    pub fn set_patience(&mut self, patience: u32) {
        self.0.set_patience(patience);
    }

    pub fn forget(&mut self) {
        self.0.forget();
    }

    pub fn note_message(&mut self, now: u64, sender: u64) {
        self.0.note_message(now, sender);
    }

    pub fn note_answer(&mut self, now: u64, receiver: u64, is_data: bool) {
        self.0.note_answer(now, receiver, is_data);
    }

    pub fn note_silence(&mut self, now: u64, receiver: u64, attempt: ffi::Attempt) -> u32 {
        let attempt = match attempt {
            ffi::Attempt::Rts => Attempt::Rts,
            ffi::Attempt::Fast => Attempt::Fast,
            _ => Attempt::Slowest,
        };
        self.0.note_silence(now, receiver, attempt)
    }

    pub fn note_break(&mut self, now: u64, receiver: u64) {
        self.0.note_break(now, receiver);
    }

    pub fn is_silent(&self, receiver: u64) -> bool {
        self.0.is_silent(receiver)
    }

    pub fn is_broken(&self, now: u64, receiver: u64) -> bool {
        self.0.is_broken(now, receiver)
    }
}
