//! The program's own flags. Parsing, the help and `--describe` all read this table.

use crate::text;
use Kind::*;

pub(crate) const MAX_NODES: f64 = 10_000.0;
pub(crate) const MAX_FLOWS: f64 = 10_000.0;
pub(crate) const MAX_SECONDS: f64 = 1e6;
pub(crate) const MAX_METRES: f64 = 1e7;
pub(crate) const MAX_JOULES: f64 = 1e9;
pub(crate) const MAX_RATE: f64 = 1e5;
/// The most that needs no IP fragments.
pub(crate) const MAX_PAYLOAD_BYTES: f64 = 2268.0;
pub(crate) const MAX_SEGMENT_BYTES: f64 = 2244.0;

const WHY_NO_LONGER_RANGE: &str = "; an 802.11 slot must cover a round trip, so on longer links \
    the backoff alone uses up most of the 40 ms that the routing timers allow for a hop";

/// ns-3's names of the modes with one spatial stream, each family from its slowest up.
#[rustfmt::skip]
pub(crate) const DATA_MODES: &[&str] = &[
    "DsssRate1Mbps", "DsssRate2Mbps", "DsssRate5_5Mbps", "DsssRate11Mbps",
    "ErpOfdmRate6Mbps", "ErpOfdmRate9Mbps", "ErpOfdmRate12Mbps", "ErpOfdmRate18Mbps",
    "ErpOfdmRate24Mbps", "ErpOfdmRate36Mbps", "ErpOfdmRate48Mbps", "ErpOfdmRate54Mbps",
    "OfdmRate6Mbps", "OfdmRate9Mbps", "OfdmRate12Mbps", "OfdmRate18Mbps",
    "OfdmRate24Mbps", "OfdmRate36Mbps", "OfdmRate48Mbps", "OfdmRate54Mbps",
    "OfdmRate3MbpsBW10MHz", "OfdmRate4_5MbpsBW10MHz", "OfdmRate6MbpsBW10MHz", "OfdmRate9MbpsBW10MHz",
    "OfdmRate12MbpsBW10MHz", "OfdmRate18MbpsBW10MHz", "OfdmRate24MbpsBW10MHz", "OfdmRate27MbpsBW10MHz",
    "HtMcs0", "HtMcs1", "HtMcs2", "HtMcs3", "HtMcs4", "HtMcs5", "HtMcs6", "HtMcs7",
    "VhtMcs0", "VhtMcs1", "VhtMcs2", "VhtMcs3", "VhtMcs4",
    "VhtMcs5", "VhtMcs6", "VhtMcs7", "VhtMcs8", "VhtMcs9",
    "HeMcs0", "HeMcs1", "HeMcs2", "HeMcs3", "HeMcs4", "HeMcs5",
    "HeMcs6", "HeMcs7", "HeMcs8", "HeMcs9", "HeMcs10", "HeMcs11",
];

/// The values that a flag takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A whole number from the first bound to the second.
    Whole(f64, f64),
    /// A number from the first bound to the second.
    Real(f64, f64),
    /// True or false; true if it is given without a value.
    Switch,
    /// One of the program's protocols, which users can add to.
    Protocol,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Items between commas.
    List,
    /// A file that the run reads.
    Input,
    /// A file, or a prefix of files, that the run writes.
    Output,
}

/// One flag.
#[derive(Debug, PartialEq)]
pub struct Flag {
    /// Without dashes.
    pub name: &'static str,
    /// Empty if there is none.
    pub default: &'static str,
    /// The values that it takes.
    pub kind: Kind,
    /// For readers, without the unit.
    pub title: &'static str,
    /// Empty if there is none.
    pub unit: &'static str,
    /// Without brackets or double dashes: SEM reads the help with patterns.
    pub help: &'static str,
}

macro_rules! flags {
    ($($id:ident: $name:literal = $default:literal, $kind:expr, $title:literal, $unit:literal, $help:literal;)*) => {
        $(#[doc = $help]
        pub const $id: &Flag =
            &Flag { name: $name, default: $default, kind: $kind, title: $title, unit: $unit, help: $help };)*
        /// In the order of the help.
        pub const ALL: &[&Flag] = &[$($id),*];
    };
}

flags! {
    PROTOCOL: "protocol" = "aomr-lm", Protocol, "Protocol", "", "Routing protocol, or the TypeId of any Ipv4RoutingProtocol";
    LOAD: "load" = "", List, "Libraries", "", "Shared libraries to load first, between commas";
    NODES: "nodes" = "90", Whole(2.0, MAX_NODES), "Nodes", "", "Number of nodes";
    DURATION: "duration" = "300", Real(0.001, MAX_SECONDS), "Duration", "s", "Simulated time";

    WIDTH: "width" = "840", Real(1.0, MAX_METRES), "Area width", "m", "Width of the area";
    HEIGHT: "height" = "840", Real(1.0, MAX_METRES), "Area length", "m", "Height of the area";
    DEPTH: "depth" = "0", Real(0.0, MAX_METRES), "Greatest altitude", "m", "Third dimension of the area; the range then holds at any height";
    MOBILITY: "mobility" = "random-waypoint", Choice(&["random-waypoint", "steady-state", "random-walk", "gauss-markov"]), "Mobility model", "", "How nodes move";
    MIN_SPEED: "minSpeed" = "0.1", Real(0.0, 1e3), "Lowest speed", "m/s", "Lowest speed";
    MAX_SPEED: "maxSpeed" = "5", Real(0.0, 1e3), "Top speed", "m/s", "Highest speed; 0 keeps nodes still";
    PAUSE: "pause" = "0", Real(0.0, MAX_SECONDS), "Pause time", "s", "Pause at each waypoint";
    MOBILITY_TRACE: "mobilityTrace" = "", Input, "Movement file", "", "ns-2 or BonnMotion movement file in place of a mobility model";
    ACTIVITY: "activity" = "", Input, "Activity file", "", "SUMO activity file; a node is off outside its start and stop";

    STANDARD: "standard" = "wavelan", Choice(&["wavelan", "802.11a", "802.11b", "802.11g", "802.11n", "802.11ac", "802.11ax", "802.11p"]), "WiFi standard", "", "ns-2's WaveLAN, or one of ns-3's own ad hoc radios";
    DATA_MODE: "dataMode" = "", Choice(DATA_MODES), "Data mode", "", "Fixed mode of a standard's data frames, such as DsssRate11Mbps or HtMcs7";
    RATE_MANAGER: "rateManager" = "", Choice(&["Aarf", "Aarfcd", "Amrr", "Arf", "Cara", "ConstantRate", "Ideal", "Minstrel", "MinstrelHt", "Onoe", "Rraa", "ThompsonSampling"]), "Rate manager", "", "Rate control of a standard, if not Ideal";
    LOSS: "loss" = "", Choice(&["two-ray", "friis", "log-distance"]), "Path loss", "", "Loss model of a standard, if not log-distance";
    TX_DBM: "txDbm" = "", Real(-100.0, 100.0), "Transmit power", "dBm", "Power on the air of a standard, if not that of ns-3 or of the range";
    RANGE: "range" = "250", Real(1.0, 1e5), "Radio range", "m", "Distance up to which frames are decoded; a standard has its own unless this is given";
    RANGE_AT_ANY_HEIGHT: "rangeAtAnyHeight" = "false", Switch, "Range at any height", "", "Keep the range for nodes above the ground, which otherwise reach further";
    FADING: "fading" = "0", Real(0.0, 1e3), "Nakagami m", "", "Nakagami fading with this m, from 0.5 up; 1 is Rayleigh, and 0 is none";
    CHANNEL: "channel" = "fast", Choice(&["fast", "stock"]), "Channel", "", "WiFi channel; both give the same results";
    RTS: "rts" = "false", Switch, "RTS/CTS", "", "Exchange RTS and CTS before each unicast frame";
    BASIC_RATE: "basicRate" = "2", Whole(1.0, 2.0), "Basic rate", "Mb/s", "WaveLAN's rate for broadcasts and for RTS, CTS and ACK";
    QUEUE_LENGTH: "queueLength" = "50", Whole(1.0, 1e5), "Queue length", "packets", "Length of each node's MAC queue";

    FLOWS: "flows" = "1", Whole(0.0, MAX_FLOWS), "Flows", "", "Number of flows between random distinct pairs";
    FLOW_LIST: "flowList" = "", List, "Flows", "", "Flows by node number, as 0:3,1:2, or 0:3@2.5 to start at 2.5 s, or *:0 from all other nodes";
    TRAFFIC: "traffic" = "", Input, "Traffic file", "", "Flows from a file in the format of ns-2's cbrgen";
    TRANSPORT: "transport" = "udp", Choice(&["udp", "tcp"]), "Transport", "", "Constant-rate UDP, or a bulk transfer over TCP for every flow";
    RATE: "rate" = "4", Real(1e-4, MAX_RATE), "Rate per flow", "packets/s", "Sending rate of each flow";
    PACKET_SIZE: "packetSize" = "512", Whole(1.0, MAX_PAYLOAD_BYTES), "Packet size", "bytes", "Payload of a UDP packet or a TCP segment";

    GREYHOLES: "greyholes" = "0", Whole(0.0, MAX_NODES), "Greyholes", "", "Number of random nodes that route honestly, and drop a share of the data that they should relay";
    GREYHOLE_LIST: "greyholeList" = "", List, "Greyhole nodes", "", "Greyholes by node number, as 3,7";
    GREYHOLE_DROP: "greyholeDrop" = "0.5", Real(0.0, 1.0), "Share that a greyhole drops", "", "Share of that data which a greyhole drops";
    BLACKHOLES: "blackholes" = "0", Whole(0.0, MAX_NODES), "Blackholes", "", "Number of random nodes that answer every request as if they had the best path, and drop all data";
    BLACKHOLE_LIST: "blackholeList" = "", List, "Blackhole nodes", "", "Blackholes by node number, as 3,7";

    ENERGY_MODEL: "energyModel" = "addressed", Choice(&["addressed", "overhearing", "stock", "none"]), "Energy model", "", "Which frames a node pays for";
    BATTERY_MIN: "batteryMin" = "10", Real(1e-6, MAX_JOULES), "Smallest battery", "J", "Lowest random starting energy";
    BATTERY_MAX: "batteryMax" = "60", Real(1e-6, MAX_JOULES), "Largest battery", "J", "Highest random starting energy";
    BATTERIES: "batteries" = "", List, "Starting energy", "J", "Each node's starting energy, as 50,10,30, or one value for all";
    BATTERY_MAH: "batteryMah" = "", Real(1e-6, 1e6), "Starting charge", "mAh", "Every node's starting charge";
    END_BATTERY: "endBattery" = "", Real(1e-6, MAX_JOULES), "Energy of sources and sinks", "J", "Starting energy of every flow's source and sink";
    CAPACITY: "capacity" = "", Real(1e-6, MAX_JOULES), "Battery capacity", "J", "Every battery's capacity, if not its starting energy";
    VOLTAGE: "voltage" = "3", Real(0.1, 100.0), "Voltage", "V", "Battery voltage, which turns mA into W and mAh into J";
    TX_POWER: "txPower" = "0.2818", Real(0.0, 1e3), "Sending draw", "W", "Draw while sending";
    TX_POWER_EXPONENT: "txPowerExponent" = "0", Real(0.0, 10.0), "Exponent of the sending draw", "", "Scales the draw for a unicast by distance over range, to this power; 0 is off";
    RX_POWER: "rxPower" = "0.2818", Real(0.0, 1e3), "Receiving draw", "W", "Draw while receiving";
    IDLE_POWER: "idlePower" = "0", Real(0.0, 1e3), "Idle draw", "W", "Draw at other times";
    TX_CURRENT: "txCurrent" = "", Real(0.0, 1e5), "Sending current", "mA", "Draw while sending, in place of txPower";
    RX_CURRENT: "rxCurrent" = "", Real(0.0, 1e5), "Receiving current", "mA", "Draw while receiving, in place of rxPower";
    IDLE_CURRENT: "idleCurrent" = "", Real(0.0, 1e5), "Idle current", "mA", "Draw at other times, in place of idlePower";
    LOAD_POWER: "loadPower" = "0", Real(0.0, 1e5), "Other load", "W", "What each node draws besides its radio, as for motors or sensors";

    SAMPLE_INTERVAL: "sampleInterval" = "", Real(1e-6, MAX_SECONDS), "Sample interval", "s", "Step of the time series, if not a 30th of the duration";
    MAP: "map" = "false", Switch, "Map", "", "Add positions, batteries and paths over time to the result";
    PACKETS: "packets" = "", Output, "Packet file", "", "Write the fate and the path of each packet to this CSV file";
    PCAP: "pcap" = "", Output, "Capture prefix", "", "Write a capture for each node, with this prefix";
    NETANIM: "netanim" = "", Output, "NetAnim file", "", "Write this NetAnim file";
    FLOWMON: "flowmon" = "", Output, "FlowMonitor file", "", "Write the statistics of ns-3's FlowMonitor to this XML file";
    CHECK: "check" = "false", Switch, "Check only", "", "Check all flags and files, and run nothing";
    SETTINGS: "settings" = "false", Switch, "Settings only", "", "Check all flags and files, print the settings in force as JSON, and run nothing";
    DESCRIBE: "describe" = "false", Switch, "Describe only", "", "Print protocols, flags and attributes as JSON, and run nothing";
}

/// Whether a value of `--protocol` names a class of ns-3, and not one of the program's protocols.
pub(crate) fn is_type_id(value: &str, protocols: &[String]) -> bool {
    value.contains("::") && !protocols.iter().any(|name| name == value)
}

impl Flag {
    /// `None` for what is not the program's own, such as an ns-3 attribute.
    pub fn find(name: &str) -> Option<&'static Self> {
        ALL.iter().copied().find(|flag| flag.name == name)
    }

    /// For readers: "Top speed (m/s)".
    pub fn label(&self) -> String {
        text::label(self.title, self.unit)
    }

    /// The words that it takes, given the program's protocols. Empty if it is no choice.
    pub fn choices<'a>(&self, protocols: &'a [String]) -> Vec<&'a str> {
        match self.kind {
            Protocol => protocols.iter().map(String::as_str).collect(),
            Choice(choices) => choices.to_vec(),
            _ => Vec::new(),
        }
    }

    /// The value in the spelling that defaults have, or what was expected of it.
    pub fn read(&self, value: &str, protocols: &[String]) -> Result<String, String> {
        let in_range = |number: Option<f64>, what, min, max| {
            let (from, to, unit) = (text::shown(min), text::shown(max), self.unit);
            let expected = format!("expected a {what} from {from} to {to} {unit}");
            let number = number.filter(|number| (min..=max).contains(number));
            number
                .map(text::shown)
                .ok_or(expected.trim_end().to_owned())
        };
        let trimmed = value.trim();
        match self.kind {
            Whole(..) | Real(..) | Choice(_) if value.is_empty() && self.default.is_empty() => {
                Ok(String::new())
            }
            Whole(min, max) => in_range(text::whole_number(trimmed), "whole number", min, max),
            Real(min, max) if self == RANGE && text::number(trimmed) > Some(max) => {
                in_range(None, "number", min, max)
                    .map_err(|expected| expected + WHY_NO_LONGER_RANGE)
            }
            Real(min, max) => in_range(text::number(trimmed), "number", min, max),
            Switch => Ok(text::switch(value)
                .ok_or("expected true or false")?
                .to_string()),
            // Only the program can tell whether ns-3 knows this TypeId.
            Protocol if is_type_id(value, protocols) => Ok(trimmed.to_owned()),
            Protocol | Choice(_) => {
                let choices = self.choices(protocols);
                // A rate manager may also have the whole name of its class.
                let class = trimmed.strip_suffix("WifiManager");
                let trimmed = class.map_or(trimmed, |name| name.trim_start_matches("ns3::"));
                // A protocol may be named by a path, in which every letter counts.
                let exact = choices.iter().find(|&&name| name == value);
                let found =
                    exact.or_else(|| choices.iter().find(|name| text::same_name(name, trimmed)));
                found.map(|&name| name.to_owned()).ok_or_else(|| {
                    let hint = text::suggestion(trimmed, choices.iter().copied(), "");
                    format!(
                        "unknown {} (known: {}){hint}",
                        self.name,
                        choices.join(", ")
                    )
                })
            }
            List | Input | Output => Ok(value.to_owned()),
        }
    }
}
