//! A protocol's view of its own node.

use super::Rules;
use crate::dice::{Dice, SharedDice};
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
    /// The joules that are left. Without a battery, it is the attribute `NominalEnergy`.
    pub energy_j: f64,
    /// The share of the battery's capacity that is left, from 0 to 1.
    pub charge: f64,
    /// With a [survey](super::Part::survey): active neighbours that this message has not
    /// counted yet.
    pub active_neighbours: usize,
    pub(crate) addresses: &'a [Addr],
    /// Position and velocity.
    pub(crate) motion: Option<(&'a [f64; 3], &'a [f64; 3])>,
    pub(crate) radio: Option<&'a Radio>,
    pub(crate) neighbours: &'a Neighbours,
    pub(crate) sender: Option<Addr>,
    /// The source and the destination that the call is about.
    pub(crate) ends: Option<(Addr, Addr)>,
    pub(crate) dice: &'a SharedDice,
    pub(crate) rules: &'a Rules,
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
const NO_ENDS: &str = "only a method about one RREQ, RREP or choice of a path has \
    `here.source()` and `here.destination()`";

impl Here<'_> {
    /// The neighbour that sent the control message that has just come. `None` after a wait, and
    /// in a call that no message caused.
    pub fn sender(&self) -> Option<Addr> {
        self.sender
    }

    /// The source of the packet in `choose`, or the node that began the discovery in a method
    /// about a RREQ or RREP. To ask in another method ends the run.
    #[track_caller]
    pub fn source(&self) -> Addr {
        self.ends.expect(NO_ENDS).0
    }

    /// The destination of that packet or discovery.
    #[track_caller]
    pub fn destination(&self) -> Addr {
        self.ends.expect(NO_ENDS).1
    }

    /// A random number in [0, 1). The numbers follow from the run's seed, and drawing them changes
    /// no other random choice.
    pub fn draw(&self) -> f64 {
        self.dice.get().draw()
    }

    /// Whether one of this node's interfaces has the address.
    pub fn is_own(&self, address: Addr) -> bool {
        self.addresses.contains(&address)
    }

    /// The node's x, y and z in metres. Needs `uses_motion`.
    #[track_caller]
    pub fn position(&self) -> [f64; 3] {
        *self.motion.expect(NO_MOTION).0
    }

    /// The node's velocity in metres a second. Needs `uses_motion`.
    #[track_caller]
    pub fn velocity(&self) -> [f64; 3] {
        *self.motion.expect(NO_MOTION).1
    }

    /// Frames in the MAC's queues. Needs `uses_radio`.
    #[track_caller]
    pub fn queue_length(&self) -> usize {
        self.radio.expect(NO_RADIO).queue_length
    }

    /// Received strength of the message that has just come. `None` after a wait, or if the
    /// device does not tell. Needs `uses_radio`.
    #[track_caller]
    pub fn rssi_dbm(&self) -> Option<f64> {
        self.radio.expect(NO_RADIO).rssi_dbm
    }

    /// The neighbours heard within `ActiveRouteTimeout`, sorted by address. Broken and blacklisted
    /// links are left out. To hear idle nodes too, set `hellos_from_all`.
    pub fn neighbours(&self) -> Vec<Neighbour> {
        self.neighbours.in_reach(self.now)
    }

    /// For a protocol in another language: the rules in force.
    #[doc(hidden)]
    pub fn rules(&self) -> &Rules {
        self.rules
    }

    /// For a protocol in another language: the source and the destination, if the call has them.
    #[doc(hidden)]
    pub fn ends(&self) -> Option<(Addr, Addr)> {
        self.ends
    }

    /// For a protocol in another language: a copy of the dice behind [`Self::draw`].
    #[doc(hidden)]
    pub fn dice(&self) -> Dice {
        self.dice.get().clone()
    }
}
