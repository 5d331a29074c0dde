//! Users' files. Where ns-3's own readers would skip a line in silence, these name file and line.

pub mod movement;
mod tcl;
mod text_file;

pub use text_file::TextFile;
