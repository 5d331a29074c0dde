//! Lists the files of experiments/ for `manet-lab reproduce`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

/// These have no published results, and some name files beside them.
const EXAMPLES: [&str; 4] = ["attackers", "demo", "drones", "vehicles"];

fn main() -> Result<(), Box<dyn Error>> {
    let folder = "../../experiments";
    println!("cargo::rerun-if-changed={folder}");
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        if let Some(name) = file.strip_suffix(".toml").filter(|n| !EXAMPLES.contains(n)) {
            let text = fs::read_to_string(Path::new(folder).join(&file))?;
            entries.push((name.to_owned(), text));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("papers.rs");
    Ok(fs::write(list, format!("&{entries:?}"))?)
}
