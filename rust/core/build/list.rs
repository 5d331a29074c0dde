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
pub fn write(declared: Vec<(String, String)>, own_files: &[String]) -> Result<(), Box<dyn Error>> {
    let (mut modules, mut code) = (declared, String::new());
    for (index, file) in own_files.iter().enumerate() {
        writeln!(code, "#[path = {file:?}]\nmod own_{index};")?;
        modules.push((format!("own_{index}"), file.clone()));
    }
    code += "pub(crate) const DEFINITIONS: &[Definition] = &[\n";
    for (module, _) in &modules {
        writeln!(code, "    {module}::DEFINITION,")?;
    }
    code += "];\n";
    for (index, (_, file)) in modules.iter().enumerate() {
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
    let text = String::from_utf8(bytes)
        .ok()
        .filter(|text| !text.contains('\0'));
    let text = text.ok_or(format!("{shown} must be saved as UTF-8"))?;
    if !text.contains("DEFINITION") {
        return Err(format!(
            "{shown} has no `pub const DEFINITION`; code that protocols share goes in a subfolder"
        ));
    }
    let name = path
        .to_str()
        .ok_or(format!("the name of {shown} is not UTF-8"))?;
    Ok(name.into())
}
