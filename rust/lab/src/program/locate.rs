//! Where `manet-scenario` is.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};

const NAME: &str = "manet-scenario";

/// The executable and, if it was found in an ns-3 tree, the folder of that tree's libraries.
pub fn locate(given: Option<&Path>) -> Result<(PathBuf, Option<PathBuf>)> {
    let path = match given {
        Some(path) => path.to_owned(),
        None => installed().context(
            "manet-scenario is neither beside manet-lab nor on PATH; run `make`, or give --scenario",
        )?,
    };
    let path = fs::metadata(&path)
        .and_then(|_| std::path::absolute(&path))
        .with_context(|| format!("cannot use --scenario {}", path.display()))?;
    if !path.is_dir() {
        return Ok((path, None));
    }
    let build = Some(path.join("build"))
        .filter(|build| build.is_dir())
        .unwrap_or(path);
    let mut found = Vec::new();
    for folder in ["contrib/manet-multipath", "src/manet-multipath", "bin"] {
        search(&build.join(folder), &mut found);
    }
    found.sort();
    match &found[..] {
        [] => bail!(
            "{} has no {NAME}; build it with `./ns3 build {NAME}`",
            build.display()
        ),
        [only] => Ok((only.clone(), Some(build.join("lib")))),
        several => bail!("give --scenario one of these builds: {several:?}"),
    }
}

fn installed() -> Option<PathBuf> {
    // The name it was started by counts too, since that may be a link into cargo's target folder.
    let started_as = env::args_os()
        .next()
        .map(PathBuf::from)
        .filter(|path| path.components().count() > 1);
    let beside = started_as
        .into_iter()
        .chain(env::current_exe())
        .map(|lab| lab.with_file_name(NAME));
    let search_path = env::var_os("PATH").unwrap_or_default();
    beside
        .chain(env::split_paths(&search_path).map(|folder| folder.join(NAME)))
        .find(|path| path.is_file())
}

/// ns-3 adds its version and build profile to the name: `ns3.44-manet-scenario-default`.
fn search(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            search(&entry.path(), found);
        } else if name
            .split_once(NAME)
            .is_some_and(|(_, profile)| !profile.contains('.'))
        {
            found.push(entry.path());
        }
    }
}
