//! Any settings, and any sequence of events.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    manet_fuzz::support::events::feed_events(input);
});
