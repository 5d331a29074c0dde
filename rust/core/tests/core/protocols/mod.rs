//! Each protocol's own rule, with figures worked out from its paper.

mod aodvm;
mod aodvme_plus;
mod aomdv;
mod aomr_lm;
mod eapr;
mod longlife;
mod mdr;
mod mep_aodv;
mod mmbcr;
mod mmre;
mod mtpr;
mod st_aodv;
mod zd_aomdv;

use crate::support::*;

/// Whether a relay with this share of its battery left, in percent, takes part on this draw.
fn relays(protocol: Probe, request: &Message, percent: f64, draw: f64) -> bool {
    !protocol
        .charged(percent)
        .drawing(draw)
        .hear(A, request.clone())
        .is_silent()
}

/// Gives a destination copies as (neighbour, its hops, first hop, metrics), and returns its answers.
fn answers(node: &mut Probe, copies: &[(Node, u8, Node, &[f32])], wait: Nanos) -> Output {
    for &(from, hops, first_hop, metrics) in copies {
        assert!(
            node.hear(from, rreq(S, ME).path(hops, first_hop).metrics(metrics))
                .is_silent()
        );
    }
    let output = node.run_until(node.now + wait);
    assert!(output.sent_at.iter().all(|&time| time == node.now));
    output
}
