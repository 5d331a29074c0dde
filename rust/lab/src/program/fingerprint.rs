//! Tells whether a file that results depend on is still the same.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

#[derive(Clone, Serialize, Deserialize)]
pub struct Fingerprint {
    pub path: PathBuf,
    pub hash: String,
    /// Size, inode and change time: while they hold, the file need not be read again.
    stamp: String,
}

impl Fingerprint {
    pub fn take(path: &Path) -> Result<Self> {
        let read = || {
            io::Result::Ok(Self {
                path: path.to_owned(),
                stamp: stamp(path)?,
                hash: hash(path)?,
            })
        };
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    pub fn name(&self) -> String {
        self.path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub fn ensure_unchanged(&self) -> Result<()> {
        let same = stamp(&self.path).is_ok_and(|now| now == self.stamp)
            || hash(&self.path).is_ok_and(|now| now == self.hash);
        ensure!(same, "{} changed during the campaign", self.path.display());
        Ok(())
    }
}

/// A name for a list of words. Stored runs are found by it, so it must never change.
pub fn digest<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let words: Vec<_> = words.into_iter().collect();
    format!("{:032x}", XxHash3_128::oneshot(words.join("\0").as_bytes()))
}

fn stamp(path: &Path) -> io::Result<String> {
    let file = fs::metadata(path)?;
    Ok(format!(
        "{} {} {}.{}",
        file.len(),
        file.ino(),
        file.ctime(),
        file.ctime_nsec()
    ))
}

fn hash(path: &Path) -> io::Result<String> {
    let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
    let mut hasher = XxHash3_128::new();
    loop {
        let block = reader.fill_buf()?;
        if block.is_empty() {
            return Ok(format!("{:032x}", hasher.finish_128()));
        }
        hasher.write(block);
        let length = block.len();
        reader.consume(length);
    }
}
