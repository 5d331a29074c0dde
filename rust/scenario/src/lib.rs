//! What a run of `manet-scenario` is, for that program and for those that drive it.
//!
//! - What goes in: the [`flags`]. [`check`] judges a command line and the files that it names.
//! - What comes out: a [`Record`], from which each [`Metric`] is read, or a [`Complaint`].
//!   [`InForce`] has the settings that really ran.
//! - What a build of the program offers: its [`Description`].
//!
//! Nothing here knows ns-3.

#![warn(missing_docs)]

mod complaint;
pub mod description;
mod encoding;
pub mod flags;
pub mod in_force;
mod metric;
mod names;
pub mod record;
#[doc(hidden)]
pub mod run;
mod text;

pub use complaint::{Complaint, Severity};
pub use description::Description;
pub use encoding::decode_strictly;
pub use flags::Flag;
pub use in_force::{InForce, Origin};
pub use metric::{Metric, Observation};
pub use names::{DropCause, PROTOCOL_LABELS, protocol_label};
pub use record::Record;
pub use text::{folded, same_name};

/// Checks a command line and the files that it names, and returns its warnings.
///
/// `protocols` are the names in the program's [`Description`]. Only the program itself, with
/// `--check`, can judge ns-3's attributes, global values and TypeIds: here they pass.
pub fn check(words: &[String], protocols: &[String]) -> Result<Vec<Complaint>, Complaint> {
    let mut arguments = run::Arguments::new(protocols.to_vec());
    for word in words {
        arguments.take(word.as_bytes())?;
    }
    Ok(run::Settings::new(arguments)?.warnings)
}
