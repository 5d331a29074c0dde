//! What `manet-scenario --describe` says that it takes.

use std::ops::Deref;

use anyhow::{Context, Result};
use manet_scenario::Description;
use manet_scenario::description::{Flag, Protocol};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const MODULE: &str = "ns3::multipath::";
/// Within the module, the type that has the attributes of all its protocols.
pub const SHARED: &str = "RoutingProtocol::";

pub fn is_python(protocol: &str) -> bool {
    protocol.ends_with(".py")
}

/// A Python file or a TypeId, which the program describes only if it is asked to.
pub fn is_loaded(protocol: &str) -> bool {
    is_python(protocol) || protocol.contains("::")
}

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
    /// Takes the protocol that is called `given` in `other`, with its attributes, and calls it `name`.
    pub fn adopt(&mut self, other: Self, given: &str, name: &str) -> Result<()> {
        let mut protocol = other
            .protocol(given)
            .with_context(|| format!("this manet-scenario cannot load {name}; use a newer one"))?
            .clone();
        name.clone_into(&mut protocol.name);
        if self.protocol(name).is_none() {
            self.0.protocols.push(protocol);
        }
        for attribute in other.0.attributes {
            if self.names().all(|known| known != attribute.name) {
                self.0.attributes.push(attribute);
            }
        }
        Ok(())
    }

    /// Whether the program could take a setting of this name. It checks ns-3's attributes itself.
    pub fn takes(&self, name: &str) -> bool {
        name.contains("::") || self.names().any(|known| known == name)
    }

    pub fn flag(&self, name: &str) -> Option<&Flag> {
        self.flags.iter().find(|flag| flag.name == name)
    }

    /// The names of all flags and attributes.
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

    /// The default of a flag or an attribute, as it would be typed.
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

    /// The name to show. A loaded protocol goes by its class, or by the namespace of a `RoutingProtocol`.
    pub fn label(&self, protocol: &str) -> String {
        match self.protocol(protocol) {
            Some(known) if is_loaded(protocol) => {
                let mut parts = known.type_id.rsplit("::");
                let own = parts.find(|part| !["RoutingProtocol", "ns3"].contains(part));
                own.unwrap_or(protocol).to_owned()
            }
            Some(known) => known.label(),
            None => protocol.to_owned(),
        }
    }

    /// `ns3::my::RoutingProtocol::Interval` for `my.Interval`, if that protocol is loaded.
    pub fn attribute_of_loaded(&self, key: &str) -> Option<String> {
        let key = key.replace('.', "::");
        let (label, attribute) = key.rsplit_once("::")?;
        let mut loaded = self.protocols.iter().filter(|known| is_loaded(&known.name));
        let owner = loaded.find(|known| self.label(&known.name) == label)?;
        Some(format!("{}::{attribute}", owner.type_id))
    }

    /// The first protocol whose own type has this attribute. Two Python files may share a type.
    pub fn declarer(&self, flag: &str) -> Option<&Protocol> {
        let (type_id, _) = flag.rsplit_once("::")?;
        self.protocols.iter().find(|known| known.type_id == type_id)
    }

    /// False for an attribute of other protocols, which cannot change this one's runs.
    pub fn concerns(&self, flag: &str, protocol: &str) -> bool {
        if let Some(declarer) = self.declarer(flag) {
            return declarer.type_id == self.type_id(protocol);
        }
        if let Some(name) = flag.strip_prefix(MODULE) {
            return !name.starts_with(SHARED) || self.type_id(protocol).starts_with(MODULE);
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
