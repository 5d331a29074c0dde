//! A protocol's view of its own node.

use crate::state::neighbours::Neighbours;
use crate::{Addr, Nanos, Radio};

/// All that a protocol may know of the node it runs on. It learns of others only by message.
///
/// Motion and the radio are gathered only for protocols whose [`Rules`](super::Rules) ask for
/// them. To read them otherwise is a panic that says so, as zeros would pass for results.
#[derive(Clone, Copy, Debug)]
pub struct Here<'a> {
    /// The address of the first interface.
    pub address: Addr,
    /// The time since the simulation began.
    pub now: Nanos,
    /// Joules left; `NominalEnergy` without a battery.
    pub energy_j: f64,
    /// Remaining over full energy.
    pub charge: f64,
    /// With a [survey](super::Part::survey): active neighbours that the message in hand has not
    /// counted yet.
    pub active_neighbours: usize,
    pub(crate) addresses: &'a [Addr],
    /// Position and velocity.
    pub(crate) motion: Option<(&'a [f64; 3], &'a [f64; 3])>,
    pub(crate) radio: Option<&'a Radio>,
    pub(crate) neighbours: &'a Neighbours,
}

/// A node that this one has heard lately.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its address.
    pub address: Addr,
    /// When its last message or link-layer acknowledgement came.
    pub heard: Nanos,
    /// The last strength known of its messages. Needs `uses_radio`.
    pub rssi_dbm: Option<f64>,
}

const NO_MOTION: &str = "the protocol reads its motion, so its Rules need uses_motion: true";
const NO_RADIO: &str = "the protocol reads the radio, so its Rules need uses_radio: true";

impl Here<'_> {
    /// Whether one of this node's interfaces has the address.
    pub fn is_own(&self, address: Addr) -> bool {
        self.addresses.contains(&address)
    }

    /// Metres. Needs `uses_motion`.
    pub fn position(&self) -> [f64; 3] {
        *self.motion.expect(NO_MOTION).0
    }

    /// Metres a second. Needs `uses_motion`.
    pub fn velocity(&self) -> [f64; 3] {
        *self.motion.expect(NO_MOTION).1
    }

    /// Frames in the MAC's queues. Needs `uses_radio`.
    pub fn queue_length(&self) -> usize {
        self.radio.expect(NO_RADIO).queue_length
    }

    /// Received strength of the message that has just come. `None` after a wait, or if the
    /// device does not tell. Needs `uses_radio`.
    pub fn rssi_dbm(&self) -> Option<f64> {
        self.radio.expect(NO_RADIO).rssi_dbm
    }

    /// Those heard within `ActiveRouteTimeout`, and neither lost since nor blacklisted, by address.
    /// Idle nodes are silent unless `HelloMode` is `always`.
    pub fn neighbours(&self) -> Vec<Neighbour> {
        self.neighbours.in_reach(self.now)
    }
}
