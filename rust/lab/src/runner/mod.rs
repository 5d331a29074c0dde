//! Carries out runs, here or on a cluster.

pub mod local;
pub mod preflight;
mod progress;
pub mod sample;
pub mod slurm;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::campaign::store::Store;
use crate::campaign::{Campaign, Run};
use crate::program::fingerprint::Fingerprint;
use crate::program::process::{self, Failure, Output};
use crate::program::{Program, parse_record};

/// The runs that are missing, with all that it takes to do them.
#[derive(Serialize, Deserialize)]
pub struct Work {
    pub program: Program,
    pub inputs: BTreeMap<String, Fingerprint>,
    pub timeout_s: u32,
    pub runs: Vec<Run>,
}

impl Work {
    /// Takes all of the campaign's runs that are known.
    pub fn of(campaign: &Campaign, timeout_s: u32) -> Self {
        Self {
            program: campaign.program.clone(),
            inputs: campaign.inputs.clone(),
            timeout_s,
            runs: campaign.runs(),
        }
    }

    /// Stores the run's result or its failure. An error means that the campaign cannot go on.
    fn execute(&self, run: &Run, store: &Store) -> Result<Option<Failure>> {
        self.ensure_unchanged(run)?;
        let outcome = self.simulate(run);
        self.ensure_unchanged(run)?;
        match outcome {
            Ok(output) => {
                self.ensure_same_imports(run)?;
                store
                    .save(run, &output.stdout, output.warnings)
                    .map(|()| None)
            }
            Err(failure) => store.save_failure(run, &failure).map(|()| Some(failure)),
        }
    }

    fn simulate(&self, run: &Run) -> Result<Output, Failure> {
        let limit = Duration::from_secs(self.timeout_s.into());
        let output = process::run(self.program.command(&run.args), limit)?;
        parse_record(&output.stdout).map_err(Failure::new)?;
        Ok(output)
    }

    fn ensure_unchanged(&self, run: &Run) -> Result<()> {
        let inputs = run.inputs.iter().filter_map(|name| self.inputs.get(name));
        let mut files = self.program.files.iter().chain(inputs);
        files.try_for_each(Fingerprint::ensure_unchanged)
    }

    /// Each run imports a Python protocol's modules anew, so an edit would reach the later ones.
    fn ensure_same_imports(&self, run: &Run) -> Result<()> {
        let Some(hash) = &run.python_hash else {
            return Ok(());
        };
        let changed = format!(
            "a module that {} imports changed during the campaign",
            run.protocol
        );
        let now = self.program.describe(run.protocol_args());
        let now = now.with_context(|| format!("cannot tell whether {changed}"))?;
        let mut hashes = now
            .protocols
            .iter()
            .filter_map(|known| known.source_hash.as_ref());
        ensure!(hashes.any(|now| now == hash), changed);
        Ok(())
    }
}

pub fn threads(jobs: Option<NonZeroUsize>) -> usize {
    jobs.or_else(|| thread::available_parallelism().ok())
        .map_or(1, NonZeroUsize::get)
}

/// Starts the items in order, and none after an error; returns the error of the earliest item.
fn in_parallel<T: Sync>(
    items: &[T],
    threads: usize,
    task: impl Fn(&T) -> Result<()> + Sync,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let worker = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        if let Err(error) = task(items.get(index)?) {
            next.store(items.len(), Ordering::Relaxed);
            return Some((index, error));
        }
    };
    let first_error = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.min(items.len()))
            .map(|_| scope.spawn(worker))
            .collect();
        workers
            .into_iter()
            .filter_map(|worker| {
                worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .min_by_key(|(index, _)| *index)
    });
    first_error.map_or(Ok(()), |(_, error)| Err(error))
}
