//! Reads arbitrary bytes as a router's settings and events. The fuzzer and `cargo test` share it.

use super::station::{Station, setting};
use super::{Event, MS, Message, Nanos, Node, SECOND, address, protocols_under_test};
use arbitrary::{Result, Unstructured};
use manet_core::{Action, Battery, Definition, Kind, Packet, Radio, Router, SHARED_PARAMETERS};

/// Few nodes and numbers, so that events meet each other's state.
const NODES: Node = 6;
const NUMBERS: [u32; 8] = [1, 1, 2, 3, 0, 1 << 31, (1 << 31) + 1, u32::MAX];
const HOPS: [u8; 8] = [0, 0, 1, 1, 2, 3, 253, 254];
const REALS: [f64; 10] = [
    1.0,
    0.3,
    60.0,
    100.0,
    1e-40,
    0.0,
    -5.0,
    1e300,
    f64::INFINITY,
    f64::NAN,
];
const GAPS: [Nanos; 8] = [0, 0, 0, MS, 30 * MS, 200 * MS, SECOND, 4 * SECOND];
const CODES: [u8; 12] = [1, 1, 1, 1, 2, 2, 2, 3, 4, 32, 33, 34];

fn started(protocol: &Definition) -> Station {
    Station::new(protocol.name, &[], 0, None)
}

/// Hands the bytes to one protocol as a message, in each way that the core reads one.
pub fn feed_message(input: &[u8]) {
    let [choice, bytes @ ..] = input else {
        return;
    };
    let protocols = protocols_under_test();
    let mut station = started(protocols[usize::from(*choice) % protocols.len()]);
    let (from, at_rest) = (address(1), station.router.state_size());
    let actions = station.handle(
        0,
        Event::Message {
            from,
            ttl: 9,
            bytes,
        },
    );
    if actions[0] == Action::Received(None) {
        assert_eq!(
            (actions.len(), station.router.state_size()),
            (1, at_rest),
            "a malformed message had an effect"
        );
    }
    station.handle(0, Event::Overheard { from, bytes });
    station.handle(2 * SECOND, Event::Deadline);
    station.handle(
        2 * SECOND,
        Event::LinkBroken {
            neighbour: from,
            bytes,
        },
    );
    assert!(station.router.state_size() < 16);
}

/// Returns the number of events.
pub fn feed_events(input: &[u8]) -> usize {
    let mut input = Unstructured::new(input);
    let Ok(Some(mut run)) = Run::new(&mut input) else {
        return 0;
    };
    while !input.is_empty() && run.step(&mut input).is_ok() {}
    run.handle(Event::Deadline);
    run.station.check_reported_paths();
    run.events
}

struct Run {
    station: Station,
    /// Reads all that the station sends.
    peer: Router,
    most_held: usize,
    most_routes: usize,
    now: Nanos,
    events: usize,
}

fn node(input: &mut Unstructured) -> Result<Node> {
    input.int_in_range(0..=NODES - 1)
}

fn real(input: &mut Unstructured) -> Result<f64> {
    input.choose(&REALS).copied()
}

impl Run {
    fn new(input: &mut Unstructured) -> Result<Option<Self>> {
        let protocol = *input.choose(&protocols_under_test())?;
        let known = [SHARED_PARAMETERS, protocol.parameters].concat();
        let mut settings = Vec::new();
        for _ in 0..input.int_in_range(0..=7)? {
            let parameter = input.choose(&known)?;
            let step = if matches!(parameter.kind, Kind::Real | Kind::Seconds) {
                0.25
            } else {
                1.0
            };
            settings.push((
                parameter.name,
                *input.choose(&[parameter.min, parameter.min + step, parameter.max])?,
            ));
        }
        let Ok(router) = Router::new(protocol, &settings, 1) else {
            return Ok(None);
        };
        let mut run = Self {
            station: Station::of(router, &settings),
            peer: started(protocol).router,
            most_held: setting(&settings, "MaxQueueLen").unwrap_or(64.0) as usize,
            most_routes: setting(&settings, "MaxRoutes").unwrap_or(4096.0) as usize,
            now: *input.choose(&[0, 0, 0, i64::MAX as Nanos - 20 * SECOND])?,
            events: 0,
        };
        run.station.router.set_logging(input.ratio(1, 8)?);
        run.station
            .router
            .start_counters_at(input.choose(&NUMBERS)?.wrapping_sub(1));
        run.handle(Event::AddressUp(address(0)));
        Ok(Some(run))
    }

    fn step(&mut self, input: &mut Unstructured) -> Result<()> {
        self.now = (self.now + input.choose(&GAPS)?).min(i64::MAX as Nanos);
        let from = address(node(input)?);
        let packet = Packet {
            handle: self.events as u64,
            source: from,
            destination: address(node(input)?),
        };
        let own = Packet {
            source: address(0),
            ..packet
        };
        let bytes = &self.message(input)?;
        let event = match input.int_in_range(0..=31)? {
            0 => Event::Deadline,
            1 | 2 => Event::AddressUp(address(node(input)? % 2)),
            3 => Event::AddressDown(from),
            4 => Event::Overheard { from, bytes },
            5 => Event::Data(packet),
            6..=8 => Event::Data(own),
            9 => Event::Offered(own),
            10 => Event::Returned(packet),
            11 => Event::Delivered(packet),
            12 => Event::Broadcast(packet),
            13 => Event::LinkBroken {
                neighbour: from,
                bytes,
            },
            14 => Event::LinkConfirmed(from),
            17 if self.station.router.watches_frames() => Event::FrameEnded {
                neighbour: from,
                is_acknowledged: input.arbitrary()?,
                took: *input.choose(&GAPS)?,
            },
            15 => {
                let state = &mut self.station.state;
                state.battery = Some(Battery {
                    remaining_j: real(input)?,
                    capacity_j: real(input)?,
                });
                state.position = [real(input)?, real(input)?, 0.0];
                state.velocity = [real(input)?, 0.0, real(input)?];
                self.station.radio = Radio::new(input.arbitrary()?, Some(-real(input)?));
                Event::Deadline
            }
            16 if self.station.dead => {
                self.station.revive(50.0);
                Event::AddressUp(address(0))
            }
            _ => Event::Message {
                from,
                ttl: *input.choose(&[35, 35, 2, 1, 0, 255])?,
                bytes,
            },
        };
        self.handle(event);
        Ok(())
    }

    fn message(&self, input: &mut Unstructured) -> Result<Vec<u8>> {
        let code = *input.choose(&CODES)?;
        let (flags, shape): (u8, u8) = input.arbitrary()?;
        let mut message = Message {
            code,
            flags,
            hops: *input.choose(&HOPS)?,
            id: Some(*input.choose(&NUMBERS)?).filter(|_| shape % 8 != 0),
            originator: node(input)?,
            destination: node(input)?,
            seq: *input.choose(&NUMBERS)?,
            far_hop: Some(node(input)?),
            withdrawn: shape >= 128,
            ..Message::default()
        };
        message.asked_seq = message.seq;
        message.lifetime_ms = [0, 500, 60_000, u32::MAX][usize::from(shape >> 3) % 4];
        let count = match code {
            super::RREQ => self.station.router.rules().request_metrics.len(),
            super::RREP if message.originator == message.destination => {
                message.list = vec![(node(input)?, vec![real(input)? as f32])];
                self.station.router.rules().hello_metrics.len()
            }
            super::RREP => self.station.router.metric_names().len(),
            _ => 0,
        };
        for _ in 0..count {
            message.metrics.push(real(input)? as f32);
        }
        if code == super::RERR {
            message.lost = vec![(message.destination, message.seq), (node(input)?, 1)];
            message.sources = vec![message.originator; 2 * usize::from(flags % 2)];
        }
        let mut bytes = message.bytes();
        if input.ratio(1, 16)? {
            let at = input.choose_index(bytes.len())?;
            bytes[at] = input.arbitrary()?;
        }
        Ok(bytes)
    }

    fn handle(&mut self, event: Event) {
        self.events += 1;
        for action in self.station.handle(self.now, event) {
            if let Action::Send {
                kind, ref bytes, ..
            } = action
            {
                let mut peer = self.peer.clone();
                peer.handle(
                    0,
                    &Default::default(),
                    Event::Message {
                        from: address(1),
                        ttl: 1,
                        bytes,
                    },
                );
                assert!(
                    peer.next_action() == Some(Action::Received(Some(kind))),
                    "the node sent a {} that its neighbours cannot read",
                    kind.name()
                );
            }
        }
        assert!(self.station.held.len() <= self.most_held);
        assert!(self.station.router.routes().count() <= self.most_routes);
        // An event adds at most a route, a path, a neighbour, a RREQ, a packet and their timers.
        assert!(self.station.router.state_size() <= 12 * self.events);
    }
}
