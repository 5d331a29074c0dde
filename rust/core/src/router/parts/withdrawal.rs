//! A relay leaves a path when its grade has dropped since it joined.

use super::{Mechanism, Part, needs_per_flow, needs_period, needs_type, own};
use crate::protocol::{Here, Protocol, Rules};
use crate::router::{Router, here, note};
use crate::state::timers::Timer;
use crate::wire::Cause;
use crate::{Nanos, RouteKey};

impl Part {
    /// Every `interval`, a relay leaves the paths that it joined with a higher `grade` than it has
    /// now. Their sources search again. Needs `Paths::PerFlow`.
    pub fn withdrawal<P: Protocol>(interval: Nanos, grade: fn(&P, &Here) -> u8) -> Self {
        Self::new("withdrawal", Withdrawal { interval, grade })
    }
}

#[derive(Debug)]
struct Withdrawal<P> {
    interval: Nanos,
    grade: fn(&P, &Here) -> u8,
}

impl<P: Protocol> Mechanism for Withdrawal<P> {
    fn check(&self, rules: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        needs_per_flow(rules)?;
        needs_period(self.interval)?;
        needs_type::<P>(protocol)
    }

    fn on_joined(&self, router: &mut Router, key: RouteKey) {
        let grade = (self.grade)(own(&*router.protocol), &here!(router));
        if let Some(route) = router.table.valid(key) {
            route.joined_grade = grade;
        }
        let due = router.now + self.interval;
        router.timers.set_unless_running(Timer::Withdrawal, due);
    }

    fn on_timer(&self, router: &mut Router, timer: Timer) {
        if timer != Timer::Withdrawal {
            return;
        }
        let grade = (self.grade)(own(&*router.protocol), &here!(router));
        let routes = router.table.iter();
        let served = routes.filter(|(_, route)| route.is_valid() && !route.precursors.is_empty());
        let (worse, same): (Vec<_>, Vec<_>) =
            served.partition(|(_, route)| grade < route.joined_grade);
        if !same.is_empty() {
            router.timers.set(timer, router.now + self.interval);
        }
        let left: Vec<RouteKey> = worse.into_iter().map(|(key, _)| *key).collect();
        for &key in &left {
            let destination = key.destination;
            note!(
                router,
                "leaving the path to {destination} to spare the battery"
            );
            router.remove_paths(key, |_| true);
        }
        router.tell_precursors(&left, Cause::Withdrawn);
    }
}
