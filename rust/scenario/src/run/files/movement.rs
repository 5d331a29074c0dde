//! Movement files: ns-2's, in the dialects of its generators, and BonnMotion's own.

use std::collections::BTreeMap;

use super::numbering::NodeId;
use super::tcl::{self, AXES, coordinate};
use super::{Numbering, TextFile, bonnmotion};
use crate::Complaint;
use crate::flags::MAX_NODES;
use crate::run::itinerary::Order;

/// What the file says of one node.
#[derive(Default)]
pub struct Script {
    first_line: usize,
    /// All three are known once the file has been read.
    pub start: [Option<f64>; 3],
    /// In order of time, once the file has been read.
    pub orders: Vec<(f64, Order)>,
    /// When it goes on (true) or off.
    pub switches: Vec<(f64, bool)>,
}

#[derive(Default)]
pub struct Trace {
    scripts: BTreeMap<NodeId, Script>,
    /// Whether the file is in BonnMotion's own format.
    pub is_waypoints: Option<bool>,
    pub warnings: Vec<Complaint>,
    is_marked_3d: bool,
    /// The node that DisasterArea's `$RoutingAgent` stands for.
    agent: Option<NodeId>,
    /// The first line with four numbers after `setdest`.
    four_numbers: Option<usize>,
}

/// Without a count of `nodes`, the file sets it.
pub fn read(mut file: TextFile, nodes: Option<usize>) -> Result<Trace, Complaint> {
    let mut trace = Trace::default();
    file.read(|line, text| trace.read_line(line, text))?;
    trace.check_count(&file, nodes)?;
    trace.announce_numbers(&file);
    trace.settle_fourth_numbers(&file)?;
    for (node, script) in &mut trace.scripts {
        script
            .orders
            .sort_by(|one, other| one.0.total_cmp(&other.0));
        script.start = [
            script.start(0),
            script.start(1),
            script.start(2).or(Some(0.0)),
        ];
        if let Some(axis) = script.start.iter().position(Option::is_none) {
            let reason = format!("node {node} has no starting {}", AXES[axis]);
            return Err(file.refuse_at(script.first_line, &reason));
        }
    }
    Ok(trace)
}

impl Trace {
    fn read_line(&mut self, line: usize, text: &str) -> Result<(), String> {
        self.is_marked_3d |= text == "#3D";
        let (time_s, words) = tcl::command(text)?;
        let Some(first) = words.first() else {
            return Ok(());
        };
        let is_number = first.starts_with(|letter: char| letter.is_ascii_digit());
        if *self.is_waypoints.get_or_insert(is_number) {
            let waypoints = text.split('#').next().unwrap_or_default();
            let journey = bonnmotion::read_node(waypoints, self.is_marked_3d)?;
            let script = self.script(NodeId::Number(self.scripts.len()), line)?;
            (script.start, script.orders) = (journey.start, journey.orders);
            return Ok(());
        }
        let node = |word: &str| {
            let expected = match word {
                _ if word.starts_with("$g(") => {
                    "this is a line of SUMO's activity file, which is for --activity"
                }
                _ if word.starts_with('<') => {
                    "this is XML; SUMO's traceExporter.py converts it with --ns2mobility-output"
                }
                _ => "expected a command for $node_(NUMBER), $ns_ or $god_",
            };
            tcl::node(word).ok_or(expected)?
        };
        match words[..] {
            // setdest's table of hop counts, which only ns-2's statistics use.
            ["set", "god_", "[God", "instance]"] | ["$god_", "set-dist", _, _, _] => {}
            ["set", "RoutingAgent", owner, "agent", "255]"] => {
                self.agent = Some(node(owner.trim_start_matches('['))?)
            }
            ["$RoutingAgent", verb @ ("activate" | "deactivate")] => {
                let node = self.agent.clone().ok_or("$RoutingAgent has not been set")?;
                self.script(node, line)?
                    .switches
                    .push((time_s.unwrap_or(0.0), verb == "activate"));
            }
            _ => {
                if let [_, "setdest", _, _, _, _] = words[..] {
                    self.four_numbers.get_or_insert(line);
                }
                self.script(node(first)?, line)?.obey(time_s, &words[1..])?;
            }
        }
        Ok(())
    }

    fn script(&mut self, node: NodeId, first_line: usize) -> Result<&mut Script, String> {
        if self.scripts.len() >= MAX_NODES as usize && !self.scripts.contains_key(&node) {
            return Err(format!(
                "node {node} is one too many: the limit is {MAX_NODES} nodes"
            ));
        }
        Ok(self.scripts.entry(node).or_insert(Script {
            first_line,
            ..Script::default()
        }))
    }

    /// By the run's number: numbered nodes in ascending order, then named ones as they appear.
    pub fn in_order(&self) -> Vec<(&NodeId, &Script)> {
        let mut nodes = Vec::from_iter(&self.scripts);
        nodes
            .sort_by_key(|(id, script)| matches!(id, NodeId::Name(_)).then_some(script.first_line));
        nodes
    }

    pub fn numbering(&self) -> Numbering {
        Numbering::in_order(self.in_order().into_iter().map(|(id, _)| id.clone()))
    }

    fn check_count(&self, file: &TextFile, wanted: Option<usize>) -> Result<(), Complaint> {
        let nodes = self.in_order();
        let (count, wanted) = (nodes.len(), wanted.unwrap_or(nodes.len().max(2)));
        if let Some((id, script)) = nodes.get(wanted) {
            let reason = format!("there is no node {id} with --nodes={wanted}");
            return Err(file.refuse_at(script.first_line, &reason));
        }
        let mut numbers = (0..wanted).map(NodeId::Number);
        let reason = match numbers.find(|id| !self.scripts.contains_key(id)) {
            _ if count == wanted => return Ok(()),
            Some(id) if nodes.iter().all(|(id, _)| **id < NodeId::Number(wanted)) => format!(
                "the file ends with node {id} missing; nodes 0 to {} each need a position",
                wanted - 1
            ),
            _ => format!("the file has only {count} of the {wanted} nodes that the run needs"),
        };
        Err(file.refuse(&reason))
    }

    fn announce_numbers(&mut self, file: &TextFile) {
        if self.numbering().is_from_zero() {
            return;
        }
        let nodes = self.in_order();
        let (first, last) = (nodes[0].0, nodes[nodes.len() - 1].0);
        let order = match (first, last) {
            (_, NodeId::Number(_)) => "in ascending order and without gaps",
            (NodeId::Name(_), _) => "in the order in which they appear",
            _ => "numbers in ascending order and then names as they appear",
        };
        self.warnings.push(file.warning(&format!(
            "its nodes {first} to {last} are nodes 0 to {} in flags and in the result, {order}",
            nodes.len() - 1
        )));
    }

    /// BonnMotion writes `X Y Z SPEED` in three dimensions, where every node has a `Z_`, and
    /// `X Y SPEED STATUS` for DisasterArea, where none has. Status 1 is on, and 2 is off.
    fn settle_fourth_numbers(&mut self, file: &TextFile) -> Result<(), Complaint> {
        let Some(line) = self.four_numbers else {
            return Ok(());
        };
        let is_no_status = |(_, order): &(f64, Order)| matches!(order, Order::Head { height: Some(_), speed, .. } if ![0.0, 1.0, 2.0].contains(speed));
        let any = |holds: &dyn Fn(&Script) -> bool| self.scripts.values().any(holds);
        let has_agents = self.agent.is_some();
        let is_raised = any(&|script| script.start[2].is_some_and(|z| z > 0.0));
        if self.is_marked_3d
            || any(&|script| script.orders.iter().any(is_no_status))
            || (is_raised && !has_agents)
        {
            return Ok(());
        }
        if !has_agents && any(&|script| script.start[2].is_some()) {
            let reason = "setdest's four numbers can be X Y Z SPEED or X Y SPEED STATUS; \
                          add a line #3D for the first, or remove the Z_ lines for the second";
            return Err(file.refuse_at(line, reason));
        }
        if !has_agents {
            self.warnings.push(file.warning(
                "setdest's four numbers are read as DisasterArea's X Y SPEED STATUS; \
                 add a line #3D if they are X Y Z SPEED",
            ));
        }
        for script in self.scripts.values_mut() {
            for (time_s, order) in &mut script.orders {
                if let Order::Head { height, speed, .. } = order
                    && let Some(third) = height.take()
                {
                    script
                        .switches
                        .extend((*speed > 0.0).then_some((*time_s, *speed == 1.0)));
                    *speed = third;
                }
            }
        }
        Ok(())
    }
}

impl Script {
    fn obey(&mut self, time_s: Option<f64>, command: &[&str]) -> Result<(), String> {
        let axis = command
            .get(1)
            .and_then(|name| AXES.iter().position(|axis| axis == name));
        let order = match (command, axis) {
            (["setdest", x, y, height @ .., speed], _) if height.len() <= 1 => Order::Head {
                goal: [coordinate(x, 0)?, coordinate(y, 1)?],
                height: height.first().map(|z| coordinate(z, 2)).transpose()?,
                speed: tcl::number(speed, "speed", 0.0, 1e12)?,
            },
            (["set", _, value], Some(axis)) if time_s.is_some() => Order::Jump {
                axis,
                to: coordinate(value, axis)?,
            },
            (["set", name, value], Some(axis)) => {
                let value = coordinate(value, axis)?;
                if *self.start[axis].get_or_insert(value) != value {
                    return Err(format!("the node already has another starting {name}"));
                }
                return Ok(());
            }
            (["switch", state @ ("ON" | "on" | "OFF" | "off")], _) => {
                self.switches
                    .push((time_s.unwrap_or(0.0), state.eq_ignore_ascii_case("on")));
                return Ok(());
            }
            (["random-motion", "0"], _) => return Ok(()),
            _ => {
                let expected = "expected 'setdest X Y SPEED', 'switch' with ON or OFF, \
                                or 'set' with X_, Y_ or Z_ and a value";
                return Err(expected.to_owned());
            }
        };
        self.orders.push((time_s.unwrap_or(0.0), order));
        Ok(())
    }

    fn start(&self, wanted: usize) -> Option<f64> {
        let jump_at_zero = self.orders.iter().find_map(|order| match *order {
            (0.0, Order::Jump { axis, to }) if axis == wanted => Some(to),
            _ => None,
        });
        self.start[wanted].or(jump_at_zero)
    }
}
