//! When the network first fails to carry what it could: see [`crate::Record::service_s`].

use std::collections::{BTreeMap, VecDeque};

use super::Nanos;
use crate::record::SERVICE_WINDOW_S;

const WINDOW: Nanos = SERVICE_WINDOW_S as Nanos * 1_000_000_000;
const MOST_LOST_PERCENT: u64 = 10;
/// ns-3's protocols can keep a packet for ever, and all later ones would pile up behind it here.
const LONGEST_WAIT: Nanos = 10 * WINDOW;

#[derive(Clone, Copy, Default)]
struct Count {
    sent: u64,
    lost: u64,
}

/// Slides a window over the connected packets, as far as their fates are known.
#[derive(Default)]
pub struct Service {
    pub ended: Option<Nanos>,
    /// All earlier moments have been judged.
    judged: Nanos,
    /// By the time of sending.
    ahead: BTreeMap<Nanos, Count>,
    window: VecDeque<(Nanos, Count)>,
    in_window: Count,
}

impl Service {
    /// Packets may come in any order.
    pub fn add(&mut self, sent: Nanos, is_lost: bool) {
        if self.ended.is_none() && sent >= self.judged {
            let count = self.ahead.entry(sent).or_default();
            count.sent += 1;
            count.lost += u64::from(is_lost);
        }
    }

    /// Judges the moments before now, up to the sending of the oldest packet without a fate.
    pub fn judge(&mut self, now: Nanos, oldest_open: Option<Nanos>) {
        let end = oldest_open.unwrap_or(now).max(now - LONGEST_WAIT);
        while self.ended.is_none() && self.judged < end {
            let moment = self.judged;
            if let Some(count) = self.ahead.remove(&moment) {
                self.window.push_back((moment, count));
                self.in_window.sent += count.sent;
                self.in_window.lost += count.lost;
            }
            if let Some(&(sent, count)) = self.window.front()
                && sent + WINDOW == moment
            {
                self.window.pop_front();
                self.in_window.sent -= count.sent;
                self.in_window.lost -= count.lost;
            }
            let Count { sent, lost } = self.in_window;
            if moment >= WINDOW && 100 * lost > MOST_LOST_PERCENT * sent {
                self.ended = Some(moment);
            }
            // The verdict can change only when a packet enters or leaves, and at the first chance.
            let enters = self.ahead.keys().next().copied();
            let leaves = self.window.front().map(|(sent, _)| sent + WINDOW);
            let changes = [enters, leaves, (moment < WINDOW).then_some(WINDOW)];
            self.judged = changes.into_iter().flatten().fold(end, Nanos::min);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Nanos = 1_000_000_000;

    /// Of a run of 200 s, with a packet at each of these seconds.
    fn ended_s(seconds: impl Iterator<Item = Nanos>, is_lost: fn(Nanos) -> bool) -> Option<Nanos> {
        let mut service = Service::default();
        for second in seconds {
            service.judge(second * SECOND, None);
            service.add(second * SECOND, is_lost(second));
        }
        service.judge(200 * SECOND, None);
        service.ended.map(|time| time / SECOND)
    }

    #[test]
    fn the_seventh_loss_of_sixty_ends_it() {
        assert_eq!(ended_s(0..200, |second| second % 10 == 0), None);
        assert_eq!(ended_s(0..200, |second| second >= 100), Some(106));
    }

    #[test]
    fn early_losses_are_judged_at_60_s() {
        assert_eq!(ended_s(1..30, |second| second < 4), Some(60));
        assert_eq!(ended_s(0..200, |second| second < 7), None);
    }

    #[test]
    fn it_can_end_when_delivered_packets_leave_the_window() {
        // At 101 s the window has the packets of 42 to 50 s: one of nine is lost.
        assert_eq!(ended_s(1..51, |second| second == 50), Some(101));
    }

    #[test]
    fn a_late_fate_is_waited_for_but_not_for_ever() {
        for (now_s, ended) in [(600, Some(70 * SECOND)), (700, None)] {
            let mut service = Service::default();
            service.judge(now_s * SECOND, Some(70 * SECOND));
            service.add(70 * SECOND, true);
            service.judge(800 * SECOND, None);
            assert_eq!(service.ended, ended);
        }
    }
}
