//! A campaign's folder: its layout and its lock.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::atomic::write_atomically;
use super::store::Store;
use super::{Campaign, FORMAT};
use crate::program::Program;

const PLAN: &str = "campaign.json";

pub struct Folder {
    pub path: PathBuf,
}

impl Folder {
    /// `outputs` are the names that will be written in it.
    pub fn create(path: &Path, outputs: &[&str]) -> Result<Self> {
        let written = outputs.iter().find(|name| path.join(name).exists());
        if let Some(name) = written.filter(|_| !path.join(PLAN).exists()) {
            bail!(
                "{} is not a campaign folder, and its {name} would be overwritten; choose another --out",
                path.display()
            );
        }
        fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))?;
        Ok(Self {
            path: std::path::absolute(path)?,
        })
    }

    pub fn open(path: &Path) -> Result<Self> {
        ensure!(
            path.join(PLAN).is_file(),
            "{} is not a campaign folder: it has no {PLAN}",
            path.display()
        );
        Ok(Self {
            path: std::path::absolute(path)?,
        })
    }

    /// Waits for any other lab on this folder. The lock goes with the file, or with the process.
    pub fn lock(&self) -> Result<File> {
        let path = self.path.join(".lock");
        let file =
            File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        let flock = |operation| {
            // SAFETY: the descriptor stays open for the call, which touches no memory.
            match unsafe { libc::flock(file.as_raw_fd(), operation) } {
                0 => Ok(()),
                _ => Err(io::Error::last_os_error()),
            }
        };
        match flock(libc::LOCK_EX | libc::LOCK_NB) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                say!(
                    "Waiting for another manet-lab that is using {}",
                    self.path.display()
                );
                flock(libc::LOCK_EX).with_context(|| format!("cannot lock {}", path.display()))?;
            }
            // Some cluster file systems have no locks. Two labs then repeat work, but spoil no run.
            Err(error) => say!("Going on without a lock on {}: {error}", path.display()),
            Ok(()) => {}
        }
        Ok(file)
    }

    pub fn campaign(&self) -> Result<Option<Campaign>> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
        }
        let path = self.path.join(PLAN);
        if !path.exists() {
            return Ok(None);
        }
        let read = || {
            let bytes = fs::read(&path)?;
            let Header { format } = serde_json::from_slice(&bytes)?;
            ensure!(
                (1..=FORMAT).contains(&format),
                "it has format {format} and this manet-lab reads up to format {FORMAT}; use a newer one"
            );
            Ok(Some(serde_json::from_slice(&bytes)?))
        };
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    pub fn save_campaign(&self, campaign: &Campaign) -> Result<()> {
        self.write(PLAN, serde_json::to_string_pretty(campaign)? + "\n")
    }

    /// Each build has a store of its own, so that their results cannot mix.
    pub fn store(&self, program: &Program) -> Store {
        Store::new(self.path.join("runs").join(program.id()))
    }

    /// The store that also finds the runs of the builds that the campaign keeps, and those that format 1 stored.
    pub fn store_for(&self, campaign: &Campaign) -> Store {
        let builds = [&[campaign.program.id()], &campaign.kept_builds[..]].concat();
        let folders: Vec<_> = builds
            .iter()
            .map(|id| self.path.join("runs").join(id))
            .collect();
        let mut store = self.store(&campaign.program);
        store.search(&folders, campaign);
        store
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        write_atomically(&self.path.join(name), contents.as_ref())
    }
}
