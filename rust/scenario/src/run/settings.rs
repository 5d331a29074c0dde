//! One run, with its flags checked against each other and its files read.

use super::energy::Energy;
use super::files::{TextFile, movement};
use super::traffic::{self, Flow};
use super::{Arguments, Leg, unused};
use crate::Complaint;
use crate::flags::*;

const DEFAULT_SAMPLES: f64 = 30.0;
const MAX_SAMPLES: f64 = 100_000.0;
const MAX_NODE_SAMPLES: f64 = 2e7;

/// What is random in it comes from ns-3's streams: see [`Self::offer_pair`] and [`Self::draw`].
pub struct Settings {
    pub arguments: Arguments,
    pub nodes: usize,
    pub duration_s: f64,
    pub sample_interval_s: f64,
    /// By node, each in order of time from 0. Empty without a movement file.
    pub itineraries: Vec<Vec<Leg>>,
    pub flows: Vec<Flow>,
    /// The number of flows whose ends are yet to be drawn.
    pub missing_pairs: usize,
    pub energy: Energy,
    pub warnings: Vec<Complaint>,
}

impl Settings {
    pub fn new(arguments: Arguments) -> Result<Self, Complaint> {
        let duration_s = arguments.number(DURATION);
        let mut nodes = arguments.number(NODES) as usize;
        let mut itineraries = Vec::new();
        if let Some(file) = TextFile::open(&arguments, MOBILITY_TRACE)? {
            itineraries = movement::read(file, arguments.is_given(NODES).then_some(nodes))?;
            nodes = itineraries.len();
        } else {
            check_speeds(&arguments)?;
        }
        let (flows, missing_pairs) = traffic::read(&arguments, nodes)?;
        Ok(Self {
            energy: Energy::new(&arguments, nodes)?,
            sample_interval_s: sample_interval(&arguments, nodes)?,
            warnings: unused::warnings(&arguments),
            arguments,
            nodes,
            duration_s,
            itineraries,
            flows,
            missing_pairs,
        })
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

fn check_speeds(arguments: &Arguments) -> Result<(), Complaint> {
    let (min, max) = (arguments.number(MIN_SPEED), arguments.number(MAX_SPEED));
    if min > max && (max > 0.0 || arguments.is_changed(MIN_SPEED)) {
        return Err(arguments.conflict(MIN_SPEED, "is above", MAX_SPEED));
    }
    Ok(())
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
