//! A router with a ledger, which checks after every event what one node promises its caller.

use super::{Addr, Event, Nanos, Node, SECOND, Settings, Stage, address, definition};
use manet_core::{Action, Battery, NodeState, Packet, Radio, RouteKey, Router};

#[derive(Clone)]
pub struct Station {
    pub router: Router,
    pub state: NodeState,
    pub radio: Radio,
    pub dead: bool,
    /// Packets that have had neither a `Forward` nor a `Drop`.
    pub held: Vec<Packet>,
    /// Destinations of the discoveries that have not ended.
    pub searches: Vec<Addr>,
    /// The table as `PathChanged` tells it: each path's route and next hop.
    reported: Vec<(RouteKey, Addr)>,
    drain_interval: Nanos,
}

pub fn setting(settings: Settings, name: &str) -> Option<f64> {
    settings
        .iter()
        .rfind(|given| given.0 == name)
        .map(|given| given.1)
}

#[track_caller]
fn take<T>(list: &mut Vec<T>, wanted: impl Fn(&T) -> bool, fault: &str) {
    list.remove(list.iter().position(wanted).expect(fault));
}

impl Station {
    /// With no interface up.
    pub fn of(router: Router, settings: Settings) -> Self {
        let drain_s = setting(settings, "DrainInterval").unwrap_or(0.01);
        Self {
            router,
            state: NodeState::default(),
            radio: Radio::default(),
            dead: false,
            held: Vec::new(),
            searches: Vec::new(),
            reported: Vec::new(),
            drain_interval: (drain_s * SECOND as f64).round() as Nanos,
        }
    }

    /// With `draw`, every random draw has that value.
    pub fn new(protocol: &str, settings: Settings, node: Node, draw: Option<f64>) -> Self {
        let mut router = Router::new(definition(protocol), settings, node.into()).unwrap();
        if let Some(draw) = draw {
            router.fix_draws(draw);
        }
        let mut station = Self::of(router, settings);
        station.handle(0, Event::AddressUp(address(node)));
        station
    }

    /// Of a capacity of 100 J.
    pub fn charge(&mut self, remaining_j: f64) {
        self.state.battery = Some(Battery {
            remaining_j,
            capacity_j: 100.0,
        });
    }

    /// Its address must then come up.
    pub fn revive(&mut self, remaining_j: f64) {
        self.charge(remaining_j);
        self.router.revive();
        self.dead = false;
    }

    pub fn handle(&mut self, now: Nanos, event: Event) -> Vec<Action> {
        self.router
            .handle_with_radio(now, &self.state, self.radio, event);
        let mut actions = Vec::new();
        while let Some(action) = self.router.next_action() {
            actions.push(action);
        }
        if let Event::Data(packet)
        | Event::Returned(packet)
        | Event::Offered(packet)
        | Event::Misrouted { packet, .. } = event
        {
            self.held.push(packet);
        }
        let mut table_changed = false;
        for action in &actions {
            table_changed |= matches!(action, Action::PathChanged { .. });
            self.book(action);
        }
        if let Event::Offered(packet) = event {
            self.held.retain(|held| held.handle != packet.handle);
        }
        if table_changed {
            self.check_reported_paths();
        }
        self.check_progress(now, event);
        actions
    }

    fn book(&mut self, action: &Action) {
        match *action {
            Action::Forward { handle, .. } | Action::Drop { handle, .. } => {
                take(
                    &mut self.held,
                    |held| held.handle == handle,
                    "the node forwarded or dropped a packet that it did not hold",
                );
            }
            Action::Discovery { destination, stage } => {
                if stage != Stage::Started {
                    take(
                        &mut self.searches,
                        |&open| open == destination,
                        "the node ended or repeated a discovery that it had not started",
                    );
                }
                if matches!(stage, Stage::Started | Stage::Retried) {
                    self.searches.push(destination);
                }
            }
            Action::PathChanged { key, path, added } => {
                let name = (key, path.next_hop);
                if added {
                    self.reported.push(name);
                } else {
                    take(
                        &mut self.reported,
                        |&held| held == name,
                        "the node lost a path that it had never reported",
                    );
                }
            }
            Action::Died => assert!(
                !std::mem::replace(&mut self.dead, true),
                "the node died twice"
            ),
            _ => {}
        }
        if matches!(action, Action::Send { .. } | Action::Forward { .. }) {
            assert!(!self.dead, "a dead node sent something");
        }
    }

    pub fn check_reported_paths(&self) {
        let mut count = 0;
        for (&key, route) in self.router.routes() {
            for path in &route.paths {
                assert!(
                    self.reported.contains(&(key, path.next_hop)),
                    "the node holds a path to {} that it has not reported",
                    key.destination
                );
                count += 1;
            }
        }
        assert!(
            count == self.reported.len(),
            "the node lost a path and did not report it"
        );
    }

    fn check_progress(&self, now: Nanos, event: Event) {
        let deadline = || self.router.next_deadline().unwrap_or(Nanos::MAX);
        if matches!(event, Event::Deadline) {
            assert!(
                deadline() > now,
                "a timer is due again at once, so the clock cannot advance"
            );
        }
        for packet in &self.held {
            let is_awaited = self.searches.contains(&packet.destination)
                || deadline() <= now + self.drain_interval;
            assert!(
                is_awaited,
                "a packet for {} waits, and the node does not search",
                packet.destination
            );
        }
        assert!(
            self.searches.is_empty() || deadline() != Nanos::MAX,
            "a discovery has no timer, so it can never end"
        );
    }
}
