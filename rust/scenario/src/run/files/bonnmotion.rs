//! BonnMotion's own `.movements`: a line for each node, with the time and place of its waypoints.

use super::tcl;
use crate::run::itinerary::Order;

const HINT: &str = "BonnMotion's waypoints are TIME X Y, or TIME X Y Z after a first line #3D; \
                    convert other forms with its NSFile";

/// Where a node starts, and what it then does.
#[derive(Default)]
pub struct Journey {
    pub start: [Option<f64>; 3],
    pub orders: Vec<(f64, Order)>,
}

pub fn read_node(line: &str, is_3d: bool) -> Result<Journey, String> {
    let words: Vec<_> = line.split_ascii_whitespace().collect();
    let waypoints = words.chunks_exact(if is_3d { 4 } else { 3 });
    if !waypoints.remainder().is_empty() {
        return Err(format!(
            "{} numbers make no whole waypoints. {HINT}",
            words.len()
        ));
    }
    let mut journey = Journey::default();
    let mut last: Option<(f64, [f64; 3])> = None;
    for waypoint in waypoints {
        let time_s = tcl::time(waypoint[0])?;
        let coordinate =
            |axis: usize| tcl::coordinate(waypoint.get(axis + 1).unwrap_or(&"0"), axis);
        let place @ [x, y, z] = [coordinate(0)?, coordinate(1)?, coordinate(2)?];
        match last.replace((time_s, place)) {
            None => journey.start = place.map(Some),
            Some((left_s, _)) if time_s < left_s => {
                return Err(format!("time runs backwards. {HINT}"));
            }
            Some((left_s, from)) => {
                let metres = (x - from[0]).hypot(y - from[1]).hypot(z - from[2]);
                let speed = if time_s > left_s {
                    metres / (time_s - left_s)
                } else {
                    f64::INFINITY
                };
                journey.orders.push((
                    left_s,
                    Order::Head {
                        goal: [x, y],
                        height: Some(z),
                        speed,
                    },
                ));
            }
        }
    }
    Ok(journey)
}
