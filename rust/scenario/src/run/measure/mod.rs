//! What ns-3 reports of a run, turned into its [`crate::Record`].

mod arrivals;
mod energy_use;
mod ledger;
mod packet;
mod packet_log;
mod positions;
mod report;
mod routing;
mod service;
mod spares;
mod stalls;
mod timeline;
mod topology;

use super::Leg;
use super::settings::{DSR, Settings};
use crate::flags::{MAP, PACKETS, PROTOCOL};
use crate::{Complaint, DropCause, record};
use arrivals::Arrivals;
use energy_use::EnergyUse;
use ledger::{Ledger, Settled, Step};
use packet::{Fate, Packet};
use packet_log::PacketLog;
use routing::Routing;
use service::Service;
use spares::Spares;
use timeline::Timeline;
use topology::Topology;

pub use energy_use::Meter;
pub use report::Ending;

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

pub struct Recorder {
    pub settings: Settings,
    pub ledger: Ledger,
    pub routing: Routing,
    pub spares: Spares,
    pub energy_use: EnergyUse,
    arrivals: Arrivals,
    topology: Topology,
    service: Service,
    packet_log: Option<PacketLog>,
    connected_lost: u64,
    in_flight: u64,
    timeline: Timeline,
    died_s: Vec<Option<f64>>,
    has_map: bool,
    /// Its buffers and the formats of its packets are unknown.
    is_outside_protocol: bool,
}

impl Recorder {
    pub fn new(settings: Settings) -> Self {
        let is_dsr = settings.arguments.text(PROTOCOL) == DSR;
        let is_outside_protocol = settings.arguments.outside_protocol().is_some();
        let silent_cause = match is_outside_protocol {
            true => Some(DropCause::RoutingUnexplained),
            false => is_dsr.then_some(DropCause::DsrUnexplained),
        };
        Self {
            is_outside_protocol,
            ledger: Ledger::new(settings.nodes, silent_cause),
            routing: Routing::default(),
            spares: Spares::default(),
            energy_use: EnergyUse::new(settings.nodes),
            arrivals: Arrivals::default(),
            topology: Topology::new(
                settings.nodes,
                settings.range_m,
                &settings.movement.switches,
            ),
            service: Service::default(),
            packet_log: None,
            connected_lost: 0,
            in_flight: 0,
            timeline: Timeline::default(),
            died_s: vec![None; settings.nodes],
            has_map: settings.arguments.is_on(MAP),
            settings,
        }
    }

    /// Comes before any node is placed, and only with `--standard`.
    pub fn radio_built(&mut self, frequency_mhz: f64, tx_dbm: f64, range_m: f64) {
        let settings = &mut self.settings;
        settings.radio_built(frequency_mhz, tx_dbm, range_m);
        self.topology = Topology::new(settings.nodes, range_m, &settings.movement.switches);
    }

    /// Comes once the flows are drawn, and only if the run is to be simulated.
    pub fn start(&mut self) -> Result<(), Complaint> {
        for flow in &self.settings.flows {
            self.spares.watch([flow.source, flow.destination]);
        }
        let path = self.settings.arguments.path(PACKETS);
        self.packet_log = path.map(PacketLog::create).transpose()?;
        Ok(())
    }

    /// From now on the node moves from this place with this velocity.
    pub fn turned(&mut self, now: Nanos, node: usize, from: [f64; 3], velocity: [f64; 3]) {
        let start_s = clock_s(now);
        self.topology.positions.turn(
            node,
            Leg {
                start_s,
                from,
                velocity,
            },
        );
    }

    pub fn sent(&mut self, now: Nanos, id: u64, flow: usize) {
        let plan = &self.settings.flows[flow];
        let ends = [plan.source, plan.destination];
        let fewest_hops = self.topology.fewest_hops(clock_s(now), flow, ends);
        self.ledger
            .sent(id, Packet::new(now, flow, ends, fewest_hops));
        self.spares.needed(ends);
        let tally = self.arrivals.flow(flow);
        tally.sent += 1;
        tally.connected += u64::from(fewest_hops.is_some());
    }

    /// The packet has entered the node's MAC queue.
    pub fn queued(&mut self, id: u64, node: usize, next_hop: usize) {
        match self.ledger.queued(id, node, next_hop) {
            Some(Step::LeftSource { ends, is_first }) => {
                self.spares.left(id, ends, next_hop, is_first)
            }
            Some(Step::Salvaged) => self.spares.salvaged(),
            None => {}
        }
    }

    /// A protocol that is not the module's has handed the IP packet that begins so to its radio.
    pub fn stock_packet_sent(&mut self, id: u64, head: &[u8; 44], bytes: u32) {
        if !self.is_outside_protocol {
            self.routing.stock_packet_sent(head, bytes);
        } else if self.ledger.ends_of(id).is_none() {
            self.routing.outside_packet_sent(head, bytes);
        }
    }

    /// The node begins to send the packet with this id and this start, or the RTS for it.
    pub fn exchange_begun(&mut self, node: usize, id: u64, body: &[u8; 36], sending_j: f64) {
        // A header of the protocol's own may hide the ports.
        let known = self.is_outside_protocol.then(|| self.ledger.ends_of(id));
        let carries = known.flatten().or_else(|| energy_use::read_ends(body));
        self.energy_use.exchange_begun(node, carries, sending_j);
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
        tally.stalls.read(now);
        if clock_s(now) <= plan.stop_s {
            tally.stream_bytes += u64::from(bytes);
            if tally.stream_bytes / u64::from(plan.payload_bytes) == plan.max_packets {
                tally.ended_s = Some(clock_s(now));
            }
        }
    }

    pub fn delivered(&mut self, now: Nanos, id: u64) -> Result<(), Complaint> {
        let (packet, is_first) = self.ledger.delivered(now, id)?;
        let path = packet.path_to(packet.newest_at_sink());
        if let Some(&first_hop) = path.get(1) {
            self.spares.arrived(id, first_hop);
        }
        if !is_first {
            return Ok(());
        }
        let hops = path.len() - 1;
        self.arrivals.add(packet.flow, now - packet.sent, hops);
        if let Some(fewest) = packet.fewest_hops {
            self.arrivals.stretch_sum += hops as f64 / fewest as f64;
            self.arrivals.stretches += 1;
        }
        self.routing.delivered(now, packet.ends, packet.left_source);
        if self.has_map {
            self.timeline.paths.insert(path);
        }
        Ok(())
    }

    /// Books the packets that have a fate, have not moved since the given time and wait in no buffer.
    pub fn settle(
        &mut self,
        now: Nanos,
        quiet_since: Nanos,
        buffered: &[u64],
    ) -> Result<(), Complaint> {
        if self.is_outside_protocol {
            // It may still hold a copy of any packet.
            return Ok(());
        }
        let settled = self.ledger.settle(quiet_since, buffered);
        self.book(settled)?;
        self.service.judge(now, self.ledger.oldest_open());
        Ok(())
    }

    fn book(&mut self, settled: Settled) -> Result<(), Complaint> {
        for (id, packet, fate) in settled {
            match fate {
                Fate::Lost(_, cause) => {
                    *self
                        .arrivals
                        .flow(packet.flow)
                        .drops
                        .entry(cause)
                        .or_default() += 1
                }
                Fate::InFlight => self.in_flight += 1,
                Fate::Delivered(_) => {}
            }
            if packet.fewest_hops.is_some() {
                let is_lost = matches!(fate, Fate::Lost(..));
                self.connected_lost += u64::from(is_lost);
                let is_repaired = self.settings.flows[packet.flow].is_tcp()
                    && !self.arrivals.flow(packet.flow).stalls.follows(packet.sent);
                self.service.add(packet.sent, is_lost && !is_repaired);
            }
            self.timeline
                .count_packet(clock_s(packet.sent), packet.arrival.is_some());
            self.spares.forget(id);
            if let Some(log) = &mut self.packet_log {
                log.write(&packet, fate)?;
            }
        }
        Ok(())
    }

    pub fn died(&mut self, now: Nanos, node: usize) {
        self.died_s[node] = Some(clock_s(now));
        self.ledger.leave(now, node, DropCause::NodeDead);
        self.energy_use.switched(now, node, false);
    }

    /// For living nodes only.
    pub fn switched(&mut self, now: Nanos, node: usize, on: bool) {
        self.energy_use.switched(now, node, on);
        match on {
            true => self.ledger.absent[node] = None,
            false => self.ledger.leave(now, node, DropCause::InterfaceDown),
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
}
