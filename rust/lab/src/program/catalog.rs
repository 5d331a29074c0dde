//! What `manet-scenario --describe` says that it takes.

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
pub struct Catalog {
    pub ns3_version: String,
    pub module_version: String,
    pub protocols: Vec<Protocol>,
    pub flags: Vec<Flag>,
    pub attributes: Vec<Attribute>,
}

#[derive(Serialize, Deserialize)]
pub struct Protocol {
    pub name: String,
    pub type_id: String,
}

#[derive(Serialize, Deserialize)]
pub struct Flag {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    pub default: Value,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub choices: Option<Vec<String>>,
    pub unit: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Attribute {
    pub name: String,
    #[serde(default)]
    pub default: Value,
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

    pub fn unit(&self, flag: &str) -> &str {
        self.flag(flag)
            .and_then(|flag| flag.unit.as_deref())
            .unwrap_or_default()
    }

    /// False for an attribute of another protocol, which cannot change this one's runs.
    pub fn concerns(&self, flag: &str, protocol: &str) -> bool {
        let owner = flag.rsplit_once("::").map(|(type_id, _)| type_id);
        self.protocols
            .iter()
            .find(|candidate| Some(candidate.type_id.as_str()) == owner)
            .is_none_or(|owner| owner.name == protocol)
    }
}
