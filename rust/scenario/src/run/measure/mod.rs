//! What ns-3 reports of a run, turned into its [`Record`].

mod arrivals;
mod ledger;
mod routing;
mod timeline;

use super::Flow;
use super::settings::{DSR, Settings};
use crate::flags::{ENERGY_MODEL, MAP, PROTOCOL, TRANSPORT};
use crate::metric::per;
use crate::{Complaint, DropCause, Record, record};
use arrivals::Arrivals;
use ledger::Ledger;
use routing::Routing;
use timeline::Timeline;

/// Simulated time.
pub type Nanos = i64;

/// A time of day, exact for whole seconds.
fn clock_s(time: Nanos) -> f64 {
    time as f64 / 1e9
}

/// A span, rounded as by ns-3's `Time::GetSeconds`, so that means agree with its to the last digit.
fn span_s(span: Nanos) -> f64 {
    ((i128::from(span) << 64) / 1_000_000_000) as f64 / (1u128 << 64) as f64
}

/// What only ns-3's side knows when the run has ended.
pub struct Ending<'a> {
    pub ns3_version: &'a str,
    pub module_version: &'a str,
    pub channel: &'a str,
    pub frames_tx: u64,
    pub counts_discoveries: bool,
    pub counts_malformed: bool,
    /// The data packets that are still in the network.
    pub found: &'a [u64],
}

pub struct Recorder {
    pub settings: Settings,
    pub ledger: Ledger,
    pub routing: Routing,
    arrivals: Arrivals,
    timeline: Timeline,
    died_s: Vec<Option<f64>>,
    has_map: bool,
}

impl Recorder {
    pub fn new(settings: Settings) -> Self {
        let is_dsr = settings.arguments.text(PROTOCOL) == DSR;
        Self {
            ledger: Ledger::new(settings.nodes, is_dsr.then_some(DropCause::DsrUnexplained)),
            routing: Routing::default(),
            arrivals: Arrivals::default(),
            timeline: Timeline::default(),
            died_s: vec![None; settings.nodes],
            has_map: settings.arguments.is_on(MAP),
            settings,
        }
    }

    pub fn sent(&mut self, now: Nanos, id: u64, flow: usize) {
        let ends = &self.settings.flows[flow];
        self.ledger
            .sent(now, id, flow, [ends.source, ends.destination]);
        self.arrivals.flow(flow).sent += 1;
    }

    /// A TCP segment is delivered when it reaches its sink's node, whatever TCP makes of it.
    pub fn received(
        &mut self,
        now: Nanos,
        id: u64,
        node: usize,
        sender: usize,
    ) -> Result<(), Complaint> {
        match self.ledger.received(now, id, node, sender) {
            Some(flow) if self.settings.flows[flow].is_tcp() => self.delivered(now, id),
            _ => Ok(()),
        }
    }

    /// The application at a TCP flow's sink has read these bytes.
    pub fn stream_read(&mut self, now: Nanos, flow: usize, bytes: u32) {
        let (plan, tally) = (&self.settings.flows[flow], self.arrivals.flow(flow));
        if clock_s(now) <= plan.stop_s {
            tally.stream_bytes += u64::from(bytes);
            if tally.stream_bytes / u64::from(plan.payload_bytes) == plan.max_packets {
                tally.ended_s = Some(clock_s(now));
            }
        }
    }

    pub fn delivered(&mut self, now: Nanos, id: u64) -> Result<(), Complaint> {
        if let Some(delivery) = self.ledger.delivered(id)? {
            self.arrivals
                .add(delivery.flow, now - delivery.sent, delivery.path.len() - 1);
            self.routing
                .delivered(now, delivery.ends, delivery.left_source);
            if self.has_map {
                self.timeline.paths.insert(delivery.path);
            }
        }
        Ok(())
    }

    pub fn died(&mut self, now: Nanos, node: usize) {
        self.died_s[node] = Some(clock_s(now));
        self.ledger.leave(node, DropCause::NodeDead);
    }

    /// For living nodes only.
    pub fn switched(&mut self, node: usize, on: bool) {
        match on {
            true => self.ledger.absent[node] = None,
            false => self.ledger.leave(node, DropCause::InterfaceDown),
        }
    }

    /// The flow has sent all its packets; its next would have been due at this time.
    pub fn flow_ended(&mut self, flow: usize, time_s: f64) {
        self.arrivals.flow(flow).ended_s = Some(time_s);
    }

    /// `used_j` is by node, and empty without batteries.
    pub fn sample(&mut self, now: Nanos, used_j: &[f64]) {
        self.timeline.sample(clock_s(now), used_j, &self.died_s);
    }

    pub fn map_frame(&mut self, now: Nanos, positions: &[[f64; 3]], used_j: &[f64]) {
        let initial_j = &self.settings.energy.initial_j;
        let remaining_j = |node: usize| match self.died_s[node] {
            Some(_) => Some(0.0),
            None => used_j
                .get(node)
                .map(|used_j| timeline::round(initial_j[node] - used_j, 1e3).max(0.001)),
        };
        let along = |axis: usize| {
            positions
                .iter()
                .map(|position| timeline::round(position[axis], 10.0))
                .collect()
        };
        let is_off = |&node: &usize| self.ledger.absent[node] == Some(DropCause::InterfaceDown);
        self.timeline.frames.push(record::Frame {
            time_s: clock_s(now),
            x: along(0),
            y: along(1),
            z: if self.settings.movement.is_raised {
                along(2)
            } else {
                Vec::new()
            },
            off: (0..positions.len()).filter(is_off).collect(),
            remaining_j: (0..positions.len()).map(remaining_j).collect(),
            paths: std::mem::take(&mut self.timeline.paths)
                .into_iter()
                .collect(),
        });
    }

    /// The last sample must be of the end.
    pub fn finish(&mut self, ending: &Ending) -> Result<Record, Complaint> {
        let in_flight = self.ledger.close(ending.found)?;
        let settings = &self.settings;
        let flows = self.arrivals.report(&settings.flows);
        warn_of_silent_tcp(&settings.flows, &flows);
        let mut participants: Vec<_> = self
            .ledger
            .forwarded
            .iter()
            .map(|&count| count > 0)
            .collect();
        for node in flows
            .iter()
            .flat_map(|flow| [flow.source, flow.destination])
        {
            participants[node] = true;
        }
        let series = self.timeline.series(&participants);
        let used_j = self.timeline.last_used_j();
        let has_batteries = settings.arguments.text(ENERGY_MODEL) != "none";
        let node = |node: usize| record::Node {
            initial_j: has_batteries.then(|| settings.energy.initial_j[node]),
            used_j: used_j.get(node).copied(),
            energy_by_use_j: None,
            forwarded: self.ledger.forwarded[node],
            died_s: self.died_s[node],
        };
        let mut death_times_s: Vec<_> = self.died_s.iter().copied().flatten().collect();
        death_times_s.sort_by(f64::total_cmp);
        let (arrivals, routing) = (&self.arrivals, &self.routing);
        let delivered = flows.iter().map(|flow| flow.delivered).sum();
        Ok(Record {
            protocol: settings.arguments.text(PROTOCOL).into_owned(),
            ns3_version: ending.ns3_version.to_owned(),
            module_version: ending.module_version.to_owned(),
            channel: ending.channel.to_owned(),
            duration_s: settings.duration_s,
            sent: flows.iter().map(|flow| flow.sent).sum(),
            delivered,
            drops: self
                .ledger
                .drops
                .iter()
                .map(|(cause, &count)| (cause.name().to_owned(), count))
                .collect(),
            in_flight,
            connected: None,
            connected_lost: None,
            service_s: None,
            stretch_mean: None,
            paths: None,
            energy_by_use_j: None,
            energy_fairness: None,
            throughput_bps: Some(
                flows
                    .iter()
                    .filter_map(|flow| flow.throughput_bps)
                    .fold(0.0, |sum, bps| sum + bps),
            ),
            delay_mean_s: per(arrivals.delay_sum_s, delivered),
            delay_p50_s: arrivals.delay_percentile_s(50),
            delay_p95_s: arrivals.delay_percentile_s(95),
            jitter_mean_s: arrivals.jitter_mean_s(),
            hops_mean: per(arrivals.hop_sum as f64, delivered),
            discoveries: ending.counts_discoveries.then_some(routing.discoveries),
            discovery_delay_mean_s: per(routing.delay_sum_s, routing.delays),
            control_tx: routing.by_kind.values().sum(),
            control_bytes: Some(routing.bytes),
            control_by_kind: routing.by_kind.clone(),
            control_malformed: ending.counts_malformed.then_some(routing.malformed),
            frames_tx: ending.frames_tx,
            energy_mean_j: series.energy_mean_j.last().copied().flatten(),
            energy_participants_mean_j: series.energy_participants_mean_j.last().copied().flatten(),
            energy_total_j: has_batteries.then(|| used_j.iter().sum()),
            first_death_s: death_times_s.first().copied(),
            death_times_s,
            flows,
            nodes: (0..settings.nodes).map(node).collect(),
            series,
            map: self.has_map.then(|| self.timeline.map(&settings.arguments)),
        })
    }
}

/// Such a flow loses no packet, so delivery and service look better for it.
fn warn_of_silent_tcp(plans: &[Flow], flows: &[record::Flow]) {
    let is_silent = |(plan, flow): &(&Flow, &record::Flow)| plan.is_tcp() && flow.sent == 0;
    let silent: Vec<_> = plans.iter().zip(flows).filter(is_silent).collect();
    if let Some((first, _)) = silent.first() {
        let (count, all) = (silent.len(), flows.len());
        let message = format!(
            "{count} of the {all} flows never opened their TCP connection, the first being {}:{}; \
             they sent and lost no packets, so only the throughput shows their failure",
            first.source, first.destination
        );
        Complaint::warning(TRANSPORT, message).print();
    }
}
