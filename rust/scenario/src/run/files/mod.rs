//! Users' files. Where ns-3's own readers would skip a line in silence, these name file and line.

pub mod activity;
mod bonnmotion;
pub mod cbrgen;
pub mod movement;
mod tcl;
mod text_file;

pub use text_file::TextFile;

/// The number by which the user's files know each node, in ascending order.
pub struct Numbering(pub Vec<usize>);

impl Numbering {
    pub fn from_zero(nodes: usize) -> Self {
        Self((0..nodes).collect())
    }

    /// The run's number for a node that a file names.
    fn find(&self, number: usize) -> Result<usize, String> {
        let (count, first, last) = (self.0.len(), self.0[0], self.0[self.0.len() - 1]);
        let missing =
            |_| format!("there is no node {number}: the {count} nodes are {first} to {last}");
        self.0.binary_search(&number).map_err(missing)
    }
}
