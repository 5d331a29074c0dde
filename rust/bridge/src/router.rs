//! One router, with its events and actions in the flat form that crosses the bridge.

use crate::ffi::{self, ActionKind, EventKind};
use crate::guard::guarded;
use manet_core::{Action, Addr, Battery, Event, NodeState, Packet, Path, Radio, RouteKey, Target};

pub struct Router {
    protocol: &'static str,
    core: manet_core::Router,
    /// As of the last event.
    node: NodeState,
    last_action: Option<Action>,
    /// A warning that has not been given yet.
    notice: Option<String>,
}

pub fn new_router(
    protocol: &str,
    settings: &[ffi::Setting],
    seed: u64,
) -> Result<Box<Router>, String> {
    guarded(protocol, || {
        let definition =
            crate::catalogue::definition(protocol).ok_or(format!("unknown protocol {protocol}"))?;
        let settings = unflatten_settings(settings);
        let core = manet_core::Router::new(definition, &settings, seed).map_err(|error| {
            // C++ would report the error as a bad setting.
            manet_python::exit_if_build_raised(&error);
            error.to_string()
        })?;
        // The lab's report would show one `HelloMode` for all the protocols that it compares.
        let notice = core.overrules_hello_mode().then(|| {
            format!(
                "protocol {protocol} makes every node send HELLOs. To give the protocols that \
                 you compare it with the same HELLOs, set HelloMode to always"
            )
        });
        Ok(Box::new(Router {
            protocol: definition.name,
            core,
            node: NodeState::default(),
            last_action: None,
            notice,
        }))
    })
}

fn unflatten_settings(settings: &[ffi::Setting]) -> Vec<(&str, f64)> {
    let pairs = settings.iter().map(|s| (s.name.as_str(), s.value));
    pairs.collect()
}

impl Router {
    pub fn reconfigure(&mut self, now: u64, settings: &[ffi::Setting]) -> Result<(), String> {
        guarded(self.protocol, || {
            let outcome = self.core.reconfigure(now, &unflatten_settings(settings));
            outcome.map_err(|e| e.to_string())
        })
    }

    pub fn note_silent_link(&mut self, now: u64) -> Result<(), String> {
        guarded(self.protocol, || {
            self.core.note_silent_link(now).map_err(|e| e.to_string())
        })
    }

    pub fn handle(
        &mut self,
        now: u64,
        node: &ffi::NodeState,
        event: &ffi::Event,
        bytes: &[u8],
    ) -> Result<(), String> {
        let ffi::NodeState {
            has_battery,
            remaining_j,
            capacity_j,
            position,
            velocity,
            queue_length,
        } = *node;
        let battery = has_battery.then_some(Battery {
            remaining_j,
            capacity_j,
        });
        self.node = NodeState {
            battery,
            position,
            velocity,
        };
        let radio = Radio::new(queue_length as usize, Some(event.rssi_dbm));
        guarded(self.protocol, || {
            self.core
                .handle_with_radio(now, &self.node, radio, unflatten(event, bytes)?);
            Ok(())
        })
    }

    /// Asks a copy, as routing a packet renews paths, moves a rotation on and draws random numbers.
    pub fn peek_next_hop(&self, now: u64, source: u32, destination: u32) -> Result<u32, String> {
        let packet = Packet {
            handle: u64::MAX,
            source: source.into(),
            destination: destination.into(),
        };
        guarded(self.protocol, || {
            let mut copy = self.core.clone();
            // A returned packet does not queue behind those that wait.
            copy.handle(now, &self.node, Event::Returned(packet));
            let next_hop =
                std::iter::from_fn(|| copy.next_action()).find_map(|action| match action {
                    Action::Forward { handle, next_hop } if handle == packet.handle => {
                        Some(next_hop)
                    }
                    _ => None,
                });
            Ok(next_hop.map_or(0, u32::from))
        })
    }

    pub fn next_action(&mut self) -> ffi::Action {
        self.last_action = self.core.next_action();
        if let Some(action) = &self.last_action {
            return flatten(action);
        }
        let Some(text) = self.notice.take().or_else(|| self.core.next_warning()) else {
            return NO_ACTION;
        };
        self.last_action = Some(Action::Log(text));
        ffi::Action {
            kind: ActionKind::Warning,
            ..NO_ACTION
        }
    }

    pub fn label(&self) -> &str {
        match &self.last_action {
            Some(Action::Send { kind, .. } | Action::Received(Some(kind))) => kind.name(),
            Some(Action::Received(None)) => "malformed",
            Some(Action::Drop { cause, .. }) => cause.name(),
            Some(Action::Discovery { stage, .. }) => stage.name(),
            Some(Action::Log(text)) => text,
            _ => "",
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.last_action {
            Some(Action::Send { bytes, .. }) => bytes,
            _ => &[],
        }
    }

    pub fn changed_path(&self) -> ffi::Path {
        match &self.last_action {
            Some(Action::PathChanged { key, path, .. }) => flatten_path(key, path),
            _ => ffi::Path::default(),
        }
    }

    pub fn is_malformed(&self) -> bool {
        matches!(self.last_action, Some(Action::Received(None)))
    }

    pub fn next_deadline(&self) -> u64 {
        self.core.next_deadline().unwrap_or(u64::MAX)
    }

    pub fn routes(&self) -> Vec<ffi::Route> {
        let flatten_route = |(key, route): (&RouteKey, &manet_core::Route)| ffi::Route {
            source: key.source.map_or(0, u32::from),
            destination: key.destination.into(),
            seq: route.seq.0,
            advertised_hops: route.advertised_hops.map_or(-1, i16::from),
            precursors: route.precursors.iter().copied().map(u32::from).collect(),
            paths: route
                .paths
                .iter()
                .map(|path| flatten_path(key, path))
                .collect(),
        };
        self.core.routes().map(flatten_route).collect()
    }

    pub fn metric_names(&self) -> Vec<String> {
        self.core
            .metric_names()
            .iter()
            .map(|&name| name.into())
            .collect()
    }

    pub fn overhears(&self) -> bool {
        self.core.overhears()
    }

    pub fn watches_frames(&self) -> bool {
        self.core.watches_frames()
    }

    pub fn watches_relays(&self) -> bool {
        self.core.watches_relays()
    }

    pub fn turn_blackhole(&mut self) {
        self.core.turn_blackhole();
    }

    pub fn shunned(&self) -> Vec<u32> {
        self.core.shunned().map(u32::from).collect()
    }

    pub fn counters(&self) -> Result<Vec<ffi::Setting>, String> {
        let flatten = |(name, value): (&str, f64)| ffi::Setting {
            name: name.into(),
            value,
        };
        guarded(self.protocol, || {
            Ok(self.core.counters().into_iter().map(flatten).collect())
        })
    }

    pub fn uses_motion(&self) -> bool {
        self.core.uses_motion()
    }

    pub fn uses_radio(&self) -> bool {
        self.core.uses_radio()
    }

    pub fn uses_link_feedback(&self) -> bool {
        self.core.uses_link_feedback()
    }

    pub fn idle_below(&self) -> f64 {
        self.core.idle_below()
    }

    pub fn setting_warnings(&self) -> Vec<String> {
        let protocol = self.protocol;
        let unused = self.core.unused_settings().iter();
        let unused =
            unused.map(|name| format!("{name} has no effect on {protocol} as it is set up"));
        let blind = self.core.is_blind_to_breaks().then(|| {
            if self.core.uses_link_feedback() {
                format!(
                    "without HELLOs, {protocol} may never notice the break of a \
                     link that is not WiFi"
                )
            } else {
                format!(
                    "with LinkFeedback off and no HELLOs, {protocol} never notices a \
                     broken link"
                )
            }
        });
        let hopeless = self.core.hopeless_wait().map(|wait| {
            let seconds = wait as f64 / 1e9;
            format!("{protocol} waits {seconds} s in each search, longer than a packet may wait")
        });
        unused.chain(blind).chain(hopeless).collect()
    }

    pub fn revive(&mut self) -> Result<(), String> {
        guarded(self.protocol, || {
            self.core.revive();
            Ok(())
        })
    }

    pub fn set_logging(&mut self, on: bool) {
        self.core.set_logging(on);
    }

    pub fn fix_draws(&mut self, value: f64) {
        self.core.fix_draws(value);
    }

    pub fn start_counters_at(&mut self, value: u32) {
        self.core.start_counters_at(value);
    }
}

fn unflatten<'a>(event: &ffi::Event, bytes: &'a [u8]) -> Result<Event<'a>, String> {
    let peer = Addr::from(event.peer);
    let packet = Packet {
        handle: event.handle,
        source: event.source.into(),
        destination: event.destination.into(),
    };
    Ok(match event.kind {
        EventKind::Deadline => Event::Deadline,
        EventKind::AddressUp => Event::AddressUp(peer),
        EventKind::AddressDown => Event::AddressDown(peer),
        EventKind::Message => Event::Message {
            from: peer,
            ttl: event.ttl,
            bytes,
        },
        EventKind::Overheard => Event::Overheard { from: peer, bytes },
        EventKind::Data => Event::Data(packet),
        EventKind::Offered => Event::Offered(packet),
        EventKind::Returned => Event::Returned(packet),
        EventKind::Delivered => Event::Delivered(packet),
        EventKind::Broadcast => Event::Broadcast(packet),
        EventKind::LinkBroken => Event::LinkBroken {
            neighbour: peer,
            bytes,
        },
        EventKind::LinkConfirmed => Event::LinkConfirmed(peer),
        EventKind::Misrouted => Event::Misrouted {
            packet,
            next_hop: peer,
        },
        EventKind::FrameAcknowledged | EventKind::FrameLost => Event::FrameEnded {
            neighbour: peer,
            is_acknowledged: event.kind == EventKind::FrameAcknowledged,
            took: event.took,
        },
        EventKind::HandedOver => Event::HandedOver {
            neighbour: peer,
            packet,
        },
        EventKind::PassedOn => Event::PassedOn {
            neighbour: peer,
            packet,
        },
        other => return Err(format!("unknown event kind {}", other.repr)),
    })
}

const NO_ACTION: ffi::Action = ffi::Action {
    kind: ActionKind::Done,
    address: 0,
    ttl: 0,
    handle: 0,
    delay: -1,
};

fn flatten(action: &Action) -> ffi::Action {
    let of = |kind, address: Addr| ffi::Action {
        kind,
        address: address.into(),
        ..NO_ACTION
    };
    let bare = |kind| ffi::Action { kind, ..NO_ACTION };
    match *action {
        Action::Send { to, ttl, .. } => ffi::Action {
            ttl,
            ..match to {
                Target::Neighbour(neighbour) => of(ActionKind::Unicast, neighbour),
                Target::Interface(own) => of(ActionKind::Broadcast, own),
                Target::All => bare(ActionKind::Broadcast),
            }
        },
        Action::Forward { handle, next_hop } => ffi::Action {
            handle,
            ..of(ActionKind::Forward, next_hop)
        },
        Action::Drop { handle, .. } => ffi::Action {
            handle,
            ..bare(ActionKind::Drop)
        },
        Action::Accept {
            handle,
            repeat_after,
        } => {
            let delay = repeat_after.map_or(-1, u64::cast_signed);
            ffi::Action {
                handle,
                delay,
                ..bare(ActionKind::Accept)
            }
        }
        Action::Received(_) => bare(ActionKind::Received),
        Action::Discovery { destination, .. } => of(ActionKind::Discovery, destination),
        Action::PathChanged { added: true, .. } => bare(ActionKind::PathAdded),
        Action::PathChanged { added: false, .. } => bare(ActionKind::PathRemoved),
        Action::Died => bare(ActionKind::Died),
        Action::Log(_) => bare(ActionKind::Log),
    }
}

fn flatten_path(key: &RouteKey, path: &Path) -> ffi::Path {
    ffi::Path {
        source: key.source.map_or(0, u32::from),
        destination: key.destination.into(),
        next_hop: path.next_hop.into(),
        last_hop: path.last_hop.into(),
        hops: path.hops,
        expires: path.expires,
        metrics: path.metrics.as_slice().to_vec(),
    }
}
