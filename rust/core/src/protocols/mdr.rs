//! MDR: the route whose shortest-lived relay, at its present drain rate, lives longest.
//! Kim et al., "Routing mechanisms for mobile ad hoc networks based on the energy drain rate", as
//! described in section 2 of the AODVME+ paper.

use manet_core::protocol::*;

const ALPHA: Parameter = Parameter::real(
    "Alpha",
    0.3,
    [0.0, 1.0],
    "Weight of the old drain rate; the rest goes to the new sample.",
);
const SAMPLE_INTERVAL: Parameter = Parameter::period(
    "SampleInterval",
    6.0,
    "How often a node samples what its battery has lost.",
);

pub const DEFINITION: Definition = Definition {
    name: "mdr",
    type_name: "Mdr",
    parameters: &[ALPHA, SAMPLE_INTERVAL, Parameter::RREQ_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination {
            wait: values.span(&Parameter::RREQ_WAIT),
        },
        request_metrics: &["lifetime_s"],
        reply_metrics: &["lifetime_s"],
        ..Rules::AODV
    };
    let mdr = Mdr {
        alpha: values.real(&ALPHA),
        interval: values.span(&SAMPLE_INTERVAL),
        last_reading: None,
        drain_w: 0.0,
    };
    built(rules, mdr)
}

#[derive(Clone, Debug)]
struct Mdr {
    alpha: f64,
    interval: Nanos,
    /// Time and joules.
    last_reading: Option<(Nanos, f64)>,
    drain_w: f64,
}

impl Protocol for Mdr {
    /// A battery that has gained counts as having lost nothing.
    fn on_tick(&mut self, here: &Here, _: &mut Tick) -> Option<Nanos> {
        if let Some((then, joules)) = self.last_reading.replace((here.now, here.energy_j)) {
            let sample_w = (joules - here.energy_j).max(0.0) / seconds(here.now - then);
            self.drain_w = self.alpha * self.drain_w + (1.0 - self.alpha) * sample_w;
        }
        Some(self.interval)
    }

    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [f64::INFINITY].into()
    }

    fn relay_request(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [lifetime] = carried.get();
        // An idle relay's lifetime is huge, and is rounded on purpose.
        [f64::from(lifetime.min(here.energy_j / self.drain_w) as f32)].into()
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let ranked = best_first(copies, |copy| copy.metrics.get::<1>()[0]);
        answer_each(ranked.first(), |copy| copy.metrics)
    }
}
