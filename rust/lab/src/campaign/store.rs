//! The stored runs, a file each.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use super::atomic::write_atomically;
use super::{Campaign, Run};
use crate::program::parse_record;
use crate::program::process::Failure;
use manet_scenario::Record;

/// They say what ran, not what came of it.
const NOT_RESULTS: [&str; 5] = [
    "protocol",
    "ns3_version",
    "module_version",
    "channel",
    "settings",
];

pub struct Store {
    /// The folder of the build that new runs come from.
    folder: PathBuf,
    /// By key, the runs that are stored under another name or another build.
    elsewhere: HashMap<String, PathBuf>,
}

#[derive(Serialize, Deserialize)]
pub struct Stored {
    args: Vec<String>,
    /// All that the program printed, with the versions of ns-3 and the module.
    pub result: Box<RawValue>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Stored {
    /// A damaged file counts as none, so that the run is repeated.
    fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(path).ok()?).ok()
    }

    pub fn record(&self) -> Option<Record> {
        parse_record(self.result.get()).ok()
    }

    /// The first key whose value is not the same in this later result of the run.
    pub fn difference_from(&self, later: &str) -> Option<String> {
        let then: BTreeMap<String, Value> = serde_json::from_str(self.result.get()).ok()?;
        let now: Value = serde_json::from_str(later).unwrap_or_default();
        let mut results = then
            .into_iter()
            .filter(|(key, _)| !NOT_RESULTS.contains(&key.as_str()));
        results
            .find(|(key, value)| !agrees(value, &now[key]))
            .map(|(key, _)| key)
    }
}

impl Store {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            elsewhere: HashMap::new(),
        }
    }

    /// Finds the campaign's runs in these builds' folders, whatever they are called there.
    pub(super) fn search(&mut self, builds: &[PathBuf], campaign: &Campaign) {
        let wanted: HashSet<_> = campaign.runs().into_iter().map(|run| run.key).collect();
        for path in builds.iter().flat_map(|build| results_in(build)) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let key = if wanted.contains(&*name) {
                Some(name.into_owned())
            } else {
                Stored::read(&path).and_then(|run| campaign.key_of_format_1(&run.args, &name))
            };
            if let Some(key) = key.filter(|key| path != self.result_path(key)) {
                self.elsewhere.entry(key).or_insert(path);
            }
        }
    }

    fn result_path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{key}.json"))
    }

    fn failure_path(&self, run: &Run) -> PathBuf {
        self.folder.join(format!("{}.failed", run.key))
    }

    pub fn is_empty(&self) -> bool {
        results_in(&self.folder).is_empty()
    }

    /// NFS remembers that a file was absent until its folder is read again.
    pub fn refresh(&self) {
        results_in(&self.folder);
    }

    /// Whether another build made the stored run.
    pub fn is_borrowed(&self, run: &Run) -> bool {
        let is_foreign = |path: &PathBuf| !path.starts_with(&self.folder);
        !self.result_path(&run.key).exists() && self.elsewhere.get(&run.key).is_some_and(is_foreign)
    }

    pub fn stored(&self, run: &Run) -> Option<Stored> {
        Stored::read(&self.result_path(&run.key))
            .or_else(|| Stored::read(self.elsewhere.get(&run.key)?))
    }

    pub fn record(&self, run: &Run) -> Option<Record> {
        self.stored(run)?.record()
    }

    pub fn failure(&self, run: &Run) -> Option<Failure> {
        serde_json::from_slice(&fs::read(self.failure_path(run)).ok()?).ok()
    }

    pub fn has_ended(&self, run: &Run) -> bool {
        self.failure(run).is_some() || self.record(run).is_some()
    }

    pub fn forget_failure(&self, run: &Run) {
        // Most runs have none.
        let _ = fs::remove_file(self.failure_path(run));
    }

    pub fn save(&self, run: &Run, result: &str, warnings: Vec<String>) -> Result<()> {
        let stored = Stored {
            args: run.args.clone(),
            result: serde_json::from_str(result)?,
            warnings,
        };
        write_atomically(&self.result_path(&run.key), &serde_json::to_vec(&stored)?)
    }

    pub fn save_failure(&self, run: &Run, failure: &Failure) -> Result<()> {
        write_atomically(&self.failure_path(run), &serde_json::to_vec(failure)?)
    }
}

fn results_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|kind| kind == "json"));
    paths.sort();
    paths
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
