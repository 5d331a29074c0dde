//! The rules of "Lossy links" in the specification, with a round of 7 and a patience of 8.

use manet_core::link_judge::Attempt::{self, Fast, Rts, Slowest};
use manet_core::link_judge::LinkJudge;
use manet_core::{Nanos, SECOND};

const PEER: u64 = 2;
const OTHER: u64 = 3;
const FOR_EVER: u32 = 1000;

fn judge() -> LinkJudge {
    LinkJudge::new(7, 8)
}

/// The silent attempts in a row after which the link is broken.
fn until_broken(judge: &LinkJudge, now: Nanos, attempt: Attempt) -> u32 {
    let (mut judge, mut count) = (judge.clone(), 0);
    while !judge.is_broken(now, PEER) && count < FOR_EVER {
        count = judge.note_silence(now, PEER, attempt);
    }
    count
}

fn carry(judge: &mut LinkJudge, station: u64, frames: u32, attempts: u32) {
    for _ in 0..frames {
        for _ in 1..attempts {
            judge.note_silence(0, station, Slowest);
        }
        judge.note_answer(0, station, true);
    }
}

fn after(frames: u32, attempts: u32) -> LinkJudge {
    let mut judge = judge();
    carry(&mut judge, PEER, frames, attempts);
    judge
}

#[test]
fn a_link_without_losses_is_broken_after_one_round() {
    assert_eq!(until_broken(&judge(), 0, Slowest), 7);
    assert_eq!(until_broken(&after(3, 1), 0, Slowest), 7);
}

#[test]
fn a_lossy_link_is_kept_until_its_silence_has_a_chance_below_one_in_a_million() {
    // ln(1e-6) / ln(1 - 1/a) is 19.9 for a = 2, 34.1 for a = 3 and 75.8 for a = 6.
    assert_eq!(until_broken(&after(16, 2), 0, Slowest), 20);
    assert_eq!(until_broken(&after(16, 3), 0, Slowest), 35);
    assert_eq!(until_broken(&after(16, 6), 0, Slowest), 8 * 7);
}

#[test]
fn the_mean_follows_the_last_16_frames() {
    // 1 + (17 - 1) / 16 = 2.
    let mut judge = after(100, 1);
    carry(&mut judge, PEER, 1, 17);
    assert_eq!(until_broken(&judge, 0, Slowest), 20);
}

#[test]
fn the_other_links_stand_in_until_a_link_has_carried_16_frames() {
    for (frames, attempts) in [(0, 35), (15, 35), (16, 7)] {
        let mut judge = after(frames, 1);
        carry(&mut judge, OTHER, 200, 3);
        assert_eq!(until_broken(&judge, 0, Slowest), attempts);
    }
}

#[test]
fn only_data_frames_count_for_the_mean() {
    let mut judge = judge();
    judge.note_silence(0, PEER, Slowest);
    assert!(judge.is_silent(PEER) && !judge.is_silent(OTHER));
    judge.note_answer(0, PEER, false);
    assert!(!judge.is_silent(PEER));
    assert_eq!(until_broken(&judge, 0, Slowest), 7);
}

#[test]
fn each_false_break_in_a_row_adds_a_round() {
    let mut judge = after(16, 1);
    let mut break_until = |answer| {
        judge.note_silence(0, PEER, Slowest);
        judge.note_break(0, PEER);
        assert!(!judge.is_silent(PEER));
        judge.note_answer(answer, PEER, true);
        judge.note_answer(answer, PEER, true);
        until_broken(&judge, answer, Fast) / 7
    };
    let rounds: Vec<_> = (0..9).map(|_| break_until(10 * SECOND - 1)).collect();
    assert_eq!(rounds, [2, 3, 4, 5, 6, 7, 8, 8, 8]);
    assert_eq!(break_until(10 * SECOND), 1);
}

#[test]
fn a_rate_manager_may_search_until_the_link_has_settled() {
    assert_eq!(until_broken(&after(15, 1), 0, Fast), 8 * 7);
    assert_eq!(until_broken(&after(16, 1), 0, Fast), 7);
    assert_eq!(until_broken(&after(16, 2), 0, Fast), 8 * 7);
}

#[test]
fn half_a_round_at_the_slowest_rate_ends_the_search() {
    for (round, slowest, attempts) in [(7, 3, 56), (7, 4, 7), (8, 3, 64), (8, 4, 8), (5, 2, 40)] {
        let mut judge = LinkJudge::new(round, 8);
        for _ in 0..slowest {
            judge.note_silence(0, PEER, Slowest);
        }
        assert_eq!(until_broken(&judge, 0, Fast), attempts);
    }
}

#[test]
fn a_fast_frame_shows_that_the_lost_rts_frames_before_it_were_bad_luck() {
    let mut judge = judge();
    for attempt in [Slowest, Slowest, Slowest, Rts, Rts, Rts] {
        judge.note_silence(0, PEER, attempt);
    }
    assert_eq!(until_broken(&judge, 0, Rts), 7);
    assert_eq!(until_broken(&judge, 0, Fast), 8 * 7);
}

#[test]
fn a_first_search_has_no_limit_while_the_neighbour_is_heard() {
    let mut judge = judge();
    judge.note_message(SECOND, PEER);
    assert_eq!(until_broken(&judge, 11 * SECOND - 1, Fast), FOR_EVER);
    assert_eq!(until_broken(&judge, 11 * SECOND, Fast), 8 * 7);
    assert_eq!(until_broken(&judge, SECOND, Slowest), 7);
    judge.note_answer(SECOND, PEER, true);
    assert_eq!(until_broken(&judge, SECOND, Fast), 8 * 7);
}

#[test]
fn lost_rts_frames_do_not_end_the_first_search_on_a_link_that_answers() {
    for (second, attempts) in [(Rts, 7), (Slowest, 8 * 7)] {
        let mut judge = judge();
        judge.note_message(0, PEER);
        judge.note_silence(0, PEER, Rts);
        judge.note_silence(0, PEER, second);
        assert_eq!(until_broken(&judge, 0, Rts), attempts);
    }
}

#[test]
fn with_a_patience_of_one_every_failed_frame_is_a_break() {
    let mut judge = after(16, 3);
    judge.set_patience(1);
    assert!(judge.is_broken(0, PEER));
}

#[test]
fn it_forgets_when_told_to_and_when_it_is_full() {
    let mut judge = after(16, 3);
    judge.forget();
    assert_eq!(until_broken(&judge, 0, Slowest), 7);
    judge.note_silence(0, PEER, Slowest);
    (100..100 + 16384).for_each(|station| judge.note_message(0, station));
    assert!(judge.is_silent(PEER));
    judge.note_message(0, OTHER);
    assert!(!judge.is_silent(PEER));
}
