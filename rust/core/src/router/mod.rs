//! One node's routing: the machinery that all protocols share. Each file handles one kind of event.

mod data;
mod discovery;
mod hello;
mod maintenance;
mod reply;
mod request;
mod send;
mod survey;

use crate::config::{Config, SHARED_PARAMETERS};
use crate::dice::Dice;
use crate::parameter::{ConfigError, Values};
use crate::protocol::{Answering, Definition, Here, Paths, Protocol, Rules};
use crate::state::broadcasts::SeenBroadcasts;
use crate::state::buffer::SendBuffer;
use crate::state::floods::Floods;
use crate::state::neighbours::Neighbours;
use crate::state::rate_limit::RateLimit;
use crate::state::table::Table;
use crate::state::timers::{Timer, Timers};
use crate::time::{LATEST, NEVER, Nanos};
use crate::wire::{Message, MessageKind};
use crate::{Action, Addr, Battery, DropCause, Event, NodeState, Radio, Route, RouteKey, SeqNo};
use discovery::Discovery;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

/// Explains a decision, at no cost while logging is off.
macro_rules! note {
    ($router:expr, $($text:tt)*) => {
        if $router.logging {
            $router.actions.push_back($crate::Action::Log(format!($($text)*)));
        }
    };
}
use note;

#[derive(Clone, Debug)]
pub struct Router {
    config: Config,
    rules: Rules,
    protocol: Arc<dyn Protocol>,
    dice: Dice,
    logging: bool,

    now: Nanos,
    node: NodeState,
    radio: Radio,
    dead: bool,
    /// Of the interfaces that are up, in the order they came up.
    addresses: Vec<Addr>,
    seq: SeqNo,
    request_id: u32,
    /// Until when this node counts as carrying data.
    active_until: Nanos,

    table: Table,
    neighbours: Neighbours,
    floods: Floods,
    broadcasts: SeenBroadcasts,
    buffer: SendBuffer,
    discoveries: BTreeMap<RouteKey, Discovery>,
    request_limit: RateLimit,
    error_limit: RateLimit,
    timers: Timers,
    /// Broadcasts that wait out their jitter, by serial number.
    jittered: BTreeMap<u64, Action>,
    jitter_serial: u64,
    actions: VecDeque<Action>,
}

impl Router {
    /// `settings` name shared parameters or the protocol's own. The router is mute until it
    /// gets an [`Event::AddressUp`].
    pub fn new(
        definition: &Definition,
        settings: &[(&str, f64)],
        seed: u64,
    ) -> Result<Self, ConfigError> {
        let known = [SHARED_PARAMETERS, definition.parameters].concat();
        let values = Values::check(definition.name, &known, settings)?;
        let config = Config::new(&values);
        let (rules, protocol) = (definition.build)(&values)?;
        Ok(Self {
            rules,
            protocol,
            dice: Dice::new(seed),
            logging: false,
            now: 0,
            node: NodeState::default(),
            radio: Radio::default(),
            dead: false,
            addresses: Vec::new(),
            seq: SeqNo::default(),
            request_id: 0,
            active_until: 0,
            table: Table::new(config.max_routes),
            neighbours: Neighbours::new(&config),
            floods: Floods::default(),
            broadcasts: SeenBroadcasts::default(),
            buffer: SendBuffer::default(),
            discoveries: BTreeMap::new(),
            request_limit: RateLimit::new(config.rreq_rate_limit),
            error_limit: RateLimit::new(config.rerr_rate_limit),
            timers: Timers::default(),
            jittered: BTreeMap::new(),
            jitter_serial: 0,
            actions: VecDeque::new(),
            config,
        })
    }

    /// Runs the timers that are due, then the event. Drain [`Self::next_action`] after each call.
    pub fn handle(&mut self, now: Nanos, node: &NodeState, event: Event) {
        self.handle_with_radio(now, node, Radio::default(), event);
    }

    /// As [`Self::handle`], for a protocol that [`Self::uses_radio`].
    pub fn handle_with_radio(&mut self, now: Nanos, node: &NodeState, radio: Radio, event: Event) {
        self.radio = radio;
        self.now = now.clamp(self.now, LATEST);
        self.node = *node;
        if !self.dead
            && node
                .battery
                .is_some_and(|battery| battery.remaining_j <= 0.0)
        {
            self.die();
        }
        if self.dead {
            if let Event::Data(packet) | Event::Returned(packet) = event {
                self.drop_packet(packet, DropCause::NodeDead);
            }
            return;
        }
        if self.actions.is_empty() {
            // Rewinds the ring, so that every event uses the same, cached, slots.
            self.actions.clear();
        }
        self.run_timers();
        match event {
            Event::Deadline => {}
            Event::AddressUp(address) => self.on_address_up(address),
            Event::AddressDown(address) => self.on_address_down(address),
            Event::Message { from, ttl, bytes } => self.on_message(from, ttl, bytes),
            Event::Overheard { from, bytes } => self.on_overheard(from, bytes),
            Event::Data(packet) => self.on_data(packet),
            Event::Offered(packet) => self.on_offered(packet),
            Event::Returned(packet) => self.on_returned(packet),
            Event::Delivered(packet) => self.note_traffic(packet),
            Event::Broadcast(packet) => self.on_broadcast(packet),
            Event::LinkBroken { neighbour, bytes } => self.on_send_failed(neighbour, bytes),
            Event::LinkConfirmed(neighbour) => self.on_heard(neighbour, false),
        }
    }

    #[inline]
    pub fn next_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    /// When to call with [`Event::Deadline`]. It may turn out that nothing was due.
    #[inline]
    pub fn next_deadline(&self) -> Option<Nanos> {
        let alarms = [
            self.table.alarm(),
            self.floods.alarm(),
            self.buffer.alarm(),
            self.neighbours.alarm(),
            self.timers.alarm(),
        ];
        alarms
            .into_iter()
            .min()
            .filter(|&time| time != NEVER && !self.dead)
    }

    /// Invalid routes included.
    pub fn routes(&self) -> impl Iterator<Item = (&RouteKey, &Route)> {
        self.table.iter()
    }

    /// Names of the values in each path's metrics.
    pub fn metric_names(&self) -> &'static [&'static str] {
        self.rules.reply_metrics
    }

    /// Whether the protocol needs [`Event::Overheard`].
    pub fn overhears(&self) -> bool {
        self.rules.backtracks
    }

    /// Whether the protocol needs the position and velocity in [`NodeState`].
    pub fn uses_motion(&self) -> bool {
        self.rules.uses_motion
    }

    /// Whether the protocol needs the [`Radio`] of [`Self::handle_with_radio`].
    pub fn uses_radio(&self) -> bool {
        self.rules.uses_radio
    }

    /// Turns [`Action::Log`] on or off.
    pub fn set_logging(&mut self, on: bool) {
        self.logging = on;
    }

    /// For validation: every random draw gives this value, from [0, 1).
    #[doc(hidden)]
    pub fn fix_draws(&mut self, value: f64) {
        self.dice.fixed = Some(value.clamp(0.0, 1.0));
    }

    /// For validation: sets the sequence number and RREQ id, to try their wrap.
    #[doc(hidden)]
    pub fn start_counters_at(&mut self, value: u32) {
        self.seq = SeqNo(value);
        self.request_id = value;
    }

    /// For validation: how many items of any kind the router remembers.
    #[doc(hidden)]
    pub fn state_size(&self) -> usize {
        let sizes = [
            self.routes().map(|(_, route)| 1 + route.paths.len()).sum(),
            self.neighbours.len(),
            self.floods.len(),
            self.broadcasts.len(),
            self.buffer.len(),
            self.discoveries.len(),
            self.timers.len(),
            self.jittered.len(),
        ];
        sizes.iter().sum()
    }

    fn run_timers(&mut self) {
        self.table.expire(self.now, &mut self.actions);
        self.floods.expire(self.now);
        self.expire_waiting_packets();
        for neighbour in self.neighbours.silent(self.now) {
            note!(self, "{neighbour} has missed its HELLOs");
            self.on_link_broken(neighbour);
        }
        while let Some(timer) = self.timers.take_due(self.now) {
            match timer {
                Timer::Jitter(serial) => self.actions.extend(self.jittered.remove(&serial)),
                Timer::Hello => self.on_hello_timer(),
                Timer::Discovery(key) => self.on_discovery_timer(key),
                Timer::Drain(key) => self.drain(key),
                Timer::Collection(flood) => self.answer_as_destination(flood),
                Timer::Survey(flood) => self.relay_request(flood),
                Timer::SurveyAnswer(flood) => self.answer_queries(flood),
                Timer::ReplyAck(neighbour) => self.blacklist(neighbour),
                Timer::BatteryCheck => self.check_battery(),
            }
        }
    }

    fn on_message(&mut self, from: Addr, ttl: u8, bytes: &[u8]) {
        if self.addresses.is_empty() || self.is_own(from) {
            return;
        }
        let message = match self.parse(bytes) {
            Ok(message) => message,
            Err(fault) => {
                note!(self, "dropped a message from {from}: {fault}");
                self.actions.push_back(Action::Received(None));
                return;
            }
        };
        let kind = message.kind();
        self.actions.push_back(Action::Received(Some(kind)));
        match message {
            Message::Request(request) => self.on_request(from, ttl, request),
            Message::Reply(reply) if reply.is_hello() => {}
            Message::Reply(reply) => self.on_reply(from, reply),
            Message::Error(error) => self.on_error(from, &error),
            Message::ReplyAck => self.timers.cancel(Timer::ReplyAck(from)),
            Message::Refusal(flood) => self.on_refusal(from, flood),
            Message::Query(flood) => self.on_query(from, flood),
            Message::Answer(flood) => self.on_answer(from, flood),
        }
        self.on_heard(from, kind == MessageKind::Hello);
    }

    /// Also refuses another protocol's message, whose metrics we would misread.
    fn parse(&self, bytes: &[u8]) -> Result<Message, String> {
        let message = Message::parse(bytes).map_err(|fault| fault.to_string())?;
        let (carried, wanted) = match &message {
            Message::Request(request) => (&request.metrics, self.rules.request_metrics),
            Message::Reply(reply) if !reply.is_hello() => {
                (&reply.metrics, self.rules.reply_metrics)
            }
            _ => return Ok(message),
        };
        match carried.as_slice().len() {
            count if count == wanted.len() => Ok(message),
            count => Err(format!("it has {count} metrics in place of {wanted:?}")),
        }
    }

    fn is_own(&self, address: Addr) -> bool {
        self.addresses.contains(&address)
    }

    fn is_multipath(&self) -> bool {
        self.rules.paths != Paths::Single
    }

    fn is_per_flow(&self) -> bool {
        matches!(self.rules.paths, Paths::PerFlow { .. })
    }

    fn relays_may_answer(&self) -> bool {
        self.rules.answering == Answering::AnyNode
    }

    fn destination_wait(&self) -> Nanos {
        match self.rules.answering {
            Answering::AnyNode => 0,
            Answering::Destination { wait } => wait,
        }
    }

    fn key(&self, source: Addr, destination: Addr) -> RouteKey {
        RouteKey {
            destination,
            source: self.is_per_flow().then_some(source),
        }
    }

    fn address(&self) -> Addr {
        self.addresses.first().copied().unwrap_or(Addr::UNSPECIFIED)
    }

    fn here(&self) -> Here {
        let nominal = self.config.nominal_energy;
        let full = Battery {
            remaining_j: nominal,
            capacity_j: nominal,
        };
        let battery = self.node.battery.unwrap_or(full);
        Here {
            address: self.address(),
            energy_j: battery.remaining_j,
            charge: (battery.remaining_j / battery.capacity_j).min(1.0),
            position: self.node.position,
            velocity: self.node.velocity,
            active_neighbours: 0,
        }
    }
}
