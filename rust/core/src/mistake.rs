//! Mistakes in a protocol that would otherwise give a wrong result in silence.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::Location;

/// A mistake that is worth a warning. The run goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mistake {
    text: &'static str,
    place: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Line(&'static Location<'static>),
    Method(&'static str),
}

thread_local! {
    /// `Metrics` does not know its router, so mistakes wait here until a router takes them.
    static NOTED: RefCell<Vec<Mistake>> = const { RefCell::new(Vec::new()) };
    static HAS_STOPPED: Cell<bool> = const { Cell::new(false) };
}

/// Ends the run with a panic, for a mistake that the text explains.
#[cold]
pub fn stop(protocol: &str, text: &str) -> ! {
    HAS_STOPPED.set(true);
    panic!("protocol {protocol}: {text}")
}

/// For a panic hook: whether the panic came from [`stop`], whose line would tell nothing.
pub fn take_stop() -> bool {
    HAS_STOPPED.take()
}

#[cold]
fn keep(mistake: Mistake) {
    NOTED.with_borrow_mut(|noted| {
        if !noted.contains(&mistake) {
            noted.push(mistake);
        }
    });
}

/// The text names the method.
pub(crate) fn note(text: &'static str) {
    keep(Mistake { text, place: None });
}

pub(crate) fn note_at(place: Place, text: &'static str) {
    let place = Some(place);
    keep(Mistake { text, place });
}

pub(crate) fn take() -> Option<Mistake> {
    NOTED.with_borrow_mut(Vec::pop)
}

impl fmt::Display for Mistake {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            Some(Place::Line(line)) => write!(formatter, "{}:{} ", line.file(), line.line())?,
            Some(Place::Method(method)) => write!(formatter, "`{method}` ")?,
            None => {}
        }
        formatter.write_str(self.text)
    }
}
