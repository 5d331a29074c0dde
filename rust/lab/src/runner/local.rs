//! Runs on this machine's cores.

use anyhow::Result;

use super::progress::Progress;
use super::{Work, in_parallel};
use crate::campaign::store::Store;
use crate::text::one_line;

pub fn run(work: &Work, store: &Store, threads: usize) -> Result<()> {
    let progress = Progress::new(work.runs.len());
    in_parallel(&work.runs, threads, |run| {
        store.forget_failure(run);
        if let Some(failure) = work.execute(run, store)? {
            progress.say(&format!(
                "A run {}: {}",
                failure.reason,
                work.program.shell_command(&run.args)
            ));
            for line in failure.message() {
                progress.say(&format!("  | {}", one_line(line)));
            }
        }
        progress.advance(1);
        Ok(())
    })
}
