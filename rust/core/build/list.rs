//! Writes the list of a crate's protocols. `rust/own` shares this file.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, error::Error, fs};

/// The protocols' files in the folder that this environment variable names.
pub fn own_files(variable: &str) -> Vec<String> {
    println!("cargo::rerun-if-env-changed={variable}");
    let Some(folder) = env::var_os(variable).filter(|value| !value.is_empty()) else {
        return Vec::new();
    };
    protocol_files(Path::new(&folder)).unwrap_or_else(|fault| {
        println!("cargo::error=MANET_PROTOCOLS={}: {fault}", folder.display());
        Vec::new()
    })
}

/// `declared` are modules that exist already, each with the file to blame for its faults.
/// With `apart`, the users' files cannot name each other.
pub fn write(
    declared: Vec<(String, String)>,
    own_files: &[String],
    apart: bool,
) -> Result<(), Box<dyn Error>> {
    let (mut code, mut entries, mut files) = (String::new(), String::new(), Vec::new());
    for (module, file) in declared {
        writeln!(entries, "{module}::DEFINITION,")?;
        files.push(file);
    }
    for (index, file) in own_files.iter().enumerate() {
        let module = format!("#[path = {file:?}]\nmod own_{index};\n");
        entries += "{\n";
        *(if apart { &mut entries } else { &mut code }) += &module;
        // rustc quotes this line if the constant is missing.
        let name = Path::new(file).file_name().unwrap_or_default();
        let advice = "needs one; code that protocols share goes in a subfolder";
        writeln!(entries, "own_{index}::DEFINITION // {name:?} {advice}\n}},")?;
        files.push(file.clone());
    }
    code += "#[allow(unused_braces)]\n";
    writeln!(
        code,
        "pub(crate) const DEFINITIONS: &[Definition] = &[\n{entries}];"
    )?;
    for (index, file) in files.iter().enumerate() {
        writeln!(
            code,
            "manet_core::vet!(EARLIER, DEFINITIONS, {index}, {file:?});"
        )?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("protocols.rs"), code)?;
    Ok(())
}

/// The folder's `.rs` files by name, without hidden ones and without those in subfolders.
fn protocol_files(folder: &Path) -> Result<Vec<String>, String> {
    if folder.is_relative() {
        return Err("cargo needs an absolute path, as it does not run where you are".into());
    }
    if folder.is_file() {
        return Err("that is a file; name the folder that holds it".into());
    }
    let unreadable = |error| format!("cannot read that folder: {error}");
    let mut paths: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let path = entry.path();
        if !is_hidden
            && path
                .extension()
                .is_some_and(|end| end.eq_ignore_ascii_case("rs"))
        {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err("the folder has no .rs file, and subfolders are not searched".into());
    }
    println!("cargo::rerun-if-changed={}", folder.display());
    paths.sort();
    paths.iter().map(|path| protocol_file(path)).collect()
}

fn protocol_file(path: &Path) -> Result<String, String> {
    let shown = path.display();
    let bytes = fs::read(path).map_err(|error| format!("cannot read {shown}: {error}"))?;
    if bytes.contains(&0) || str::from_utf8(&bytes).is_err() {
        return Err(format!("{shown} must be saved as UTF-8"));
    }
    let name = path
        .to_str()
        .ok_or(format!("the name of {shown} is not UTF-8"))?;
    Ok(name.into())
}
