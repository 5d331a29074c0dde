//! MMBCR: min-max battery cost routing.
//! Equations 3 to 5 in Huang, Yamamoto and Tanaka, "A Multipath Energy-Efficient Probability
//! Routing Protocol in Ad Hoc Networks".

use manet_core::protocol::*;

pub const DEFINITION: Definition = Definition {
    name: "mmbcr",
    type_name: "Mmbcr",
    parameters: &[Parameter::RREQ_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination {
            wait: values.span(&Parameter::RREQ_WAIT),
        },
        request_metrics: &["cost"],
        reply_metrics: &["cost"],
        ..Rules::AODV
    };
    built(rules, Mmbcr)
}

#[derive(Clone, Debug)]
struct Mmbcr;

impl Protocol for Mmbcr {
    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [0.0].into()
    }

    /// Equations 3 and 4: a relay costs 1 / energy, and a route as much as its dearest relay.
    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [cost] = carried.get();
        [cost.max(1.0 / here.energy_j)].into()
    }

    /// Equation 5: the cheapest route wins.
    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let ranked = best_first(copies, |copy| {
            let [cost] = copy.metrics.get();
            -cost
        });
        answer_each(ranked.first(), |copy| copy.metrics)
    }
}
