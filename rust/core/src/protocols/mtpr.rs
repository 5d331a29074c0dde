//! MTPR: the route with the least total transmission power.
//! Equations 1 and 2 in Huang, Yamamoto and Tanaka, "A Multipath Energy-Efficient Probability
//! Routing Protocol in Ad Hoc Networks".

use manet_core::protocol::*;

const EXPONENT: Parameter = Parameter::real(
    "Exponent",
    4.0,
    [1.0, 8.0],
    "A link costs its length to this power.",
);
const PATH_LOSS: Parameter = Parameter::real(
    "PathLossExponent",
    4.0,
    [1.0, 8.0],
    "A signal is taken to fade with this power of the distance.",
);
const EDGE: Parameter = Parameter::real(
    "EdgeStrength",
    -64.37,
    [-150.0, 0.0],
    "Received strength in dBm at the edge of the range, where a link costs 1.",
);
const EDGE_DELAY: Parameter = Parameter::period(
    "EdgeDelay",
    0.05,
    "How long a relay holds a RREQ that crossed a link of cost 1 or more.",
);

pub const DEFINITION: Definition = Definition {
    name: "mtpr",
    type_name: "Mtpr",
    parameters: &[EXPONENT, PATH_LOSS, EDGE, EDGE_DELAY, Parameter::RREQ_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let mtpr = Mtpr {
        exponent: values.real(&EXPONENT) / values.real(&PATH_LOSS),
        edge_dbm: values.real(&EDGE),
        edge_delay: values.span(&EDGE_DELAY),
    };
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination {
            wait: values.span(&Parameter::RREQ_WAIT),
        },
        request_metrics: &["power"],
        reply_metrics: &["power"],
        uses_radio: true,
        parts: vec![
            Part::better_copies(Mtpr::power),
            Part::delay(mtpr.edge_delay, Mtpr::delay),
        ],
        ..Rules::AODV
    };
    built(rules, mtpr)
}

#[derive(Clone, Debug)]
struct Mtpr {
    /// Turns a ratio of received powers into a ratio of costs.
    exponent: f64,
    edge_dbm: f64,
    edge_delay: Nanos,
}

impl Mtpr {
    fn power(&self, copy: &RequestCopy) -> f64 {
        copy.metrics.get::<1>()[0]
    }

    /// Cheap copies go first, so that few have to be passed on twice.
    fn delay(&self, _: &Here, copy: &RequestCopy) -> Nanos {
        let [_, link] = copy.metrics.get();
        (link * self.edge_delay as f64) as Nanos
    }
}

impl Protocol for Mtpr {
    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [0.0].into()
    }

    /// Equation 1. A link whose strength is unknown counts as being at the edge.
    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let loss_db = self.edge_dbm - here.rssi_dbm().unwrap_or(self.edge_dbm);
        let link = 10f64.powf(self.exponent * loss_db / 10.0);
        let [power] = carried.get();
        [power + link, link].into()
    }

    fn relay_request(&mut self, _: &Here, carried: Metrics) -> Metrics {
        carried.get::<1>().into()
    }

    /// Equation 2.
    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let ranked = best_first(copies, |copy| -self.power(copy));
        answer_each(ranked.first(), |copy| [self.power(copy)].into())
    }
}
