//! Tests whether this build of the program repeats the stored runs of another.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, ensure};
use serde_json::Value;

use super::{Work, in_parallel};
use crate::campaign::store::Store;

/// They say what ran, not what came of it.
const NOT_RESULTS: [&str; 3] = ["ns3_version", "module_version", "channel"];

/// Repeats one stored run of each protocol: that with the median number of frames.
pub fn check(work: &Work, store: &Store, threads: usize) -> Result<()> {
    let mut by_protocol: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for run in &work.runs {
        if let Some(record) = store
            .record(run)
            .filter(|record| record.map.is_none() && store.is_borrowed(run))
        {
            by_protocol
                .entry(&run.args[0])
                .or_default()
                .push((record.frames_tx, run));
        }
    }
    let median = |mut runs: Vec<(u64, _)>| {
        runs.sort_by_key(|(frames, _)| *frames);
        runs[runs.len() / 2].1
    };
    let sample: Vec<_> = by_protocol.into_values().map(median).collect();
    ensure!(
        !sample.is_empty(),
        "none of them is a run of this experiment"
    );
    say!(
        "Repeating {} stored runs, to see whether this build gives the same results",
        sample.len()
    );
    in_parallel(&sample, threads, |run| {
        let command = work.program.shell_command(&run.args);
        let stored = store
            .stored(run)
            .ok_or_else(|| anyhow!("a stored run has vanished"))?;
        let output = work
            .simulate(run)
            .map_err(|failure| anyhow!("`{command}` {}", failure.reason))?;
        let then: BTreeMap<String, Value> = serde_json::from_str(stored.result.get())?;
        let now: Value = serde_json::from_str(&output.stdout)?;
        for (key, value) in then
            .iter()
            .filter(|(key, _)| !NOT_RESULTS.contains(&key.as_str()))
        {
            ensure!(
                agrees(value, &now[key]),
                "`{command}` gives another `{key}` than is stored"
            );
        }
        Ok(())
    })
}

/// A later build may add keys, and another machine's mathematics may round otherwise.
fn agrees(then: &Value, now: &Value) -> bool {
    match (then, now, then.as_f64().zip(now.as_f64())) {
        (Value::Object(then), ..) => then.iter().all(|(key, value)| agrees(value, &now[key])),
        (Value::Array(then), Value::Array(now), _) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| agrees(then, now))
        }
        (.., Some((then, now))) => (then - now).abs() <= 1e-12 * then.abs(),
        _ => then == now,
    }
}
