//! Where the nodes are at any moment, and which of them may be within range of each other.

use crate::run::Leg;

/// How far distances may change before the nodes are sorted again, as a share of the range.
const SLACK: f64 = 0.2;

/// A node's place on the ground when the nodes were sorted. A column is as wide as the reach.
#[derive(Clone, Copy, Default)]
struct Spot {
    column: i64,
    y: f64,
    node: usize,
}

/// A statement about distances is still true while [`Positions::is_within`] says so.
#[derive(Clone, Copy, Default)]
pub struct Guarantee {
    sorting: u64,
    until_drift_m: f64,
}

pub struct Positions {
    legs: Vec<Leg>,
    now_s: f64,
    range_m: f64,
    /// By node.
    spots: Vec<Spot>,
    /// By column, and then by y.
    sorted: Vec<Spot>,
    sortings: u64,
    /// No distance between two nodes has changed by more since they were sorted.
    drift_m: f64,
    top_speed: f64,
}

pub fn distance(one: [f64; 3], other: [f64; 3]) -> f64 {
    let [x, y, z] = [0, 1, 2].map(|axis| one[axis] - other[axis]);
    (x * x + y * y + z * z).sqrt()
}

fn speed(leg: &Leg) -> f64 {
    distance(leg.velocity, [0.0; 3])
}

impl Positions {
    pub fn new(nodes: usize, range_m: f64) -> Self {
        Self {
            legs: vec![Leg::stand(0.0, [0.0; 3]); nodes],
            now_s: 0.0,
            range_m,
            spots: Vec::new(),
            sorted: Vec::new(),
            sortings: 0,
            drift_m: f64::INFINITY,
            top_speed: 0.0,
        }
    }

    /// The leg starts now, and may start with a jump.
    pub fn turn(&mut self, node: usize, leg: Leg) {
        self.pass_time(leg.start_s);
        self.drift_m += distance(self.of(node), leg.from);
        self.top_speed = self.top_speed.max(speed(&leg));
        self.legs[node] = leg;
    }

    /// Comes before the questions about this moment.
    pub fn advance(&mut self, now_s: f64) {
        self.pass_time(now_s);
        if self.drift_m >= SLACK * self.range_m {
            self.sort();
        }
    }

    fn pass_time(&mut self, now_s: f64) {
        self.drift_m += 2.0 * self.top_speed * (now_s - self.now_s);
        self.now_s = now_s;
    }

    fn reach_m(&self) -> f64 {
        (1.0 + SLACK) * self.range_m
    }

    fn sort(&mut self) {
        let spot = |node| {
            let [x, y, _] = self.of(node);
            Spot {
                column: (x / self.reach_m()).floor() as i64,
                y,
                node,
            }
        };
        self.spots = (0..self.legs.len()).map(spot).collect();
        self.sorted.clone_from(&self.spots);
        self.sorted.sort_unstable_by(|one, other| {
            one.column
                .cmp(&other.column)
                .then(one.y.total_cmp(&other.y))
        });
        self.top_speed = self.legs.iter().map(speed).fold(0.0, f64::max);
        self.drift_m = 0.0;
        self.sortings += 1;
    }

    pub fn of(&self, node: usize) -> [f64; 3] {
        self.legs[node].position(self.now_s)
    }

    /// Visits all nodes within range of this one, among others.
    pub fn visit_near(&self, node: usize, mut visit: impl FnMut(usize)) {
        let Spot { column, y, .. } = self.spots[node];
        let (low, high) = (y - self.reach_m(), y + self.reach_m());
        for column in column - 1..=column + 1 {
            let first = self
                .sorted
                .partition_point(|spot| (spot.column, spot.y) < (column, low));
            let spots = self.sorted[first..].iter();
            spots
                .take_while(|spot| spot.column == column && spot.y <= high)
                .for_each(|spot| visit(spot.node));
        }
    }

    /// It holds until a distance may have changed by this much, or a node that
    /// [`Self::visit_near`] leaves out may have come into range.
    pub fn guarantee(&self, margin_m: f64) -> Guarantee {
        Guarantee {
            sorting: self.sortings,
            until_drift_m: self.drift_m + margin_m,
        }
    }

    pub fn is_within(&self, guarantee: Guarantee) -> bool {
        guarantee.sorting == self.sortings && self.drift_m < guarantee.until_drift_m
    }

    pub fn end_guarantees(&mut self) {
        self.sortings += 1;
    }
}
