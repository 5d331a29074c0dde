//! Movement as straight legs.

use std::array;

/// Movement at one velocity, from its start until the next leg's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub start_s: f64,
    pub from: [f64; 3],
    pub velocity: [f64; 3],
}

impl Leg {
    pub fn stand(start_s: f64, from: [f64; 3]) -> Self {
        Self {
            start_s,
            from,
            velocity: [0.0; 3],
        }
    }

    pub fn position(&self, time_s: f64) -> [f64; 3] {
        array::from_fn(|axis| self.from[axis] + self.velocity[axis] * (time_s - self.start_s))
    }
}

/// The way to the goal at this speed, and the stop there. Speed 0 stops at once.
pub fn trip(start_s: f64, from: [f64; 3], goal: [f64; 3], speed: f64) -> Vec<Leg> {
    let way: [f64; 3] = array::from_fn(|axis| goal[axis] - from[axis]);
    let distance = way.iter().map(|metres| metres * metres).sum::<f64>().sqrt();
    if distance == 0.0 || speed == 0.0 {
        return vec![Leg::stand(start_s, from)];
    }
    let seconds = distance / speed;
    let velocity = way.map(|metres| metres / seconds);
    vec![
        Leg {
            start_s,
            from,
            velocity,
        },
        Leg::stand(start_s + seconds, goal),
    ]
}

/// Traces use a speed from this on to put a node somewhere.
const SPEED_OF_A_JUMP: f64 = 1e9;

/// What a movement file tells a node to do.
#[derive(Clone, Copy)]
pub enum Order {
    /// To x and y, and to another height if there is one.
    Head {
        goal: [f64; 2],
        height: Option<f64>,
        speed: f64,
    },
    Jump {
        axis: usize,
        to: f64,
    },
}

/// The legs of a node that obeys these orders, which are in order of time. The last stands still.
pub fn follow(start: [f64; 3], orders: &[(f64, Order)]) -> Vec<Leg> {
    let mut legs = vec![Leg::stand(0.0, start)];
    for &(time_s, order) in orders {
        // A new order cuts short the trip under way.
        legs.pop_if(|leg| leg.start_s > time_s);
        let mut here = legs[legs.len() - 1].position(time_s);
        legs.pop_if(|leg| leg.start_s == time_s);
        match order {
            Order::Head {
                goal: [x, y],
                height,
                speed,
            } => {
                let goal = [x, y, height.unwrap_or(here[2])];
                if speed < SPEED_OF_A_JUMP {
                    legs.extend(trip(time_s, here, goal, speed));
                } else {
                    legs.push(Leg::stand(time_s, goal));
                }
            }
            Order::Jump { axis, to } => {
                here[axis] = to;
                legs.push(Leg::stand(time_s, here));
            }
        }
    }
    legs
}
