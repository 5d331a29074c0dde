//! Keeps a panic of the core or of a protocol from crossing the bridge, and says where it was.

use manet_core::mistake;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, catch_unwind};
use std::sync::Once;

thread_local! {
    static IS_GUARDING: Cell<bool> = const { Cell::new(false) };
    /// The file and line of the last panic. `None` if a check has stopped the protocol: that
    /// names the method, and its own place would mislead.
    static PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Rust's own report of the panic is left out, unless the user asks for a backtrace.
fn install_hook() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let place = panic.location().filter(|_| !mistake::take_stop());
        PLACE.set(place.map(|place| format!("{}:{}", place.file(), place.line())));
        let wants_backtrace = std::env::var("RUST_BACKTRACE").is_ok_and(|value| value != "0");
        if !IS_GUARDING.get() || (wants_backtrace && place.is_some()) {
            report(panic);
        }
    }));
}

/// Turns a panic into an error, which C++ gets as an exception.
pub fn guarded<T>(protocol: &str, work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    IS_GUARDING.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_GUARDING.set(false);
    outcome.unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        let text = text.unwrap_or("no message").replace('\n', " ");
        Err(match PLACE.take() {
            Some(place) => format!("protocol {protocol} panicked at {place}: {text}"),
            None => text,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::guarded;

    #[test]
    fn a_panic_becomes_an_error_with_its_protocol_place_and_text() {
        let (number, line) = (std::hint::black_box(7), line!());
        let formatted = guarded::<()>("mine", || panic!("broke at {number}"));
        let literal = guarded::<()>("mine", || panic!("broke"));
        let at = |line| format!("protocol mine panicked at {}:{line}", file!());
        assert_eq!(formatted.unwrap_err(), at(line + 1) + ": broke at 7");
        assert_eq!(literal.unwrap_err(), at(line + 2) + ": broke");
    }

    #[test]
    fn only_a_check_of_the_core_loses_its_place() {
        let checked = guarded::<()>("mine", || manet_core::mistake::stop("mine", "too many"));
        assert_eq!(checked.unwrap_err(), "protocol mine: too many");
        let alike = guarded::<()>("mine", || panic!("protocol mine: too many"));
        assert!(alike.unwrap_err().contains(file!()));
    }
}
