//! The `manet-scenario` that a campaign runs.

pub mod catalog;
pub mod fingerprint;
mod locate;
pub mod messages;
pub mod process;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use manet_scenario::{Complaint, Record};
use serde::{Deserialize, Serialize};

use crate::text;
use catalog::Catalog;
use fingerprint::Fingerprint;

/// The flag, and the key of a protocol's table, that names libraries.
pub const LOAD: &str = "load";
/// The time limit for `--describe` and `--check`, which simulate nothing.
pub const ANSWER_TIME: Duration = Duration::from_secs(120);

/// The error completes the sentence "This run …".
pub fn parse_record(json: &str) -> Result<Record, String> {
    let record: Record =
        serde_json::from_str(json).map_err(|error| format!("printed no valid result: {error}"))?;
    if !record.balances() {
        return Err("lost count: sent is not delivered + drops + in_flight".to_owned());
    }
    Ok(record)
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Program {
    pub path: PathBuf,
    /// An ns-3 tree's libraries: programs built by waf do not find them alone.
    library_folder: Option<PathBuf>,
    /// Where it runs, if a protocol may read files by their relative names.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub working_folder: Option<PathBuf>,
    /// The executable first, then the libraries of ns-3 and the module that it loads.
    pub files: Vec<Fingerprint>,
}

impl Program {
    pub fn find(given: Option<&Path>) -> Result<Self> {
        let (path, library_folder) = locate::locate(given)?;
        let mut program = Self {
            path,
            library_folder,
            working_folder: None,
            files: Vec::new(),
        };
        let libraries = program.libraries();
        match &libraries {
            // A static program loads nothing, so the commands that we show need not name a folder.
            Some(libraries) if libraries.is_empty() => program.library_folder = None,
            Some(_) => {}
            None => say!(
                "There is no ldd here, so a change to the program's libraries will not be noticed"
            ),
        }
        program.files = [vec![program.path.clone()], libraries.unwrap_or_default()]
            .concat()
            .iter()
            .map(|path| Fingerprint::take(path))
            .collect::<Result<_>>()?;
        Ok(program)
    }

    /// The same for the same bytes, wherever they are installed.
    pub fn id(&self) -> String {
        fingerprint::digest(self.files.iter().map(|file| file.hash.as_str()))
    }

    /// The hashes of ns-3's libraries. The module's library holds a user's protocols, so it is not
    /// among them.
    pub fn ns3_libraries(&self) -> BTreeSet<&str> {
        let libraries = self.files.iter().skip(1);
        let of_ns3 = libraries.filter(|file| !file.name().contains("manet"));
        of_ns3.map(|file| file.hash.as_str()).collect()
    }

    /// The names of the files that differ between two builds.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let by_hash = |program: &Self| -> BTreeMap<_, _> {
            program
                .files
                .iter()
                .map(|file| (file.hash.clone(), file.name()))
                .collect()
        };
        let (ours, theirs) = (by_hash(self), by_hash(other));
        let names: BTreeSet<_> = ours
            .iter()
            .chain(&theirs)
            .filter(|(hash, _)| ours.contains_key(*hash) != theirs.contains_key(*hash))
            .map(|(_, name)| name.clone())
            .collect();
        names.into_iter().collect()
    }

    /// The flags that choose a protocol. Every run's flags start with them.
    pub fn protocol_args(protocol: &str, libraries: &[String]) -> Vec<String> {
        let load = (!libraries.is_empty()).then(|| format!("--{LOAD}={}", libraries.join(",")));
        [format!("--protocol={protocol}")]
            .into_iter()
            .chain(load)
            .collect()
    }

    /// What the program offers, including any protocol that these flags load.
    pub fn describe(&self, protocol_args: &[String]) -> Result<Catalog> {
        let args = [protocol_args, &["--describe".to_owned()]].concat();
        let shown = self.shell_command(&args);
        let output = process::run(self.command(&args), ANSWER_TIME)
            .map_err(|failure| anyhow!("`{shown}` {}:\n{}", failure.reason, failure.stderr))?;
        serde_json::from_str(&output.stdout)
            .with_context(|| format!("`{shown}` did not answer as manet-scenario does"))
    }

    pub fn command(&self, args: &[String]) -> Command {
        let mut command = self.in_environment(&self.path);
        command.args(args);
        if let Some(folder) = &self.working_folder {
            command.current_dir(folder);
        }
        command
    }

    /// What a user types to do the same.
    pub fn shell_command(&self, args: &[String]) -> String {
        let word = |path: &Path| text::shell_word(&path.to_string_lossy()).into_owned();
        let libraries = self
            .library_folder
            .as_ref()
            .map(|folder| format!("LD_LIBRARY_PATH={} ", word(folder)));
        let folder = self.working_folder.as_ref();
        format!(
            "{}{}{} {}",
            folder
                .map(|folder| format!("cd {} && ", word(folder)))
                .unwrap_or_default(),
            libraries.unwrap_or_default(),
            word(&self.path),
            text::shell_words(args)
        )
    }

    fn in_environment(&self, executable: &Path) -> Command {
        let mut command = Command::new(executable);
        // ns-3 reads settings from these, and a run's flags must be all that decides its result.
        for variable in [
            "NS_ATTRIBUTE_DEFAULT",
            "NS_GLOBAL_VALUE",
            "NS_LOG",
            Complaint::AS_JSON.0,
        ] {
            command.env_remove(variable);
        }
        if let Some(folder) = &self.library_folder {
            let mut search = folder.clone().into_os_string();
            if let Some(inherited) =
                std::env::var_os("LD_LIBRARY_PATH").filter(|path| !path.is_empty())
            {
                search.extend([":".as_ref(), inherited.as_os_str()]);
            }
            command.env("LD_LIBRARY_PATH", search);
        }
        command
    }

    /// `None` without ldd. For a static program ldd fails, and lists none.
    fn libraries(&self) -> Option<Vec<PathBuf>> {
        let mut ldd = self.in_environment("ldd".as_ref());
        let listing = ldd.arg(&self.path).stderr(Stdio::null()).output().ok()?;
        let listing = String::from_utf8_lossy(&listing.stdout);
        let by_name: BTreeMap<_, _> = listing
            .lines()
            .filter_map(|line| line.rsplit_once(" (0x"))
            .map(|(entry, _)| {
                Path::new(
                    entry
                        .split_once(" => ")
                        .map_or(entry, |(_, path)| path)
                        .trim(),
                )
            })
            .filter_map(|path| Some((path.file_name()?.to_str()?, path.to_owned())))
            .filter(|(name, _)| name.contains("ns3") || name.contains("manet"))
            .collect();
        Some(by_name.into_values().collect())
    }
}
