//! Tests whether this build of the program repeats the stored runs of another.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail};

use super::{Work, in_parallel};
use crate::campaign::Run;
use crate::campaign::store::Store;

/// For each protocol one run that another build stored: that with the median number of frames.
pub fn choose<'a>(work: &'a Work, store: &Store) -> Vec<&'a Run> {
    let mut by_protocol: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for run in work.runs.iter().filter(|run| store.is_borrowed(run)) {
        if let Some(record) = store.record(run).filter(|record| record.map.is_none()) {
            by_protocol
                .entry(&run.protocol)
                .or_default()
                .push((record.frames_tx, run));
        }
    }
    let median = |mut runs: Vec<(u64, _)>| {
        runs.sort_by_key(|(frames, _)| *frames);
        runs[runs.len() / 2].1
    };
    by_protocol.into_values().map(median).collect()
}

pub fn check(sample: &[&Run], work: &Work, store: &Store, threads: usize) -> Result<()> {
    let runs = match sample.len() {
        0 => bail!("none of them is a run of this experiment"),
        1 => "one stored run".to_owned(),
        count => format!("{count} stored runs"),
    };
    say!("Repeating {runs}, to see whether this build gives the same results");
    in_parallel(sample, threads, |run| {
        let command = work.program.shell_command(&run.args);
        let stored = store
            .stored(run)
            .ok_or_else(|| anyhow!("a stored run has vanished"))?;
        let output = work.simulate(run).map_err(|failure| {
            anyhow!(
                "`{command}` {}: {}",
                failure.reason,
                failure.message().join(" ")
            )
        })?;
        match stored.difference_from(&output.stdout) {
            Some(key) => bail!("`{command}` gives another `{key}` than is stored"),
            None => Ok(()),
        }
    })
}
