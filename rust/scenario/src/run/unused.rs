//! A sweep over a flag that has no effect would draw a flat line that looks like a result.

use super::Arguments;
use crate::Complaint;
use crate::flags::*;

pub fn warnings(arguments: &Arguments, is_raised: bool) -> Vec<Complaint> {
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
    let reasons: [(_, &[_]); 14] = [
        (
            with(MOBILITY_TRACE),
            &[MOBILITY, DEPTH, MIN_SPEED, MAX_SPEED, PAUSE],
        ),
        (
            with(MOBILITY_TRACE).filter(|_| !changed(MAP)),
            &[WIDTH, HEIGHT],
        ),
        (when(MAX_SPEED, |speed| speed == "0"), &[MOBILITY, PAUSE]),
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
    let warning = |&flag: &&'static Flag| {
        let applying = reasons
            .iter()
            .filter(|(_, flags)| changed(flag) && flags.contains(&flag));
        let reason = applying.filter_map(|(reason, _)| reason.as_ref()).next()?;
        Some(Complaint::warning(
            flag,
            format!("{} has no effect {reason}", arguments.cite(flag)),
        ))
    };
    let replaced = arguments.replaced.iter().cloned();
    ALL.iter().filter_map(warning).chain(replaced).collect()
}
