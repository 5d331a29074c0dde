//! Calm: the path with the shortest queues and the strongest links.
//! The example of docs/adding-a-protocol.md.

use manet_core::protocol::*;

const WEAK_SIGNAL: Parameter = Parameter::real(
    "WeakSignal",
    -62.0,
    [-150.0, 0.0],
    "Received strength in dBm below which a link counts as weak.",
);
const BUSY_QUEUE: Parameter = Parameter::real(
    "BusyQueue",
    10.0,
    [0.0, 1e6],
    "Mean length of its queue above which a relay gives up its paths.",
);

pub const DEFINITION: Definition = Definition {
    name: "calm",
    type_name: "Calm",
    parameters: &[WEAK_SIGNAL, BUSY_QUEUE],
    build,
};

fn build(values: &Values) -> Built {
    let rules = Rules {
        paths: Paths::PerFlow { max_paths: 1 },
        answering: Answering::Destination {
            wait: 100 * MILLISECOND,
        },
        request_metrics: &["cost"],
        reply_metrics: &["cost"],
        uses_radio: true,
        parts: vec![
            Part::delay(50 * MILLISECOND, Calm::delay),
            Part::better_copies(Calm::cost),
        ],
        ..Rules::AODV
    };
    let calm = Calm {
        weak_dbm: values.real(&WEAK_SIGNAL),
        busy_queue: values.real(&BUSY_QUEUE),
        mean_queue: 0.0,
    };
    built(rules, calm)
}

#[derive(Clone, Debug)]
struct Calm {
    weak_dbm: f64,
    busy_queue: f64,
    mean_queue: f64,
}

impl Calm {
    fn cost(&self, copy: &RequestCopy) -> f64 {
        let [cost] = copy.metrics.get();
        cost
    }

    /// A busy relay lets the copies of calmer ones go first.
    fn delay(&self, _: &Here, _: &RequestCopy) -> Nanos {
        (self.mean_queue * 5.0 * MILLISECOND as f64) as Nanos
    }
}

impl Protocol for Calm {
    /// Keeps a moving average of the queue, and sheds other nodes' flows when it is too long.
    fn on_tick(&mut self, here: &Here, tick: &mut Tick) -> Option<Nanos> {
        let was_busy = self.mean_queue > self.busy_queue;
        self.mean_queue += 0.25 * (here.queue_length() as f64 - self.mean_queue);
        if self.mean_queue > self.busy_queue && !was_busy {
            for (key, path) in tick.paths() {
                if !key.source.is_some_and(|source| here.is_own(source)) {
                    tick.give_up(key, path);
                }
            }
        }
        Some(500 * MILLISECOND)
    }

    fn start_request(&mut self, _: &Here, _: &Search) -> Metrics {
        [0.0].into()
    }

    /// A link costs 1, and a weak one 4.
    fn request_arrives(&mut self, here: &Here, carried: Metrics) -> Metrics {
        let [cost] = carried.get();
        let is_weak = here.rssi_dbm().is_some_and(|dbm| dbm < self.weak_dbm);
        [cost + if is_weak { 4.0 } else { 1.0 }].into()
    }

    /// A relay costs 1 for each frame that waits there.
    fn relay_request(&mut self, _: &Here, carried: Metrics) -> Metrics {
        let [cost] = carried.get();
        [cost + self.mean_queue].into()
    }

    fn answers(&mut self, _: &Here, copies: &[RequestCopy]) -> Vec<Answer> {
        let ranked = best_first(copies, |copy| -self.cost(copy));
        answer_each(ranked.first(), |copy| copy.metrics)
    }
}
