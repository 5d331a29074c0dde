//! Messages to bytes.

use super::{FloodId, Message, Reply, Request, RouteError, code, extension, flag};
use crate::{Addr, Metrics};

impl Message {
    pub fn emit(&self) -> Vec<u8> {
        match self {
            Self::Request(request) => emit_request(request),
            Self::Reply(reply) => emit_reply(reply),
            Self::Error(error) => emit_error(error),
            Self::ReplyAck => vec![code::REPLY_ACK, 0],
            Self::Refusal(flood) => emit_about(code::REFUSAL, flood),
            Self::Query(flood) => emit_about(code::QUERY, flood),
            Self::Answer(flood) => emit_about(code::ANSWER, flood),
        }
    }
}

fn emit_request(request: &Request) -> Vec<u8> {
    let flags = bit(flag::GRATUITOUS, request.gratuitous)
        + bit(flag::DESTINATION_ONLY, request.destination_only)
        + bit(flag::UNKNOWN_SEQUENCE, request.destination_seq.is_none());
    let mut bytes = [
        [code::REQUEST, flags, 0, request.hops],
        request.flood.id.to_be_bytes(),
        request.destination.octets(),
        request.destination_seq.unwrap_or_default().0.to_be_bytes(),
        request.flood.originator.octets(),
        request.originator_seq.0.to_be_bytes(),
    ]
    .concat();
    append_path(&mut bytes, request.first_hop, None, &request.metrics);
    bytes
}

fn emit_reply(reply: &Reply) -> Vec<u8> {
    let mut bytes = [
        [
            code::REPLY,
            bit(flag::ACK_REQUIRED, reply.ack_required),
            0,
            reply.hops,
        ],
        reply.destination.octets(),
        reply.destination_seq.0.to_be_bytes(),
        reply.originator.octets(),
        reply.lifetime_ms.to_be_bytes(),
    ]
    .concat();
    append_path(&mut bytes, reply.last_hop, reply.request_id, &reply.metrics);
    bytes
}

fn emit_error(error: &RouteError) -> Vec<u8> {
    let flags = bit(flag::NO_DELETE, error.no_delete);
    let mut bytes = vec![code::ERROR, flags, 0, error.lost.len() as u8];
    let mut flows = vec![u8::from(error.withdrawn)];
    for lost in &error.lost {
        bytes.extend(lost.destination.octets());
        bytes.extend(lost.seq.0.to_be_bytes());
        flows.extend(lost.source.iter().flat_map(Addr::octets));
    }
    if flows.len() > 1 {
        append(&mut bytes, extension::FLOWS, &flows);
    }
    bytes
}

fn emit_about(code: u8, flood: &FloodId) -> Vec<u8> {
    [
        [code, 0, 0, 0],
        flood.id.to_be_bytes(),
        flood.originator.octets(),
    ]
    .concat()
}

fn append_path(bytes: &mut Vec<u8>, hop: Option<Addr>, id: Option<u32>, metrics: &Metrics) {
    if let Some(hop) = hop {
        append(bytes, extension::LAST_HOP, &hop.octets());
    }
    if let Some(id) = id {
        append(bytes, extension::REQUEST_ID, &id.to_be_bytes());
    }
    let values: Vec<u8> = metric_bytes(metrics).collect();
    if !values.is_empty() {
        append(bytes, extension::METRICS, &values);
    }
}

pub(super) fn metric_bytes(metrics: &Metrics) -> impl Iterator<Item = u8> {
    metrics.as_slice().iter().flat_map(|v| v.to_be_bytes())
}

pub(super) fn append(bytes: &mut Vec<u8>, extension: u8, body: &[u8]) {
    bytes.extend([extension, body.len() as u8]);
    bytes.extend(body);
}

fn bit(mask: u8, set: bool) -> u8 {
    if set { mask } else { 0 }
}
