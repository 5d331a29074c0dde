//! Trust: AOMDV's paths, without the relays that are caught dropping data.
//! Each node listens whether its next hop passes a packet on, and tells its neighbours whom it has
//! caught. It believes what they tell, so it is no defence against attackers that lie.

use manet_core::protocol::*;
use std::collections::BTreeMap;

const TOLERANCE: Parameter = Parameter::real(
    "Tolerance",
    4.0,
    [0.0, 1e6],
    "Suspicion at which a neighbour is shunned. Each packet that it does not pass on adds 1.",
);
const CREDIT: Parameter = Parameter::real(
    "Credit",
    0.35,
    [0.0, 1e6],
    "Suspicion that each packet which it does pass on takes away.",
);
const BAN: Parameter = Parameter::period("Ban", 300.0, "How long a neighbour is shunned.");

pub const DEFINITION: Definition = Definition {
    name: "trust",
    type_name: "Trust",
    parameters: &[TOLERANCE, CREDIT, BAN],
    build,
};

/// ns-3's MAC gives up on a frame that has waited for half a second.
const PATIENCE: Nanos = 600 * MILLISECOND;
/// A relay that loses its route drops a burst of packets, which counts as one.
const BURST: Nanos = 200 * MILLISECOND;

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerDestination {
            disjoint: Disjoint::Link,
            max_paths: 3,
            max_extra_hops: 1,
        },
        parts: vec![Part::watchdog(PATIENCE, Trust::on_handover)],
        ..Rules::AODV
    };
    let trust = Trust {
        tolerance: values.real(&TOLERANCE),
        credit: values.real(&CREDIT),
        ban: values.span(&BAN),
        ..Trust::default()
    };
    built(rules, trust)
}

#[derive(Clone, Debug, Default)]
struct Trust {
    tolerance: f64,
    credit: f64,
    ban: Nanos,
    /// Each with the time of its last miss.
    suspicion: BTreeMap<Addr, (f64, Nanos)>,
    /// Those that this node has caught itself, each with the end of its ban.
    caught: BTreeMap<Addr, Nanos>,
    /// Those that neighbours have reported since the last tick.
    reported: Vec<Addr>,
}

impl Trust {
    fn on_handover(&mut self, here: &Here, handover: &Handover, tick: &mut Tick) {
        let (suspicion, last_miss) = self.suspicion.entry(handover.neighbour).or_default();
        if handover.is_passed_on {
            *suspicion = (*suspicion - self.credit).max(0.0);
        } else if here.now >= *last_miss + BURST {
            (*suspicion, *last_miss) = (*suspicion + 1.0, here.now);
            if *suspicion >= self.tolerance {
                self.caught.insert(handover.neighbour, here.now + self.ban);
                tick.shun(handover.neighbour, self.ban);
            }
        }
    }
}

impl Protocol for Trust {
    fn hello_list(&mut self, here: &Here) -> Vec<(Addr, Metrics)> {
        self.caught.retain(|_, until| here.now < *until);
        let entry = |&node| (node, Metrics::default());
        self.caught.keys().map(entry).collect()
    }

    fn on_hello_list(&mut self, _: &Here, _: Addr, list: &[(Addr, Metrics)]) {
        self.reported.extend(list.iter().map(|(node, _)| node));
    }

    fn on_tick(&mut self, _: &Here, tick: &mut Tick) -> Option<Nanos> {
        for node in self.reported.drain(..) {
            tick.shun(node, self.ban);
        }
        Some(500 * MILLISECOND)
    }

    /// The oldest path, as in AOMDV.
    fn choose(&mut self, _: &Here, _: &[Path], _: usize, _: &mut Dice) -> usize {
        0
    }
}
