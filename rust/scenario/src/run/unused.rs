//! A sweep over a flag that has no effect would draw a flat line that looks like a result.

use super::{Arguments, radio};
use crate::Complaint;
use crate::flags::*;

/// The flags that have no effect on a run, whether given or not, each with the reason.
pub struct Unused(Vec<(&'static Flag, String)>);

impl Unused {
    pub fn find(arguments: &Arguments, is_raised: bool) -> Self {
        Self(reasons(arguments, is_raised))
    }

    pub fn contains(&self, flag: &Flag) -> bool {
        self.0.iter().any(|(unused, _)| *unused == flag)
    }

    pub fn warnings(&self, arguments: &Arguments) -> Vec<Complaint> {
        let changed = self.0.iter().filter(|(flag, _)| arguments.is_changed(flag));
        let warning = |(flag, reason): &(&Flag, String)| {
            Complaint::warning(
                flag,
                format!("{} has no effect {reason}", arguments.cite(flag)),
            )
        };
        changed
            .map(warning)
            .chain(arguments.replaced.iter().cloned())
            .collect()
    }
}

fn reasons(arguments: &Arguments, is_raised: bool) -> Vec<(&'static Flag, String)> {
    let changed = |flag| arguments.is_changed(flag);
    let with = |flag| changed(flag).then(|| format!("with --{}", flag.name));
    let when = |flag, holds: fn(&str) -> bool| {
        holds(&arguments.text(flag)).then(|| format!("with {}", arguments.cite(flag)))
    };
    let unless = |holds: bool, reason: &str| (!holds).then(|| reason.to_owned());
    let in_amperes = [BATTERY_MAH, TX_CURRENT, RX_CURRENT, IDLE_CURRENT];
    let in_watts = [TX_POWER, TX_POWER_EXPONENT, RX_POWER, IDLE_POWER, VOLTAGE];
    let in_joules = [BATTERY_MIN, BATTERY_MAX, BATTERIES, END_BATTERY, CAPACITY];
    let has_flows = changed(FLOW_LIST) || changed(TRAFFIC) || arguments.number(FLOWS) > 0.0;
    // For each flag, the first reason that holds is given.
    let reasons: &[(_, &[_])] = &[
        (
            with(MOBILITY_TRACE),
            &[MOBILITY, DEPTH, MIN_SPEED, MAX_SPEED, PAUSE],
        ),
        (
            with(MOBILITY_TRACE).filter(|_| !changed(MAP)),
            &[WIDTH, HEIGHT],
        ),
        (when(MAX_SPEED, |speed| speed == "0"), &[MOBILITY, PAUSE]),
        // Whoever gives it as 0 too means what happens.
        (
            when(MAX_SPEED, |speed| speed == "0").filter(|_| !changed(MIN_SPEED)),
            &[MIN_SPEED],
        ),
        (
            when(MOBILITY, |model| {
                matches!(model, "random-walk" | "gauss-markov")
            }),
            &[PAUSE],
        ),
        (
            unless(is_raised, "while all nodes are on the ground"),
            &[RANGE_AT_ANY_HEIGHT],
        ),
        (
            unless(radio::is_two_ray(arguments), "unless the loss is two-ray"),
            &[RANGE_AT_ANY_HEIGHT],
        ),
        (with(STANDARD), &[BASIC_RATE]),
        // The setting `radio` names WaveLAN.
        (when(STANDARD, |name| name == "wavelan"), &[STANDARD]),
        (with(FLOW_LIST), &[FLOWS]),
        (with(TRAFFIC), &[FLOWS, RATE, PACKET_SIZE]),
        (
            unless(has_flows, "with --flows=0"),
            &[TRANSPORT, RATE, PACKET_SIZE, END_BATTERY],
        ),
        (when(TRANSPORT, |name| name == "tcp"), &[RATE]),
        (
            when(ENERGY_MODEL, |model| model == "none"),
            &[&in_amperes[..], &in_watts, &in_joules].concat(),
        ),
        (when(ENERGY_MODEL, |model| model == "none"), &[LOAD_POWER]),
        // A network with no attackers need not list them among its settings.
        (when(GREYHOLES, |count| count == "0"), &[GREYHOLES]),
        (when(BLACKHOLES, |count| count == "0"), &[BLACKHOLES]),
        (
            unless(
                changed(GREYHOLES) || changed(GREYHOLE_LIST),
                "without greyholes",
            ),
            &[GREYHOLE_DROP],
        ),
        (with(TX_CURRENT), &[TX_POWER]),
        (with(RX_CURRENT), &[RX_POWER]),
        (with(IDLE_CURRENT), &[IDLE_POWER]),
        (with(BATTERIES), &[BATTERY_MIN, BATTERY_MAX]),
        (with(BATTERY_MAH), &[BATTERY_MIN, BATTERY_MAX]),
        (
            unless(
                in_amperes.into_iter().any(changed),
                "unless a flag is in mA or mAh",
            ),
            &[VOLTAGE],
        ),
        (when(PROTOCOL, |name| name.starts_with("ns3-")), &[CAPACITY]),
    ];
    let first_reason = |&flag: &&'static Flag| {
        let applying = reasons.iter().filter(|(_, flags)| flags.contains(&flag));
        Some((
            flag,
            applying.filter_map(|(reason, _)| reason.clone()).next()?,
        ))
    };
    ALL.iter().filter_map(first_reason).collect()
}
