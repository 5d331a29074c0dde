//! The command line, the help and `--describe`.

use cxx::CxxString;
use manet_scenario::description::{self, Description};
use manet_scenario::flags;
use manet_scenario::run::{self, attributes, output};

use super::{Outcome, attempt, ffi, guarded};
use crate::catalogue;

pub struct Arguments(pub(super) run::Arguments);

pub fn new_arguments(protocols: Vec<String>) -> Outcome<Box<Arguments>> {
    guarded(|| Box::new(Arguments(run::Arguments::new(protocols))))
}

impl Arguments {
    pub fn take(&mut self, word: &CxxString) -> Outcome<ffi::Word> {
        let foreign = attempt(|| self.0.take(word.as_bytes()))?;
        let flatten = |run::Foreign { name, value }| ffi::Word {
            is_foreign: true,
            name,
            value,
        };
        Ok(foreign.map(flatten).unwrap_or_default())
    }

    pub fn help(&self) -> Outcome<Vec<ffi::Setting>> {
        let describe = |flag: &&flags::Flag| ffi::Setting {
            name: flag.name.to_owned(),
            initial: flag.default.to_owned(),
            help: self.0.help(flag),
        };
        guarded(|| flags::ALL.iter().map(describe).collect())
    }

    pub fn libraries(&self) -> Outcome<Vec<ffi::Library>> {
        let flatten = |run::Library { path, needs }| ffi::Library { path, needs };
        attempt(|| Ok(run::libraries(&self.0)?.into_iter().map(flatten).collect()))
    }

    pub fn outside_protocol(&self) -> Outcome<String> {
        guarded(|| self.0.outside_protocol().unwrap_or_default().into_owned())
    }

    pub fn asks_for_description(&self) -> Outcome<bool> {
        guarded(|| self.0.is_on(flags::DESCRIBE))
    }

    pub fn print_description(
        &self,
        build: &ffi::Build,
        type_ids: Vec<String>,
        attributes: Vec<ffi::Setting>,
    ) -> Outcome {
        let protocol = |(name, type_id): (String, String)| description::Protocol {
            source_hash: catalogue::source_hash(&name).map(String::from),
            counters: counter_names(&name),
            name,
            type_id,
        };
        let attribute = |ffi::Setting {
                             name,
                             initial,
                             help,
                         }| description::Attribute {
            name,
            default: initial.into(),
            help,
        };
        attempt(|| {
            output::reserve_stdout(&self.0);
            let mut names = self.0.protocols.clone();
            names.extend(self.0.outside_protocol().map(String::from));
            output::print(&Description {
                ns3_version: build.ns3_version.clone(),
                module_version: build.module_version.clone(),
                module_hash: catalogue::MANET_OWN.module_hash.map(String::from),
                protocols: names.iter().cloned().zip(type_ids).map(protocol).collect(),
                flags: description::Flag::all(&names),
                attributes: attributes.into_iter().map(attribute).collect(),
            })
        })
    }
}

/// None for one of ns-3's protocols, or for one whose first run will report its fault.
fn counter_names(protocol: &str) -> Vec<String> {
    let counters = crate::new_router(protocol, &[], 0).and_then(|router| router.counters());
    let counters = counters.unwrap_or_default().into_iter();
    counters.map(|counter| counter.name).collect()
}

pub fn excerpt(text: &CxxString) -> Outcome<String> {
    guarded(|| run::excerpt(&text.to_string_lossy()))
}

pub fn respell(value: &str, class_name: &str) -> Outcome<Vec<String>> {
    guarded(|| Vec::from_iter(attributes::respell(value, class_name)))
}

pub fn explain_unknown(name: &str, known: Vec<String>) -> Outcome<String> {
    guarded(|| attributes::explain_unknown(name, &known))
}
