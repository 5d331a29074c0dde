//! What Ctrl-C prints.

use std::sync::OnceLock;

static FAREWELL: OnceLock<String> = OnceLock::new();

/// From now on Ctrl-C prints these words, and then ends the program as it would have.
pub fn say_when_interrupted(words: String) {
    FAREWELL.get_or_init(|| words);
    let handler = on_interrupt as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: the handler only reads a string that is never changed, and makes system calls.
    unsafe {
        // A shell starts background jobs with the signal ignored.
        if libc::signal(libc::SIGINT, handler) == libc::SIG_IGN {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
        }
    }
}

extern "C" fn on_interrupt(signal: libc::c_int) {
    let words = FAREWELL.get().map_or("", String::as_str);
    // SAFETY: all three calls are async-signal-safe, and the string outlives them.
    unsafe {
        libc::write(libc::STDERR_FILENO, words.as_ptr().cast(), words.len());
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
