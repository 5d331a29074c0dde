//! Lists the protocols: the `mod` lines of `src/protocols/mod.rs`, and then each Rust file in the
//! folder that the environment variable `MANET_PROTOCOLS` names.
//!
//! A macro could list ours, but rustfmt and cargo-mutants skip modules that a macro declares.

mod list;

use std::{error::Error, fs};

const LIST: &str = "src/protocols/mod.rs";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={LIST}");
    let ours = fs::read_to_string(LIST)?
        .lines()
        .filter_map(|line| {
            line.trim_start_matches("pub ")
                .strip_prefix("mod ")?
                .split_once(';')
        })
        .map(|(module, _)| (module.into(), format!("src/protocols/{module}.rs")))
        .collect();
    list::write(ours, &list::own_files("MANET_PROTOCOLS"), false)
}
