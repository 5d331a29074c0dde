//! Who is in reach, and whose silence means a broken link.

use super::distrust::Distrust;
use crate::Addr;
use crate::config::{Config, HelloMode};
use crate::protocol;
use crate::time::{NEVER, Nanos};
use rustc_hash::FxHashMap;

const MOST_NEIGHBOURS: usize = 1024;

#[derive(Clone, Debug, Default)]
struct Neighbour {
    /// Cleared when the link breaks.
    heard: Option<Nanos>,
    rssi_dbm: Option<f64>,
    /// The lifetime in its last HELLO, if it has sent any.
    promise: Option<Nanos>,
    /// Our data has kept it active, and so sending HELLOs, from `fed_since` to `fed_until`.
    fed_since: Nanos,
    fed_until: Nanos,
    distrust: Distrust,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    mode: HelloMode,
    /// When the watch began in this mode. Neighbours owed nothing before.
    since: Nanos,
    longest_silence: Nanos,
    /// The last expected HELLO may be a little late.
    grace: Nanos,
    /// Nothing else would reveal a break, so no neighbour gets the benefit of the doubt.
    is_strict: bool,
}

impl Watch {
    fn new(config: &Config, since: Nanos) -> Self {
        Self {
            mode: config.hellos(),
            since,
            longest_silence: config.allowed_hello_loss as Nanos * config.hello_interval,
            grace: config.hello_interval / 2,
            is_strict: !config.link_feedback,
        }
    }

    /// Our data has made it owe HELLOs, and none has come.
    fn is_in_debt(self, neighbour: &Neighbour) -> bool {
        self.is_strict && neighbour.heard.is_some_and(|at| at < neighbour.fed_since)
    }

    /// When the link counts as broken, unless we hear more.
    fn deadline(self, neighbour: &Neighbour) -> Nanos {
        let Some(heard) = neighbour
            .heard
            .filter(|_| neighbour.promise.is_some() || self.is_strict)
        else {
            return NEVER;
        };
        let heard = heard.max(self.since);
        // A neighbour may have a longer interval than we have.
        let silence = self.longest_silence.max(neighbour.promise.unwrap_or(0)) + self.grace;
        match self.mode {
            HelloMode::Off => NEVER,
            HelloMode::Always => heard + silence,
            HelloMode::Active => {
                let deadline = heard.max(neighbour.fed_since) + silence;
                // Past `fed_until` it may have gone idle, which is no break.
                if deadline <= neighbour.fed_until || self.is_in_debt(neighbour) {
                    deadline
                } else {
                    NEVER
                }
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Neighbours {
    /// Hashed, as each message looks up its sender. Nothing may depend on the order.
    known: FxHashMap<Addr, Neighbour>,
    watch: Watch,
    active_time: Nanos,
    /// No link falls silent before this.
    alarm: Nanos,
}

impl Neighbours {
    pub fn new(config: &Config) -> Self {
        Self {
            known: FxHashMap::default(),
            watch: Watch::new(config, 0),
            active_time: config.active_route_timeout,
            alarm: NEVER,
        }
    }

    pub fn reconfigure(&mut self, config: &Config, now: Nanos) {
        let (old, new) = (self.watch, Watch::new(config, now));
        self.watch = new;
        if (old.mode, old.is_strict) == (new.mode, new.is_strict) {
            self.watch.since = old.since;
        }
        self.active_time = config.active_route_timeout;
        let deadlines = self.known.values().map(|n| self.watch.deadline(n));
        self.alarm = deadlines.fold(NEVER, Nanos::min);
    }

    pub fn alarm(&self) -> Nanos {
        self.alarm
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    fn update(&mut self, address: Addr, change: impl FnOnce(&mut Neighbour)) {
        if self.known.len() >= MOST_NEIGHBOURS && !self.known.contains_key(&address) {
            let stalest = self
                .known
                .iter()
                .min_by_key(|&(address, n)| (n.heard, address))
                .map(|(a, _)| *a);
            self.known.retain(|a, _| Some(*a) != stalest);
        }
        let neighbour = self.known.entry(address).or_default();
        change(neighbour);
        self.alarm = self.alarm.min(self.watch.deadline(neighbour));
    }

    /// `None` for a node that we have never heard or sent to.
    pub fn distrust(&mut self, address: Addr) -> Option<&mut Distrust> {
        Some(&mut self.known.get_mut(&address)?.distrust)
    }

    /// `promise` is the lifetime in a HELLO.
    pub fn heard(
        &mut self,
        address: Addr,
        promise: Option<Nanos>,
        rssi_dbm: Option<f64>,
        now: Nanos,
    ) {
        self.update(address, |neighbour| {
            neighbour.heard = Some(now);
            neighbour.rssi_dbm = rssi_dbm.or(neighbour.rssi_dbm);
            neighbour.promise = promise.or(neighbour.promise);
        });
    }

    /// We sent it a data packet.
    pub fn fed(&mut self, address: Addr, now: Nanos) {
        let (active_time, watch) = (self.active_time, self.watch);
        self.update(address, |neighbour| {
            if neighbour.fed_until <= now && !watch.is_in_debt(neighbour) {
                neighbour.fed_since = now;
            }
            neighbour.fed_until = now + active_time;
        });
    }

    pub fn lost(&mut self, address: Addr) {
        self.update(address, |neighbour| neighbour.heard = None);
    }

    pub fn failed(&mut self, address: Addr, was_reply: bool, now: Nanos, timeout: Nanos) {
        self.update(address, |neighbour| {
            neighbour.distrust.fail(was_reply, now, timeout);
        });
    }

    pub fn is_blacklisted(&self, address: Addr, now: Nanos) -> bool {
        let neighbour = self.known.get(&address);
        neighbour.is_some_and(|n| n.distrust.is_blacklisted(now))
    }

    fn is_heard(&self, neighbour: &Neighbour, now: Nanos) -> bool {
        neighbour
            .heard
            .is_some_and(|at| now < at + self.active_time)
    }

    /// Heard lately, with no reason to think that the link is one-way.
    pub fn is_trusted(&self, address: Addr, now: Nanos) -> bool {
        let neighbour = self.known.get(&address);
        neighbour.is_some_and(|n| self.is_heard(n, now) && !n.distrust.is_on(now))
    }

    pub fn in_reach(&self, now: Nanos) -> Vec<protocol::Neighbour> {
        let near = self
            .known
            .iter()
            .filter(|(_, n)| self.is_heard(n, now) && !n.distrust.is_blacklisted(now));
        let mut near: Vec<_> = near
            .map(|(&address, neighbour)| protocol::Neighbour {
                address,
                heard: neighbour.heard.unwrap_or(0),
                rssi_dbm: neighbour.rssi_dbm,
            })
            .collect();
        near.sort_unstable_by_key(|neighbour| neighbour.address);
        near
    }

    /// Those whose HELLOs are overdue. The caller declares each of them `lost`.
    pub fn silent(&mut self, now: Nanos) -> Vec<Addr> {
        let mut silent = Vec::new();
        if self.alarm <= now {
            self.alarm = NEVER;
            for (&address, neighbour) in &self.known {
                match self.watch.deadline(neighbour) {
                    deadline if deadline <= now => silent.push(address),
                    deadline => self.alarm = self.alarm.min(deadline),
                }
            }
            silent.sort_unstable();
        }
        silent
    }
}
