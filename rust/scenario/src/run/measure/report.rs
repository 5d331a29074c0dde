//! The end of a run: all that was measured, as its [`Record`].

use std::collections::BTreeMap;

use super::packet_log::PacketLog;
use super::{Nanos, Recorder, clock_s};
use crate::flags::{ENERGY_MODEL, LOAD_POWER, PROTOCOL, TRANSPORT};
use crate::metric::per;
use crate::record::{self, EnergyByUse};
use crate::run::Flow;
use crate::{Complaint, Record};

/// What only ns-3's side knows when the run has ended.
pub struct Ending<'a> {
    pub ns3_version: &'a str,
    pub module_version: &'a str,
    pub channel: &'a str,
    pub frames_tx: u64,
    pub counts_discoveries: bool,
    /// ns-3's own protocols show neither their paths nor malformed messages.
    pub is_module_protocol: bool,
    pub time: Nanos,
    /// The data packets that are still in the network.
    pub found: &'a [u64],
}

impl Recorder {
    /// The last sample must be of the end.
    pub fn finish(&mut self, ending: &Ending) -> Result<Record, Complaint> {
        let settled = self.ledger.close(ending.found)?;
        self.book(settled)?;
        self.service.judge(ending.time + 1, None);
        self.packet_log.take().map(PacketLog::finish).transpose()?;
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
            energy_by_use_j: self.energy_use.report(
                node,
                settings.energy.draws_w[1],
                settings.arguments.number(LOAD_POWER) * self.energy_use.up_s(node, ending.time),
                self.died_s[node].and(used_j.get(node).copied()),
            ),
            forwarded: self.ledger.forwarded[node],
            died_s: self.died_s[node],
            attacker: settings.attackers.by_node[node],
        };
        let nodes: Vec<_> = (0..settings.nodes).map(node).collect();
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
            range_m: Some(settings.range_m),
            settings: Some(settings.in_force.clone()),
            sent: flows.iter().map(|flow| flow.sent).sum(),
            delivered,
            drops: total_drops(&flows),
            in_flight: self.in_flight,
            connected: flows.iter().map(|flow| flow.connected).sum(),
            connected_lost: Some(self.connected_lost),
            service_s: self.service.ended.map(clock_s),
            stretch_mean: per(arrivals.stretch_sum, arrivals.stretches),
            paths: ending.is_module_protocol.then(|| self.spares.report()),
            shunned: ending
                .is_module_protocol
                .then(|| settings.attackers.shunned()),
            counters: routing.counters.clone(),
            energy_by_use_j: total_by_use(&nodes),
            energy_fairness: fairness(&nodes),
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
            control_malformed: ending.is_module_protocol.then_some(routing.malformed),
            frames_tx: ending.frames_tx,
            energy_mean_j: series.energy_mean_j.last().copied().flatten(),
            energy_participants_mean_j: series.energy_participants_mean_j.last().copied().flatten(),
            energy_total_j: has_batteries.then(|| used_j.iter().sum()),
            first_death_s: death_times_s.first().copied(),
            death_times_s,
            flows,
            nodes,
            series,
            map: self
                .has_map
                .then(|| self.timeline.map(&settings.arguments, settings.range_m)),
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

fn total_drops(flows: &[record::Flow]) -> BTreeMap<String, u64> {
    let mut drops = BTreeMap::new();
    for (cause, count) in flows.iter().flat_map(|flow| flow.drops.iter().flatten()) {
        *drops.entry(cause.clone()).or_default() += count;
    }
    drops
}

fn total_by_use(nodes: &[record::Node]) -> Option<EnergyByUse> {
    nodes.iter().try_fold(EnergyByUse::default(), |sum, node| {
        let joules = node.energy_by_use_j?;
        Some(EnergyByUse {
            own_data: sum.own_data + joules.own_data,
            relayed_data: sum.relayed_data + joules.relayed_data,
            control: sum.control + joules.control,
            overheard: sum.overheard + joules.overheard,
            idle: sum.idle + joules.idle,
            load: sum.load + joules.load,
        })
    })
}

/// Jain's index. A node that starts empty has no share, and if nothing is used there is no index.
fn fairness(nodes: &[record::Node]) -> Option<f64> {
    let share = |node: &record::Node| Some(node.used_j? / node.initial_j.filter(|&j| j > 0.0)?);
    let shares: Vec<_> = nodes.iter().filter_map(share).collect();
    let squares: f64 = shares.iter().map(|share| share * share).sum();
    let sum: f64 = shares.iter().sum();
    // Rounding can take equal shares past 1.
    (squares > 0.0).then(|| (sum * sum / (shares.len() as f64 * squares)).min(1.0))
}
