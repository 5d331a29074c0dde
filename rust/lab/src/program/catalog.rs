//! What `manet-scenario --describe` says that it takes.

use std::ops::Deref;

use manet_scenario::Description;
use manet_scenario::description::{Flag, Protocol};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const MODULE: &str = "ns3::multipath::";
/// Within the module, the type that has the attributes of all its protocols.
pub const SHARED: &str = "RoutingProtocol::";

/// A setting's value as it would be typed.
pub fn spelt(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        // JSON has 2.0 for 2. A rate that follows from an interval has an error in its last digits.
        Value::Number(number) if number.is_f64() => {
            let rounded = format!("{:.12e}", number.as_f64().unwrap_or_default());
            rounded.parse::<f64>().unwrap_or_default().to_string()
        }
        other => other.to_string(),
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Catalog(Description);

impl Deref for Catalog {
    type Target = Description;

    fn deref(&self) -> &Description {
        &self.0
    }
}

impl Catalog {
    pub fn flag(&self, name: &str) -> Option<&Flag> {
        self.flags.iter().find(|flag| flag.name == name)
    }

    /// Of flags and attributes.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let attributes = self
            .attributes
            .iter()
            .map(|attribute| attribute.name.as_str());
        self.flags
            .iter()
            .map(|flag| flag.name.as_str())
            .chain(attributes)
    }

    /// Of a flag or an attribute, as it would be typed.
    pub fn default_of(&self, name: &str) -> Option<String> {
        let attribute = self.attributes.iter().find(|known| known.name == name);
        let flag = self.flag(name).map(|flag| &flag.default);
        match flag.or(attribute.map(|known| &known.default))? {
            Value::Null => None,
            Value::String(text) => Some(text.clone()).filter(|text| !text.is_empty()),
            other => Some(other.to_string()),
        }
    }

    pub fn unit(&self, flag: &str) -> &str {
        self.flag(flag)
            .and_then(|flag| flag.unit.as_deref())
            .unwrap_or_default()
    }

    pub fn is_file(&self, flag: &str) -> bool {
        self.flag(flag).is_some_and(|flag| flag.kind == "file")
    }

    pub fn protocol(&self, name: &str) -> Option<&Protocol> {
        self.protocols.iter().find(|known| known.name == name)
    }

    pub fn type_id(&self, protocol: &str) -> &str {
        self.protocol(protocol).map_or("", |known| &known.type_id)
    }

    /// Only a user's own protocol has one.
    pub fn source_hash(&self, protocol: &str) -> Option<&str> {
        self.protocol(protocol)?.source_hash.as_deref()
    }

    /// For readers.
    pub fn label(&self, protocol: &str) -> String {
        self.protocol(protocol)
            .map_or_else(|| protocol.to_owned(), Protocol::label)
    }

    /// The protocol whose own type has this attribute.
    pub fn declarer(&self, flag: &str) -> Option<&Protocol> {
        let (type_id, _) = flag.rsplit_once("::")?;
        self.protocols.iter().find(|known| known.type_id == type_id)
    }

    /// False for an attribute of other protocols, which cannot change this one's runs.
    pub fn concerns(&self, flag: &str, protocol: &str) -> bool {
        if let Some(name) = flag.strip_prefix(MODULE) {
            return match self.declarer(flag) {
                Some(declarer) => declarer.name == protocol,
                None => !name.starts_with(SHARED) || self.type_id(protocol).starts_with(MODULE),
            };
        }
        // Each of ns-3's protocols has a namespace to itself.
        fn namespace(name: &str) -> Option<&str> {
            name.strip_prefix("ns3::")?.split("::").next()
        }
        let mut owners = self
            .protocols
            .iter()
            .filter(|known| {
                namespace(flag).is_some_and(|space| namespace(&known.type_id) == Some(space))
            })
            .peekable();
        owners.peek().is_none() || owners.any(|owner| owner.name == protocol)
    }
}
