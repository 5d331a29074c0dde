//! What `manet-scenario --describe` prints.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::flags::{self, Kind};
use crate::text;

/// What one build of the program offers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Description {
    /// Such as "3.44".
    pub ns3_version: String,
    /// This project's version.
    pub module_version: String,
    /// Changes with the module's source code, but not with a user's own protocols.
    pub module_hash: Option<String>,
    /// The module's, those that a user has compiled in, and ns-3's own.
    pub protocols: Vec<Protocol>,
    /// The program's own flags.
    pub flags: Vec<Flag>,
    /// The protocols' ns-3 attributes.
    pub attributes: Vec<Attribute>,
}

/// A value of `--protocol`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Protocol {
    /// Such as "aomr-lm".
    pub name: String,
    /// Such as "ns3::multipath::AomrLm".
    pub type_id: String,
    /// Only for a user's own protocol. It changes with any file that the protocol is made from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source_hash: Option<String>,
    /// The keys of its [`crate::Record::counters`], under its default settings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counters: Vec<String>,
}

/// A [`crate::Flag`] as that build has it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flag {
    /// Without dashes.
    pub name: String,
    /// "int", "float", "bool", "string", "choice", "list", or "file" for one that is read.
    #[serde(rename = "type")]
    pub kind: String,
    /// Null if there is none.
    #[serde(default)]
    pub default: Value,
    /// Of a number.
    pub min: Option<f64>,
    /// Of a number.
    pub max: Option<f64>,
    /// Of a choice.
    pub choices: Option<Vec<String>>,
    /// Such as "m/s".
    pub unit: Option<String>,
    /// One line.
    #[serde(default)]
    pub help: String,
}

/// An ns-3 attribute.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attribute {
    /// With its class: "ns3::multipath::AomrLm::Alpha".
    pub name: String,
    /// As ns-3 writes it.
    #[serde(default)]
    pub default: Value,
    /// One line.
    #[serde(default)]
    pub help: String,
}

impl Flag {
    /// This release's flags, given the program's protocols.
    pub fn all(protocols: &[String]) -> Vec<Self> {
        let some = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let describe = |flag: &&flags::Flag| {
            let (number, word) = (text::number(flag.default).into(), some(flag.default).into());
            let (kind, default, bounds) = match flag.kind {
                Kind::Whole(min, max) => ("int", number, Some((min, max))),
                Kind::Real(min, max) => ("float", number, Some((min, max))),
                Kind::Switch => ("bool", (flag.default == "true").into(), None),
                Kind::Protocol | Kind::Choice(_) => ("choice", word, None),
                Kind::List => ("list", word, None),
                Kind::Input => ("file", word, None),
                Kind::Output => ("string", word, None),
            };
            let choices = flag.choices(protocols).into_iter().map(str::to_owned);
            Self {
                name: flag.name.to_owned(),
                kind: kind.to_owned(),
                default,
                min: bounds.map(|(min, _)| min),
                max: bounds.map(|(_, max)| max),
                choices: (kind == "choice").then(|| choices.collect()),
                unit: some(flag.unit),
                help: flag.help.to_owned(),
            }
        };
        flags::ALL.iter().map(describe).collect()
    }
}
