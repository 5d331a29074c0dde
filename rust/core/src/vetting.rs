//! Checks of each protocol's `DEFINITION` while the crate compiles. A fault here would otherwise
//! abort ns-3 as it registers the TypeIds, or hide one protocol behind another.

use crate::{Definition, Parameter, SHARED_PARAMETERS};

/// Stops the build, with the file's name, if the definition at this index has a fault.
#[doc(hidden)]
#[macro_export]
macro_rules! vet {
    ($earlier:ident, $definitions:ident, $index:literal, $file:literal) => {
        const _: () = {
            use $crate::vetting::Fault;
            match $crate::vetting::fault($earlier, $definitions, $index) {
                None => {}
                Some(Fault::Spelling) => $crate::refuse!(
                    $file,
                    "name must be like \"my-protocol\", and type_name the same like \"MyProtocol\""
                ),
                Some(Fault::NameTaken) => $crate::refuse!(
                    $file,
                    "its name is taken by another protocol or class; case and dashes do not count"
                ),
                Some(Fault::ParameterSpelling) => {
                    $crate::refuse!($file, "a parameter's name must be like \"MaxPaths\"")
                }
                Some(Fault::ParameterTaken) => $crate::refuse!(
                    $file,
                    "a parameter is listed twice, or has the name of one that all protocols share"
                ),
                Some(Fault::Default) => {
                    $crate::refuse!($file, "a parameter's default is outside its range")
                }
            }
        };
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! refuse {
    ($file:literal, $text:literal) => {
        panic!("{}", concat!($file, ": ", $text))
    };
}

pub enum Fault {
    Spelling,
    NameTaken,
    ParameterSpelling,
    ParameterTaken,
    Default,
}

/// The module's classes under `ns3::multipath::`, and ns-3's protocols in `manet-scenario`.
const OTHER_NAMES: &[&str] = &[
    "RoutingProtocol",
    "Battery",
    "RadioSwitch",
    "FastChannel",
    "FastPhy",
    "FastPhyState",
    "FastSimulator",
    "FrameEnergyModel",
    "LegMobilityModel",
    "ns3-aodv",
    "ns3-dsdv",
    "ns3-dsr",
    "ns3-olsr",
];
/// The attributes that the C++ wrapper adds to the shared parameters.
const WRAPPER_NAMES: &[&str] = &["LearnAddresses", "LinkPatience"];

/// `earlier` are the protocols of another crate.
pub const fn fault(earlier: &[Definition], all: &[Definition], index: usize) -> Option<Fault> {
    let Definition {
        name, type_name, ..
    } = all[index];
    if !is_kebab_case(name) || !is_camel_case(type_name) || !is_same_name(name, type_name) {
        return Some(Fault::Spelling);
    }
    if is_among(name, OTHER_NAMES)
        || is_taken(name, earlier)
        || is_taken(name, all.split_at(index).0)
    {
        return Some(Fault::NameTaken);
    }
    let mut parameters = all[index].parameters;
    while let [parameter, later @ ..] = parameters {
        let name = parameter.name;
        if !is_camel_case(name) {
            return Some(Fault::ParameterSpelling);
        }
        if has(later, name) || has(SHARED_PARAMETERS, name) || is_among(name, WRAPPER_NAMES) {
            return Some(Fault::ParameterTaken);
        }
        if !(parameter.min <= parameter.default && parameter.default <= parameter.max) {
            return Some(Fault::Default);
        }
        parameters = later;
    }
    None
}

/// Equal but for case, dashes, underscores and spaces.
pub const fn is_same_name(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    loop {
        match (a, b) {
            ([b'-' | b'_' | b' ', rest @ ..], _) => a = rest,
            (_, [b'-' | b'_' | b' ', rest @ ..]) => b = rest,
            ([x, xs @ ..], [y, ys @ ..]) if x.eq_ignore_ascii_case(y) => (a, b) = (xs, ys),
            _ => return a.is_empty() && b.is_empty(),
        }
    }
}

const fn is_among(name: &str, names: &[&str]) -> bool {
    matches!(names, [first, rest @ ..] if is_same_name(name, first) || is_among(name, rest))
}

const fn is_taken(name: &str, mut protocols: &[Definition]) -> bool {
    while let [first, rest @ ..] = protocols {
        if is_same_name(first.name, name) {
            return true;
        }
        protocols = rest;
    }
    false
}

const fn has(mut parameters: &[Parameter], name: &str) -> bool {
    while let [first, rest @ ..] = parameters {
        if is_same_name(first.name, name) {
            return true;
        }
        parameters = rest;
    }
    false
}

const fn is_kebab_case(name: &str) -> bool {
    let mut bytes = name.as_bytes();
    while let [b'a'..=b'z' | b'0'..=b'9' | b'-', rest @ ..] = bytes {
        bytes = rest;
    }
    bytes.is_empty() && matches!(name.as_bytes(), [b'a'..=b'z', ..])
}

const fn is_camel_case(name: &str) -> bool {
    let mut bytes = name.as_bytes();
    while let [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9', rest @ ..] = bytes {
        bytes = rest;
    }
    bytes.is_empty() && matches!(name.as_bytes(), [b'A'..=b'Z', ..])
}
