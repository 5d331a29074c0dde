//! The result of one run. Its keys are public interface; docs/scenario.md defines them.
//!
//! `None` is a value that does not exist, or one that the release which made the run lacked.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The time over which [`Record::service_s`] counts losses.
pub const SERVICE_WINDOW_S: f64 = 60.0;

/// The JSON object that the program prints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// Such as "aomr-lm".
    #[serde(default)]
    pub protocol: String,
    /// Such as "3.44".
    pub ns3_version: String,
    /// This project's version.
    pub module_version: String,
    /// "fast" or "stock": the one that ran.
    #[serde(default)]
    pub channel: String,
    /// Simulated time.
    pub duration_s: f64,
    /// The distance at which half of the data frames arrive, without fading.
    pub range_m: Option<f64>,
    /// What was in force, with the values that ran.
    pub settings: Option<crate::InForce>,
    /// Packets that the applications tried to send.
    pub sent: u64,
    /// Packets that reached their sink, each once.
    pub delivered: u64,
    /// Lost packets by the name of their [`crate::DropCause`].
    pub drops: BTreeMap<String, u64>,
    /// Packets still in the network at the end.
    pub in_flight: u64,
    /// Packets sent while a chain of switched-on nodes in range joined their ends, whatever the
    /// batteries held.
    pub connected: Option<u64>,
    /// Those of them that were lost. All other lost packets were sent across a partition.
    pub connected_lost: Option<u64>,
    /// When over 10% of the connected packets of the last 60 s were first lost.
    pub service_s: Option<f64>,
    /// The sum over the flows.
    pub throughput_bps: Option<f64>,
    /// Over delivered packets, with the wait for a route.
    pub delay_mean_s: Option<f64>,
    /// The median, within 0.1%.
    pub delay_p50_s: Option<f64>,
    /// The 95th percentile, within 0.1%.
    pub delay_p95_s: Option<f64>,
    /// Over all pairs of packets of one flow that arrived in a row.
    pub jitter_mean_s: Option<f64>,
    /// Over delivered packets.
    pub hops_mean: Option<f64>,
    /// Hops over the fewest possible at the time of sending, for delivered, connected packets.
    pub stretch_mean: Option<f64>,
    /// `None` for ns-3's protocols.
    pub paths: Option<Paths>,
    /// `None` unless the protocol is one of the module's.
    pub shunned: Option<Shunned>,
    /// The protocol's own, by name, summed over the nodes.
    #[serde(default)]
    pub counters: BTreeMap<String, f64>,
    /// Route discoveries, without their retries.
    pub discoveries: Option<u64>,
    /// From the start of a discovery to the arrival of the first packet sent after it succeeded.
    pub discovery_delay_mean_s: Option<f64>,
    /// Control messages, once for each hop.
    pub control_tx: u64,
    /// Their bytes, from the IP header on.
    pub control_bytes: Option<u64>,
    /// Their number by kind, such as "rreq".
    #[serde(default)]
    pub control_by_kind: BTreeMap<String, u64>,
    /// Control messages that could not be read.
    pub control_malformed: Option<u64>,
    /// All frames put on the air.
    pub frames_tx: u64,
    /// Energy used, over all nodes.
    pub energy_mean_j: Option<f64>,
    /// Over sources, sinks and nodes that relayed data.
    pub energy_participants_mean_j: Option<f64>,
    /// Energy used by all nodes together.
    pub energy_total_j: Option<f64>,
    /// The same, by what it paid for. `None` under ns-3's own energy model.
    pub energy_by_use_j: Option<EnergyByUse>,
    /// Jain's index over the share of its starting energy that each node used.
    pub energy_fairness: Option<f64>,
    /// When the first battery was empty.
    pub first_death_s: Option<f64>,
    /// Earliest first.
    #[serde(default)]
    pub death_times_s: Vec<f64>,
    /// In the order in which they were listed or drawn.
    #[serde(default)]
    pub flows: Vec<Flow>,
    /// By node number.
    #[serde(default)]
    pub nodes: Vec<Node>,
    /// The run over time.
    pub series: Series,
    /// With `--map`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<Map>,
}

/// Whether spare paths were there, and whether they worked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Paths {
    /// The paths that a source had when a packet left it.
    pub held_mean: Option<f64>,
    /// Times that a source lost the path in use and had another.
    pub failovers: u64,
    /// Those after which the spare delivered a packet.
    pub failovers_delivering: u64,
    /// Packets that a relay took back and sent to another neighbour.
    pub salvaged: u64,
}

/// How many nodes of each kind some honest node has shunned at some time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shunned {
    /// Greyholes and blackholes.
    pub attackers: u64,
    /// All other nodes.
    pub honest: u64,
}

/// How a node attacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Attacker {
    /// It routes honestly, and drops a share of the data that it should relay.
    Greyhole,
    /// It answers every request, and drops all data.
    Blackhole,
}

/// Joules by what they paid for. An ACK, RTS or CTS counts with the frame that it serves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EnergyByUse {
    /// Sending and receiving data as its source or its sink.
    pub own_data: f64,
    /// Receiving and sending the data of other nodes.
    pub relayed_data: f64,
    /// Routing messages and ARP.
    pub control: f64,
    /// Signals that were for other nodes, or could not be received.
    pub overheard: f64,
    /// The rest of the time.
    pub idle: f64,
    /// What is drawn besides the radio, as by motors. Older releases had no such load.
    #[serde(default)]
    pub load: f64,
}

/// What a node did for the flows. A node that did several things has the first of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A flow starts at it.
    Source,
    /// A flow ends at it.
    Sink,
    /// It passed on the data of others.
    Relay,
    /// It carried no data.
    Bystander,
}

/// One flow's share of the result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    /// A node number.
    pub source: usize,
    /// A node number.
    pub destination: usize,
    /// When it sent its first packet.
    pub start_s: f64,
    /// Packets that it tried to send.
    pub sent: u64,
    /// Packets that reached its sink.
    pub delivered: u64,
    /// Its lost packets by the name of their [`crate::DropCause`].
    pub drops: Option<BTreeMap<String, u64>>,
    /// Packets that it sent while a chain of nodes joined its ends.
    pub connected: Option<u64>,
    /// Payload bits delivered, over the time from its start to its end.
    pub throughput_bps: Option<f64>,
    /// Over delivered packets.
    pub delay_mean_s: Option<f64>,
    /// The mean absolute difference between the delays of packets that arrived in a row.
    pub jitter_mean_s: Option<f64>,
}

/// One node's share of the result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Node {
    /// Its starting energy.
    pub initial_j: Option<f64>,
    /// The energy that it used.
    pub used_j: Option<f64>,
    /// The same, by what it paid for.
    pub energy_by_use_j: Option<EnergyByUse>,
    /// Other nodes' data packets that it handed to its radio, each once.
    pub forwarded: u64,
    /// When its battery was empty.
    pub died_s: Option<f64>,
    /// `None` for an honest node.
    pub attacker: Option<Attacker>,
}

/// Samples from time 0 to the end; the lists are equally long.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Series {
    /// When each was taken.
    pub time_s: Vec<f64>,
    /// Energy used so far, over all nodes.
    pub energy_mean_j: Vec<Option<f64>>,
    /// The same over the participants of the whole run.
    pub energy_participants_mean_j: Vec<Option<f64>>,
    /// Nodes whose battery is not empty.
    pub alive: Vec<u32>,
    /// Packets sent before this time. Empty in a run of an older release.
    pub sent: Vec<u64>,
    /// Those of them that were delivered, however late. Empty likewise.
    pub delivered: Vec<u64>,
}

/// The network over time, for drawing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Map {
    /// Of the area, or up to the farthest node.
    pub width_m: f64,
    /// Of the area, or up to the farthest node.
    pub height_m: f64,
    /// Of the radios.
    pub range_m: f64,
    /// At even steps from 0 to the end.
    pub frames: Vec<Frame>,
}

/// The network at one moment.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frame {
    /// The moment.
    pub time_s: f64,
    /// By node, to 0.1 m.
    pub x: Vec<f64>,
    /// By node, to 0.1 m.
    pub y: Vec<f64>,
    /// By node, to 0.1 m. Left out if all nodes stay on the ground.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub z: Vec<f64>,
    /// The nodes that are switched off. Left out if there are none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub off: Vec<usize>,
    /// By node, to 1 mJ. Only a dead node has 0.
    pub remaining_j: Vec<Option<f64>>,
    /// The node sequences of the packets delivered since the frame before.
    pub paths: Vec<Vec<usize>>,
}

impl Record {
    /// Lost packets, whatever the cause.
    pub fn dropped(&self) -> u64 {
        self.drops.values().sum()
    }

    /// The node whose battery was empty first; of several, the one with the lowest number.
    pub fn first_to_die(&self) -> Option<usize> {
        let first_s = self.first_death_s?;
        let mut nodes = self.nodes.iter();
        nodes.position(|node| node.died_s == Some(first_s))
    }

    /// The role of the node with this number.
    pub fn role(&self, node: usize) -> Role {
        // A node that passes on only TCP's acknowledgements has forwarded no packet of a flow.
        let has_relayed = |node: &Node| {
            node.forwarded > 0 || node.energy_by_use_j.is_some_and(|j| j.relayed_data > 0.0)
        };
        if self.flows.iter().any(|flow| flow.source == node) {
            Role::Source
        } else if self.flows.iter().any(|flow| flow.destination == node) {
            Role::Sink
        } else if self.nodes.get(node).is_some_and(has_relayed) {
            Role::Relay
        } else {
            Role::Bystander
        }
    }

    /// Whether every packet is accounted for, as in every result that the program prints.
    pub fn balances(&self) -> bool {
        self.sent == self.delivered + self.dropped() + self.in_flight
    }
}
