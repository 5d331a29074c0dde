//! Drop causes and protocols, as results name them and as readers see them.

use crate::description::Protocol;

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
    Attacker: "attacker", "Dropped by an attacker";
    RoutingUnexplained: "routing_unexplained", "Lost in routing, cause not given";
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

/// The protocols of the first releases, whose type names are public and cannot spell their labels.
/// A place in this list chooses a colour. A new protocol needs no line here: see
/// [`Protocol::label`].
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

/// For readers: "AOMR-LM". A protocol that is not in [`PROTOCOL_LABELS`] goes by its name.
pub fn protocol_label(name: &str) -> &str {
    let known = PROTOCOL_LABELS.iter().find(|(known, _)| *known == name);
    known.map_or(name, |(_, label)| label)
}

impl Protocol {
    /// For readers: its name with the capitals of its type. "xy-aodv" of type `XYAODV` is "XY-AODV".
    pub fn label(&self) -> String {
        let listed = protocol_label(&self.name);
        let type_name = self.type_id.rsplit("::").next().unwrap_or_default();
        if listed != self.name || !crate::same_name(&self.name, type_name) {
            return listed.to_owned();
        }
        let mut letters = type_name.chars();
        let spell = |letter| match letter {
            '-' => letter,
            _ => letters.next().unwrap_or(letter),
        };
        self.name.chars().map(spell).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_protocol_spells_its_label_with_its_type_name() {
        for (name, type_id, label) in [
            ("xy-aodv", "ns3::multipath::XYAODV", "XY-AODV"),
            ("q-routing", "ns3::multipath::QRouting", "Q-Routing"),
            ("aomr-lm", "ns3::multipath::AomrLm", "AOMR-LM"),
            ("ns3-new", "ns3::new::RoutingProtocol", "ns3-new"),
        ] {
            let (name, type_id) = (name.to_owned(), type_id.to_owned());
            let protocol = Protocol {
                name,
                type_id,
                ..Default::default()
            };
            assert_eq!(protocol.label(), label);
        }
    }
}
