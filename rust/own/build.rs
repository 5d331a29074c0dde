//! Lists the protocols in the folder that `MANET_OWN_PROTOCOLS` names, and hashes their sources.

#[path = "../core/build/list.rs"]
mod list;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let files = list::own_files("MANET_OWN_PROTOCOLS");
    let all: Vec<_> = files
        .iter()
        .map(|file| sources(file))
        .collect::<Result<_, _>>()?;
    let are_in_core = !list::own_files("MANET_PROTOCOLS").is_empty();
    let others = are_in_core.then_some(&all[..]);
    let hashes: Vec<_> = all.iter().map(|own| hash(own, others)).collect();
    println!("cargo::rustc-env=SOURCE_HASHES={}", hashes.join(" "));
    for (file, text) in files.iter().zip(&all) {
        if ["HashMap", "HashSet"]
            .iter()
            .any(|name| text.contains(name))
        {
            println!(
                "cargo::warning={file} uses a HashMap or a HashSet, whose order changes from run \
                 to run. If a decision depends on that order, the results will not repeat. A \
                 BTreeMap or a BTreeSet has a fixed order."
            );
        }
    }
    list::write(Vec::new(), if are_in_core { &[] } else { &files }, true)
}

/// Inside the core a protocol can reach the others, so it changes when any of them does.
fn hash(own: &str, others: Option<&[String]>) -> String {
    let mut hasher = DefaultHasher::new();
    own.hash(&mut hasher);
    others.inspect(|others| others.hash(&mut hasher));
    format!("{:016x}", hasher.finish())
}

/// The text of the files and environment variables that rustc reads for this protocol.
fn sources(file: &str) -> Result<String, Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let (root, list) = (out.join("alone.rs"), out.join("alone.d"));
    fs::write(&root, format!("#[path = {file:?}]\nmod alone;"))?;
    fs::write(&list, "")?;
    // Without the core it does not compile, but rustc lists what it has read all the same.
    Command::new(env::var("RUSTC")?)
        .args([
            "--edition=2024",
            "--crate-type=lib",
            "--emit=dep-info",
            "--out-dir",
        ])
        .args([&out, &root])
        .output()?;
    let mut text = fs::read_to_string(file)?;
    for line in fs::read_to_string(&list)?.lines() {
        if let Some(variable) = line.strip_prefix("# env-dep:") {
            let name = variable.split('=').next().unwrap_or(variable);
            println!("cargo::rerun-if-env-changed={name}");
            text += variable;
        } else if let Some(path) = line.strip_suffix(':').map(|path| path.replace("\\ ", " "))
            && Path::new(&path) != root
        {
            println!("cargo::rerun-if-changed={path}");
            text += &fs::read(&path)?.escape_ascii().to_string();
        }
    }
    Ok(text)
}
