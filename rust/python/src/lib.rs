//! Runs a protocol that is written in Python, in another process.
//!
//! [`load`] makes a [`Definition`] whose protocol passes each decision on to the package in
//! `python/`. A process has at most one such protocol.

mod definition;
mod link;
mod pickle;
mod process;
mod proxy;
mod views;

use link::Link;
use manet_core::{ConfigError, Definition};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// The protocol that [`load`] has read.
pub struct Loaded {
    /// Its name is the file's, as it was given.
    pub definition: Definition,
    /// Changes with the file, and with the local modules that it imports.
    pub source_hash: String,
    /// Those that the class defines. The others keep their defaults, and cost no call.
    methods: Vec<String>,
    link: Mutex<Link>,
}

static LOADED: OnceLock<Loaded> = OnceLock::new();

/// Starts `python3` on the file, unless `manet.run` has started this process. `others` are the
/// protocols whose names are taken. A traceback goes to standard error.
pub fn load(file: &str, others: &[Definition]) -> Result<&'static Loaded, String> {
    let loaded = Link::open(file).and_then(|link| definition::read(file, link, others));
    let loaded = loaded.map_err(|fault| format!("protocol {file}: {fault}"))?;
    let second = |_| "a process can load only one protocol in Python".to_owned();
    LOADED.set(loaded).map_err(second)?;
    Ok(current())
}

/// `None` before [`load`].
pub fn loaded() -> Option<&'static Loaded> {
    LOADED.get()
}

/// Ends the program with a traceback and status 1, if an exception has caused this error of
/// `build`. `build` cannot do that itself, as it is also tried with values that no run uses.
pub fn exit_if_build_raised(error: &ConfigError) {
    let traceback = loaded().map(|loaded| std::mem::take(&mut loaded.link().build_traceback));
    if let Some(traceback) = traceback.filter(|traceback| !traceback.is_empty()) {
        eprintln!("{traceback}manet-multipath: error: {error}");
        finish();
        std::process::exit(1);
    }
}

/// Lets Python end in its own way, so that it closes the protocol's files.
pub fn finish() {
    if let Some(loaded) = loaded() {
        loaded.link().close();
    }
}

fn current() -> &'static Loaded {
    loaded().expect("only `load` makes the definition")
}

impl Loaded {
    fn link(&self) -> MutexGuard<'_, Link> {
        self.link.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The core's names are static, as those of a compiled protocol are.
fn leak(text: String) -> &'static str {
    text.leak()
}
