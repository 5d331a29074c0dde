//! Lists the flags that are in force, and what the files put in their place.

use serde_json::Value;

use super::unused::Unused;
use super::{Arguments, Flow, Sender, Settings};
use crate::flags::*;
use crate::in_force::{InForce, Origin, RADIO, RANDOM_GAPS, TCP_WINDOW};

const WAVELAN: &str = "802.11b at 2 Mb/s (WaveLAN), two-ray ground";
/// The result has keys of its own for the first two. The others change nothing in the network.
const UNLISTED: [&Flag; 7] = [
    PROTOCOL,
    CHANNEL,
    SAMPLE_INTERVAL,
    MAP,
    CHECK,
    SETTINGS,
    DESCRIBE,
];

pub fn in_force(settings: &Settings, unused: &Unused) -> InForce {
    let arguments = &settings.arguments;
    let has_trace = arguments.is_changed(MOBILITY_TRACE);
    let mut list = InForce::default();
    list.set(RADIO.name, WAVELAN, Origin::Default);
    for &flag in ALL {
        let only_frames_the_map = has_trace && [WIDTH, HEIGHT].contains(&flag);
        let is_per_flow = flag == TRANSPORT && arguments.is_changed(TRAFFIC);
        if UNLISTED.contains(&flag) || only_frames_the_map || is_per_flow || unused.contains(flag) {
            continue;
        }
        let value: Value = match flag.kind {
            _ if flag.kind == Kind::Output || arguments.raw(flag).is_empty() => continue,
            _ if flag == RANGE_AT_ANY_HEIGHT => settings.movement.keeps_range.into(),
            Kind::Whole(..) | Kind::Real(..) => arguments.number(flag).into(),
            Kind::Switch => arguments.is_on(flag).into(),
            _ => arguments.text(flag).into(),
        };
        list.set(flag.name, value, origin(arguments, flag));
    }
    if has_trace {
        list.set(NODES.name, settings.nodes, Origin::File);
    }
    if arguments.is_changed(FLOW_LIST) {
        list.set(FLOWS.name, settings.flows.len(), Origin::Given);
    }
    if arguments.is_changed(TRAFFIC) {
        add_traffic(&mut list, &settings.flows, arguments);
    }
    list
}

fn origin(arguments: &Arguments, flag: &Flag) -> Origin {
    match arguments.is_given(flag) {
        true => Origin::Given,
        false => Origin::Default,
    }
}

fn add_traffic(list: &mut InForce, flows: &[Flow], arguments: &Arguments) {
    list.set(FLOWS.name, flows.len(), Origin::File);
    let mut add = |flag: &Flag, read: fn(&Flow) -> Option<Value>| {
        let mut values: Vec<Value> = Vec::new();
        for value in flows.iter().filter_map(read) {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        let origin = match flag == TRANSPORT && arguments.is_changed(flag) {
            true => Origin::Given,
            false => Origin::File,
        };
        match values.len() {
            0 => {}
            1 => list.set(flag.name, values.remove(0), origin),
            _ => list.set(flag.name, values, origin),
        }
    };
    add(TRANSPORT, |flow| {
        Some(if flow.is_tcp() { "tcp" } else { "udp" }.into())
    });
    add(PACKET_SIZE, |flow| Some(flow.payload_bytes.into()));
    add(RATE, |flow| match flow.sender {
        Sender::Cbr { rate, .. } => Some(rate.into()),
        Sender::Tcp { .. } => None,
    });
    add(RANDOM_GAPS, |flow| match flow.sender {
        Sender::Cbr { is_uneven, .. } => Some(is_uneven.into()),
        Sender::Tcp { .. } => None,
    });
    add(TCP_WINDOW, |flow| match flow.sender {
        Sender::Cbr { .. } => None,
        Sender::Tcp { window, .. } => window.map(Value::from),
    });
}
