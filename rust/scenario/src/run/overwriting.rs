//! Keeps a run from writing over a file that it reads, or from writing two things into one file.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::{Arguments, libraries};
use crate::Complaint;
use crate::flags::{self, Flag, Kind};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The device and the inode of a file; or those of its folder, with its name, if it is yet to be made.
type Identity = (u64, u64, OsString);

pub fn refuse(arguments: &Arguments, outputs: &[(&Flag, PathBuf)]) -> Result<(), Complaint> {
    let inputs = flags::ALL.iter().filter(|flag| flag.kind == Kind::Input);
    let mut users: BTreeMap<_, _> = inputs
        .filter_map(|&flag| Some((identity(arguments.path(flag)?)?, flag)))
        .collect();
    for library in libraries(arguments)? {
        users.extend(identity(library.path.as_ref()).map(|identity| (identity, flags::LOAD)));
    }
    for &(flag, ref path) in outputs {
        if let Some(other) = identity(path).and_then(|identity| users.insert(identity, flag)) {
            return Err(arguments.conflict(flag, "would overwrite the file of", other));
        }
    }
    Ok(())
}

/// `None` for what holds no data, such as a pipe or `/dev/null`.
fn identity(path: &Path) -> Option<Identity> {
    if let Ok(file) = path.metadata() {
        return file
            .is_file()
            .then(|| (file.dev(), file.ino(), OsString::new()));
    }
    let mut path = Path::new(".").join(path);
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { break };
        path = path.parent()?.join(target);
    }
    let folder = path.parent()?.metadata().ok()?;
    Some((folder.dev(), folder.ino(), path.file_name()?.to_owned()))
}
