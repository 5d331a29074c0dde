//! The parameters that all protocols share. Where ns-3's AODV has the same one, so is its name.

use crate::parameter::{Parameter, Values};
use crate::protocol::{Paths, Rules};
use crate::time::{NEVER, Nanos};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HelloMode {
    Active,
    Always,
    Off,
}

/// Writes each parameter once, for both the list and the struct that holds its value.
macro_rules! shared_parameters {
    ($($field:ident: $type:ty = $read:ident $(($options:expr))?, $parameter:expr;)*) => {
        /// The parameters that every protocol has.
        pub const SHARED_PARAMETERS: &[Parameter] = &[$($parameter),*];

        #[derive(Clone, Debug)]
        pub struct Config {
            $(pub $field: $type),*
        }

        impl Config {
            pub fn new(values: &Values) -> Self {
                Self { $($field: values.$read(&$parameter $(, $options)?)),* }
            }
        }
    };
}

shared_parameters! {
    hello_mode: HelloMode = choice(&[HelloMode::Active, HelloMode::Always, HelloMode::Off]),
        Parameter::choice("HelloMode", &["active", "always", "off"],
        "Who sends HELLOs: nodes that carried data lately, all nodes, or none.");
    enable_hello: bool = flag, Parameter::flag("EnableHello", true,
        "False overrides HelloMode with off.");
    hello_interval: Nanos = span, Parameter::period("HelloInterval", 1.0,
        "Time between a node's HELLOs.");
    allowed_hello_loss: usize = count, Parameter::count("AllowedHelloLoss", 3, [1, 100],
        "A link is broken when this many expected HELLOs in a row are missed.");
    link_feedback: bool = flag, Parameter::flag("LinkFeedback", true,
        "Let the MAC and ARP report broken links; if false, only missed HELLOs reveal them.");
    active_route_timeout: Nanos = span, Parameter::period("ActiveRouteTimeout", 3.0,
        "How long a single path, a neighbour or a node counts as active after its last use.");
    my_route_timeout: Nanos = span, Parameter::period("MyRouteTimeout", 6.0,
        "Lifetime in a destination's RREP, in aodv and eapr.");
    spare_path_lifetime: Nanos = span, Parameter::period("SparePathLifetime", 60.0,
        "How long an unused path is kept, in all protocols but aodv and eapr.");
    ttl_start: u8 = byte, Parameter::count("TtlStart", 1, [1, 255],
        "TTL of the first ring.");
    ttl_increment: u8 = byte, Parameter::count("TtlIncrement", 2, [1, 255],
        "Growth of the TTL from ring to ring.");
    ttl_threshold: u8 = byte, Parameter::count("TtlThreshold", 7, [1, 255],
        "Largest TTL of a ring; beyond it the whole network is searched.");
    timeout_buffer: u8 = byte, Parameter::count("TimeoutBuffer", 2, [0, 255],
        "Hops added to a ring's TTL when its timeout is worked out.");
    net_diameter: u8 = byte, Parameter::count("NetDiameter", 35, [1, 255],
        "TTL of a search of the whole network.");
    node_traversal_time: Nanos = span, Parameter::period("NodeTraversalTime", 0.04,
        "Generous estimate of the time for one hop.");
    net_traversal_time: Nanos = span, Parameter::period("NetTraversalTime", 2.8,
        "Timeout of a search of the whole network, before back-off and the protocol's waits.");
    path_discovery_time: Nanos = span, Parameter::period("PathDiscoveryTime", 5.6,
        "How long a RREQ is remembered, beyond the protocol's waits.");
    rreq_retries: usize = count, Parameter::count("RreqRetries", 2, [0, 100],
        "Further searches of the whole network after the first has failed.");
    quick_searches: usize = count, Parameter::count("QuickSearches", 3, [0, 100],
        "This many first RREQs of a discovery time out as soon as a ring would, and use no retry.");
    rreq_rate_limit: usize = count, Parameter::count("RreqRateLimit", 10, [1, 1000],
        "Most RREQs that a node originates in a second.");
    rerr_rate_limit: usize = count, Parameter::count("RerrRateLimit", 10, [1, 1000],
        "Most RERRs that a node sends in a second.");
    max_jitter: Nanos = span, Parameter::wait("MaxJitter", 0.01,
        "Longest random delay before a broadcast.");
    destination_only: bool = flag, Parameter::flag("DestinationOnly", false,
        "Set the D flag, so that relays do not reply.");
    gratuitous_reply: bool = flag, Parameter::flag("GratuitousReply", false,
        "Set the G flag, so that a relay that replies also tells the destination.");
    acknowledge_replies: bool = flag, Parameter::flag("AcknowledgeReplies", false,
        "Set the A flag, and blacklist a neighbour that returns no RREP-ACK.");
    next_hop_wait: Nanos = span, Parameter::period("NextHopWait", 0.05,
        "Time to wait for a RREP-ACK.");
    black_list_timeout: Nanos = span, Parameter::wait("BlackListTimeout", 5.6,
        "How long a neighbour is distrusted after its link fails; longer if it fails again.");
    max_queue_len: usize = count, Parameter::count("MaxQueueLen", 64, [1, u32::MAX],
        "Most packets that wait for a route; the oldest gives way.");
    max_queue_time: Nanos = span, Parameter::period("MaxQueueTime", 30.0,
        "Longest time that a packet waits for a route.");
    drain_interval: Nanos = span, Parameter::wait("DrainInterval", 0.01,
        "Gap between waiting packets as they leave on a new route.");
    deliver_directly: bool = flag, Parameter::flag("DeliverDirectly", true,
        "Send straight to a destination heard lately, unless paths are kept for each source.");
    enable_broadcast: bool = flag, Parameter::flag("EnableBroadcast", true,
        "Flood data sent to the subnet's broadcast address.");
    max_routes: usize = count, Parameter::count("MaxRoutes", 4096, [1, 1_000_000],
        "Most entries in the route table.");
    nominal_energy: f64 = real, Parameter::real("NominalEnergy", 1e6, [1e-6, 1e12],
        "Joules that a node without a battery reports, as both its energy and its capacity.");
    spare_ends: bool = flag, Parameter::flag("SpareEnds", false,
        "A node with data of its own in the last 30 s takes no part in other flows' searches.");
    relay_reserve: f64 = real, Parameter::real("RelayReserve", 0.0, [0.0, 1.0],
        "Charge at or below which a node takes no part in other flows' searches.");
    idle_below: f64 = real, Parameter::real("IdleBelow", 0.0, [0.0, 1.0],
        "Charge below which a node pays only the idle draw for frames that are meant for others.");
}

impl Config {
    /// Returns the HELLO parameters that would have kept some nodes silent, against the rules.
    pub fn yield_to(&mut self, rules: &Rules, has_silent_link: bool) -> Vec<&'static str> {
        let mut overruled = Vec::new();
        if rules.hellos_from_all {
            overruled.extend((self.hello_mode != HelloMode::Always).then_some("HelloMode"));
            overruled.push("EnableHello");
            (self.hello_mode, self.enable_hello) = (HelloMode::Always, true);
        }
        self.deliver_directly &= rules.delivers_directly;
        self.enable_hello &= rules.sends_hellos || !self.link_feedback || has_silent_link;
        self.max_queue_time = self.max_queue_time.min(rules.patience.unwrap_or(NEVER));
        overruled
    }

    /// Whether a shared parameter does anything, under these rules and the other values.
    pub fn uses(&self, name: &str, rules: &Rules) -> bool {
        match name {
            "TtlStart" | "TtlIncrement" | "TtlThreshold" | "TimeoutBuffer" => rules.expanding_ring,
            "GratuitousReply" => rules.relays_may_answer() && !self.destination_only,
            "MyRouteTimeout" => rules.paths == Paths::Single,
            "SparePathLifetime" => rules.paths != Paths::Single,
            "MaxQueueTime" => rules.patience != Some(self.max_queue_time),
            "QuickSearches" => self.rreq_retries > 0,
            "IdleBelow" => self.idle_below > rules.idle_below,
            "NextHopWait" => self.acknowledge_replies,
            "HelloInterval" | "AllowedHelloLoss" => self.hellos() != HelloMode::Off,
            "HelloMode" => self.enable_hello || self.hello_mode == HelloMode::Off,
            _ => true,
        }
    }

    pub fn hellos(&self) -> HelloMode {
        if self.enable_hello {
            self.hello_mode
        } else {
            HelloMode::Off
        }
    }
}
