//! The fewest hops between a flow's ends, over switched-on nodes within range of each other.
//!
//! A search for every packet would cost too much in a large network. So each flow keeps its last
//! shortest path, and a guarantee of how long no shorter one can appear.

use std::collections::VecDeque;
use std::{iter, mem};

use super::positions::{Guarantee, Positions, distance};
use super::routing::Ends;
use crate::run::Switch;

/// As the radio does, this keeps a node at exactly the range inside it.
const ROUNDING: f64 = 1.0 + 5e-11;
/// ns-3 rounds the time of a switch to its clock.
const CLOCK_STEP_S: f64 = 1e-9;

#[derive(Default)]
struct Answer {
    /// Empty if there is none.
    path: Vec<usize>,
    none_shorter: Guarantee,
}

pub struct Topology {
    pub positions: Positions,
    range_m: f64,
    is_on: Vec<bool>,
    /// Those to come, the earliest last.
    switches: Vec<Switch>,
    /// By flow.
    answers: Vec<Answer>,
    /// By node: the last search that reached it, and from where.
    reached: Vec<(u64, usize)>,
    searches: u64,
}

impl Topology {
    pub fn new(nodes: usize, range_m: f64, switches: &[Switch]) -> Self {
        let range_m = range_m * ROUNDING;
        let mut switches = switches.to_vec();
        switches.sort_by(|one, other| other.time_s.total_cmp(&one.time_s));
        Self {
            positions: Positions::new(nodes, range_m),
            range_m,
            is_on: vec![true; nodes],
            switches,
            answers: Vec::new(),
            reached: vec![(0, 0); nodes],
            searches: 0,
        }
    }

    /// `None` across a partition. Time must not run backwards.
    pub fn fewest_hops(&mut self, now_s: f64, flow: usize, ends: Ends) -> Option<usize> {
        while let Some(switch) = self
            .switches
            .pop_if(|switch| switch.time_s < now_s + CLOCK_STEP_S)
        {
            self.is_on[switch.node] = switch.on;
            self.positions.end_guarantees();
        }
        if ends.iter().any(|&end| !self.is_on[end]) {
            return None;
        }
        self.positions.advance(now_s);
        if flow >= self.answers.len() {
            self.answers.resize_with(flow + 1, Answer::default);
        }
        let last = mem::take(&mut self.answers[flow]);
        self.answers[flow] = self.renew(last, ends);
        self.answers[flow].path.len().checked_sub(1)
    }

    fn renew(&mut self, last: Answer, ends: Ends) -> Answer {
        let is_link = |link: &[usize]| {
            self.is_on[link[1]]
                && distance(self.positions.of(link[0]), self.positions.of(link[1])) <= self.range_m
        };
        let is_whole = last.path.windows(2).all(is_link);
        if is_whole && self.positions.is_within(last.none_shorter) {
            return last;
        }
        let Some(hops) = last.path.len().checked_sub(1) else {
            return self.search(ends, usize::MAX);
        };
        // A search with a limit looks only at the nodes near the straight line between the ends.
        let near = self.search(ends, if is_whole { hops - 1 } else { hops + 1 });
        match (near.path.is_empty(), is_whole) {
            (false, _) => near,
            (true, true) => Answer {
                path: last.path,
                ..near
            },
            (true, false) => self.search(ends, usize::MAX),
        }
    }

    /// Breadth first. The guarantee is the least by which any distance was too long.
    fn search(&mut self, [source, destination]: Ends, most_hops: usize) -> Answer {
        self.searches += 1;
        let (positions, search) = (&self.positions, self.searches);
        let goal = positions.of(destination);
        let (mut margin_m, mut path) = (f64::INFINITY, Vec::new());
        let mut is_too_far = |metres: f64, limit_m: f64| {
            if metres > limit_m {
                margin_m = margin_m.min(metres - limit_m);
            }
            metres > limit_m
        };
        self.reached[source] = (search, source);
        // Each with the hops that a path through it has left.
        let mut queue = VecDeque::from([(source, most_hops)]);
        while let Some((node, hops_left)) = queue.pop_front() {
            let here = positions.of(node);
            let to_go_m = distance(here, goal);
            if is_too_far(to_go_m, self.range_m * hops_left as f64) || hops_left == 0 {
                continue;
            }
            if !is_too_far(to_go_m, self.range_m) {
                let back = |&node: &usize| (node != source).then(|| self.reached[node].1);
                path.push(destination);
                path.extend(iter::successors(Some(node), back));
                path.reverse();
                break;
            }
            positions.visit_near(node, |next| {
                if self.reached[next].0 != search
                    && self.is_on[next]
                    && !is_too_far(distance(here, positions.of(next)), self.range_m)
                {
                    self.reached[next] = (search, node);
                    queue.push_back((next, hops_left - 1));
                }
            });
        }
        Answer {
            path,
            none_shorter: positions.guarantee(margin_m),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Leg;

    const NODES: usize = 40;

    /// Looks at every pair, and remembers nothing.
    fn by_brute_force(
        places: &[[f64; 3]],
        is_on: &[bool],
        [source, destination]: Ends,
    ) -> Option<usize> {
        let mut reached = Vec::from_iter(is_on[source].then_some(source));
        for hops in 0..NODES {
            if reached.contains(&destination) {
                return Some(hops);
            }
            let is_near = |node: usize| {
                reached
                    .iter()
                    .any(|&other| distance(places[node], places[other]) <= 250.0)
            };
            let next: Vec<_> = (0..NODES)
                .filter(|&node| is_on[node] && is_near(node))
                .collect();
            if next.len() == reached.len() {
                break;
            }
            reached = next;
        }
        None
    }

    #[test]
    fn equals_brute_force_while_nodes_move_jump_climb_and_switch() {
        let mut state = 1_u64;
        let mut draw = |most: f64| {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            most * (state >> 11) as f64 / (1_u64 << 53) as f64
        };
        let mut seen = std::collections::BTreeSet::new();
        for step_s in [0.005, 0.05, 0.3] {
            let switch = |index: usize| Switch {
                time_s: 40.0 * step_s * index as f64,
                node: index / 2 * 3,
                on: index % 2 == 1,
            };
            let switches: Vec<_> = (0..10).map(switch).collect();
            let mut topology = Topology::new(NODES, 250.0, &switches);
            let mut legs = vec![Leg::stand(0.0, [0.0; 3]); NODES];
            for step in 0..400 {
                let now_s = f64::from(step) * step_s;
                let turning = draw(NODES as f64) as usize;
                for node in (0..NODES).filter(|&node| step == 0 || node == turning) {
                    let from = match step % 20 {
                        0 => [draw(1500.0) - 700.0, draw(600.0) - 300.0, draw(100.0)],
                        _ => legs[node].position(now_s),
                    };
                    let velocity = [draw(20.0) - 10.0, draw(20.0) - 10.0, draw(2.0) - 1.0];
                    legs[node] = Leg {
                        start_s: now_s,
                        from,
                        velocity,
                    };
                    topology.positions.turn(node, legs[node]);
                }
                let mut is_on = [true; NODES];
                for switch in switches
                    .iter()
                    .filter(|switch| switch.time_s <= now_s + 1e-12)
                {
                    is_on[switch.node] = switch.on;
                }
                let places: Vec<_> = legs.iter().map(|leg| leg.position(now_s)).collect();
                for flow in 0..6 {
                    let ends = [flow, NODES - 1 - flow];
                    let expected = by_brute_force(&places, &is_on, ends);
                    assert_eq!(
                        topology.fewest_hops(now_s, flow, ends),
                        expected,
                        "{now_s} s"
                    );
                    seen.insert(expected);
                }
            }
        }
        assert!(
            [None, Some(1), Some(3), Some(6)]
                .iter()
                .all(|hops| seen.contains(hops)),
            "{seen:?}"
        );
    }

    #[test]
    fn a_still_network_is_searched_once_and_the_range_is_inside() {
        let mut topology = Topology::new(4, 250.0, &[]);
        for (node, x) in [0.0, 250.0, 500.0, 750.001].into_iter().enumerate() {
            topology
                .positions
                .turn(node, Leg::stand(0.0, [x, 0.0, 0.0]));
        }
        for now_s in [0.0, 1.0, 1e6] {
            assert_eq!(topology.fewest_hops(now_s, 0, [0, 2]), Some(2));
            assert_eq!(topology.fewest_hops(now_s, 1, [0, 3]), None);
        }
        assert_eq!(topology.searches, 2);
    }
}
