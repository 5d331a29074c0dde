//! What each node's joules paid for.
//!
//! An exchange of frames belongs to its initiator: the node that sends its data frame. The RTS,
//! the CTS and the ACK all count as that data frame does.

use super::routing::{DSR, Ends, TCP, UDP};
use super::{Nanos, clock_s};
use crate::record::EnergyByUse;

/// The port of the UDP flows' sinks.
const DISCARD_PORT: u16 = 9;

#[derive(Clone, Copy, Default)]
enum Use {
    OwnData,
    RelayedData,
    #[default]
    Control,
}

/// What a node's energy model has counted by the end.
#[derive(Clone, Copy)]
pub struct Meter {
    pub sending_j: f64,
    pub listening: Nanos,
    pub idle_j: f64,
}

#[derive(Clone, Default)]
struct Account {
    /// The ends of the data in its latest exchange as initiator. `None` for a control message.
    carries: Option<Ends>,
    /// The meter's joules for sending when its latest frame began, and that frame's use.
    sending: (f64, Use),
    /// These two are by use.
    sent_j: [f64; 3],
    received: [Nanos; 3],
    latest: Use,
    meter: Option<Meter>,
    /// Since when the node has been off or dead, and for how long it was off before.
    down_since: Option<Nanos>,
    down_before: Nanos,
}

impl Account {
    /// A frame's cost is known only afterwards, as it may be cut short.
    fn book_sending(&mut self, sending_j: f64, next: Use) {
        let (before_j, purpose) = std::mem::replace(&mut self.sending, (sending_j, next));
        self.sent_j[purpose as usize] += sending_j - before_j;
    }
}

pub struct EnergyUse(Vec<Account>);

/// The ends of the flow, if the frame's body, from LLC on, is data or one of TCP's replies.
pub(super) fn read_ends(body: &[u8; 36]) -> Option<Ends> {
    const IPV4: u16 = 0x0800;
    const DSR_DATA: u8 = 2;
    let read = |at: usize| u16::from_be_bytes([body[at], body[at + 1]]);
    // Node 0 is 10.0.0.1.
    let by_address = [22, 26].map(|at| usize::from(read(at).wrapping_sub(1)));
    let is_whole = read(14) & 0x1fff == 0;
    match body[17] {
        _ if read(6) != IPV4 || !is_whole => None,
        TCP => Some(by_address),
        UDP if read(30) == DISCARD_PORT => Some(by_address),
        // DSR's IP header is for one hop, and its own has the nodes' numbers, low byte first.
        DSR if body[29] == DSR_DATA => Some([30, 32].map(|at| read(at).swap_bytes().into())),
        _ => None,
    }
}

impl EnergyUse {
    pub(super) fn new(nodes: usize) -> Self {
        Self(vec![Account::default(); nodes])
    }

    fn use_for(&self, node: usize, initiator: usize) -> Use {
        match self.0[initiator].carries {
            Some(ends) if ends.contains(&node) => Use::OwnData,
            Some(_) => Use::RelayedData,
            None => Use::Control,
        }
    }

    /// The node begins to send a data frame, or the RTS for it.
    pub(super) fn exchange_begun(&mut self, node: usize, carries: Option<Ends>, sending_j: f64) {
        self.0[node].carries = carries;
        self.frame_begun(node, node, sending_j);
    }

    /// `sending_j` is what the node has spent on sending before this frame.
    pub fn frame_begun(&mut self, node: usize, initiator: usize, sending_j: f64) {
        let purpose = self.use_for(node, initiator);
        self.0[node].book_sending(sending_j, purpose);
        self.0[node].latest = purpose;
    }

    /// A frame without an initiator is a control message.
    pub fn frame_received(&mut self, node: usize, initiator: Option<usize>, duration: Nanos) {
        let purpose = initiator.map_or(Use::Control, |initiator| self.use_for(node, initiator));
        self.0[node].received[purpose as usize] += duration;
        self.0[node].latest = purpose;
    }

    pub(super) fn switched(&mut self, now: Nanos, node: usize, on: bool) {
        let account = &mut self.0[node];
        account.down_before += account.down_since.map_or(0, |since| now - since);
        account.down_since = (!on).then_some(now);
    }

    /// For how long the node has been alive and switched on.
    pub(super) fn up_s(&self, node: usize, now: Nanos) -> f64 {
        let account = &self.0[node];
        clock_s(account.down_since.unwrap_or(now) - account.down_before)
    }

    pub fn close(&mut self, node: usize, meter: Meter) {
        self.0[node].book_sending(meter.sending_j, Use::Control);
        self.0[node].meter = Some(meter);
    }

    /// `None` without a meter. `emptied_j` is all that the battery had, if it is empty.
    pub(super) fn report(
        &self,
        node: usize,
        receiving_w: f64,
        load: f64,
        emptied_j: Option<f64>,
    ) -> Option<EnergyByUse> {
        let account = &self.0[node];
        let meter = account.meter?;
        let mut joules =
            [0, 1, 2].map(|at| account.sent_j[at] + clock_s(account.received[at]) * receiving_w);
        let for_others = meter.listening - account.received.iter().sum::<Nanos>();
        let overheard = clock_s(for_others.max(0)) * receiving_w;
        if let Some(emptied_j) = emptied_j {
            // The frame that empties a battery can cost more than was left.
            let excess_j = joules.iter().sum::<f64>() + overheard + meter.idle_j + load - emptied_j;
            let last_j = &mut joules[account.latest as usize];
            *last_j -= excess_j.clamp(0.0, last_j.max(0.0));
        }
        let [own_data, relayed_data, control] = joules;
        Some(EnergyByUse {
            own_data,
            relayed_data,
            control,
            overheard,
            idle: meter.idle_j,
            load,
        })
    }
}
