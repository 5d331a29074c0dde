//! One run, with its flags checked against each other and its files read.

use std::collections::BTreeSet;

use super::attackers::Attackers;
use super::energy::Energy;
use super::movement::Movement;
use super::unused::Unused;
use super::{Arguments, Flow, Sender, libraries, listing, radio, traffic};
use crate::flags::*;
use crate::{Complaint, InForce};

pub const DSR: &str = "ns3-dsr";
const DEFAULT_SAMPLES: f64 = 30.0;
const MAX_SAMPLES: f64 = 100_000.0;
const MAX_NODE_SAMPLES: f64 = 2e7;

/// What is random in it comes from ns-3's streams: see [`Self::offer_pair`] and [`Self::draw`].
pub struct Settings {
    pub arguments: Arguments,
    pub nodes: usize,
    pub duration_s: f64,
    pub sample_interval_s: f64,
    pub movement: Movement,
    pub flows: Vec<Flow>,
    /// The number of flows whose ends are yet to be drawn.
    pub missing_pairs: usize,
    pub energy: Energy,
    /// That of one of ns-3's own radios is known only once ns-3 has built it.
    pub range_m: f64,
    pub attackers: Attackers,
    pub warnings: Vec<Complaint>,
    /// ns-3's side adds the attributes.
    pub in_force: InForce,
}

impl Settings {
    pub fn new(arguments: Arguments) -> Result<Self, Complaint> {
        let mut warnings = Vec::new();
        libraries(&arguments)?;
        radio::check(&arguments, &mut warnings)?;
        let movement = Movement::new(&arguments, &mut warnings)?;
        let nodes = movement.numbering.nodes();
        let (flows, missing_pairs) = traffic::read(&arguments, &movement.numbering, &mut warnings)?;
        if arguments.text(PROTOCOL) == DSR {
            check_dsr(&arguments, nodes, &flows)?;
            let draws_tcp_flows = missing_pairs > 0 && arguments.is_changed(TRANSPORT);
            warnings.extend(warn_of_bursts_in_dsr(&flows, draws_tcp_flows));
        }
        if missing_pairs > 0 && !movement.switches.is_empty() {
            let message = "random flows also join nodes that are switched off, and their packets \
                           count as lost; --flowList or --traffic chooses the ends";
            warnings.push(Complaint::warning(FLOWS, message));
        }
        let unused = Unused::find(&arguments, movement.is_raised);
        warnings.extend(unused.warnings(&arguments));
        let energy = Energy::new(&arguments, nodes)?;
        warnings.extend(energy.warn_of_costly_idling(&arguments));
        let mut settings = Self {
            energy,
            attackers: Attackers::new(&arguments, nodes, &mut warnings)?,
            sample_interval_s: sample_interval(&arguments, nodes)?,
            range_m: arguments.number(RANGE),
            duration_s: arguments.number(DURATION),
            arguments,
            nodes,
            movement,
            flows,
            missing_pairs,
            warnings,
            in_force: InForce::default(),
        };
        settings.in_force = listing::in_force(&settings, &unused);
        Ok(settings)
    }

    /// Takes what ns-3 has worked out for the radio of `--standard`.
    pub(super) fn radio_built(&mut self, frequency_mhz: f64, tx_dbm: f64, range_m: f64) {
        self.range_m = range_m;
        if let Some(radio) = radio::WifiRadio::new(&self.arguments) {
            radio.list(&mut self.in_force, frequency_mhz, tx_dbm, range_m);
        }
    }

    /// Makes a flow of two nodes drawn at random, unless they are one or have one already.
    pub fn offer_pair(&mut self, source: usize, destination: usize) {
        let is_it = |flow: &Flow| (flow.source, flow.destination) == (source, destination);
        if source != destination && !self.flows.iter().any(is_it) {
            self.flows
                .push(Flow::new(&self.arguments, source, destination));
            self.missing_pairs -= 1;
        }
    }

    /// Takes a uniform number from 0 to 1 for each flow's start and for each node's battery.
    pub fn draw(&mut self, starts: &[f64], batteries: &[f64]) {
        for (flow, &draw) in self.flows.iter_mut().zip(starts) {
            flow.draw_start(draw, self.duration_s);
        }
        self.energy.draw(&self.arguments, batteries, &self.flows);
    }
}

fn check_dsr(arguments: &Arguments, nodes: usize, flows: &[Flow]) -> Result<(), Complaint> {
    let largest = flows
        .iter()
        .map(|flow| f64::from(flow.payload_bytes))
        .reduce(f64::max);
    let (flag, reason) = if nodes > 255 {
        (NODES, format!("cannot number {nodes} nodes, only 255"))
    } else if largest.unwrap_or(arguments.number(PACKET_SIZE)) > 2000.0 {
        (
            PACKET_SIZE,
            "needs room for its header, so a packetSize of at most 2000 bytes".to_owned(),
        )
    } else if arguments.is_changed(FLOWMON) {
        (
            FLOWMON,
            "hides its flows from FlowMonitor, so --flowmon cannot work".to_owned(),
        )
    } else {
        return Ok(());
    };
    Err(Complaint::bad_input(
        &[flag, PROTOCOL],
        format!("--protocol={DSR} {reason}"),
    ))
}

fn warn_of_bursts_in_dsr(flows: &[Flow], draws_tcp_flows: bool) -> Option<Complaint> {
    let mut starts = BTreeSet::new();
    let sends_bursts = |flow: &Flow| match (flow.sender, flow.start_s) {
        (Sender::Tcp { window, .. }, _) => window != Some(1),
        (_, Some(start_s)) => !starts.insert((flow.source, flow.destination, start_s.to_bits())),
        _ => false,
    };
    let message = "ns-3's DSR passes on only one of the packets that a source sends to a sink in \
                   one instant, as TCP does, or two flows in step. The result shows that fault, \
                   and not what DSR can carry";
    (draws_tcp_flows || flows.iter().any(sends_bursts))
        .then(|| Complaint::warning(PROTOCOL, message))
}

fn sample_interval(arguments: &Arguments, nodes: usize) -> Result<f64, Complaint> {
    let duration_s = arguments.number(DURATION);
    let interval_s = arguments
        .optional(SAMPLE_INTERVAL)
        .unwrap_or(duration_s / DEFAULT_SAMPLES);
    let limit = MAX_SAMPLES.min(MAX_NODE_SAMPLES / nodes as f64);
    if duration_s / interval_s > limit {
        let excess = format!("makes more than the limit of {} samples in", limit.floor());
        return Err(arguments.conflict(SAMPLE_INTERVAL, &excess, DURATION));
    }
    Ok(interval_s)
}
