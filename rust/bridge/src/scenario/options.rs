//! Flags and drop causes as C++ sees them: as fields and enums, so that a wrong name cannot compile.

use manet_scenario::DropCause;
use manet_scenario::flags::*;
use manet_scenario::run::{self, Arguments};

use super::ffi::{Cause, EnergyModel, Loss, Mobility, Options, WifiRadio};

impl From<&Arguments> for Options {
    fn from(arguments: &Arguments) -> Self {
        Self {
            protocol: arguments.text(PROTOCOL).into_owned(),
            is_outside_protocol: arguments.outside_protocol().is_some(),
            duration_s: arguments.number(DURATION),
            width_m: arguments.number(WIDTH),
            height_m: arguments.number(HEIGHT),
            depth_m: arguments.number(DEPTH),
            mobility: match &*arguments.text(MOBILITY) {
                "random-waypoint" => Mobility::RandomWaypoint,
                "steady-state" => Mobility::SteadyState,
                "random-walk" => Mobility::RandomWalk,
                "gauss-markov" => Mobility::GaussMarkov,
                other => panic!("there is no mobility model {other}"),
            },
            min_speed: arguments.number(MIN_SPEED),
            max_speed: arguments.number(MAX_SPEED),
            pause_s: arguments.number(PAUSE),
            wifi: run::WifiRadio::new(arguments).unwrap_or_default().into(),
            payload_bytes: arguments.number(PACKET_SIZE) as u32,
            range_m: arguments.number(RANGE),
            fading: arguments.number(FADING),
            wants_fast_channel: [CHANNEL, FADING, STANDARD]
                .iter()
                .all(|flag| !arguments.is_changed(flag)),
            uses_rts: arguments.is_on(RTS),
            basic_rate_mbps: arguments.number(BASIC_RATE),
            queue_length: arguments.number(QUEUE_LENGTH) as u32,
            energy_model: match &*arguments.text(ENERGY_MODEL) {
                "addressed" => EnergyModel::Addressed,
                "overhearing" => EnergyModel::Overhearing,
                "stock" => EnergyModel::Stock,
                "none" => EnergyModel::None,
                other => panic!("there is no energy model {other}"),
            },
            capacity_j: arguments.optional(CAPACITY).unwrap_or(0.0),
            voltage: arguments.number(VOLTAGE),
            tx_power_exponent: arguments.number(TX_POWER_EXPONENT),
            load_w: arguments.number(LOAD_POWER),
            greyhole_drop: arguments.number(GREYHOLE_DROP),
            has_map: arguments.is_on(MAP),
            has_pcap: arguments.is_changed(PCAP),
            has_netanim: arguments.is_changed(NETANIM),
            has_flowmon: arguments.is_changed(FLOWMON),
            only_checks: arguments.is_on(CHECK),
            prints_settings: arguments.is_on(SETTINGS),
        }
    }
}

impl From<run::WifiRadio> for WifiRadio {
    fn from(radio: run::WifiRadio) -> Self {
        Self {
            loss: match &*radio.loss {
                "two-ray" | "" => Loss::TwoRay,
                "friis" => Loss::Friis,
                "log-distance" => Loss::LogDistance,
                other => panic!("there is no loss model {other}"),
            },
            standard: radio.standard,
            rate_manager: radio.rate_manager,
            data_mode: radio.data_mode,
            tx_dbm: radio.tx_dbm.unwrap_or(f64::NAN),
            has_range: radio.has_range,
        }
    }
}

impl From<Cause> for DropCause {
    fn from(cause: Cause) -> Self {
        match cause {
            Cause::NoRoute => Self::NoRoute,
            Cause::DiscoveryFailed => Self::DiscoveryFailed,
            Cause::BufferFull => Self::BufferFull,
            Cause::BufferTimeout => Self::BufferTimeout,
            Cause::RoutingLoop => Self::RoutingLoop,
            Cause::TtlExpired => Self::TtlExpired,
            Cause::RoutingUnexplained => Self::RoutingUnexplained,
            Cause::LinkBroken => Self::LinkBroken,
            Cause::ArpFailed => Self::ArpFailed,
            Cause::ArpRefused => Self::ArpRefused,
            Cause::QueueFull => Self::QueueFull,
            Cause::QueueTimeout => Self::QueueTimeout,
            Cause::MacDiscarded => Self::MacDiscarded,
            Cause::Attacker => Self::Attacker,
            Cause::NodeDead => Self::NodeDead,
            _ => panic!("there is no drop cause {}", cause.repr),
        }
    }
}
