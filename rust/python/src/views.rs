//! What a method sees, as the classes of `_views.py`. The fields stand in their order there.

use crate::pickle::{Kept, Pickle, Pickler};
use manet_core::protocol::*;
use std::sync::Mutex;

macro_rules! classes {
    ($($class:ident |$it:ident| $($field:expr),*;)*) => {$(
        impl Pickle for $class {
            fn pickle(&self, out: &mut Pickler) {
                let $it = self;
                out.object(stringify!($class), &[$(&$field),*]);
            }
        }
    )*};
}

classes! {
    Neighbour |it| it.address, seconds(it.heard), it.rssi_dbm;
    Search |it| it.destination, it.attempt, it.has_path;
    RequestCopy |it| it.neighbour, it.first_hop, it.hops, it.metrics, it.taken;
    Relaying |it| it.copy, it.heard, it.passed_on;
    Path |it| it.next_hop, it.last_hop, it.hops, it.metrics, it.merit, seconds(it.confirmed),
        seconds(it.expires);
    RouteKey |it| it.destination, it.source;
    Packet |it| it.handle, it.source, it.destination;
    Frame |it| it.neighbour, it.is_acknowledged, seconds(it.took);
    Handover |it| it.neighbour, it.source, it.destination, it.is_passed_on;
}

/// One node, for all its lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub u32);

/// The argument `here`.
pub struct HereIn<'a> {
    pub here: &'a Here<'a>,
    pub node: Node,
    /// By this number Python can ask for the neighbours.
    pub call: usize,
}

/// All neighbours of a node get the same list, one after the other.
pub struct HelloList<'a>(pub &'a [(Addr, Metrics)]);

impl Pickle for HelloList<'_> {
    fn pickle(&self, out: &mut Pickler) {
        static LAST: Mutex<Option<Vec<(Addr, Metrics)>>> = Mutex::new(None);
        let mut last = LAST.lock().expect("nothing below panics");
        if last.as_deref() == Some(self.0) {
            return out.recall();
        }
        out.add(&self.0);
        out.remember();
        *last = Some(self.0.into());
    }
}

/// An instance of the named class.
pub struct Object<'a>(pub &'static str, pub &'a dyn Pickle);

impl Pickle for HereIn<'_> {
    fn pickle(&self, out: &mut Pickler) {
        let here = self.here;
        let motion = here.rules().uses_motion;
        let motion = motion.then(|| [here.position(), here.velocity()]);
        let radio = here.rules().uses_radio;
        out.object(
            "Here",
            &[
                &here.address,
                &seconds(here.now),
                &here.energy_j,
                &here.charge,
                &here.active_neighbours,
                &here.sender(),
                &here.ends(),
                &motion.as_ref().map(|[at, moving]| (&at[..], &moving[..])),
                &radio.then(|| (here.queue_length(), here.rssi_dbm())),
                &self.node,
                &self.call,
            ],
        );
    }
}

impl Pickle for Object<'_> {
    fn pickle(&self, out: &mut Pickler) {
        out.object(self.0, &[self.1]);
    }
}

impl Pickle for Node {
    fn pickle(&self, out: &mut Pickler) {
        out.keep(Kept::Numbered("Node", self.0));
    }
}

impl Pickle for Addr {
    fn pickle(&self, out: &mut Pickler) {
        out.keep(Kept::Numbered("Addr", self.to_bits()));
    }
}

impl Pickle for Metrics {
    fn pickle(&self, out: &mut Pickler) {
        out.begin_tuple();
        for &value in self.as_slice() {
            out.add(&f64::from(value));
        }
        out.end_tuple();
    }
}

impl Pickle for MessageKind {
    fn pickle(&self, out: &mut Pickler) {
        out.keep(Kept::Variant("MessageKind", self.name()));
    }
}

impl Pickle for Role {
    fn pickle(&self, out: &mut Pickler) {
        let name = match self {
            Self::Source => "source",
            Self::Relay => "relay",
            Self::Destination => "destination",
        };
        out.keep(Kept::Variant("Role", name));
    }
}
