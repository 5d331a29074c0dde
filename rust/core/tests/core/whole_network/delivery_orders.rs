//! Every order in which the frames in flight can arrive, on every small connected graph.
//!
//! The clock stands still while a frame is in flight, unless a mishap makes the frames late.
//! A node's states and its answers to each input are worked out once, and the search runs on
//! their numbers.

use crate::support::station::Station;
use crate::support::tables::Tables;
use crate::support::*;
use manet_core::{Action, Packet, Target};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

type Link = (Node, Node);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Input {
    Deadline,
    Control(Node, u8, Vec<u8>),
    Overheard(Node, Vec<u8>),
    /// The packet of the flow with this index.
    Data(usize),
    /// The link to this neighbour is gone, and has lost this frame.
    Failed(Node, Box<Input>),
}

/// Sender, receiver, and the number of the input.
type Frame = (Node, Node, u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct World {
    now: Nanos,
    stations: Vec<u32>,
    /// Sorted, as their order is what we vary.
    in_flight: Vec<Frame>,
    cut: Option<Link>,
    mishaps_left: u8,
    /// Bit n is set once the packet of flow n has been delivered.
    delivered: u8,
    /// Whether a node has lost one path of a route and kept another.
    repaired: bool,
}

struct Outcome {
    station: u32,
    /// The addressee, or `ALL`, and the input that it gets.
    sends: Vec<(Node, u32)>,
    repaired: bool,
}

struct Explorer<'a> {
    flows: &'a [Link],
    stations: Vec<Station>,
    station_numbers: HashMap<(u64, usize), u32>,
    inputs: Vec<Input>,
    input_numbers: HashMap<Input, u32>,
    outcomes: HashMap<(u32, Nanos, u32), Rc<Outcome>>,
    checked: HashSet<(Vec<u32>, bool)>,
}

fn fingerprint(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Explorer<'_> {
    fn number_station(&mut self, station: Station) -> u32 {
        let text = format!("{:?}", station.router);
        *self
            .station_numbers
            .entry((fingerprint(&text), text.len()))
            .or_insert_with(|| {
                self.stations.push(station);
                self.stations.len() as u32 - 1
            })
    }

    fn number_input(&mut self, input: Input) -> u32 {
        *self.input_numbers.entry(input).or_insert_with_key(|input| {
            self.inputs.push(input.clone());
            self.inputs.len() as u32 - 1
        })
    }

    fn apply(&self, station: &mut Station, node: Node, now: Nanos, input: &Input) -> Vec<Action> {
        let packet = |flow: usize| {
            let (source, destination) = self.flows[flow];
            Packet {
                handle: flow as u64,
                source: address(source),
                destination: address(destination),
            }
        };
        let event = match *input {
            Input::Deadline => Event::Deadline,
            Input::Control(from, ttl, ref bytes) => Event::Message {
                from: address(from),
                ttl,
                bytes,
            },
            Input::Overheard(from, ref bytes) => Event::Overheard {
                from: address(from),
                bytes,
            },
            Input::Data(flow) if self.flows[flow].1 == node => Event::Delivered(packet(flow)),
            Input::Data(flow) => Event::Data(packet(flow)),
            Input::Failed(to, ref lost) => {
                let neighbour = address(to);
                let mut actions = Vec::new();
                match **lost {
                    Input::Control(_, _, ref bytes) => Event::LinkBroken { neighbour, bytes },
                    Input::Data(flow) => {
                        actions = station.handle(
                            now,
                            Event::LinkBroken {
                                neighbour,
                                bytes: &[],
                            },
                        );
                        actions.extend(station.handle(now, Event::Returned(packet(flow))));
                        return actions;
                    }
                    _ => return actions,
                }
            }
        };
        station.handle(now, event)
    }

    fn outcome(&mut self, world: &World, node: Node, input: u32) -> Rc<Outcome> {
        let key = (world.stations[usize::from(node)], world.now, input);
        if let Some(known) = self.outcomes.get(&key) {
            return known.clone();
        }
        let mut station = self.stations[key.0 as usize].clone();
        let mut actions = self.apply(&mut station, node, world.now, &self.inputs[input as usize]);
        // Without jitter, broadcasts are due at once.
        actions.extend(station.handle(world.now, Event::Deadline));
        let (mut sends, mut repaired) = (Vec::new(), false);
        for action in actions {
            match action {
                Action::Send { to, ttl, bytes, .. } => {
                    let to = if let Target::Neighbour(to) = to {
                        node_of(to)
                    } else {
                        ALL
                    };
                    sends.push((to, self.number_input(Input::Control(node, ttl, bytes))));
                }
                Action::Forward { handle, next_hop } => sends.push((
                    node_of(next_hop),
                    self.number_input(Input::Data(handle as usize)),
                )),
                Action::PathChanged {
                    key, added: false, ..
                } => {
                    let seq = |station: &Station| {
                        station
                            .router
                            .routes()
                            .find(|route| *route.0 == key)
                            .map(|route| route.1.seq)
                    };
                    repaired |= seq(&station)
                        == seq(&self.stations[world.stations[usize::from(node)] as usize]);
                }
                _ => {}
            }
        }
        let outcome = Rc::new(Outcome {
            station: self.number_station(station),
            sends,
            repaired,
        });
        self.outcomes.insert(key, outcome.clone());
        outcome
    }

    fn give(&mut self, world: &mut World, links: &[Link], node: Node, input: u32) {
        if let Input::Data(flow) = self.inputs[input as usize] {
            world.delivered |= u8::from(self.flows[flow].1 == node) << flow;
        }
        let outcome = self.outcome(world, node, input);
        world.stations[usize::from(node)] = outcome.station;
        world.repaired |= outcome.repaired;
        for &(to, input) in &outcome.sends {
            for other in 0..world.stations.len() as Node {
                let link = (node.min(other), node.max(other));
                let in_reach = links.contains(&link) && world.cut != Some(link);
                if in_reach && self.is_ignored_by_source(other, to, input) {
                    continue;
                }
                if in_reach && (to == ALL || to == other) {
                    world.in_flight.push((node, other, input));
                } else if to == other {
                    let lost = Box::new(self.inputs[input as usize].clone());
                    world
                        .in_flight
                        .push((node, node, self.number_input(Input::Failed(to, lost))));
                } else if in_reach
                    && self.stations[0].router.overhears()
                    && let Input::Control(_, _, bytes) = &self.inputs[input as usize]
                    && bytes[0] == RREP
                {
                    let overheard = self.number_input(Input::Overheard(node, bytes.clone()));
                    world.in_flight.push((node, other, overheard));
                }
            }
        }
        world.in_flight.sort_unstable();
    }

    /// The only source learns nothing from the echo of its RREQ or from an overheard RREP, beyond
    /// that a relay is near. Leaving them out spares most of the states.
    fn is_ignored_by_source(&self, node: Node, addressee: Node, input: u32) -> bool {
        let is_request =
            matches!(&self.inputs[input as usize], Input::Control(_, _, bytes) if bytes[0] == RREQ);
        matches!(self.flows, [(source, _)] if *source == node)
            && addressee != node
            && (is_request || addressee != ALL)
    }

    fn members(&self, world: &World) -> Vec<&Station> {
        world
            .stations
            .iter()
            .map(|&number| &self.stations[number as usize])
            .collect()
    }

    fn check(&mut self, world: &World) {
        if self
            .checked
            .insert((world.stations.clone(), world.repaired))
        {
            let routers: Vec<_> = self
                .members(world)
                .iter()
                .map(|station| &station.router)
                .collect();
            let keys: BTreeSet<_> = routers
                .iter()
                .flat_map(|router| router.routes())
                .map(|(key, _)| *key)
                .collect();
            let tables = Tables { routers };
            keys.into_iter()
                .for_each(|key| tables.check(key, !world.repaired));
        }
    }

    /// Moves the clock to the next deadline, if a source still waits for anything.
    fn tick(&mut self, world: &World, links: &[Link]) -> Option<World> {
        let members = self.members(world);
        if members
            .iter()
            .all(|station| station.held.is_empty() && station.searches.is_empty())
        {
            return None;
        }
        let deadlines: Vec<_> = members
            .iter()
            .map(|station| station.router.next_deadline())
            .collect();
        let mut next = World {
            now: *deadlines.iter().flatten().min().unwrap(),
            ..world.clone()
        };
        assert!(next.now < 100 * SECOND, "a discovery does not end");
        let deadline = self.number_input(Input::Deadline);
        for (node, due) in deadlines.into_iter().enumerate() {
            if due == Some(next.now) {
                self.give(&mut next, links, node as Node, deadline);
            }
        }
        Some(next)
    }

    fn successors(&mut self, world: &World, links: &[Link]) -> Vec<World> {
        let mut worlds = Vec::new();
        let unlucky = (world.mishaps_left.checked_sub(1)).map(|mishaps_left| World {
            mishaps_left,
            ..world.clone()
        });
        for (index, &(from, to, input)) in world.in_flight.iter().enumerate() {
            let mut arrived = world.clone();
            arrived.in_flight.remove(index);
            self.give(&mut arrived, links, to, input);
            worlds.push(arrived);
            if let Some(unlucky) = &unlucky
                && from != to
                && !matches!(self.inputs[input as usize], Input::Data(_))
            {
                let (mut lost, mut repeated) = (unlucky.clone(), unlucky.clone());
                lost.in_flight.remove(index);
                self.give(&mut repeated, links, to, input);
                worlds.extend([lost, repeated]);
            }
        }
        if world.in_flight.is_empty() {
            worlds.extend(self.tick(world, links));
        } else if let Some(unlucky) = unlucky {
            worlds.extend(self.tick(&unlucky, links));
            worlds.extend(links.iter().map(|&link| World {
                cut: Some(link),
                ..unlucky.clone()
            }));
        }
        worlds
    }

    /// Returns the number of states.
    fn explore(&mut self, start: &World, links: &[Link]) -> usize {
        let mut first = start.clone();
        for (flow, &(source, _)) in self.flows.iter().enumerate() {
            let packet = self.number_input(Input::Data(flow));
            self.give(&mut first, links, source, packet);
        }
        let (mut seen, mut pending) = (HashSet::new(), vec![first]);
        while let Some(world) = pending.pop() {
            assert!(
                seen.len() < sized(20_000, 50_000_000),
                "the states have no end"
            );
            self.check(&world);
            let next = self.successors(&world, links);
            if next.is_empty() && world.cut.is_none() && world.mishaps_left == start.mishaps_left {
                assert!(
                    world.delivered.count_ones() as usize == self.flows.len(),
                    "a packet did not arrive, although no frame was lost on the links {links:?}"
                );
            }
            pending.extend(
                next.into_iter()
                    .filter(|world| seen.insert(fingerprint(world))),
            );
        }
        seen.len()
    }
}

/// All connected graphs on numbered nodes, as addresses break ties.
fn graphs(nodes: Node, most_links: usize) -> Vec<Vec<Link>> {
    let pairs: Vec<Link> = (0..nodes)
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .collect();
    let subsets = (0..1 << pairs.len()).map(|mask: u32| {
        let chosen = (0..pairs.len()).filter(|bit| mask >> bit & 1 == 1);
        chosen.map(|bit| pairs[bit]).collect::<Vec<_>>()
    });
    let is_connected = |links: &[Link]| {
        let mut reached = 1u32;
        for &(a, b) in links.iter().cycle().take(links.len() * usize::from(nodes)) {
            reached |= (reached >> a & 1) << b | (reached >> b & 1) << a;
        }
        reached.count_ones() == nodes.into()
    };
    subsets
        .filter(|links| links.len() <= most_links && is_connected(links))
        .collect()
}

/// Each flow sends one packet. A mishap is a lost, repeated or late frame, or a link cut for good.
fn explore_all(nodes: Node, most_links: usize, flows: &[Link], mishaps: u8) {
    let graphs = graphs(nodes, most_links);
    // Each further RREQ multiplies the states, so there are no rings, and few retries.
    let retries = if nodes == 3 && flows.len() == 1 {
        1.0
    } else {
        0.0
    };
    let shared = [
        ("MaxJitter", 0.0),
        ("EnableHello", 0.0),
        ("HelloInterval", 1e6),
        ("TtlStart", 35.0),
        ("RreqRetries", retries),
        ("QuickSearches", 0.0),
    ];
    let mut variants: Vec<(&str, Settings)> =
        protocol_names().map(|name| (name, &[][..])).collect();
    variants.push(("aomdv", &[("Disjoint", 1.0)]));
    let mut states = 0;
    for (protocol, extra) in variants {
        let settings = [&shared, extra].concat();
        let mut explorer = Explorer {
            flows,
            stations: Vec::new(),
            station_numbers: HashMap::new(),
            inputs: Vec::new(),
            input_numbers: HashMap::new(),
            outcomes: HashMap::new(),
            checked: HashSet::new(),
        };
        let stations = (0..nodes).map(|node| {
            let mut station = Station::new(protocol, &settings, node, Some(0.5));
            station.charge(90.0 - 8.0 * f64::from(node));
            station.router.start_counters_at(u32::MAX - 1);
            explorer.number_station(station)
        });
        let start = World {
            now: 0,
            stations: stations.collect(),
            in_flight: Vec::new(),
            cut: None,
            mishaps_left: mishaps,
            delivered: 0,
            repaired: false,
        };
        let count: usize = graphs
            .iter()
            .map(|links| explorer.explore(&start, links))
            .sum();
        println!("{protocol} {extra:?}: {count} states");
        states += count;
    }
    report(&format!("{} graphs, {states} states", graphs.len()));
}

#[test]
fn there_are_as_many_connected_graphs_as_known() {
    // OEIS A001187.
    assert_eq!([2, 3, 4].map(|nodes| graphs(nodes, 6).len()), [1, 4, 38]);
}

#[test]
fn three_nodes_one_flow() {
    explore_all(3, 3, &[(0, 2)], sized(0, 1));
}

#[test]
#[ignore = "make validate runs it"]
fn three_nodes_both_ways() {
    explore_all(3, 3, &[(0, 2), (2, 0)], 0);
}

#[test]
#[ignore = "make validate runs it"]
fn four_nodes_one_flow() {
    explore_all(4, 6, &[(0, 3)], 0);
}

#[test]
#[ignore = "make validate runs it"]
fn four_nodes_with_a_mishap() {
    explore_all(4, 4, &[(0, 3)], 1);
}

#[test]
#[ignore = "make validate runs it"]
fn three_nodes_two_sources() {
    explore_all(3, 3, &[(0, 2), (1, 2)], 0);
}

#[test]
#[ignore = "make validate runs it"]
fn five_nodes_one_flow() {
    explore_all(5, 5, &[(0, 4)], 0);
}
