//! Turns the `mod` lines of `src/protocols/mod.rs` into the array of definitions.
//!
//! A macro could do it, but rustfmt and cargo-mutants skip modules that a macro declares.

use std::{env, error::Error, fs, path::Path};

const LIST: &str = "src/protocols/mod.rs";

fn main() -> Result<(), Box<dyn Error>> {
    let definitions: String = fs::read_to_string(LIST)?
        .lines()
        .filter_map(|line| line.strip_prefix("mod ")?.split_once(';'))
        .map(|(module, _)| format!("{module}::DEFINITION,"))
        .collect();
    let generated = Path::new(&env::var("OUT_DIR")?).join("protocols.rs");
    fs::write(generated, format!("&[{definitions}]"))?;
    println!("cargo:rerun-if-changed={LIST}");
    Ok(())
}
