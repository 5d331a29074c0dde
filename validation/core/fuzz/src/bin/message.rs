//! Any bytes as a control message.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| manet_fuzz::support::events::feed_message(input));
