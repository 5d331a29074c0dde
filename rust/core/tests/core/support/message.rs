//! A second codec, written from RFC 3561 and docs/specification.md, that shares no code with the core's.

use super::{Node, address};

pub const RREQ: u8 = 1;
pub const RREP: u8 = 2;
pub const RERR: u8 = 3;
pub const RREP_ACK: u8 = 4;
pub const RDER: u8 = 32;
pub const QUERY: u8 = 33;
pub const ANSWER: u8 = 34;

pub const FLAG_G: u8 = 0x20;
pub const FLAG_D: u8 = 0x10;
pub const FLAG_U: u8 = 0x08;
pub const FLAG_A: u8 = 0x40;
pub const FLAG_N: u8 = 0x80;

/// The fields of all messages; each type uses some.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message {
    pub code: u8,
    pub flags: u8,
    pub hops: u8,
    pub id: Option<u32>,
    pub originator: Node,
    pub destination: Node,
    /// The originator's in a RREQ, the destination's in a RREP.
    pub seq: u32,
    pub asked_seq: u32,
    pub lifetime_ms: u32,
    pub far_hop: Option<Node>,
    pub metrics: Vec<f32>,
    pub list: Vec<(Node, Vec<f32>)>,
    pub lost: Vec<(Node, u32)>,
    pub sources: Vec<Node>,
    pub withdrawn: bool,
}

fn between(code: u8, originator: Node, destination: Node) -> Message {
    Message {
        code,
        originator,
        destination,
        ..Message::default()
    }
}

/// An originator's first RREQ.
pub fn rreq(originator: Node, destination: Node) -> Message {
    between(RREQ, originator, destination)
        .flag(FLAG_U)
        .id(1)
        .seq(1)
}

/// From the destination, with sequence number 1 and a minute to live.
pub fn rrep(originator: Node, destination: Node) -> Message {
    between(RREP, originator, destination)
        .seq(1)
        .lifetime(60_000)
}

pub fn hello(sender: Node) -> Message {
    between(RREP, sender, sender).lifetime(3000)
}

pub fn rerr(lost: &[(Node, u32)]) -> Message {
    Message {
        lost: lost.to_vec(),
        ..between(RERR, 0, 0)
    }
}

pub fn rrep_ack() -> Message {
    between(RREP_ACK, 0, 0)
}

/// An RDER, query or answer about an originator's first RREQ.
pub fn about(code: u8, originator: Node) -> Message {
    between(code, originator, 0).id(1)
}

impl Message {
    pub fn flag(self, flag: u8) -> Self {
        Self {
            flags: self.flags | flag,
            ..self
        }
    }

    pub fn hops(self, hops: u8) -> Self {
        Self { hops, ..self }
    }

    /// A hop count, with the hop next to the far end.
    pub fn path(self, hops: u8, far_hop: Node) -> Self {
        Self {
            hops,
            far_hop: Some(far_hop),
            ..self
        }
    }

    pub fn id(self, id: u32) -> Self {
        Self {
            id: Some(id),
            ..self
        }
    }

    pub fn seq(self, seq: u32) -> Self {
        Self { seq, ..self }
    }

    pub fn asking(self, asked_seq: u32) -> Self {
        Self {
            asked_seq,
            flags: self.flags & !FLAG_U,
            ..self
        }
    }

    pub fn lifetime(self, lifetime_ms: u32) -> Self {
        Self {
            lifetime_ms,
            ..self
        }
    }

    pub fn metrics(self, metrics: &[f32]) -> Self {
        Self {
            metrics: metrics.to_vec(),
            ..self
        }
    }

    pub fn list(self, list: &[(Node, &[f32])]) -> Self {
        let list = list.iter().map(|&(node, values)| (node, values.to_vec()));
        Self {
            list: list.collect(),
            ..self
        }
    }

    pub fn sources(self, sources: &[Node]) -> Self {
        Self {
            sources: sources.to_vec(),
            ..self
        }
    }

    pub fn withdrawn(self) -> Self {
        Self {
            withdrawn: true,
            ..self
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let word = |node| u32::from(address(node));
        let (id, originator, destination) = (
            self.id.unwrap_or(0),
            word(self.originator),
            word(self.destination),
        );
        let (count, words) = match self.code {
            RREQ => (
                self.hops,
                vec![id, destination, self.asked_seq, originator, self.seq],
            ),
            RREP => (
                self.hops,
                vec![destination, self.seq, originator, self.lifetime_ms],
            ),
            RERR => (
                self.lost.len() as u8,
                self.lost
                    .iter()
                    .flat_map(|&(node, seq)| [word(node), seq])
                    .collect(),
            ),
            RREP_ACK => return vec![RREP_ACK, 0],
            _ => (0, vec![id, originator]),
        };
        let mut bytes = vec![self.code, self.flags, 0, count];
        push_words(&mut bytes, &words);
        let mut extend = |kind, head: &[u8], words: Vec<u32>| {
            if !words.is_empty() {
                bytes.extend([kind, (head.len() + 4 * words.len()) as u8]);
                bytes.extend(head);
                push_words(&mut bytes, &words);
            }
        };
        extend(64, &[], Vec::from_iter(self.far_hop.map(word)));
        extend(
            65,
            &[],
            Vec::from_iter(self.id.filter(|_| self.code == RREP)),
        );
        extend(
            66,
            &[],
            self.metrics.iter().map(|value| value.to_bits()).collect(),
        );
        extend(
            67,
            &[self.withdrawn.into()],
            self.sources.iter().map(|&node| word(node)).collect(),
        );
        for alike in self.list.chunk_by(|a, b| a.1.len() == b.1.len()) {
            let count = alike[0].1.len();
            for entries in alike.chunks(63 / (1 + count)) {
                let words = entries.iter().flat_map(|(node, values)| {
                    std::iter::once(word(*node)).chain(values.iter().map(|value| value.to_bits()))
                });
                extend(68, &[count as u8], words.collect());
            }
        }
        bytes
    }

    /// Panics unless the bytes are exactly what the docs prescribe for their content.
    pub fn read(bytes: &[u8]) -> Self {
        let word = |at: usize| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap());
        let node = |at| word(at) as Node;
        let code = bytes[0];
        let (mut message, mut at) = match code {
            RREQ => (
                between(code, node(16), node(8))
                    .hops(bytes[3])
                    .id(word(4))
                    .asking(word(12))
                    .seq(word(20)),
                24,
            ),
            RREP => (
                rrep(node(12), node(4))
                    .hops(bytes[3])
                    .seq(word(8))
                    .lifetime(word(16)),
                20,
            ),
            RERR => {
                let end = 4 + 8 * usize::from(bytes[3]);
                let lost: Vec<_> = (4..end)
                    .step_by(8)
                    .map(|at| (node(at), word(at + 4)))
                    .collect();
                (rerr(&lost), end)
            }
            RREP_ACK => (rrep_ack(), 2),
            _ => (about(code, node(8)).id(word(4)), 12),
        };
        message.flags = bytes[1];
        while at < bytes.len() {
            let (body, end) = (at + 2, at + 2 + usize::from(bytes[at + 1]));
            match bytes[at] {
                64 => message.far_hop = Some(node(body)),
                65 => message.id = Some(word(body)),
                66 => {
                    message.metrics = (body..end)
                        .step_by(4)
                        .map(|at| f32::from_bits(word(at)))
                        .collect()
                }
                68 => {
                    let count = usize::from(bytes[body]);
                    for at in (body + 1..end).step_by(4 + 4 * count) {
                        let values = (1..=count).map(|index| f32::from_bits(word(at + 4 * index)));
                        message.list.push((node(at), values.collect()));
                    }
                }
                _ => {
                    message.withdrawn = bytes[body] == 1;
                    message.sources = (body + 1..end).step_by(4).map(node).collect();
                }
            }
            at = end;
        }
        assert_eq!(message.bytes(), bytes, "not the documented form");
        message
    }
}

fn push_words(bytes: &mut Vec<u8>, words: &[u32]) {
    for word in words {
        bytes.extend_from_slice(&word.to_be_bytes());
    }
}
