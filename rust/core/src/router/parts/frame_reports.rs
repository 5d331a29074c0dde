//! Telling the protocol what became of each frame that the node sent to a neighbour.

use super::{Mechanism, Part, needs_type};
use crate::protocol::{Frame, Here, Protocol, Rules};
use crate::router::{Router, here};
use std::any::Any;

impl Part {
    /// Calls `on_frame` when the WiFi MAC is done with a frame to one neighbour. The frame may
    /// hold data or a control message. It also works while `LinkFeedback` is off.
    pub fn frame_reports<P: Protocol>(on_frame: fn(&mut P, &Here, &Frame)) -> Self {
        Self::new("frame_reports", FrameReports { on_frame })
    }
}

#[derive(Debug)]
struct FrameReports<P> {
    on_frame: fn(&mut P, &Here, &Frame),
}

impl<P: Protocol> Mechanism for FrameReports<P> {
    fn check(&self, _: &Rules, protocol: &dyn Protocol) -> Result<(), String> {
        needs_type::<P>(protocol)
    }

    fn watches_frames(&self) -> bool {
        true
    }

    fn on_frame(&self, router: &mut Router, frame: &Frame) {
        let here = here!(router);
        if let Some(protocol) = (&mut *router.protocol as &mut dyn Any).downcast_mut() {
            (self.on_frame)(protocol, &here, frame);
        }
    }
}
