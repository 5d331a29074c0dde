//! LongLife: cheap floods for the path whose relays can best spare the energy.
//! This project's own design; docs/longlife.md has the reasons and the figures.

use manet_core::protocol::*;
use std::collections::BTreeMap;

const EXPONENT: Parameter = Parameter::real(
    "Exponent",
    2.0,
    [0.0, 4.0],
    "A relay's price is one over its spare energy to this power.",
);
const OWN_FLOW_WEIGHT: Parameter = Parameter::real(
    "OwnFlowWeight",
    7.0,
    [0.0, 1000.0],
    "Spare energy is the energy over one plus this for each flow that starts or ends at the node.",
);
const EDGE_WEIGHT: Parameter = Parameter::real(
    "EdgeWeight",
    1.0,
    [0.0, 1000.0],
    "Share by which a link at the edge of the range raises a path's cost.",
);
const GROWTH: Parameter = Parameter::real(
    "Growth",
    3.0,
    [1.01, 1e30],
    "A relay asks for relief when its price has grown by this factor.",
);
const PACE: Parameter = Parameter::period(
    "Pace",
    0.04,
    "How long a relay holds a RREQ whose cost it raises by the factor e.",
);
const TRIALS: Parameter =
    Parameter::count("Trials", 2, [0, 2], "Pruned searches before a full flood.");
const TRIAL_TIMEOUT: Parameter = Parameter::period(
    "TrialTimeout",
    0.3,
    "How long the source waits for the answer to a pruned search.",
);
const CROWD: Parameter = Parameter::count(
    "Crowd",
    3,
    [2, 1000],
    "A relay that has heard this many copies of a first trial stays silent; one more in the second.",
);
const RESERVE: Parameter = Parameter::real(
    "Reserve",
    0.1,
    [0.0, 1.0],
    "Charge at which a node stops relaying.",
);
const END_RESERVE: Parameter = Parameter::real(
    "EndReserve",
    0.5,
    [0.0, 1.0],
    "Charge from which a node with a flow of its own relays only if there is no other path.",
);
const PATIENCE: Parameter = Parameter::period(
    "Patience",
    2.0,
    "Longest time that a packet waits for a route, if below MaxQueueTime.",
);
const HELLOS: Parameter = Parameter::flag(
    "Hellos",
    false,
    "Send HELLOs as HelloMode says, even where the link layer reports broken links.",
);

pub const DEFINITION: Definition = Definition {
    name: "longlife",
    type_name: "LongLife",
    parameters: &[
        EXPONENT,
        OWN_FLOW_WEIGHT,
        EDGE_WEIGHT,
        GROWTH,
        PACE,
        TRIALS,
        TRIAL_TIMEOUT,
        CROWD,
        RESERVE,
        END_RESERVE,
        PATIENCE,
        HELLOS,
    ],
    build,
};

/// A first trial may cost this many times as much as the last path did.
const BUDGET_AFTER_LOSS: f64 = 3.0;
/// Less, as a handover is worth its flood only if it saves much.
const BUDGET_FOR_RELIEF: f64 = 1.5;
/// Costs far below this share of the budget all count as nothing when a RREQ is paced.
const KNEE: f64 = 0.25;
/// A link is near the edge within this many dB of the weakest signal that the node has decoded.
const EDGE_DB: f64 = 3.0;
/// A flow counts as a node's own for this long after its last packet.
const FLOW_MEMORY: Nanos = 30 * SECOND;
/// An end at its reserve asks this many times its price, so that any other path is cheaper.
const LAST_RESORT: f64 = 1e9;
const MOST_OWN_FLOWS: usize = 8;
const MOST_DESTINATIONS: usize = 4096;

fn build(values: &Values) -> Built {
    let longlife = LongLife {
        exponent: values.real(&EXPONENT),
        own_flow_weight: values.real(&OWN_FLOW_WEIGHT),
        edge_weight: values.real(&EDGE_WEIGHT),
        pace: values.span(&PACE),
        trials: values.count(&TRIALS),
        crowd: values.count(&CROWD),
        reserve: values.real(&RESERVE),
        end_reserve: values.real(&END_RESERVE),
        own_flows: [None; MOST_OWN_FLOWS],
        weakest_dbm: f64::INFINITY,
        last_costs: BTreeMap::new(),
    };
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination {
            wait: longlife.pace,
        },
        request_metrics: &["prices", "edges", "budget", "attempt"],
        reply_metrics: &["cost"],
        sends_hellos: values.flag(&HELLOS),
        patience: Some(values.span(&PATIENCE)),
        uses_radio: true,
        parts: vec![
            Part::better_copies(LongLife::cost_through_here),
            Part::delay((2 * longlife.pace).min(SECOND), LongLife::delay),
            Part::trials(longlife.trials, values.span(&TRIAL_TIMEOUT)),
            Part::relief(values.real(&GROWTH), LongLife::price),
            Part::withdrawal(SECOND, LongLife::willingness),
        ],
        ..Rules::AODV
    };
    built(rules, longlife)
}

#[derive(Clone, Debug)]
struct LongLife {
    exponent: f64,
    own_flow_weight: f64,
    edge_weight: f64,
    pace: Nanos,
    trials: usize,
    crowd: usize,
    reserve: f64,
    end_reserve: f64,

    /// Source and destination, and the time of the last packet.
    own_flows: [Option<((Addr, Addr), Nanos)>; MOST_OWN_FLOWS],
    weakest_dbm: f64,
    /// What our last path with a relay cost, for each destination.
    last_costs: BTreeMap<Addr, f64>,
}

/// A copy's metrics once it has arrived. The first four travel in the RREQ.
struct Arrived {
    /// Summed over the relays before this node.
    prices: f64,
    /// Summed nearness to the edge of the range, from 0 to 1 for each link.
    edges: f64,
    budget: f64,
    attempt: usize,
    own_price: f64,
    /// The copy's cost when its sender passed it on.
    senders_cost: f64,
}

impl Arrived {
    fn of(metrics: Metrics) -> Self {
        let [prices, edges, budget, attempt, own_price, senders_cost] = metrics.get();
        Self {
            prices,
            edges,
            budget,
            attempt: attempt as usize,
            own_price,
            senders_cost,
        }
    }
}

impl LongLife {
    fn own_flow_count(&self, here: &Here) -> usize {
        let flows = self.own_flows.iter().flatten();
        flows.filter(|(_, at)| here.now < at + FLOW_MEMORY).count()
    }

    /// Only ratios of prices ever matter, so the size of batteries does not.
    fn price(&self, here: &Here) -> f64 {
        let claims = 1.0 + self.own_flow_weight * self.own_flow_count(here) as f64;
        let price = (claims / here.energy_j).powf(self.exponent);
        if self.is_last_resort(here) {
            LAST_RESORT * price
        } else {
            price
        }
    }

    fn is_last_resort(&self, here: &Here) -> bool {
        here.charge <= self.end_reserve && self.own_flow_count(here) > 0
    }

    /// 0 never relays, 1 only as a last resort, and 2 freely.
    fn willingness(&self, here: &Here) -> u8 {
        if here.charge > self.reserve {
            2 - u8::from(self.is_last_resort(here))
        } else {
            0
        }
    }

    fn cost(&self, prices: f64, edges: f64) -> f64 {
        prices * (1.0 + self.edge_weight * edges)
    }

    fn cost_through_here(&self, copy: &RequestCopy) -> f64 {
        let copy = Arrived::of(copy.metrics);
        self.cost(copy.prices + copy.own_price, copy.edges)
    }

    /// The waits along a path add up to one rising function of its cost. So relays speak in the
    /// order of Dijkstra's algorithm, and each need speak only once.
    fn delay(&self, _: &Here, copy: &RequestCopy) -> Nanos {
        let arrived = Arrived::of(copy.metrics);
        let knee = KNEE * arrived.budget;
        let growth = (knee + self.cost_through_here(copy)) / (knee + arrived.senders_cost);
        (self.pace as f64 * growth.ln()) as Nanos
    }
}

/// A huge price can be a whole number, and its rounding needs no warning.
fn rounded<const N: usize>(values: [f64; N]) -> Metrics {
    values.map(|value| f64::from(value as f32)).into()
}

impl Protocol for LongLife {
    fn on_packet(&mut self, here: &Here, packet: Packet, role: Role) {
        if role == Role::Relay {
            return;
        }
        let ends = (packet.source, packet.destination);
        // The flow's own slot, else a free one, else the stalest.
        let slots = self.own_flows.iter_mut();
        let slot = slots.min_by_key(|slot| {
            let is_other = slot.is_none_or(|(held, _)| held != ends);
            (is_other, slot.map(|(_, at)| at))
        });
        if let Some(slot) = slot {
            *slot = Some((ends, here.now));
        }
    }

    fn on_path(&mut self, here: &Here, key: RouteKey, path: &Path) {
        let [cost] = path.metrics.get();
        if cost > 0.0 && key.source.is_some_and(|source| here.is_own(source)) {
            self.last_costs.insert(key.destination, cost);
            if self.last_costs.len() > MOST_DESTINATIONS {
                self.last_costs.pop_first();
            }
        }
    }

    /// Knowing no cost yet, the source reckons with one idle relay as strong as itself.
    fn start_request(&mut self, here: &Here, search: &Search) -> Metrics {
        let known = self.last_costs.get(&search.destination).copied();
        let cost = known.unwrap_or_else(|| here.energy_j.powf(-self.exponent));
        let margin = if search.has_path {
            BUDGET_FOR_RELIEF
        } else {
            BUDGET_AFTER_LOSS
        };
        rounded([0.0, 0.0, margin * cost, search.attempt as f64])
    }

    fn relay_probability(&mut self, here: &Here) -> f64 {
        (self.willingness(here) > 0).into()
    }

    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [prices, edges, budget, attempt] = carried.get();
        let edge = here.rssi_dbm().map_or(0.0, |dbm| {
            self.weakest_dbm = self.weakest_dbm.min(dbm);
            (1.0 - (dbm - self.weakest_dbm) / EDGE_DB).max(0.0)
        });
        let (own_price, senders_cost) = (self.price(here), self.cost(prices, edges));
        rounded([
            prices,
            edges + edge,
            budget,
            attempt,
            own_price,
            senders_cost,
        ])
    }

    /// A dear relay waits long, and by then has usually heard enough others to stay silent.
    fn passes_on(&mut self, here: &Here, relaying: &Relaying) -> bool {
        let Arrived {
            budget, attempt, ..
        } = Arrived::of(relaying.copy.metrics);
        let is_too_dear = (attempt == 0 || self.is_last_resort(here))
            && self.cost_through_here(&relaying.copy) > budget;
        let is_pruned =
            attempt < self.trials && (relaying.heard >= self.crowd + attempt || is_too_dear);
        relaying.passed_on == 0 && !is_pruned
    }

    fn relay_request(&mut self, _: &Here, carried: Metrics) -> Metrics {
        let copy = Arrived::of(carried);
        let prices = copy.prices + copy.own_price;
        rounded([prices, copy.edges, copy.budget, copy.attempt as f64])
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let cost = |copy: &RequestCopy| {
            let copy = Arrived::of(copy.metrics);
            self.cost(copy.prices, copy.edges)
        };
        let ranked = best_first(copies, |copy| -cost(copy));
        answer_each(ranked.first(), |copy| rounded([cost(copy)]))
    }
}
