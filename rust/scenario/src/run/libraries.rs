//! The shared libraries of `--load`.

use std::fs::File;

use elf::ElfStream;
use elf::abi::DT_NEEDED;
use elf::endian::AnyEndian;

use super::Arguments;
use crate::flags::LOAD;
use crate::{Complaint, text};

pub struct Library {
    pub path: String,
    /// The names of the libraries that loading it would bring in.
    pub needs: Vec<String>,
}

/// Reads them without running any of their code.
pub fn libraries(arguments: &Arguments) -> Result<Vec<Library>, Complaint> {
    let read = |path: &str| {
        let needs = read_needs(path).map_err(|reason| {
            let message = format!("--load: {}: {reason}", text::excerpt(path));
            Complaint::bad_input(&[LOAD], message)
        })?;
        let path = path.to_owned();
        Ok(Library { path, needs })
    };
    let list = arguments.text(LOAD);
    let paths = list.split(',').map(str::trim);
    paths.filter(|path| !path.is_empty()).map(read).collect()
}

fn read_needs(path: &str) -> Result<Vec<String>, String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let parse = || -> Option<Vec<String>> {
        let mut elf = ElfStream::<AnyEndian, _>::open_stream(file).ok()?;
        let entries = elf.dynamic().ok()??.iter();
        let needed: Vec<_> = entries.filter(|entry| entry.d_tag == DT_NEEDED).collect();
        let (_, names) = elf.dynamic_symbol_table().ok()??;
        let name = |at| Some(names.get(at as usize).ok()?.to_owned());
        needed.iter().map(|entry| name(entry.d_val())).collect()
    };
    parse().ok_or("it is not a shared library; build it with g++ -shared -fPIC".to_owned())
}
