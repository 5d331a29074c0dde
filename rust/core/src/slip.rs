//! Mistakes in a protocol that would otherwise give a wrong result in silence.

use std::cell::RefCell;
use std::fmt;
use std::panic::Location;

/// A mistake that is worth a warning. The run goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slip {
    text: &'static str,
    place: Option<&'static Location<'static>>,
}

thread_local! {
    /// `Metrics` does not know its router, so slips wait here until a router takes them.
    static NOTED: RefCell<Vec<Slip>> = const { RefCell::new(Vec::new()) };
}

#[cold]
fn keep(slip: Slip) {
    NOTED.with_borrow_mut(|noted| {
        if !noted.contains(&slip) {
            noted.push(slip);
        }
    });
}

/// The text names the method.
pub fn note(text: &'static str) {
    keep(Slip { text, place: None });
}

/// The warning names the caller's file and line.
#[track_caller]
pub fn note_here(text: &'static str) {
    let place = Some(Location::caller());
    keep(Slip { text, place });
}

pub fn take() -> Option<Slip> {
    NOTED.with_borrow_mut(Vec::pop)
}

impl fmt::Display for Slip {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = self.place {
            write!(formatter, "{}:{} ", place.file(), place.line())?;
        }
        formatter.write_str(self.text)
    }
}
