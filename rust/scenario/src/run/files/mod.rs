//! Users' files. Where ns-3's own readers would skip a line in silence, these name file and line.

pub mod activity;
mod bonnmotion;
pub mod cbrgen;
pub mod movement;
mod numbering;
mod tcl;
mod text_file;

pub use numbering::Numbering;
pub use text_file::TextFile;
