//! ETX: the path on which a packet needs the fewest transmissions.
//! De Couto, Aguayo, Bicket and Morris, "A High-Throughput Path Metric for Multi-Hop Wireless
//! Routing". The metric is theirs. Here it guides AODV's search.

use manet_core::protocol::*;
use std::collections::{BTreeMap, VecDeque};

const WINDOW: Parameter = Parameter::period(
    "Window",
    10.0,
    "A link is judged by the HELLOs of this long a time.",
);
const RENEWAL: Parameter = Parameter::period(
    "RenewalInterval",
    20.0,
    "How often a source searches again, because links change.",
);

pub const DEFINITION: Definition = Definition {
    name: "etx",
    type_name: "ETX",
    parameters: &[WINDOW, RENEWAL, Parameter::RREQ_WAIT],
    build,
};

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination {
            wait: values.span(&Parameter::RREQ_WAIT),
        },
        request_metrics: &["etx"],
        reply_metrics: &["etx"],
        // The HELLOs are the probes, so idle nodes must send them too.
        hellos_from_all: true,
        parts: vec![
            Part::delay(LONGEST_DELAY, Etx::delay),
            Part::better_copies(Etx::cost),
        ],
        ..Rules::AODV
    };
    let etx = Etx {
        window: values.span(&WINDOW),
        renewal: values.span(&RENEWAL),
        sent: VecDeque::new(),
        links: BTreeMap::new(),
        renewals: 0,
    };
    built(rules, etx)
}

/// A link that seems worse than this, or is unknown, still serves when there is no other.
const WORST_DELIVERY: f64 = 0.01;
const LONGEST_DELAY: Nanos = 50 * MILLISECOND;

#[derive(Clone, Debug, Default)]
struct Link {
    /// When the neighbour's HELLOs came.
    heard: VecDeque<Nanos>,
    /// The share of our HELLOs that the neighbour says it has heard.
    forward: f64,
}

#[derive(Clone, Debug)]
struct Etx {
    window: Nanos,
    renewal: Nanos,
    /// When we sent our own HELLOs. Every neighbour has sent as many.
    sent: VecDeque<Nanos>,
    links: BTreeMap<Addr, Link>,
    renewals: u32,
}

impl Etx {
    /// The share of the neighbour's HELLOs that we have heard.
    fn reverse(&self, link: &Link) -> f64 {
        (link.heard.len() as f64 / self.sent.len().max(1) as f64).min(1.0)
    }

    /// A frame must cross the link one way, and its acknowledgement the other way.
    fn transmissions(&self, neighbour: Option<Addr>) -> f64 {
        let link = neighbour.and_then(|neighbour| self.links.get(&neighbour));
        let delivery = link.map_or(0.0, |link| link.forward * self.reverse(link));
        1.0 / delivery.max(WORST_DELIVERY)
    }

    fn cost(&self, copy: &RequestCopy) -> f64 {
        let [etx] = copy.metrics.get();
        etx
    }

    /// Copies that crossed good links go first, so that few have to be passed on twice.
    fn delay(&self, _: &Here, copy: &RequestCopy) -> Nanos {
        (self.transmissions(Some(copy.neighbour)) * 10.0 * MILLISECOND as f64) as Nanos
    }
}

impl Protocol for Etx {
    /// Tells each neighbour how well we hear it.
    fn hello_list(&mut self, here: &Here) -> Vec<(Addr, Metrics)> {
        let is_recent = |time: &Nanos| here.now - time < self.window;
        self.sent.push_back(here.now);
        self.sent.retain(is_recent);
        self.links.retain(|_, link| {
            link.heard.retain(is_recent);
            !link.heard.is_empty()
        });
        let entry = |(&neighbour, link)| (neighbour, [self.reverse(link)].into());
        self.links.iter().map(entry).collect()
    }

    fn on_hello_list(&mut self, here: &Here, from: Addr, list: &[(Addr, Metrics)]) {
        let link = self.links.entry(from).or_default();
        link.heard.push_back(here.now);
        let about_us = list.iter().find(|(address, _)| here.is_own(*address));
        [link.forward] = about_us.map_or([0.0], |(_, metrics)| metrics.get());
    }

    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [0.0].into()
    }

    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [etx] = carried.get();
        [etx + self.transmissions(here.sender())].into()
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let ranked = best_first(copies, |copy| -self.cost(copy));
        answer_each(ranked.first(), |copy| copy.metrics)
    }

    /// The source gives its paths up, and its next packet starts a new search.
    fn on_tick(&mut self, here: &Here, tick: &mut Tick) -> Option<Nanos> {
        for (key, path) in tick.paths() {
            if key.source.is_some_and(|source| here.is_own(source)) {
                tick.give_up(key, path);
                self.renewals += 1;
            }
        }
        // At random times, or all sources would search at once.
        Some((self.renewal as f64 * (0.5 + here.draw())) as Nanos)
    }

    fn counters(&self) -> Vec<(&'static str, f64)> {
        vec![("renewals", self.renewals.into())]
    }
}
