//! The settings that were in force in a run, with the values that really ran.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::flags::{Flag, Kind};

/// Where a setting's value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// The command line.
    Given,
    /// A movement file or a traffic file.
    File,
    /// Nobody chose it. It may follow from another setting, as ST-AODV's `Range` does.
    Default,
}

/// A result's `settings`, and what `--settings` prints.
///
/// A name is a flag's, one of [`FACTS`], or that of an ns-3 attribute or global value. A value is a
/// number, a boolean or a text; where the flows differ, it is a list of those that occur.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InForce(BTreeMap<Origin, BTreeMap<String, Value>>);

const fn fact(name: &'static str, kind: Kind, title: &'static str, unit: &'static str) -> Flag {
    Flag {
        name,
        default: "",
        kind,
        title,
        unit,
        help: "",
    }
}

/// The kind of radio, in words.
pub const RADIO: &Flag = &fact("radio", Kind::List, "Radio", "");
/// A traffic file's `window_`.
pub const TCP_WINDOW: &Flag = &fact("tcpWindow", Kind::List, "TCP window", "segments");
/// A traffic file's `random_`.
pub const RANDOM_GAPS: &Flag = &fact("randomGaps", Kind::Switch, "Random gaps", "");
/// The settings that no flag sets, described as if one did.
pub const FACTS: &[&Flag] = &[RADIO, TCP_WINDOW, RANDOM_GAPS];

impl InForce {
    /// By origin, and then by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value, Origin)> {
        self.0.iter().flat_map(|(&origin, values)| {
            let values = values.iter();
            values.map(move |(name, value)| (name.as_str(), value, origin))
        })
    }

    /// `None` for a setting that was not in force.
    pub fn get(&self, name: &str) -> Option<(&Value, Origin)> {
        let mut groups = self.0.iter();
        groups.find_map(|(&origin, values)| Some((values.get(name)?, origin)))
    }

    /// Replaces any earlier value, whatever its origin.
    pub fn set(&mut self, name: &str, value: impl Into<Value>, origin: Origin) {
        self.0
            .retain(|_, values| values.remove(name).is_none() || !values.is_empty());
        let values = self.0.entry(origin).or_default();
        values.insert(name.to_owned(), value.into());
    }
}
