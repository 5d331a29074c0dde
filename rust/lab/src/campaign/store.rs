//! The runs of one build of the program, a file each.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::Run;
use super::folder::write_atomically;
use super::record::Record;
use crate::program::process::Failure;

pub struct Store {
    folder: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    args: Vec<String>,
    /// All that the program printed, with the versions of ns-3 and the module.
    #[serde(borrow)]
    result: &'a RawValue,
}

impl Store {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    fn result_path(&self, run: &Run) -> PathBuf {
        self.folder.join(format!("{}.json", run.key))
    }

    fn failure_path(&self, run: &Run) -> PathBuf {
        self.folder.join(format!("{}.failed", run.key))
    }

    pub fn is_empty(&self) -> bool {
        let mut entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        !entries.any(|entry| entry.path().extension().is_some_and(|kind| kind == "json"))
    }

    /// A damaged file counts as none, so that the run is repeated.
    pub fn record(&self, run: &Run) -> Option<Record> {
        let text = fs::read_to_string(self.result_path(run)).ok()?;
        let stored: Stored = serde_json::from_str(&text).ok()?;
        Record::parse(stored.result.get())
            .ok()
            .filter(|_| stored.args == run.args)
    }

    pub fn failure(&self, run: &Run) -> Option<Failure> {
        serde_json::from_slice(&fs::read(self.failure_path(run)).ok()?).ok()
    }

    pub fn has_ended(&self, run: &Run) -> bool {
        self.result_path(run).exists() || self.failure_path(run).exists()
    }

    /// Clears what an earlier attempt at a run left.
    pub fn forget(&self, run: &Run) {
        for path in [self.result_path(run), self.failure_path(run)] {
            // Most runs have neither file.
            let _ = fs::remove_file(path);
        }
    }

    pub fn save(&self, run: &Run, result: &str) -> Result<()> {
        let stored = Stored {
            args: run.args.clone(),
            result: serde_json::from_str(result)?,
        };
        write_atomically(&self.result_path(run), &serde_json::to_vec(&stored)?)
    }

    pub fn save_failure(&self, run: &Run, failure: &Failure) -> Result<()> {
        write_atomically(&self.failure_path(run), &serde_json::to_vec(failure)?)
    }
}
