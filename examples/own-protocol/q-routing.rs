//! Q-routing: each node learns which neighbour gets a packet to its destination soonest.
//! Boyan and Littman, "Packet Routing in Dynamically Changing Networks: A Reinforcement Learning
//! Approach". Here a node chooses among AOMDV's paths, so no packet can go in a circle, and the
//! neighbours' estimates come in HELLOs.

use manet_core::protocol::*;
use std::collections::BTreeMap;

const LEARNING_RATE: Parameter = Parameter::real(
    "LearningRate",
    0.5,
    [0.0, 1.0],
    "Weight of a new measurement; the rest stays with the old estimate.",
);
const EXPLORATION: Parameter = Parameter::real(
    "Exploration",
    0.05,
    [0.0, 1.0],
    "Share of the packets that take a random path, so that it is measured again.",
);
const LOSS_PENALTY: Parameter = Parameter::wait(
    "LossPenalty",
    0.5,
    "A lost frame counts as having taken this much longer.",
);

pub const DEFINITION: Definition = Definition {
    name: "q-routing",
    type_name: "QRouting",
    parameters: &[LEARNING_RATE, EXPLORATION, LOSS_PENALTY],
    build,
};

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerDestination {
            disjoint: Disjoint::Link,
            max_paths: 3,
            max_extra_hops: 2,
        },
        // A relay that we have left must go on telling us how it is doing.
        hellos_from_all: true,
        delivers_directly: false,
        parts: vec![Part::frame_reports(QRouting::on_frame)],
        ..Rules::AODV
    };
    let q_routing = QRouting {
        learning_rate: values.real(&LEARNING_RATE),
        exploration: values.real(&EXPLORATION),
        loss_penalty: values.span(&LOSS_PENALTY),
        ..QRouting::default()
    };
    built(rules, q_routing)
}

/// What is unknown counts as 0 s, so that every path gets tried.
#[derive(Clone, Debug, Default)]
struct QRouting {
    learning_rate: f64,
    exploration: f64,
    loss_penalty: Nanos,
    /// The seconds that a frame to each neighbour takes, with its wait in our queue.
    link_s: BTreeMap<Addr, f64>,
    /// By destination and neighbour: the seconds that the neighbour says it needs from there.
    onward_s: BTreeMap<(Addr, Addr), f64>,
    /// By destination: the seconds that we need on our best path.
    best_s: BTreeMap<Addr, f64>,
    explorations: u32,
    lost_frames: u32,
}

impl QRouting {
    /// The paper's Q value: the seconds from here to the destination, through this neighbour.
    fn q(&self, destination: Addr, neighbour: Addr) -> f64 {
        let link = self.link_s.get(&neighbour).unwrap_or(&0.0);
        link + self.onward_s.get(&(destination, neighbour)).unwrap_or(&0.0)
    }

    fn on_frame(&mut self, _: &Here, frame: &Frame) {
        let mut took = frame.took;
        if !frame.is_acknowledged {
            took += self.loss_penalty;
            self.lost_frames += 1;
        }
        let estimate = self.link_s.entry(frame.neighbour).or_default();
        *estimate += self.learning_rate * (seconds(took) - *estimate);
    }
}

impl Protocol for QRouting {
    fn choose(&mut self, here: &Here, paths: &[Path], _: usize, _: &mut Dice) -> usize {
        if paths.len() > 1 && here.draw() < self.exploration {
            self.explorations += 1;
            return (here.draw() * paths.len() as f64) as usize;
        }
        let q = |index: &usize| self.q(here.destination(), paths[*index].next_hop);
        let best = (0..paths.len()).min_by(|a, b| q(a).total_cmp(&q(b)));
        best.unwrap_or(0)
    }

    /// Works out what the next HELLO will say.
    fn on_tick(&mut self, _: &Here, tick: &mut Tick) -> Option<Nanos> {
        self.best_s.clear();
        for (key, path) in tick.paths() {
            let q = self.q(key.destination, path.next_hop);
            let best = self.best_s.entry(key.destination).or_insert(q);
            *best = best.min(q);
        }
        Some(500 * MILLISECOND)
    }

    fn hello_list(&mut self, _: &Here) -> Vec<(Addr, Metrics)> {
        let entry = |(&destination, &best)| (destination, [best].into());
        self.best_s.iter().map(entry).collect()
    }

    fn on_hello_list(&mut self, _: &Here, from: Addr, list: &[(Addr, Metrics)]) {
        for (destination, metrics) in list {
            let [told] = metrics.get();
            let estimate = self.onward_s.entry((*destination, from)).or_default();
            *estimate += self.learning_rate * (told - *estimate);
        }
    }

    fn counters(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("explorations", self.explorations.into()),
            ("lost_frames", self.lost_frames.into()),
        ]
    }
}
