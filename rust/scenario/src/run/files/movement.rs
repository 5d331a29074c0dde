//! ns-2's movement files, as setdest, BonnMotion and SUMO write them.

use super::{TextFile, tcl};
use crate::Complaint;
use crate::flags::{MAX_METRES, MAX_NODES};
use crate::run::itinerary::{self, Leg, Order};

const AXES: [&str; 3] = ["X_", "Y_", "Z_"];

#[derive(Clone, Default)]
struct Script {
    first_line: Option<usize>,
    start: [Option<f64>; 3],
    orders: Vec<(f64, Order)>,
}

/// Each node's legs. Without a count of `nodes`, the file's highest node number sets it.
pub fn read(mut file: TextFile, nodes: Option<usize>) -> Result<Vec<Vec<Leg>>, Complaint> {
    let mut scripts = vec![Script::default(); nodes.unwrap_or(2)];
    file.read(|line, text| {
        let (time_s, words) = tcl::command(text)?;
        let (subject, command) = match words[..] {
            // setdest's table of hop counts, which only ns-2's statistics use.
            [] | ["set", "god_", "[God", "instance]"] | ["$god_", "set-dist", _, _, _] => {
                return Ok(());
            }
            [subject, ref command @ ..] => (subject, command),
        };
        let node =
            tcl::node(subject).ok_or("expected a command for $node_(NUMBER), $ns_ or $god_")??;
        match nodes {
            Some(nodes) if node >= nodes => {
                Err(format!("there is no node {node} with --nodes={nodes}"))
            }
            _ if node >= MAX_NODES as usize => Err(format!(
                "there is no node {node}: the limit is {MAX_NODES} nodes"
            )),
            _ => {
                scripts.resize(scripts.len().max(node + 1), Script::default());
                scripts[node].first_line.get_or_insert(line);
                scripts[node].obey(time_s, command)
            }
        }
    })?;
    let last = scripts.len() - 1;
    let follow = |(node, script): (usize, Script)| {
        let Some(line) = script.first_line else {
            return Err(file.refuse(&format!(
                "the file ends with node {node} missing; nodes 0 to {last} each need a position"
            )));
        };
        let start = |axis| {
            script.start(axis).ok_or_else(|| {
                file.refuse_at(line, &format!("node {node} has no starting {}", AXES[axis]))
            })
        };
        let start = [start(0)?, start(1)?, script.start[2].unwrap_or(0.0)];
        Ok(itinerary::follow(start, script.orders))
    };
    scripts.into_iter().enumerate().map(follow).collect()
}

impl Script {
    fn obey(&mut self, time_s: Option<f64>, command: &[&str]) -> Result<(), String> {
        let axis = command
            .get(1)
            .and_then(|name| AXES.iter().position(|axis| axis == name));
        let order = match (command, axis) {
            (["setdest", x, y, speed], _) => Order::Head {
                goal: [coordinate(x, 0)?, coordinate(y, 1)?],
                speed: tcl::number(speed, "speed", 0.0, 1e9)?,
            },
            (["set", _, value], Some(axis)) if time_s.is_some() => Order::Jump {
                axis,
                to: coordinate(value, axis)?,
            },
            (["set", name, value], Some(axis)) => {
                let value = coordinate(value, axis)?;
                let is_same = *self.start[axis].get_or_insert(value) == value;
                return is_same
                    .then_some(())
                    .ok_or(format!("the node already has another starting {name}"));
            }
            _ => {
                return Err(
                    "expected 'setdest X Y SPEED', or 'set' with X_, Y_ or Z_ and a value"
                        .to_owned(),
                );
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

fn coordinate(word: &str, axis: usize) -> Result<f64, String> {
    // The radio's two-ray model has no meaning below the ground.
    let min = if axis == 2 { 0.0 } else { -MAX_METRES };
    tcl::number(word, AXES[axis], min, MAX_METRES)
}
