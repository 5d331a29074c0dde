//! The one bridge between C++ and the core. It is internal: only our own C++ calls it.
//!
//! Addresses cross as host-order integers and times as nanoseconds.

mod catalogue;
mod guard;
mod link_judge;
mod router;
mod scenario;

pub use catalogue::Own;

use catalogue::{find_protocol, load_python, protocols, shared_parameters, version};
use link_judge::{LinkJudge, new_link_judge};
use manet_python::finish as finish_python;
use router::{Router, new_router};

#[cxx::bridge(namespace = "manet")]
mod ffi {
    enum ParameterKind {
        Real,
        Count,
        Seconds,
        Flag,
        Choice,
    }

    struct Parameter {
        name: String,
        help: String,
        kind: ParameterKind,
        initial: f64,
        min: f64,
        max: f64,
        choices: Vec<String>,
    }

    struct Protocol {
        name: String,
        type_name: String,
        parameters: Vec<Parameter>,
    }

    struct Setting {
        name: String,
        value: f64,
    }

    /// See `manet_core::Event`.
    enum EventKind {
        Deadline,
        AddressUp,
        AddressDown,
        Message,
        Overheard,
        Data,
        Offered,
        Returned,
        Delivered,
        Broadcast,
        LinkBroken,
        LinkConfirmed,
        Misrouted,
        FrameAcknowledged,
        FrameLost,
        HandedOver,
        PassedOn,
    }

    struct Event {
        kind: EventKind,
        /// The neighbour, or the own address that came or went.
        peer: u32,
        ttl: u8,
        handle: u64,
        source: u32,
        destination: u32,
        /// Received strength of a `Message` or `Overheard`; NaN if unknown.
        rssi_dbm: f64,
        /// For `FrameAcknowledged` and `FrameLost`: the time since the frame was queued.
        took: u64,
    }

    struct NodeState {
        has_battery: bool,
        remaining_j: f64,
        capacity_j: f64,
        position: [f64; 3],
        velocity: [f64; 3],
        /// Frames in the MAC's queues.
        queue_length: u32,
    }

    /// See `manet_core::Action`. `Router::label`, `bytes` and `changed_path` give the rest.
    enum ActionKind {
        /// No action is left.
        Done,
        /// `bytes` to the neighbour `address`; `label` is the message's kind.
        Unicast,
        /// `bytes` on the interface with `address`, or on all if that is 0.
        Broadcast,
        /// `handle` to the neighbour `address`.
        Forward,
        /// `label` is the cause.
        Drop,
        /// `delay` is negative if the broadcast is not to be repeated.
        Accept,
        /// `label` is the message's kind, or "malformed".
        Received,
        /// For the destination `address`; `label` is the stage.
        Discovery,
        PathAdded,
        PathRemoved,
        Died,
        /// `label` is the text.
        Log,
        /// `label` is the text.
        Warning,
    }

    struct Action {
        kind: ActionKind,
        address: u32,
        ttl: u8,
        handle: u64,
        delay: i64,
    }

    #[derive(Default)]
    struct Path {
        /// 0 if the path serves every source.
        source: u32,
        destination: u32,
        next_hop: u32,
        last_hop: u32,
        hops: u8,
        expires: u64,
        metrics: Vec<f32>,
    }

    struct Route {
        source: u32,
        destination: u32,
        seq: u32,
        /// Negative while nothing is advertised.
        advertised_hops: i16,
        precursors: Vec<u32>,
        paths: Vec<Path>,
    }

    enum Attempt {
        Rts,
        Fast,
        Slowest,
    }

    // See `manet_core::link_judge`. A neighbour is its MAC address.
    extern "Rust" {
        type LinkJudge;
        fn new_link_judge(retry_limit: u32, patience: u32) -> Box<LinkJudge>;
        fn set_patience(&mut self, patience: u32);
        fn forget(&mut self);
        fn note_message(&mut self, now: u64, sender: u64);
        fn note_answer(&mut self, now: u64, receiver: u64, is_data: bool);
        fn note_silence(&mut self, now: u64, receiver: u64, attempt: Attempt) -> u32;
        fn note_break(&mut self, now: u64, receiver: u64);
        fn is_silent(&self, receiver: u64) -> bool;
        fn is_broken(&self, now: u64, receiver: u64) -> bool;
    }

    extern "Rust" {
        fn version() -> String;
        fn protocols() -> Vec<Protocol>;
        fn shared_parameters() -> Vec<Parameter>;
        /// The protocol's proper name, or "".
        fn find_protocol(spelling: &[u8]) -> String;
        /// Adds the protocol in this Python file to `protocols`, with `file` as its name.
        fn load_python(file: &str) -> Result<Protocol>;
        /// Waits for Python to end, if it was started.
        fn finish_python();

        type Router;
        fn new_router(protocol: &str, settings: &[Setting], seed: u64) -> Result<Box<Router>>;
        /// After an error nothing has changed. Otherwise there may be actions, and a new deadline.
        fn reconfigure(self: &mut Router, now: u64, settings: &[Setting]) -> Result<()>;
        /// One of the node's links reports no failed frames. There may be a new deadline.
        fn note_silent_link(self: &mut Router, now: u64) -> Result<()>;
        /// Fails only if the core or the protocol panics; the router is then useless.
        fn handle(
            self: &mut Router,
            now: u64,
            node: &NodeState,
            event: &Event,
            bytes: &[u8],
        ) -> Result<()>;
        /// Where a packet would go now, or 0. Nothing changes.
        fn peek_next_hop(self: &Router, now: u64, source: u32, destination: u32) -> Result<u32>;
        fn next_action(self: &mut Router) -> Action;
        /// These four describe the last action, until the next call of `next_action`.
        fn label(self: &Router) -> &str;
        fn bytes(self: &Router) -> &[u8];
        fn changed_path(self: &Router) -> Path;
        fn is_malformed(self: &Router) -> bool;
        /// The largest value if there is none.
        fn next_deadline(self: &Router) -> u64;
        fn routes(self: &Router) -> Vec<Route>;
        fn metric_names(self: &Router) -> Vec<String>;
        fn overhears(self: &Router) -> bool;
        fn watches_frames(self: &Router) -> bool;
        fn watches_relays(self: &Router) -> bool;
        fn turn_blackhole(self: &mut Router);
        fn shunned(self: &Router) -> Vec<u32>;
        fn counters(self: &Router) -> Result<Vec<Setting>>;
        fn uses_motion(self: &Router) -> bool;
        /// Whether `queue_length` and `rssi_dbm` are worth gathering.
        fn uses_radio(self: &Router) -> bool;
        fn uses_link_feedback(self: &Router) -> bool;
        /// The charge below which the radio is to stop overhearing.
        fn idle_below(self: &Router) -> f64;
        /// Of attributes that were changed yet do nothing, or that hide broken links.
        fn setting_warnings(self: &Router) -> Vec<String>;
        /// A dead node lives again. Its addresses must then come up anew.
        fn revive(self: &mut Router) -> Result<()>;
        fn set_logging(self: &mut Router, on: bool);
        fn fix_draws(self: &mut Router, value: f64);
        fn start_counters_at(self: &mut Router, value: u32);
    }
}
