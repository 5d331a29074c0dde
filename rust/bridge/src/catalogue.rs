//! The core's protocols and parameters, from which C++ makes TypeIds and attributes.

use crate::ffi;
use crate::guard::guarded;
use manet_core::{Definition, Kind, PROTOCOLS, Parameter, SHARED_PARAMETERS};

/// What the crate `manet-own` adds to the core's list.
pub struct Own {
    pub protocols: &'static [Definition],
    /// One for each of the user's protocols, between spaces. Those are the last in the whole list.
    pub source_hashes: &'static str,
    /// Of all other source code. `scripts/build-bridge` works it out.
    pub module_hash: Option<&'static str>,
}

// SAFETY: `manet-own` defines it with this type, and never changes it.
unsafe extern "Rust" {
    pub safe static MANET_OWN: Own;
}

fn compiled() -> impl DoubleEndedIterator<Item = &'static Definition> {
    PROTOCOLS.iter().chain(MANET_OWN.protocols)
}

pub fn definition(spelling: &str) -> Option<&'static Definition> {
    // A compiled protocol's `type_name` is one spelling of its name, but a file's name is not.
    let is_meant = |python: &&Definition| [python.name, python.type_name].contains(&spelling);
    let compiled = || compiled().find(|protocol| protocol.is_spelt(spelling));
    in_python().filter(is_meant).or_else(compiled)
}

fn in_python() -> Option<&'static Definition> {
    manet_python::loaded().map(|python| &python.definition)
}

pub fn load_python(file: &str) -> Result<ffi::Protocol, String> {
    let others: Vec<_> = compiled().cloned().collect();
    guarded(file, || {
        Ok(describe(&manet_python::load(file, &others)?.definition))
    })
}

/// `None` unless the protocol is a user's own.
pub fn source_hash(name: &str) -> Option<&'static str> {
    if let Some(python) = manet_python::loaded().filter(|python| python.definition.name == name) {
        return Some(&python.source_hash);
    }
    let from_end = compiled().rev().position(|known| known.name == name)?;
    MANET_OWN
        .source_hashes
        .split_whitespace()
        .nth_back(from_end)
}

pub fn version() -> String {
    env!("CARGO_PKG_VERSION").into()
}

pub fn protocols() -> Vec<ffi::Protocol> {
    compiled().chain(in_python()).map(describe).collect()
}

fn describe(protocol: &Definition) -> ffi::Protocol {
    ffi::Protocol {
        name: protocol.name.into(),
        type_name: protocol.type_name.into(),
        parameters: protocol.parameters.iter().map(describe_parameter).collect(),
    }
}

pub fn shared_parameters() -> Vec<ffi::Parameter> {
    SHARED_PARAMETERS.iter().map(describe_parameter).collect()
}

/// Takes bytes, as a command line need not be UTF-8.
pub fn find_protocol(spelling: &[u8]) -> String {
    let found = definition(&String::from_utf8_lossy(spelling));
    found.map_or("", |protocol| protocol.name).into()
}

fn describe_parameter(parameter: &Parameter) -> ffi::Parameter {
    let (kind, choices) = match parameter.kind {
        Kind::Real => (ffi::ParameterKind::Real, &[][..]),
        Kind::Count => (ffi::ParameterKind::Count, &[][..]),
        Kind::Seconds => (ffi::ParameterKind::Seconds, &[][..]),
        Kind::Flag => (ffi::ParameterKind::Flag, &[][..]),
        Kind::Choice(choices) => (ffi::ParameterKind::Choice, choices),
    };
    ffi::Parameter {
        name: parameter.name.into(),
        help: parameter.help.into(),
        kind,
        initial: parameter.default,
        min: parameter.min,
        max: parameter.max,
        choices: choices.iter().map(|&choice| choice.into()).collect(),
    }
}
