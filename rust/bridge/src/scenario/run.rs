//! One run: its settings go to C++, and what happens in it comes back.

use std::mem;
use std::os::unix::ffi::OsStringExt;

use cxx::CxxVector;
use manet_scenario::record::Attacker;
use manet_scenario::run::measure::{Ending, Meter, Recorder};
use manet_scenario::run::{self, Settings, attributes, output};
use manet_scenario::{Complaint, DropCause, Flag, Origin, flags};

use super::{Arguments, Outcome, attempt, ffi, guarded, in_force};

pub struct Run {
    recorder: Recorder,
    options: ffi::Options,
    relays: Vec<output::Relay>,
}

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
        output::reserve_stdout(&settings.arguments);
        Ok(Box::new(Run {
            options: (&settings.arguments).into(),
            recorder: Recorder::new(settings),
            relays: Vec::new(),
        }))
    })
}

/// Methods whose whole body is guarded. `$run` is the recorder in it.
macro_rules! methods {
    ($run:ident; $(&$($mut:ident)? : $name:ident($($argument:tt)*) $(-> $result:ty)? = $body:expr;)*) => {
        impl Run {
            $(pub fn $name(&$($mut)? self, $($argument)*) -> Outcome$(<$result>)? {
                let $run = &$($mut)? self.recorder;
                guarded(|| $body)
            })*
        }
    };
}

methods! {
    run;
    &: print_warnings() = run.settings.warnings.iter().for_each(Complaint::print);
    &: pcap_path(node: usize) -> Vec<u8> = output::pcap_path(&run.settings, node).into_os_string().into_vec();
    &mut: take_itinerary(node: usize) -> Vec<ffi::Leg> =
        flatten(run.settings.movement.itineraries.get_mut(node).map(mem::take).unwrap_or_default());
    &: lacks_pairs() -> bool = run.settings.missing_pairs > 0;
    &: lacks_attackers() -> bool = !run.settings.attackers.missing.is_empty();
    &mut: offer_pair(source: usize, destination: usize) = run.settings.offer_pair(source, destination);
    &mut: draw(starts: &CxxVector<f64>, batteries: &CxxVector<f64>) =
        run.settings.draw(starts.as_slice(), batteries.as_slice());

    &mut: turned(now: i64, node: usize, from: &ffi::Point, velocity: &ffi::Point) =
        run.turned(now, node, from.into(), velocity.into());
    &mut: sent(now: i64, id: u64, flow: usize) = run.sent(now, id, flow);
    &mut: handed_down(now: i64, id: u64, node: usize) = run.ledger.handed_down(now, id, node);
    &mut: queued(id: u64, node: usize, next_hop: usize) = run.queued(id, node, next_hop);
    &mut: stream_read(now: i64, flow: usize, bytes: u32) = run.stream_read(now, flow, bytes);
    &mut: lost(now: i64, id: u64, node: usize, cause: ffi::Cause) = run.ledger.lost(now, id, node, cause.into());
    &mut: lost_unless_explained(now: i64, id: u64, node: usize, cause: ffi::Cause) =
        run.ledger.lost_unless_explained(now, id, node, cause.into());
    &mut: lost_by_protocol(now: i64, id: u64, node: usize, name: &str) = run.ledger.lost(now, id, node, cause(name));
    &mut: died(now: i64, node: usize) = run.died(now, node);
    &mut: switched(now: i64, node: usize, on: bool) = run.switched(now, node, on);
    &mut: flow_ended(flow: usize, time_s: f64) = run.flow_ended(flow, time_s);
    &: is_passing(id: u64, node: usize) -> bool = run.ledger.is_passing(id, node);
    &: source_of(id: u64) -> i64 = run.ledger.ends_of(id).map_or(-1, |ends| ends[0] as i64);
    &: visited_nodes() -> Vec<usize> = Vec::from_iter(run.ledger.visited_nodes());

    &mut: control_sent(kind: &str, bytes: u32) = run.routing.control_sent(kind, bytes);
    &mut: stock_packet_sent(id: u64, head: &[u8; 44], bytes: u32) = run.stock_packet_sent(id, head, bytes);
    &mut: counted(name: &str, value: f64) = *run.routing.counters.entry(name.into()).or_default() += value;
    &mut: shunned(by: usize, node: usize) = run.settings.attackers.note_shunned(by, node);
    &mut: control_malformed(count: u64) = run.routing.malformed += count;
    &mut: discovery_started(now: i64, ends: [usize; 2]) = run.routing.discovery_started(now, ends);
    &mut: discovery_ended(now: i64, ends: [usize; 2], found: bool) = run.routing.discovery_ended(now, ends, found);
    &: is_discovering(ends: [usize; 2]) -> bool = run.routing.is_discovering(ends);
    &mut: path_changed(now: i64, ends: [usize; 2], next_hop: usize, is_added: bool) =
        run.spares.path_changed(now, ends, next_hop, is_added);

    &mut: exchange_begun(node: usize, id: u64, body: &[u8; 36], sending_j: f64) = run.exchange_begun(node, id, body, sending_j);
    &mut: frame_begun(node: usize, initiator: usize, sending_j: f64) = run.energy_use.frame_begun(node, initiator, sending_j);
    &mut: frame_received(node: usize, initiator: usize, duration: i64) =
        run.energy_use.frame_received(node, Some(initiator), duration);
    &mut: control_broadcast_received(node: usize, duration: i64) = run.energy_use.frame_received(node, None, duration);
    &mut: close_meter(node: usize, sending_j: f64, listening: i64, idle_j: f64) =
        run.energy_use.close(node, Meter { sending_j, listening, idle_j });

    &mut: sample(now: i64, used_j: &CxxVector<f64>) = run.sample(now, used_j.as_slice());
    &mut: frame(now: i64, xyz: &[f64], used_j: &CxxVector<f64>) = run.map_frame(now, xyz.as_chunks().0, used_j.as_slice());
}

impl Run {
    pub fn options(&self) -> &ffi::Options {
        &self.options
    }

    pub fn list_attributes(
        &mut self,
        mut of_protocol: Vec<ffi::Attribute>,
        others: Vec<ffi::Attribute>,
    ) -> Outcome {
        guarded(|| {
            in_force::keep_effective(&self.options.protocol, &mut of_protocol);
            for attribute in of_protocol.iter().chain(&others) {
                let value = attributes::to_json(&attribute.text, &attribute.class_name);
                let origin = if attribute.is_given {
                    Origin::Given
                } else {
                    Origin::Default
                };
                self.recorder
                    .settings
                    .in_force
                    .set(&attribute.name, value, origin);
            }
        })
    }

    pub fn radio_built(&mut self, frequency_mhz: f64, tx_dbm: f64, range_m: f64) -> Outcome {
        self.options.range_m = range_m;
        guarded(|| self.recorder.radio_built(frequency_mhz, tx_dbm, range_m))
    }

    pub fn print_settings(&self) -> Outcome {
        attempt(|| output::print(&self.recorder.settings.in_force))
    }

    pub fn draw_attackers(&mut self, draws: &CxxVector<f64>) -> Outcome {
        let settings = &mut self.recorder.settings;
        attempt(|| settings.attackers.draw(draws.as_slice(), &settings.flows))
    }

    pub fn plan(&self) -> Outcome<ffi::Plan> {
        let settings = &self.recorder.settings;
        let flow = |flow: &run::Flow| ffi::Flow {
            source: flow.source as u32,
            destination: flow.destination as u32,
            start_s: flow.start_s.unwrap_or(f64::NAN),
            stop_s: flow.stop_s,
            payload_bytes: flow.payload_bytes,
            max_packets: flow.max_packets,
            ..match flow.sender {
                run::Sender::Cbr { rate, is_uneven } => ffi::Flow {
                    rate,
                    is_uneven,
                    ..Default::default()
                },
                run::Sender::Tcp { window, acks } => ffi::Flow {
                    is_tcp: true,
                    window: window.unwrap_or(0),
                    acks_every_segment: acks == run::Acks::EverySegment,
                    delays_acks_as_ns2: acks == run::Acks::Delayed,
                    ..Default::default()
                },
            }
        };
        let switch = |&run::Switch { time_s, node, on }| ffi::Switch {
            time_s,
            node: node as u32,
            on,
        };
        let attackers = |kind| {
            let nodes = (0..).zip(&settings.attackers.by_node);
            let of_kind = nodes.filter(|(_, attacker)| **attacker == Some(kind));
            of_kind.map(|(node, _)| node).collect()
        };
        guarded(|| ffi::Plan {
            nodes: settings.nodes as u32,
            sample_interval_s: settings.sample_interval_s,
            flows: settings.flows.iter().map(flow).collect(),
            switches: settings.movement.switches.iter().map(switch).collect(),
            keeps_range: settings.movement.keeps_range,
            greyholes: attackers(Attacker::Greyhole),
            blackholes: attackers(Attacker::Blackhole),
            initial_j: settings.energy.initial_j.clone(),
            draws_w: settings.energy.draws_w,
        })
    }

    pub fn open_netanim(&mut self) -> Outcome<String> {
        self.open_output(flags::NETANIM)
    }

    pub fn open_flowmon(&mut self) -> Outcome<String> {
        self.open_output(flags::FLOWMON)
    }

    fn open_output(&mut self, flag: &'static Flag) -> Outcome<String> {
        let relay = attempt(|| output::Relay::start(&self.recorder.settings, flag))?;
        let path = relay.path();
        self.relays.push(relay);
        Ok(path)
    }

    pub fn close_outputs(&mut self) -> Outcome {
        // All are finished, even if the first has failed.
        attempt(|| {
            self.relays
                .drain(..)
                .map(output::Relay::finish)
                .fold(Ok(()), Result::and)
        })
    }

    pub fn start(&mut self) -> Outcome {
        attempt(|| self.recorder.start())
    }

    pub fn settle(&mut self, now: i64, quiet_since: i64, buffered: &CxxVector<u64>) -> Outcome {
        attempt(|| self.recorder.settle(now, quiet_since, buffered.as_slice()))
    }

    pub fn received(&mut self, now: i64, id: u64, node: usize, sender: usize) -> Outcome {
        attempt(|| self.recorder.received(now, id, node, sender))
    }

    pub fn delivered(&mut self, now: i64, id: u64) -> Outcome {
        attempt(|| self.recorder.delivered(now, id))
    }

    pub fn print_result(&mut self, ending: &ffi::Ending, found: &CxxVector<u64>) -> Outcome {
        let ending = Ending {
            ns3_version: &ending.build.ns3_version,
            module_version: &ending.build.module_version,
            channel: &ending.channel,
            frames_tx: ending.frames_tx,
            counts_discoveries: ending.counts_discoveries,
            is_module_protocol: ending.is_module_protocol,
            time: ending.time,
            found: found.as_slice(),
        };
        attempt(|| output::print(&self.recorder.finish(&ending)?))
    }
}
