//! One router, whose neighbours the test plays.

use super::station::{Station, setting};
use super::{
    DropCause, Event, Message, Nanos, Node, Settings, Stage, address, definition, needs_hellos,
    node_of, rrep, rreq,
};
use manet_core::{Action, Definition, Packet, Path, Route, Router, Target};

/// The router under test.
pub const ME: Node = 50;
/// A source and a destination.
pub const S: Node = 1;
pub const D: Node = 99;
/// Its neighbours.
pub const A: Node = 10;
pub const B: Node = 11;
pub const C: Node = 12;
pub const E: Node = 13;
/// Nodes further off.
pub const X: Node = 70;
pub const Y: Node = 71;
pub const Z: Node = 72;
/// Stands for the target of a broadcast.
pub const ALL: Node = Node::MAX;
pub const TTL: u8 = 20;

/// What a router did, in order.
#[derive(Debug, Default)]
pub struct Output {
    pub sent: Vec<(Node, Message)>,
    /// Of each message in `sent`.
    pub ttls: Vec<u8>,
    pub sent_at: Vec<Nanos>,
    /// Handle and next hop.
    pub forwarded: Vec<(u64, Node)>,
    pub forwarded_at: Vec<Nanos>,
    pub dropped: Vec<(u64, DropCause)>,
    pub stages: Vec<(Nanos, Stage)>,
    pub actions: Vec<Action>,
}

impl Output {
    pub fn addressees(&self) -> Vec<Node> {
        self.sent.iter().map(|sent| sent.0).collect()
    }

    #[track_caller]
    pub fn only(&self) -> &Message {
        assert_eq!(self.sent.len(), 1, "{:?}", self.sent);
        &self.sent[0].1
    }

    pub fn is_silent(&self) -> bool {
        self.sent.is_empty()
    }
}

#[derive(Clone)]
pub struct Probe {
    pub station: Station,
    pub now: Nanos,
    /// Handles count from 1.
    last_handle: u64,
}

impl Probe {
    /// Every draw is ½, and there is no jitter and no HELLO unless `settings` ask for them.
    pub fn with(protocol: &str, settings: Settings) -> Self {
        Self::of(definition(protocol), settings)
    }

    /// For a protocol of the test's own, with the same settings and draws.
    pub fn of(definition: &Definition, settings: Settings) -> Self {
        let mut settings = [&[("MaxJitter", 0.0), ("HelloMode", 2.0)], settings].concat();
        if needs_hellos(definition) && setting(&settings, "HelloMode") == Some(2.0) {
            settings.push(("HelloInterval", 1e6));
        }
        let mut router = Router::new(definition, &settings, ME.into()).unwrap();
        router.fix_draws(0.5);
        let mut station = Station::of(router, &settings);
        station.handle(0, Event::AddressUp(address(ME)));
        Self {
            station,
            now: 0,
            last_handle: 0,
        }
    }

    pub fn new(protocol: &str) -> Self {
        Self::with(protocol, &[])
    }

    /// Of a capacity of 100 J.
    pub fn charged(mut self, remaining_j: f64) -> Self {
        self.station.charge(remaining_j);
        self
    }

    pub fn drawing(mut self, draw: f64) -> Self {
        self.station.router.fix_draws(draw);
        self
    }

    /// Also runs the timers that the event sets for this instant.
    pub fn event(&mut self, event: Event) -> Output {
        let mut output = Output::default();
        self.record(event, &mut output);
        self.run(self.now, output)
    }

    pub fn run_until(&mut self, time: Nanos) -> Output {
        assert!(time >= self.now);
        self.run(time, Output::default())
    }

    pub fn hear(&mut self, from: Node, message: Message) -> Output {
        self.hear_bytes(from, TTL, &message.bytes())
    }

    pub fn hear_at(&mut self, from: Node, rssi_dbm: f64, message: Message) -> Output {
        self.station.radio.rssi_dbm = Some(rssi_dbm);
        let output = self.hear(from, message);
        self.station.radio.rssi_dbm = None;
        output
    }

    /// With as many metrics as the protocol expects, all 1.
    pub fn hear_filled(&mut self, from: Node, message: Message) -> Output {
        let rules = self.station.router.rules();
        let is_request = message.code == super::RREQ;
        let names = if is_request {
            rules.request_metrics
        } else {
            rules.reply_metrics
        };
        self.hear(from, message.metrics(&vec![1.0; names.len()]))
    }

    pub fn hear_bytes(&mut self, from: Node, ttl: u8, bytes: &[u8]) -> Output {
        self.event(Event::Message {
            from: address(from),
            ttl,
            bytes,
        })
    }

    pub fn packet(&mut self, source: Node, destination: Node) -> Packet {
        self.last_handle += 1;
        Packet {
            handle: self.last_handle,
            source: address(source),
            destination: address(destination),
        }
    }

    pub fn data(&mut self, source: Node, destination: Node) -> Output {
        let packet = self.packet(source, destination);
        self.event(Event::Data(packet))
    }

    /// Where a new packet goes at once, if anywhere.
    pub fn next_hop(&mut self, source: Node, destination: Node) -> Option<Node> {
        let forwarded = self.data(source, destination).forwarded;
        forwarded
            .iter()
            .find(|sent| sent.0 == self.last_handle)
            .map(|sent| sent.1)
    }

    /// Hears a RREP of its own for `D`, whose sender is `hops` from there.
    pub fn learn(&mut self, from: Node, hops: u8, last_hop: Node) -> Output {
        self.hear(from, rrep(ME, D).path(hops, last_hop))
    }

    /// Joins the single path S, A, `ME`, B, X, D.
    pub fn relaying(mut self) -> Self {
        self.hear(A, rreq(S, D).hops(1));
        self.hear(B, rrep(S, D).hops(2));
        self
    }

    /// The MAC gives up on a data frame.
    pub fn break_link(&mut self, neighbour: Node) -> Output {
        self.event(Event::LinkBroken {
            neighbour: address(neighbour),
            bytes: &[],
        })
    }

    pub fn route(&self, destination: Node) -> Option<&Route> {
        let mut routes = self.station.router.routes();
        routes
            .find(|(key, _)| key.destination == address(destination))
            .map(|(_, route)| route)
    }

    pub fn paths(&self, destination: Node) -> &[Path] {
        self.route(destination).map_or(&[], |route| &route.paths)
    }

    pub fn next_hops(&self, destination: Node) -> Vec<Node> {
        self.paths(destination)
            .iter()
            .map(|path| node_of(path.next_hop))
            .collect()
    }

    pub fn precursors(&self, destination: Node) -> Vec<Node> {
        self.route(destination)
            .unwrap()
            .precursors
            .iter()
            .copied()
            .map(node_of)
            .collect()
    }

    pub fn seq(&self, destination: Node) -> u32 {
        self.route(destination).unwrap().seq.0
    }

    pub fn state_size(&self) -> usize {
        self.station.router.state_size()
    }

    fn run(&mut self, end: Nanos, mut output: Output) -> Output {
        while let Some(deadline) = self
            .station
            .router
            .next_deadline()
            .filter(|&time| time <= end)
        {
            assert!(
                output.actions.len() < 10_000,
                "the router does not calm down"
            );
            self.now = self.now.max(deadline);
            self.record(Event::Deadline, &mut output);
        }
        self.now = end;
        output
    }

    fn record(&mut self, event: Event, output: &mut Output) {
        for action in self.station.handle(self.now, event) {
            match action {
                Action::Send {
                    to, ttl, ref bytes, ..
                } => {
                    let to = match to {
                        Target::Neighbour(neighbour) => node_of(neighbour),
                        _ => ALL,
                    };
                    output.sent.push((to, Message::read(bytes)));
                    output.ttls.push(ttl);
                    output.sent_at.push(self.now);
                }
                Action::Forward { handle, next_hop } => {
                    output.forwarded.push((handle, node_of(next_hop)));
                    output.forwarded_at.push(self.now);
                }
                Action::Drop { handle, cause } => output.dropped.push((handle, cause)),
                Action::Discovery { stage, .. } => output.stages.push((self.now, stage)),
                _ => {}
            }
            output.actions.push(action);
        }
    }
}
