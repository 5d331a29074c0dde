//! The bridge between the program `manet-scenario` and its crate, which says what each call means.
//!
//! Times cross as nanoseconds, packets as ns-3's uid, and a user's text as bytes. Every function can
//! fail, as a panic does too: C++ gets an exception, whose text is for `report`.

mod command_line;
mod in_force;
mod options;
mod run;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cxx::CxxString;
use manet_scenario::{Complaint, Severity};

use command_line::*;
use run::*;

#[cxx::bridge(namespace = "manet::scenario")]
mod ffi {
    /// A word of the command line. Unless it is foreign, it has been dealt with.
    #[derive(Default)]
    struct Word {
        is_foreign: bool,
        name: String,
        value: String,
    }

    /// A flag or an attribute, for the help.
    struct Setting {
        name: String,
        initial: String,
        help: String,
    }

    /// An attribute or a global value that is in force.
    struct Attribute {
        name: String,
        class_name: String,
        text: String,
        is_given: bool,
    }

    struct Library {
        path: String,
        /// The names of the libraries that loading it would bring in.
        needs: Vec<String>,
    }

    struct Build {
        ns3_version: String,
        module_version: String,
    }

    struct Point {
        x: f64,
        y: f64,
        z: f64,
    }

    struct Leg {
        start_s: f64,
        from: Point,
        velocity: Point,
    }

    #[derive(Default)]
    struct Flow {
        source: u32,
        destination: u32,
        start_s: f64,
        stop_s: f64,
        payload_bytes: u32,
        max_packets: u64,
        /// These two are for UDP.
        rate: f64,
        is_uneven: bool,
        is_tcp: bool,
        /// In segments; 0 leaves it to ns-3's attributes.
        window: u32,
        acks_every_segment: bool,
        delays_acks_as_ns2: bool,
    }

    struct Switch {
        time_s: f64,
        node: u32,
        on: bool,
    }

    enum Mobility {
        RandomWaypoint,
        SteadyState,
        RandomWalk,
        GaussMarkov,
    }

    enum EnergyModel {
        Addressed,
        Overhearing,
        Stock,
        None,
    }

    enum Loss {
        TwoRay,
        Friis,
        LogDistance,
    }

    /// One of ns-3's own radios.
    struct WifiRadio {
        /// Empty for WaveLAN, and then so is all else.
        standard: String,
        rate_manager: String,
        /// The fixed mode, or else the slowest.
        data_mode: String,
        loss: Loss,
        /// NaN unless it was given.
        tx_dbm: f64,
        /// Whether the power follows from the range.
        has_range: bool,
    }

    /// The values of the flags that C++ reads.
    struct Options {
        protocol: String,
        is_outside_protocol: bool,
        duration_s: f64,
        width_m: f64,
        height_m: f64,
        depth_m: f64,
        mobility: Mobility,
        min_speed: f64,
        max_speed: f64,
        pause_s: f64,
        wifi: WifiRadio,
        /// With one of ns-3's own radios, `radio_built` corrects it.
        range_m: f64,
        /// For a run without flows.
        payload_bytes: u32,
        /// Nakagami's m, or 0.
        fading: f64,
        wants_fast_channel: bool,
        uses_rts: bool,
        basic_rate_mbps: f64,
        queue_length: u32,
        energy_model: EnergyModel,
        /// 0 if each battery starts full.
        capacity_j: f64,
        voltage: f64,
        tx_power_exponent: f64,
        load_w: f64,
        greyhole_drop: f64,
        has_map: bool,
        has_pcap: bool,
        has_netanim: bool,
        has_flowmon: bool,
        only_checks: bool,
        prints_settings: bool,
    }

    /// The causes of loss that the program finds out for itself.
    enum Cause {
        NoRoute,
        DiscoveryFailed,
        BufferFull,
        BufferTimeout,
        RoutingLoop,
        TtlExpired,
        RoutingUnexplained,
        LinkBroken,
        ArpFailed,
        ArpRefused,
        QueueFull,
        QueueTimeout,
        MacDiscarded,
        Attacker,
        NodeDead,
    }

    /// The part of the settings that is more than a flag's value.
    struct Plan {
        nodes: u32,
        sample_interval_s: f64,
        flows: Vec<Flow>,
        switches: Vec<Switch>,
        keeps_range: bool,
        greyholes: Vec<u32>,
        blackholes: Vec<u32>,
        initial_j: Vec<f64>,
        /// While sending, while receiving, and at other times.
        draws_w: [f64; 3],
    }

    struct Ending {
        build: Build,
        channel: String,
        frames_tx: u64,
        counts_discoveries: bool,
        is_module_protocol: bool,
        time: i64,
    }

    extern "Rust" {
        /// The text of an exception for bad input. `names` has the flags, between spaces.
        fn bad_input(names: &CxxString, message: &CxxString) -> Result<String>;
        fn warn(names: &CxxString, message: &CxxString) -> Result<()>;
        /// Prints the text of any exception, and gives the exit status.
        fn report(what: &CxxString) -> Result<i32>;

        type Arguments;
        fn new_arguments(protocols: Vec<String>) -> Result<Box<Arguments>>;
        fn take(self: &mut Arguments, word: &CxxString) -> Result<Word>;
        fn help(self: &Arguments) -> Result<Vec<Setting>>;
        fn libraries(self: &Arguments) -> Result<Vec<Library>>;
        /// The TypeId that `--protocol` names, or nothing for one of the program's protocols.
        fn outside_protocol(self: &Arguments) -> Result<String>;
        fn asks_for_description(self: &Arguments) -> Result<bool>;
        fn print_description(
            self: &Arguments,
            build: &Build,
            type_ids: Vec<String>,
            attributes: Vec<Setting>,
        ) -> Result<()>;
        fn excerpt(text: &CxxString) -> Result<String>;
        /// Empty if the value is bad.
        fn respell(value: &str, class_name: &str) -> Result<Vec<String>>;
        fn explain_unknown(name: &str, known: Vec<String>) -> Result<String>;

        fn trip(start_s: f64, from: &Point, goal: &Point, speed: f64) -> Result<Vec<Leg>>;

        type Run;
        fn new_run(arguments: &Arguments) -> Result<Box<Run>>;
        fn print_warnings(self: &Run) -> Result<()>;
        fn list_attributes(
            self: &mut Run,
            of_protocol: Vec<Attribute>,
            others: Vec<Attribute>,
        ) -> Result<()>;
        fn print_settings(self: &Run) -> Result<()>;
        /// It only hands over a field, and so cannot fail.
        fn options(self: &Run) -> &Options;
        fn pcap_path(self: &Run, node: usize) -> Result<Vec<u8>>;
        /// These two give a path through which to write the file.
        fn open_netanim(self: &mut Run) -> Result<String>;
        fn open_flowmon(self: &mut Run) -> Result<String>;
        fn close_outputs(self: &mut Run) -> Result<()>;
        /// Empty without a movement file.
        fn take_itinerary(self: &mut Run, node: usize) -> Result<Vec<Leg>>;
        fn radio_built(self: &mut Run, frequency_mhz: f64, tx_dbm: f64, range_m: f64)
        -> Result<()>;
        fn lacks_pairs(self: &Run) -> Result<bool>;
        fn offer_pair(self: &mut Run, source: usize, destination: usize) -> Result<()>;
        fn draw(self: &mut Run, starts: &CxxVector<f64>, batteries: &CxxVector<f64>) -> Result<()>;
        fn lacks_attackers(self: &Run) -> Result<bool>;
        fn draw_attackers(self: &mut Run, draws: &CxxVector<f64>) -> Result<()>;
        /// Before `draw`, its starts and random batteries are missing.
        fn plan(self: &Run) -> Result<Plan>;

        /// Comes just before the simulation, and opens the file of `--packets`.
        fn start(self: &mut Run) -> Result<()>;
        fn turned(
            self: &mut Run,
            now: i64,
            node: usize,
            from: &Point,
            velocity: &Point,
        ) -> Result<()>;
        fn sent(self: &mut Run, now: i64, id: u64, flow: usize) -> Result<()>;
        fn handed_down(self: &mut Run, now: i64, id: u64, node: usize) -> Result<()>;
        fn queued(self: &mut Run, id: u64, node: usize, next_hop: usize) -> Result<()>;
        fn received(self: &mut Run, now: i64, id: u64, node: usize, sender: usize) -> Result<()>;
        fn delivered(self: &mut Run, now: i64, id: u64) -> Result<()>;
        fn stream_read(self: &mut Run, now: i64, flow: usize, bytes: u32) -> Result<()>;
        fn lost(self: &mut Run, now: i64, id: u64, node: usize, cause: Cause) -> Result<()>;
        fn lost_unless_explained(
            self: &mut Run,
            now: i64,
            id: u64,
            node: usize,
            cause: Cause,
        ) -> Result<()>;
        /// For the cause that the trace source `Drop` of the module's protocols names.
        fn lost_by_protocol(
            self: &mut Run,
            now: i64,
            id: u64,
            node: usize,
            cause: &str,
        ) -> Result<()>;
        fn died(self: &mut Run, now: i64, node: usize) -> Result<()>;
        fn switched(self: &mut Run, now: i64, node: usize, on: bool) -> Result<()>;
        fn flow_ended(self: &mut Run, flow: usize, time_s: f64) -> Result<()>;
        /// -1 for what is not an open data packet.
        fn source_of(self: &Run, id: u64) -> Result<i64>;
        /// Whether it is an open data packet that has further to go from this node.
        fn is_passing(self: &Run, id: u64, node: usize) -> Result<bool>;
        fn visited_nodes(self: &Run) -> Result<Vec<usize>>;
        fn settle(
            self: &mut Run,
            now: i64,
            quiet_since: i64,
            buffered: &CxxVector<u64>,
        ) -> Result<()>;

        fn control_sent(self: &mut Run, kind: &str, bytes: u32) -> Result<()>;
        fn stock_packet_sent(self: &mut Run, id: u64, head: &[u8; 44], bytes: u32) -> Result<()>;
        fn counted(self: &mut Run, name: &str, value: f64) -> Result<()>;
        fn shunned(self: &mut Run, by: usize, node: usize) -> Result<()>;
        fn control_malformed(self: &mut Run, count: u64) -> Result<()>;
        fn discovery_started(self: &mut Run, now: i64, ends: [usize; 2]) -> Result<()>;
        fn discovery_ended(self: &mut Run, now: i64, ends: [usize; 2], found: bool) -> Result<()>;
        fn is_discovering(self: &Run, ends: [usize; 2]) -> Result<bool>;
        fn path_changed(
            self: &mut Run,
            now: i64,
            ends: [usize; 2],
            next_hop: usize,
            is_added: bool,
        ) -> Result<()>;

        fn exchange_begun(
            self: &mut Run,
            node: usize,
            id: u64,
            body: &[u8; 36],
            sending_j: f64,
        ) -> Result<()>;
        /// For any other frame of the initiator's exchange.
        fn frame_begun(self: &mut Run, node: usize, initiator: usize, sending_j: f64)
        -> Result<()>;
        fn frame_received(
            self: &mut Run,
            node: usize,
            initiator: usize,
            duration: i64,
        ) -> Result<()>;
        fn control_broadcast_received(self: &mut Run, node: usize, duration: i64) -> Result<()>;
        fn close_meter(
            self: &mut Run,
            node: usize,
            sending_j: f64,
            listening: i64,
            idle_j: f64,
        ) -> Result<()>;

        fn sample(self: &mut Run, now: i64, used_j: &CxxVector<f64>) -> Result<()>;
        /// `xyz` has three numbers for each node.
        fn frame(self: &mut Run, now: i64, xyz: &[f64], used_j: &CxxVector<f64>) -> Result<()>;
        fn print_result(self: &mut Run, ending: &Ending, found: &CxxVector<u64>) -> Result<()>;
    }
}

/// A complaint on its way through C++, which keeps only its text.
pub struct Thrown(Complaint);

impl fmt::Display for Thrown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&manet_scenario::run::json(&self.0))
    }
}

type Outcome<T = ()> = Result<T, Thrown>;

fn failure(message: &str) -> Complaint {
    Complaint::new(Severity::Failure, &[], message)
}

fn attempt<T>(work: impl FnOnce() -> Result<T, Complaint>) -> Outcome<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    let outcome = outcome.unwrap_or_else(|_| Err(failure("stopped by a bug of its own")));
    outcome.map_err(Thrown)
}

fn guarded<T>(work: impl FnOnce() -> T) -> Outcome<T> {
    attempt(|| Ok(work()))
}

fn complaint(severity: Severity, names: &CxxString, message: &CxxString) -> Complaint {
    let names = names.to_string_lossy();
    let names: Vec<_> = names.split_whitespace().collect();
    Complaint::new(severity, &names, message.to_string_lossy())
}

fn bad_input(names: &CxxString, message: &CxxString) -> Outcome<String> {
    guarded(|| Thrown(complaint(Severity::BadInput, names, message)).to_string())
}

fn warn(names: &CxxString, message: &CxxString) -> Outcome {
    guarded(|| complaint(Severity::Warning, names, message).print())
}

fn report(what: &CxxString) -> Outcome<i32> {
    guarded(|| {
        let what = what.to_string_lossy();
        let complaint = Complaint::parse(&what).unwrap_or_else(|| failure(&what));
        complaint.print();
        complaint.severity as i32
    })
}
