//! MEP-AODV: weak relays hold back, and each packet draws a path by its weakest battery.
//! Huang, Yamamoto and Tanaka, "A Multipath Energy-Efficient Probability Routing Protocol in
//! Ad Hoc Networks".

use super::aomdv::MAX_PATHS;
use manet_core::protocol::*;

const R1: Parameter = Parameter::real(
    "R1",
    0.5,
    [0.0, 1.0],
    "Charge above which a relay handles every RREQ.",
);
const R2: Parameter = Parameter::real(
    "R2",
    0.2,
    [0.0, 1.0],
    "Charge below which a relay handles no RREQ.",
);
const RREP_WAIT: Parameter = Parameter::wait(
    "RrepWaitTime",
    0.0,
    "After the first RREP, the longest that the source waits until it has MaxPaths paths.",
);
const CHECK_INTERVAL: Parameter = Parameter::period(
    "BatteryCheckInterval",
    1.0,
    "How often a relay checks whether its charge has crossed R1 or R2.",
);
const SEARCH_AFTER_BREAK: Parameter = Parameter::flag(
    "SearchAfterBreak",
    true,
    "Start a discovery when any path breaks, not only when the last does.",
);
const IDLE_MODE: Parameter = Parameter::flag(
    "IdleMode",
    true,
    "Below R2, a node pays only the idle draw for frames that are meant for others.",
);

pub const DEFINITION: Definition = Definition {
    name: "mep-aodv",
    type_name: "MepAodv",
    parameters: &[
        R1,
        R2,
        MAX_PATHS,
        Parameter::RREQ_WAIT,
        RREP_WAIT,
        CHECK_INTERVAL,
        SEARCH_AFTER_BREAK,
        IDLE_MODE,
    ],
    build,
};

fn build(values: &Values) -> Built {
    let (r1, r2, max_paths) = (values.real(&R1), values.real(&R2), values.count(&MAX_PATHS));
    if r2 >= r1 {
        return Err(ConfigError::Inconsistent(format!(
            "R2 is {r2}, but must be below R1, {r1}"
        )));
    }
    let mut parts = vec![Part::withdrawal(
        values.span(&CHECK_INTERVAL),
        MepAodv::grade,
    )];
    parts.extend(values.flag(&SEARCH_AFTER_BREAK).then(Part::rediscovery));
    let rules = Rules {
        paths: Paths::PerFlow { max_paths },
        answering: Answering::Destination {
            wait: values.span(&Parameter::RREQ_WAIT),
        },
        request_metrics: &["lowest_charge"],
        reply_metrics: &["lowest_charge"],
        source_wait: values.span(&RREP_WAIT),
        stops_waiting_when_full: true,
        idle_below: if values.flag(&IDLE_MODE) { r2 } else { 0.0 },
        parts,
        ..Rules::AODV
    };
    built(rules, MepAodv { r1, r2, max_paths })
}

#[derive(Clone, Debug)]
struct MepAodv {
    r1: f64,
    r2: f64,
    max_paths: usize,
}

impl MepAodv {
    fn grade(&self, here: &Here) -> u8 {
        u8::from(here.charge > self.r1) + u8::from(here.charge >= self.r2)
    }
}

impl Protocol for MepAodv {
    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [1.0].into()
    }

    /// Equation 8.
    fn relay_probability(&mut self, here: &Here) -> f64 {
        ((here.charge - self.r2) / (self.r1 - self.r2)).clamp(0.0, 1.0)
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [lowest] = carried.get();
        [lowest.min(here.charge)].into()
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let ranked = best_first(copies, |copy| self.merit(copy.hops, copy.metrics));
        answer_each(node_disjoint(&ranked).iter().take(self.max_paths), |copy| {
            copy.metrics
        })
    }

    fn merit(&self, _: u8, metrics: Metrics) -> f64 {
        let [lowest] = metrics.get();
        lowest
    }

    /// Equation 9: a path's chance is its share of the summed charges.
    fn choose(&mut self, _: &Here, paths: &[Path], _: usize, dice: &mut Dice) -> usize {
        let mut left = dice.draw() * paths.iter().map(|path| path.merit).sum::<f64>();
        let drawn = paths.iter().position(|path| {
            left -= path.merit;
            left < 0.0
        });
        drawn.unwrap_or(0)
    }
}
