//! Routers joined by an in-memory radio that loses, repeats and reorders frames.
//! Every invariant is checked after every event.

use super::station::Station;
use super::tables::Tables;
use super::{DropCause, Event, MS, Nanos, Node, Settings, Stage, address, node_of};
use manet_core::{Action, MessageKind, Packet, RouteKey, Target};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub struct Air {
    pub loss: f64,
    pub duplication: f64,
    /// Each frame takes a millisecond and up to this much more.
    pub spread: Nanos,
}

impl Air {
    pub const CLEAR: Self = Self {
        loss: 0.0,
        duplication: 0.0,
        spread: 0,
    };
}

#[derive(Clone)]
enum Frame {
    Control { from: Node, ttl: u8, bytes: Vec<u8> },
    Overheard { from: Node, bytes: Vec<u8> },
    Data(Packet),
    Acknowledged(Node),
    HandedOver(Node, Packet),
    PassedOn(Node, Packet),
    ControlFailed(Node, Vec<u8>),
    DataFailed(Node, Packet),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Delivered,
    Dropped(DropCause),
}

pub struct Journey {
    packet: Packet,
    /// The nodes that it has reached, from its source on.
    pub trail: Vec<Node>,
    pub fate: Option<Fate>,
}

impl Journey {
    pub fn ends(&self) -> (Node, Node) {
        (self.trail[0], node_of(self.packet.destination))
    }
}

pub struct Network {
    pub stations: Vec<Station>,
    pub air: Air,
    /// Every node hears its broadcasts.
    pub loud: Option<Node>,
    /// Their neighbours never hear them pass a data packet on.
    pub muffled: Vec<Node>,
    pub now: Nanos,
    /// By handle.
    pub journeys: Vec<Journey>,
    pub discoveries: usize,
    pub sent: Vec<(Nanos, Node, MessageKind)>,
    pub events: usize,
    links: Vec<Vec<bool>>,
    /// Forged paths lead nowhere, so the tables are then not checked.
    has_blackhole: bool,
    deadlines: Vec<Nanos>,
    in_flight: BTreeMap<(Nanos, usize), (Node, Frame)>,
    frames: usize,
    random: Pcg32,
    /// Routes of which a node has lost one path and kept another, with their sequence number.
    repaired: Vec<(RouteKey, u32)>,
}

impl Network {
    /// Has the nodes from 0 to the highest in `links`.
    pub fn new(protocol: &str, settings: Settings, links: &[(Node, Node)]) -> Self {
        // What an earlier test of this thread has left is not this network's.
        let mut earlier = Station::new("aodv", &[], 0, None).router;
        while earlier.next_warning().is_some() {}
        let count = links.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap();
        let stations: Vec<_> = (0..count)
            .map(|node| Station::new(protocol, settings, node, None))
            .collect();
        let mut network = Self {
            air: Air::CLEAR,
            loud: None,
            muffled: Vec::new(),
            has_blackhole: false,
            now: 0,
            journeys: Vec::new(),
            discoveries: 0,
            sent: Vec::new(),
            events: 0,
            links: vec![vec![false; count.into()]; count.into()],
            deadlines: vec![0; count.into()],
            in_flight: BTreeMap::new(),
            frames: 0,
            random: Pcg32::seed_from_u64(links.len() as u64),
            repaired: Vec::new(),
            stations,
        };
        for &(a, b) in links {
            network.set_link(a, b, true);
        }
        network
    }

    pub fn station(&mut self, node: Node) -> &mut Station {
        &mut self.stations[usize::from(node)]
    }

    pub fn turn_blackhole(&mut self, node: Node) {
        self.station(node).router.turn_blackhole();
        self.has_blackhole = true;
    }

    pub fn set_link(&mut self, a: Node, b: Node, up: bool) {
        self.links[usize::from(a)][usize::from(b)] = up && a != b;
        self.links[usize::from(b)][usize::from(a)] = up && a != b;
    }

    pub fn is_linked(&self, a: Node, b: Node) -> bool {
        let (a, b) = (usize::from(a), usize::from(b));
        self.links[a][b] && !self.stations[a].dead && !self.stations[b].dead
    }

    pub fn is_connected(&self, from: Node, to: Node) -> bool {
        let mut reached = vec![from];
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            for other in 0..self.stations.len() as Node {
                if self.is_linked(node, other) && !reached.contains(&other) {
                    reached.push(other);
                }
            }
            next += 1;
        }
        reached.contains(&to)
    }

    pub fn charge(&mut self, node: Node, remaining_j: f64) {
        if !self.station(node).dead {
            self.station(node).charge(remaining_j);
            self.handle(node, Event::Deadline);
        }
    }

    pub fn revive(&mut self, node: Node) {
        self.station(node).revive(80.0);
        self.handle(node, Event::AddressUp(address(node)));
    }

    /// Returns the packet's handle.
    pub fn send(&mut self, source: Node, destination: Node) -> usize {
        let handle = self.journeys.len();
        let packet = Packet {
            handle: handle as u64,
            source: address(source),
            destination: address(destination),
        };
        self.journeys.push(Journey {
            packet,
            trail: vec![source],
            fate: None,
        });
        self.handle(source, Event::Data(packet));
        handle
    }

    /// Sends a packet, waits until it has arrived, and returns its way.
    #[track_caller]
    pub fn deliver(&mut self, source: Node, destination: Node) -> Vec<Node> {
        let handle = self.send(source, destination);
        assert_eq!(self.await_fate(handle), Fate::Delivered);
        self.journeys[handle].trail.clone()
    }

    pub fn await_fate(&mut self, handle: usize) -> Fate {
        let start = self.now;
        loop {
            self.run(50 * MS);
            if let Some(fate) = self.journeys[handle].fate {
                return fate;
            }
            assert!(
                self.now - start < 100_000 * MS,
                "a packet was neither delivered nor dropped within 100 s"
            );
        }
    }

    pub fn count(&self, kind: MessageKind) -> usize {
        self.sent.iter().filter(|sent| sent.2 == kind).count()
    }

    pub fn run(&mut self, span: Nanos) {
        let (end, events) = (self.now + span, self.events);
        loop {
            let arrival = self
                .in_flight
                .first_key_value()
                .map_or(Nanos::MAX, |(key, _)| key.0);
            let deadline = *self.deadlines.iter().min().unwrap();
            if arrival.min(deadline) > end {
                break;
            }
            assert!(
                self.events - events < 200_000,
                "the nodes never stop sending: there were 200,000 events in one step"
            );
            self.now = self.now.max(arrival.min(deadline));
            if deadline <= arrival {
                let node = self
                    .deadlines
                    .iter()
                    .position(|&time| time == deadline)
                    .unwrap();
                self.handle(node as Node, Event::Deadline);
            } else {
                let (_, (node, frame)) = self.in_flight.pop_first().unwrap();
                self.receive(node, frame);
            }
        }
        self.now = end;
    }

    fn receive(&mut self, node: Node, frame: Frame) {
        match frame {
            Frame::Control {
                from,
                ttl,
                ref bytes,
            } => self.handle(
                node,
                Event::Message {
                    from: address(from),
                    ttl,
                    bytes,
                },
            ),
            Frame::Overheard { from, ref bytes } => self.handle(
                node,
                Event::Overheard {
                    from: address(from),
                    bytes,
                },
            ),
            Frame::Acknowledged(by) => {
                self.handle(node, Event::LinkConfirmed(address(by)));
                self.end_frame(node, by, true);
            }
            Frame::HandedOver(to, packet) => {
                let neighbour = address(to);
                self.handle(node, Event::HandedOver { neighbour, packet });
            }
            Frame::PassedOn(by, packet) => {
                let neighbour = address(by);
                self.handle(node, Event::PassedOn { neighbour, packet });
            }
            Frame::ControlFailed(to, ref bytes) => self.handle(
                node,
                Event::LinkBroken {
                    neighbour: address(to),
                    bytes,
                },
            ),
            Frame::DataFailed(to, packet) => {
                self.end_frame(node, to, false);
                self.handle(
                    node,
                    Event::LinkBroken {
                        neighbour: address(to),
                        bytes: &[],
                    },
                );
                self.handle(node, Event::Returned(packet));
            }
            Frame::Data(packet) => {
                let trail = &mut self.journeys[packet.handle as usize].trail;
                trail.push(node);
                assert!(
                    trail.len() < 64,
                    "a packet goes in a circle, through the nodes {trail:?}"
                );
                if packet.destination == address(node) {
                    self.settle(packet.handle, Fate::Delivered);
                    self.handle(node, Event::Delivered(packet));
                } else {
                    self.handle(node, Event::Data(packet));
                }
            }
        }
    }

    fn end_frame(&mut self, node: Node, to: Node, is_acknowledged: bool) {
        if self.station(node).router.watches_frames() {
            let (neighbour, took) = (address(to), MS);
            self.handle(
                node,
                Event::FrameEnded {
                    neighbour,
                    is_acknowledged,
                    took,
                },
            );
        }
    }

    fn show_watchdogs(&mut self, from: Node, to: Node, packet: Packet) {
        if !self.station(from).router.watches_relays() {
            return;
        }
        self.post(from, Frame::HandedOver(to, packet));
        for node in 0..self.stations.len() as Node {
            if node != to && !self.muffled.contains(&from) && self.crosses(from, node) {
                self.post(node, Frame::PassedOn(from, packet));
            }
        }
    }

    fn settle(&mut self, handle: u64, fate: Fate) {
        let earlier = self.journeys[handle as usize].fate.replace(fate);
        assert!(earlier.is_none(), "a packet was delivered or dropped twice");
    }

    fn handle(&mut self, node: Node, event: Event) {
        self.events += 1;
        let station = &mut self.stations[usize::from(node)];
        if let Event::Message { from, .. } = event {
            // Links differ in strength, and are as strong one way as the other.
            station.radio.rssi_dbm = Some(f64::from((node + node_of(from)) * 3 % 7) - 64.0);
        }
        let actions = station.handle(self.now, event);
        if let Some(warning) = station.router.next_warning() {
            panic!("{warning}");
        }
        self.deadlines[usize::from(node)] = station.router.next_deadline().unwrap_or(Nanos::MAX);
        self.check_tables(node, &actions);
        for action in actions {
            match action {
                Action::Send {
                    to,
                    ttl,
                    kind,
                    bytes,
                } => {
                    self.sent.push((self.now, node, kind));
                    self.send_control(node, to, ttl, bytes);
                }
                Action::Forward { handle, next_hop } => {
                    let (packet, to) = (self.journeys[handle as usize].packet, node_of(next_hop));
                    if self.crosses(node, to) {
                        self.post(to, Frame::Data(packet));
                        self.post(node, Frame::Acknowledged(to));
                        self.show_watchdogs(node, to, packet);
                    } else {
                        self.post(node, Frame::DataFailed(to, packet));
                    }
                }
                Action::Drop { handle, cause } => self.settle(handle, Fate::Dropped(cause)),
                Action::Discovery {
                    stage: Stage::Started,
                    ..
                } => self.discoveries += 1,
                Action::Received(kind) => assert!(
                    kind.is_some(),
                    "node {node} could not read a neighbour's control message"
                ),
                _ => {}
            }
        }
    }

    fn check_tables(&mut self, node: Node, actions: &[Action]) {
        let mut changed = Vec::new();
        for action in actions {
            if let Action::PathChanged { key, added, .. } = *action {
                changed.push((key, added));
            }
        }
        // A refresh changes a hop count with no report, and only a RREQ or RREP brings one.
        if changed.is_empty() && actions.contains(&Action::Received(Some(MessageKind::Rrep))) {
            changed.extend(
                self.station(node)
                    .router
                    .routes()
                    .map(|(key, _)| (*key, true)),
            );
        }
        if changed.is_empty() || self.has_blackhole {
            return;
        }
        let routers = self
            .stations
            .iter()
            .map(|station| &station.router)
            .collect();
        let tables = Tables { routers };
        for &(key, added) in &changed {
            let route = tables.route(address(node), key).unwrap();
            if !added && !route.paths.is_empty() && !changed.contains(&(key, true)) {
                self.repaired.push((key, route.seq.0));
            }
        }
        changed.dedup_by_key(|change| change.0);
        for (key, _) in changed {
            let is_current = |seq| {
                (0..self.stations.len() as Node).any(|node| {
                    tables
                        .route(address(node), key)
                        .is_some_and(|route| route.seq.0 == seq)
                })
            };
            tables.check(
                key,
                !self
                    .repaired
                    .iter()
                    .any(|&(other, seq)| other == key && is_current(seq)),
            );
        }
    }

    fn send_control(&mut self, from: Node, to: Target, ttl: u8, bytes: Vec<u8>) {
        let addressee = match to {
            Target::Neighbour(to) => Some(node_of(to)),
            _ => None,
        };
        for node in 0..self.stations.len() as Node {
            let is_for_it = addressee.is_none_or(|to| to == node);
            let carries_far = addressee.is_none() && self.loud == Some(from) && node != from;
            if !self.crosses(from, node) && !carries_far {
                // The sender may never learn of a loss, as when a queue overflows.
                if addressee == Some(node) && (!self.is_linked(from, node) || self.random.random())
                {
                    self.post(from, Frame::ControlFailed(node, bytes.clone()));
                }
            } else if is_for_it {
                let frame = Frame::Control {
                    from,
                    ttl,
                    bytes: bytes.clone(),
                };
                if self.random.random_bool(self.air.duplication) {
                    self.post(node, frame.clone());
                }
                self.post(node, frame);
            } else if self.station(node).router.overhears() {
                self.post(
                    node,
                    Frame::Overheard {
                        from,
                        bytes: bytes.clone(),
                    },
                );
            }
        }
    }

    fn crosses(&mut self, from: Node, to: Node) -> bool {
        self.is_linked(from, to)
            && (self.air.loss == 0.0 || !self.random.random_bool(self.air.loss))
    }

    fn post(&mut self, to: Node, frame: Frame) {
        let arrival = self.now + MS + self.random.random_range(0..=self.air.spread);
        self.frames += 1;
        self.in_flight.insert((arrival, self.frames), (to, frame));
    }
}
