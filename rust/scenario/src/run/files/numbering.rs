//! From the ids by which the user's files know the nodes to the run's numbers.

use std::collections::BTreeMap;
use std::fmt;

use crate::text;

/// What stands in the brackets of `$node_(3)` or `$node_(bus.1)`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum NodeId {
    Number(usize),
    Name(String),
}

impl NodeId {
    /// SUMO's "1.0" and "1.10" are names: those of two vehicles of its flow "1".
    pub fn read(index: &str) -> Result<Self, String> {
        if index.is_empty() || index.contains(['$', '[']) {
            return Err("nodes are numbered or named; variables are not read".to_owned());
        }
        let number = index.parse().map(Self::Number);
        Ok(number.unwrap_or_else(|_| Self::Name(index.to_owned())))
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(formatter),
            Self::Name(name) => text::excerpt(name).fmt(formatter),
        }
    }
}

pub struct Numbering(BTreeMap<NodeId, usize>);

impl Numbering {
    pub fn from_zero(nodes: usize) -> Self {
        Self::in_order((0..nodes).map(NodeId::Number))
    }

    pub(super) fn in_order(ids: impl Iterator<Item = NodeId>) -> Self {
        Self(ids.zip(0..).collect())
    }

    pub fn nodes(&self) -> usize {
        self.0.len()
    }

    /// Whether the files number the nodes as the run does.
    pub(super) fn is_from_zero(&self) -> bool {
        let mut pairs = self.0.iter();
        pairs.all(|(id, &node)| *id == NodeId::Number(node))
    }

    /// The run's number for a node that a file names.
    pub(super) fn find(&self, id: &NodeId) -> Result<usize, String> {
        let count = self.nodes();
        let missing = || match self.is_from_zero() {
            true => format!(
                "there is no node {id}: the {count} nodes are 0 to {}",
                count - 1
            ),
            false => format!("there is no node {id} in the movement file"),
        };
        self.0.get(id).copied().ok_or_else(missing)
    }
}
