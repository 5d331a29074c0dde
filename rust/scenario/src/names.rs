//! Drop causes and protocols, as results name them and as readers see them.

macro_rules! drop_causes {
    ($($cause:ident: $name:literal, $label:literal;)*) => {
        /// Why a data packet was lost.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum DropCause {
            $(#[doc = $label] #[serde(rename = $name)] $cause,)*
        }

        impl DropCause {
            /// From routing down to the radio.
            pub const ALL: &[Self] = &[$(Self::$cause),*];

            /// Its key in a result's `drops`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$cause => $name,)* }
            }

            /// For readers: "Broken link".
            pub fn label(self) -> &'static str {
                match self { $(Self::$cause => $label,)* }
            }
        }
    };
}

drop_causes! {
    NoRoute: "no_route", "No route";
    DiscoveryFailed: "discovery_failed", "Discovery failed";
    BufferFull: "buffer_full", "Route buffer full";
    BufferTimeout: "buffer_timeout", "Route buffer timeout";
    RoutingLoop: "routing_loop", "Routing loop";
    TtlExpired: "ttl_expired", "TTL expired";
    DsrUnexplained: "dsr_unexplained", "Lost in DSR, cause not given";
    LinkBroken: "link_broken", "Broken link";
    ArpQueueFull: "arp_queue_full", "ARP queue full";
    ArpFailed: "arp_failed", "No ARP reply";
    ArpRefused: "arp_refused", "Refused by ARP";
    QueueFull: "queue_full", "MAC queue full";
    QueueTimeout: "queue_timeout", "MAC queue timeout";
    MacDiscarded: "mac_discarded", "Discarded by the MAC";
    InterfaceDown: "interface_down", "Node switched off";
    NodeDead: "node_dead", "Empty battery";
}

impl DropCause {
    /// `None` for a cause that only a later release knows.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|cause| cause.name() == name)
    }
}

/// Name and label of each protocol that the project ships. New ones go last, so that a place in
/// this list can choose a colour. A build may have more: see [`crate::Description`].
pub const PROTOCOL_LABELS: &[(&str, &str)] = &[
    ("aodv", "AODV"),
    ("aomdv", "AOMDV"),
    ("aomr-lm", "AOMR-LM"),
    ("eapr", "EAPR"),
    ("mmre", "MMRE-AOMDV"),
    ("zd-aomdv", "ZD-AOMDV"),
    ("aodvm", "AODVM"),
    ("aodvme-plus", "AODVME+"),
    ("mep-aodv", "MEP-AODV"),
    ("st-aodv", "ST-AODV"),
    ("mmbcr", "MMBCR"),
    ("mdr", "MDR"),
    ("mtpr", "MTPR"),
    ("longlife", "LongLife"),
    ("ns3-aodv", "AODV (ns-3)"),
    ("ns3-dsdv", "DSDV (ns-3)"),
    ("ns3-olsr", "OLSR (ns-3)"),
    ("ns3-dsr", "DSR (ns-3)"),
];

/// For readers: "AOMR-LM". A protocol that a user has compiled in goes by its name.
pub fn protocol_label(name: &str) -> &str {
    let known = PROTOCOL_LABELS.iter().find(|(known, _)| *known == name);
    known.map_or(name, |(_, label)| label)
}
