//! Bytes to messages. No input can make it panic.

use super::{FloodId, Message, Reply, Request, RouteError, Unreachable, code, extension, flag};
use crate::{Addr, Metrics, SeqNo};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    #[error("it ends too early")]
    Truncated,
    #[error("its type {0} is unknown")]
    UnknownType(u8),
    #[error("its extension {0} is invalid, or unknown and not to be skipped")]
    BadExtension(u8),
    #[error("it is a RERR without destinations")]
    NoDestination,
    #[error("its hop count cannot grow")]
    TooManyHops,
}

impl Message {
    pub fn parse(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut reader = Reader(bytes);
        let [code, flags] = reader.take()?;
        match code {
            code::REQUEST => reader.request(flags).map(Self::Request),
            code::REPLY => reader.reply(flags).map(Self::Reply),
            code::ERROR => reader.error(flags).map(Self::Error),
            code::REPLY_ACK => reader.extensions().map(|_| Self::ReplyAck),
            code::REFUSAL => reader.about().map(Self::Refusal),
            code::QUERY => reader.about().map(Self::Query),
            code::ANSWER => reader.about().map(Self::Answer),
            other => Err(Malformed::UnknownType(other)),
        }
    }
}

#[derive(Default)]
struct Extensions<'a> {
    last_hop: Option<Addr>,
    request_id: Option<u32>,
    metrics: Metrics,
    flows: Option<&'a [u8]>,
}

pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (head, rest) = self.0.split_first_chunk().ok_or(Malformed::Truncated)?;
        self.0 = rest;
        Ok(*head)
    }

    fn number(&mut self) -> Result<u32, Malformed> {
        self.take().map(u32::from_be_bytes)
    }

    fn address(&mut self) -> Result<Addr, Malformed> {
        self.number().map(Addr::from)
    }

    fn hops(&mut self) -> Result<u8, Malformed> {
        match self.take()? {
            [_, u8::MAX] => Err(Malformed::TooManyHops),
            [_, hops] => Ok(hops),
        }
    }

    fn request(&mut self, flags: u8) -> Result<Request, Malformed> {
        let (hops, id) = (self.hops()?, self.number()?);
        let (destination, destination_seq) = (self.address()?, SeqNo(self.number()?));
        let (originator, originator_seq) = (self.address()?, SeqNo(self.number()?));
        let extensions = self.extensions()?;
        Ok(Request {
            flood: FloodId { originator, id },
            originator_seq,
            destination,
            destination_seq: (flags & flag::UNKNOWN_SEQUENCE == 0).then_some(destination_seq),
            hops,
            gratuitous: flags & flag::GRATUITOUS != 0,
            destination_only: flags & flag::DESTINATION_ONLY != 0,
            first_hop: extensions.last_hop,
            metrics: extensions.metrics,
        })
    }

    fn reply(&mut self, flags: u8) -> Result<Reply, Malformed> {
        let hops = self.hops()?;
        let (destination, destination_seq) = (self.address()?, SeqNo(self.number()?));
        let (originator, lifetime_ms) = (self.address()?, self.number()?);
        let extensions = self.extensions()?;
        Ok(Reply {
            originator,
            destination,
            destination_seq,
            hops,
            lifetime_ms,
            ack_required: flags & flag::ACK_REQUIRED != 0,
            last_hop: extensions.last_hop,
            request_id: extensions.request_id,
            metrics: extensions.metrics,
        })
    }

    fn error(&mut self, flags: u8) -> Result<RouteError, Malformed> {
        let [_, count] = self.take()?;
        if count == 0 {
            return Err(Malformed::NoDestination);
        }
        let mut lost = Vec::new();
        for _ in 0..count {
            let (destination, seq) = (self.address()?, SeqNo(self.number()?));
            lost.push(Unreachable {
                destination,
                seq,
                source: None,
            });
        }
        let mut withdrawn = false;
        if let Some(flows) = self.extensions()?.flows {
            if flows.len() != 1 + 4 * lost.len() {
                return Err(Malformed::BadExtension(extension::FLOWS));
            }
            let mut flows = Reader(flows);
            withdrawn = flows.take()? != [0];
            for entry in &mut lost {
                entry.source = Some(flows.address()?);
            }
        }
        Ok(RouteError {
            lost,
            no_delete: flags & flag::NO_DELETE != 0,
            withdrawn,
        })
    }

    fn about(&mut self) -> Result<FloodId, Malformed> {
        let _reserved: [u8; 2] = self.take()?;
        let (id, originator) = (self.number()?, self.address()?);
        self.extensions()?;
        Ok(FloodId { originator, id })
    }

    /// The type and the body of the next one.
    pub fn extension(&mut self) -> Result<(u8, &'a [u8]), Malformed> {
        let [kind, length] = self.take()?;
        let (body, rest) = self
            .0
            .split_at_checked(length.into())
            .ok_or(Malformed::Truncated)?;
        self.0 = rest;
        Ok((kind, body))
    }

    fn extensions(&mut self) -> Result<Extensions<'a>, Malformed> {
        let mut found = Extensions::default();
        while !self.0.is_empty() {
            let (kind, body) = self.extension()?;
            let bad = Malformed::BadExtension(kind);
            let word = || body.try_into().map(u32::from_be_bytes).map_err(|_| bad);
            match kind {
                extension::LAST_HOP => found.last_hop = Some(word()?.into()),
                extension::REQUEST_ID => found.request_id = Some(word()?),
                extension::METRICS => found.metrics = parse_metrics(body).ok_or(bad)?,
                extension::FLOWS => found.flows = Some(body),
                extension::FIRST_UNSKIPPABLE.. => return Err(bad),
                _ => {}
            }
        }
        Ok(found)
    }
}

pub(super) fn parse_metrics(body: &[u8]) -> Option<Metrics> {
    let (words, []) = body.as_chunks() else {
        return None;
    };
    Metrics::from_wire(words.iter().copied().map(f32::from_be_bytes))
}
