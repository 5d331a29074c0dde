//! The text of an experiment file, however an editor encoded it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

const MAX_BYTES: u64 = 1 << 20;

pub struct Source {
    /// The file's path as the user gave it, for messages.
    pub name: String,
    /// Where the files that it names are looked for.
    pub folder: PathBuf,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .with_context(|| format!("cannot read {name}"))?;
        ensure!(
            bytes.len() as u64 <= MAX_BYTES,
            "{name} is over the limit of 1 MiB for an experiment file"
        );
        let text = manet_scenario::decode_strictly(&bytes).map_err(|before| {
            let line = last_line(before.as_bytes());
            anyhow!("{name}:{line}: this is neither UTF-8 nor UTF-16; save the file as UTF-8")
        })?;
        Ok(Self {
            name,
            folder: path.parent().map(Path::to_owned).unwrap_or_default(),
            text: text
                .trim_start_matches('\u{feff}')
                .replace("\r\n", "\n")
                .replace('\r', "\n"),
        })
    }

    pub fn built_in(paper: &str, text: &str) -> Self {
        Self {
            name: format!("{paper}.toml"),
            folder: PathBuf::new(),
            text: text.to_owned(),
        }
    }

    /// The absolute path of a file that it names, so that a run's flags hold from any folder.
    pub fn find_file(&self, name: &str) -> Result<String> {
        let path = self.folder.join(name);
        let unusable = |why: &str| anyhow!("cannot read {}: {why}", path.display());
        let found = fs::canonicalize(&path).map_err(|error| unusable(&error.to_string()))?;
        ensure!(found.is_file(), unusable("it is not a file"));
        let found = found.into_os_string().into_string();
        found.map_err(|_| unusable("its path is not UTF-8"))
    }

    /// `file:line` of a byte offset.
    pub fn place(&self, offset: usize) -> String {
        format!(
            "{}:{}",
            self.name,
            last_line(&self.text.as_bytes()[..offset.min(self.text.len())])
        )
    }
}

fn last_line(bytes: &[u8]) -> usize {
    bytes.split(|&byte| byte == b'\n').count()
}
