//! One node's routing: the machinery that all protocols share. Each file handles one kind of event.

mod attack;
mod data;
mod discovery;
mod hello;
mod maintenance;
mod oversight;
mod parts;
mod reply;
mod request;
mod send;
mod settings;
mod tick;
mod way_back;

pub use parts::Part;

use crate::config::{Config, HelloMode};
use crate::dice::{Dice, SharedDice};
use crate::mistake::Mistake;
use crate::parameter::ConfigError;
use crate::protocol::{Definition, Frame, Paths, Protocol, Role, Rules};
use crate::state::broadcasts::SeenBroadcasts;
use crate::state::buffer::SendBuffer;
use crate::state::floods::Floods;
use crate::state::neighbours::Neighbours;
use crate::state::rate_limit::RateLimit;
use crate::state::setbacks::Setbacks;
use crate::state::shunned::Shunned;
use crate::state::table::Table;
use crate::state::timers::{Timer, Timers};
use crate::time::{LATEST, NEVER, Nanos};
use crate::wire::{Message, MessageKind, hello_list};
use crate::{Action, Addr, DropCause, Event, NodeState, Radio, Route, RouteKey, SeqNo};
use discovery::Discovery;
use parts::Watched;
use settings::Setup;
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

/// The protocol's view of the node. A method would borrow the protocol and the table too.
macro_rules! here {
    ($router:expr, $source:expr, $destination:expr) => {
        $crate::protocol::Here {
            ends: Some(($source, $destination)),
            ..here!($router)
        }
    };
    ($router:expr) => {{
        let (node, nominal) = (&$router.node, $router.config.nominal_energy);
        let battery = node.battery.unwrap_or($crate::Battery {
            remaining_j: nominal,
            capacity_j: nominal,
        });
        $crate::protocol::Here {
            address: $router.address(),
            now: $router.now,
            energy_j: battery.remaining_j,
            charge: (battery.remaining_j / battery.capacity_j).min(1.0),
            active_neighbours: 0,
            addresses: &$router.addresses,
            motion: $router
                .rules
                .uses_motion
                .then_some((&node.position, &node.velocity)),
            radio: $router.rules.uses_radio.then_some(&$router.radio),
            neighbours: &$router.neighbours,
            sender: $router.sender,
            ends: None,
            dice: &$router.protocols_dice,
            rules: &$router.rules,
        }
    }};
}
use here;

/// One node's routing, as a state machine.
#[derive(Clone, Debug)]
pub struct Router {
    definition: Definition,
    /// The settings that differ from their defaults.
    settings: Vec<(&'static str, f64)>,
    has_silent_link: bool,
    is_blackhole: bool,
    config: Config,
    rules: Rules,
    unused_settings: Vec<&'static str>,
    overrules_hello_mode: bool,
    protocol: Box<dyn Protocol>,
    /// The protocol as it was built, for a node that is revived.
    newborn: Arc<dyn Protocol>,
    /// What the protocol had counted before the node was last revived.
    earlier_counters: BTreeMap<&'static str, f64>,
    /// The mistakes that the caller has been warned of.
    mistakes: Vec<Mistake>,
    dice: Dice,
    protocols_dice: SharedDice,
    logging: bool,

    now: Nanos,
    node: NodeState,
    radio: Radio,
    /// The neighbour that sent the message being handled.
    sender: Option<Addr>,
    dead: bool,
    /// The addresses of the interfaces that are up, in the order they came up.
    addresses: Vec<Addr>,
    seq: SeqNo,
    request_id: u32,
    /// Until when this node counts as carrying data.
    active_until: Nanos,
    /// Until when it counts as the end of a flow.
    end_until: Nanos,

    table: Table,
    neighbours: Neighbours,
    floods: Floods,
    broadcasts: SeenBroadcasts,
    buffer: SendBuffer,
    discoveries: BTreeMap<RouteKey, Discovery>,
    setbacks: Setbacks,
    shunned: Shunned,
    /// Oldest first.
    watched: VecDeque<Watched>,
    request_limit: RateLimit,
    error_limit: RateLimit,
    timers: Timers,
    /// Unset until the first tick.
    next_tick: Option<Nanos>,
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
        let Setup {
            config,
            rules,
            protocol,
            changed,
            unused,
            overrules_hello_mode,
        } = Setup::new(definition, settings, false)?;
        Ok(Self {
            definition: definition.clone(),
            settings: changed,
            has_silent_link: false,
            is_blackhole: false,
            unused_settings: unused,
            overrules_hello_mode,
            rules,
            newborn: protocol.duplicate().into(),
            protocol,
            earlier_counters: BTreeMap::new(),
            mistakes: Vec::new(),
            dice: Dice::new(seed),
            protocols_dice: SharedDice::new(!seed),
            logging: false,
            now: 0,
            node: NodeState::default(),
            radio: Radio::default(),
            sender: None,
            dead: false,
            addresses: Vec::new(),
            seq: SeqNo::default(),
            request_id: 0,
            active_until: 0,
            end_until: 0,
            table: Table::new(config.max_routes),
            neighbours: Neighbours::new(&config),
            floods: Floods::default(),
            broadcasts: SeenBroadcasts::default(),
            buffer: SendBuffer::default(),
            discoveries: BTreeMap::new(),
            setbacks: Setbacks::default(),
            shunned: Shunned::default(),
            watched: VecDeque::new(),
            request_limit: RateLimit::new(config.rreq_rate_limit),
            error_limit: RateLimit::new(config.rerr_rate_limit),
            timers: Timers::default(),
            next_tick: None,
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
        // The sender and the strength belong to the event, not to the timers that run before it.
        (self.sender, self.radio) = (None, Radio::new(radio.queue_length, None));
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
            if let Event::Data(packet) | Event::Returned(packet) | Event::Misrouted { packet, .. } =
                event
            {
                self.drop_packet(packet, DropCause::NodeDead);
            }
            return;
        }
        if self.actions.is_empty() {
            // Rewinds the ring, so that every event uses the same, cached, slots.
            self.actions.clear();
        }
        self.run_timers();
        if let Event::Message { from, .. } | Event::Overheard { from, .. } = event {
            (self.sender, self.radio) = (Some(from), radio);
        }
        match event {
            Event::Deadline => {}
            Event::AddressUp(address) => self.on_address_up(address),
            Event::AddressDown(address) => self.on_address_down(address),
            Event::Message { from, ttl, bytes } => self.on_message(from, ttl, bytes),
            Event::Overheard { from, bytes } => {
                self.tell_parts(|part, router| part.on_overheard(router, from, bytes));
            }
            Event::Data(packet) => self.on_data(packet),
            Event::Offered(packet) => self.on_offered(packet),
            Event::Returned(packet) => self.on_returned(packet),
            Event::Delivered(packet) => self.note_traffic(packet, Role::Destination),
            Event::Broadcast(packet) => self.on_broadcast(packet),
            Event::LinkBroken { neighbour, bytes } => self.on_send_failed(neighbour, bytes),
            Event::LinkConfirmed(neighbour) => {
                self.trust(neighbour);
                self.on_heard(neighbour, None);
            }
            Event::Misrouted { packet, next_hop } => self.on_misrouted(packet, next_hop),
            Event::HandedOver { neighbour, packet } => {
                self.tell_parts(|part, router| part.on_handed_over(router, neighbour, packet));
            }
            Event::PassedOn { neighbour, packet } => {
                self.tell_parts(|part, router| part.on_passed_on(router, neighbour, packet));
            }
            Event::FrameEnded {
                neighbour,
                is_acknowledged,
                took,
            } => {
                let frame = Frame {
                    neighbour,
                    is_acknowledged,
                    took,
                };
                self.tell_parts(|part, router| part.on_frame(router, &frame));
            }
        }
    }

    /// The oldest action that the caller has not yet taken.
    #[inline]
    pub fn next_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    /// When to call with [`Event::Deadline`]. It may turn out that nothing was due.
    #[inline]
    pub fn next_deadline(&self) -> Option<Nanos> {
        let deadline = self.alarm().min(self.next_tick.unwrap_or(NEVER));
        (deadline != NEVER && !self.dead).then_some(deadline)
    }

    /// The next deadline, not counting the protocol's tick.
    #[inline]
    fn alarm(&self) -> Nanos {
        let alarms = [
            self.table.alarm(),
            self.floods.alarm(),
            self.buffer.alarm(),
            self.neighbours.alarm(),
            self.timers.alarm(),
        ];
        alarms.into_iter().fold(NEVER, Nanos::min)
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
        self.parts().any(|part| part.overhears())
    }

    /// Whether the protocol needs [`Event::FrameEnded`].
    #[doc(hidden)]
    pub fn watches_frames(&self) -> bool {
        self.parts().any(|part| part.watches_frames())
    }

    /// Whether the protocol needs [`Event::HandedOver`] and [`Event::PassedOn`].
    #[doc(hidden)]
    pub fn watches_relays(&self) -> bool {
        self.parts().any(|part| part.watches_relays())
    }

    /// Whether the protocol needs the position and velocity in [`NodeState`].
    pub fn uses_motion(&self) -> bool {
        self.rules.uses_motion
    }

    /// Whether the protocol needs the [`Radio`] of [`Self::handle_with_radio`].
    pub fn uses_radio(&self) -> bool {
        self.rules.uses_radio
    }

    /// If false, the caller reports neither failed nor acknowledged frames, and returns no packets.
    pub fn uses_link_feedback(&self) -> bool {
        self.config.link_feedback
    }

    /// Whether nothing at all would reveal the break of some link.
    pub fn is_blind_to_breaks(&self) -> bool {
        (!self.config.link_feedback || self.has_silent_link)
            && self.config.hellos() == HelloMode::Off
    }

    /// The protocol's waits in each search, if no packet can wait as long for its route.
    #[doc(hidden)]
    pub fn hopeless_wait(&self) -> Option<Nanos> {
        let wait = self.rules.destination_wait() + self.rules.source_wait;
        (wait >= self.config.max_queue_time).then_some(wait)
    }

    /// The charge below which the radio stops paying for frames that are meant for other nodes.
    #[doc(hidden)]
    pub fn idle_below(&self) -> f64 {
        self.config.idle_below.max(self.rules.idle_below)
    }

    /// The parameters that differ from their defaults, yet do nothing in this protocol.
    pub fn unused_settings(&self) -> &[&'static str] {
        &self.unused_settings
    }

    /// Whether the protocol makes every node send HELLOs, although `HelloMode` does not.
    #[doc(hidden)]
    pub fn overrules_hello_mode(&self) -> bool {
        self.overrules_hello_mode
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

    /// For validation: whether nothing is left to happen but the protocol's ticks.
    #[doc(hidden)]
    pub fn is_at_rest(&self) -> bool {
        self.alarm() == NEVER
    }

    /// The rules that the protocol picked.
    #[doc(hidden)]
    pub fn rules(&self) -> &Rules {
        &self.rules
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
            self.setbacks.len(),
            self.watched.len(),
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
                Timer::Hold(flood) => self.relay_request(flood),
                Timer::ReplyAck(neighbour) => self.distrust(neighbour, true),
                _ => self.tell_parts(|part, router| part.on_timer(router, timer)),
            }
        }
        if self.next_tick.is_some_and(|due| due <= self.now) {
            self.tick();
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
        if matches!(kind, MessageKind::Rrep | MessageKind::RrepAck) {
            self.trust(from);
        }
        self.protocol.on_message(&here!(self), from, kind);
        let mut promise = None;
        match message {
            Message::Request(request) => self.on_request(from, ttl, request),
            Message::Reply(reply) if reply.is_hello() => {
                promise = Some(reply.lifetime());
                let here = here!(self);
                self.protocol.on_hello(&here, from, reply.metrics);
                self.protocol.on_hello_list(&here, from, &hello_list(bytes));
            }
            Message::Reply(reply) => self.on_reply(from, reply),
            Message::Error(error) if !error.no_delete => self.on_error(from, &error),
            Message::ReplyAck => self.timers.cancel(Timer::ReplyAck(from)),
            _ => self.tell_parts(|part, router| part.on_message(router, from, &message)),
        }
        self.on_heard(from, promise);
    }

    /// Also refuses another protocol's message, whose metrics we would misread.
    fn parse(&self, bytes: &[u8]) -> Result<Message, String> {
        let message = Message::parse(bytes).map_err(|fault| fault.to_string())?;
        let (carried, wanted) = match &message {
            Message::Request(request) => (&request.metrics, self.rules.request_metrics),
            Message::Reply(reply) if !reply.is_hello() => {
                (&reply.metrics, self.rules.reply_metrics)
            }
            Message::Reply(hello) if !self.rules.hello_metrics.is_empty() => {
                (&hello.metrics, self.rules.hello_metrics)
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

    fn key(&self, source: Addr, destination: Addr) -> RouteKey {
        RouteKey {
            destination,
            source: self.rules.is_per_flow().then_some(source),
        }
    }

    fn address(&self) -> Addr {
        self.addresses.first().copied().unwrap_or(Addr::UNSPECIFIED)
    }
}
