//! The core's protocols and parameters, from which C++ makes TypeIds and attributes.

use crate::ffi;
use manet_core::{Kind, PROTOCOLS, Parameter, SHARED_PARAMETERS};

pub fn version() -> String {
    env!("CARGO_PKG_VERSION").into()
}

pub fn protocols() -> Vec<ffi::Protocol> {
    let describe = |protocol: &manet_core::Definition| ffi::Protocol {
        name: protocol.name.into(),
        type_name: protocol.type_name.into(),
        parameters: protocol.parameters.iter().map(describe_parameter).collect(),
    };
    PROTOCOLS.iter().map(describe).collect()
}

pub fn shared_parameters() -> Vec<ffi::Parameter> {
    SHARED_PARAMETERS.iter().map(describe_parameter).collect()
}

/// Takes bytes, as a command line need not be UTF-8.
pub fn find_protocol(spelling: &[u8]) -> String {
    let found = manet_core::find_protocol(&String::from_utf8_lossy(spelling));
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
