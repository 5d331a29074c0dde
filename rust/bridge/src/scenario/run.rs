//! One run: its settings go to C++, and what happens in it comes back.

use std::mem;
use std::os::unix::ffi::OsStringExt;

use cxx::CxxVector;
use manet_scenario::run::measure::{Ending, Recorder};
use manet_scenario::run::{self, Settings, output};
use manet_scenario::{Complaint, DropCause, Flag};

use super::{Arguments, Outcome, attempt, ffi, guarded};

pub struct Run(Recorder);

impl From<&ffi::Point> for [f64; 3] {
    fn from(point: &ffi::Point) -> Self {
        [point.x, point.y, point.z]
    }
}

fn flatten(legs: Vec<run::Leg>) -> Vec<ffi::Leg> {
    let point = |[x, y, z]: [f64; 3]| ffi::Point { x, y, z };
    let leg = |leg: run::Leg| ffi::Leg {
        start_s: leg.start_s,
        from: point(leg.from),
        velocity: point(leg.velocity),
    };
    legs.into_iter().map(leg).collect()
}

fn flag(name: &str) -> &'static Flag {
    Flag::find(name).unwrap_or_else(|| panic!("there is no flag {name}"))
}

fn cause(name: &str) -> DropCause {
    DropCause::find(name).unwrap_or_else(|| panic!("there is no drop cause {name}"))
}

pub fn trip(
    start_s: f64,
    from: &ffi::Point,
    goal: &ffi::Point,
    speed: f64,
) -> Outcome<Vec<ffi::Leg>> {
    guarded(|| flatten(run::trip(start_s, from.into(), goal.into(), speed)))
}

pub fn new_run(arguments: &Arguments) -> Outcome<Box<Run>> {
    attempt(|| {
        let settings = Settings::new(arguments.0.clone())?;
        output::check(&settings)?;
        Ok(Box::new(Run(Recorder::new(settings))))
    })
}

impl Run {
    pub fn print_warnings(&self) -> Outcome {
        guarded(|| self.0.settings.warnings.iter().for_each(Complaint::print))
    }

    pub fn number(&self, name: &str) -> Outcome<f64> {
        guarded(|| {
            self.0
                .settings
                .arguments
                .optional(flag(name))
                .unwrap_or(0.0)
        })
    }

    pub fn text(&self, name: &str) -> Outcome<Vec<u8>> {
        guarded(|| {
            self.0
                .settings
                .arguments
                .raw(flag(name))
                .to_owned()
                .into_vec()
        })
    }

    pub fn pcap_path(&self, node: u32) -> Outcome<Vec<u8>> {
        guarded(|| {
            output::pcap_path(&self.0.settings, node as usize)
                .into_os_string()
                .into_vec()
        })
    }

    pub fn take_itinerary(&mut self, node: u32) -> Outcome<Vec<ffi::Leg>> {
        let legs = self.0.settings.itineraries.get_mut(node as usize);
        guarded(|| flatten(legs.map(mem::take).unwrap_or_default()))
    }

    pub fn lacks_pairs(&self) -> Outcome<bool> {
        Ok(self.0.settings.missing_pairs > 0)
    }

    pub fn offer_pair(&mut self, source: u32, destination: u32) -> Outcome {
        guarded(|| {
            self.0
                .settings
                .offer_pair(source as usize, destination as usize)
        })
    }

    pub fn draw(&mut self, starts: &CxxVector<f64>, batteries: &CxxVector<f64>) -> Outcome {
        guarded(|| {
            self.0
                .settings
                .draw(starts.as_slice(), batteries.as_slice())
        })
    }

    pub fn plan(&self) -> Outcome<ffi::Plan> {
        let settings = &self.0.settings;
        let flow = |flow: &run::Flow| ffi::Flow {
            source: flow.source as u32,
            destination: flow.destination as u32,
            start_s: flow.start_s.unwrap_or(f64::NAN),
            stop_s: flow.stop_s,
            rate: flow.rate,
            payload_bytes: flow.payload_bytes,
        };
        guarded(|| ffi::Plan {
            nodes: settings.nodes as u32,
            sample_interval_s: settings.sample_interval_s,
            flows: settings.flows.iter().map(flow).collect(),
            initial_j: settings.energy.initial_j.clone(),
            draws_w: settings.energy.draws_w,
        })
    }

    pub fn sent(&mut self, now: i64, id: u64, flow: usize) -> Outcome {
        guarded(|| self.0.sent(now, id, flow))
    }

    pub fn handed_down(&mut self, now: i64, id: u64, node: u32) -> Outcome {
        guarded(|| self.0.ledger.handed_down(now, id, node as usize))
    }

    pub fn received(&mut self, now: i64, id: u64, node: u32, sender: u32) -> Outcome {
        guarded(|| {
            self.0
                .ledger
                .received(now, id, node as usize, sender as usize)
        })
    }

    pub fn delivered(&mut self, now: i64, id: u64) -> Outcome {
        attempt(|| self.0.delivered(now, id))
    }

    pub fn lost(&mut self, id: u64, node: u32, name: &str) -> Outcome {
        guarded(|| self.0.ledger.lost(id, node as usize, cause(name)))
    }

    pub fn lost_unless_explained(&mut self, id: u64, node: u32, name: &str) -> Outcome {
        guarded(|| {
            self.0
                .ledger
                .lost_unless_explained(id, node as usize, cause(name))
        })
    }

    pub fn died(&mut self, now: i64, node: u32) -> Outcome {
        guarded(|| self.0.died(now, node as usize))
    }

    pub fn source_of(&self, id: u64) -> Outcome<i64> {
        guarded(|| self.0.ledger.source_of(id).map_or(-1, |node| node as i64))
    }

    pub fn visited_nodes(&self) -> Outcome<Vec<u32>> {
        guarded(|| {
            Vec::from_iter(
                self.0
                    .ledger
                    .visited_nodes()
                    .iter()
                    .map(|&node| node as u32),
            )
        })
    }

    pub fn settle(&mut self, quiet_since: i64, buffered: &CxxVector<u64>) -> Outcome {
        guarded(|| self.0.ledger.settle(quiet_since, buffered.as_slice()))
    }

    pub fn control_sent(&mut self, kind: &str, bytes: u32) -> Outcome {
        guarded(|| self.0.routing.control_sent(kind, bytes))
    }

    pub fn control_malformed(&mut self) -> Outcome {
        guarded(|| self.0.routing.malformed += 1)
    }

    pub fn discovery_started(&mut self, now: i64, source: u32, destination: u32) -> Outcome {
        let ends = (source as usize, destination as usize);
        guarded(|| self.0.routing.discovery_started(now, ends))
    }

    pub fn discovery_ended(
        &mut self,
        now: i64,
        source: u32,
        destination: u32,
        found: bool,
    ) -> Outcome {
        let ends = (source as usize, destination as usize);
        guarded(|| self.0.routing.discovery_ended(now, ends, found))
    }

    pub fn is_discovering(&self, source: u32, destination: u32) -> Outcome<bool> {
        let ends = (source as usize, destination as usize);
        guarded(|| self.0.routing.is_discovering(ends))
    }

    pub fn sample(&mut self, now: i64, used_j: &CxxVector<f64>) -> Outcome {
        guarded(|| self.0.sample(now, used_j.as_slice()))
    }

    pub fn map_frame(
        &mut self,
        now: i64,
        positions: &[ffi::Point],
        used_j: &CxxVector<f64>,
    ) -> Outcome {
        let positions: Vec<_> = positions.iter().map(Into::into).collect();
        guarded(|| self.0.map_frame(now, &positions, used_j.as_slice()))
    }

    pub fn print_result(
        &mut self,
        build: &ffi::Build,
        ending: &ffi::Ending,
        found: &CxxVector<u64>,
    ) -> Outcome {
        let ending = Ending {
            ns3_version: &build.ns3_version,
            module_version: &build.module_version,
            channel: &ending.channel,
            frames_tx: ending.frames_tx,
            counts_discoveries: ending.counts_discoveries,
            counts_malformed: ending.counts_malformed,
            found: found.as_slice(),
        };
        attempt(|| output::print(&self.0.finish(&ending)?))
    }
}
