//! The program's side of a run: only its bridge and its fuzzers call this, and it may change.
//!
//! [`Arguments`] become [`Settings`], with the help of the files that they name. ns-3 then tells a
//! [`measure::Recorder`] what happens, which ends in a [`crate::Record`].

mod arguments;
mod attackers;
pub mod attributes;
mod energy;
mod files;
mod flow;
mod itinerary;
mod libraries;
mod listing;
pub mod measure;
mod movement;
pub mod output;
mod overwriting;
mod presence;
mod radio;
mod settings;
mod traffic;
mod unused;

pub use crate::text::{excerpt, json};
pub use arguments::{Arguments, Foreign};
pub use flow::{Acks, Flow, Sender};
pub use itinerary::{Leg, trip};
pub use libraries::{Library, libraries};
pub use presence::Switch;
pub use radio::WifiRadio;
pub use settings::Settings;
