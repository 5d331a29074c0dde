//! The files that a study's runs read. A name such as `road{nodes}-{seed}.tcl` stands for many.

use std::collections::BTreeMap;

use manet_scenario::flags::{self, Flag};
use manet_scenario::same_name;

use super::{Point, Study, short_name};
use crate::program::catalog::{Catalog, is_python};

pub const SEED: &str = "{seed}";

/// A file takes the place of these flags. If its name holds one, that flag only chooses the file.
const REPLACED: [(&Flag, &[&Flag]); 2] = [
    (
        flags::MOBILITY_TRACE,
        &[
            flags::MOBILITY,
            flags::WIDTH,
            flags::HEIGHT,
            flags::DEPTH,
            flags::MIN_SPEED,
            flags::MAX_SPEED,
            flags::PAUSE,
        ],
    ),
    (
        flags::TRAFFIC,
        &[flags::FLOWS, flags::RATE, flags::PACKET_SIZE],
    ),
];

/// The words in braces.
pub fn placeholders(name: &str) -> impl Iterator<Item = &str> {
    let parts = name.split('{').skip(1);
    parts.filter_map(|part| Some(part.split_once('}')?.0))
}

fn stands_for(placeholder: &str, flag: &str) -> bool {
    same_name(placeholder, flag) || same_name(placeholder, short_name(flag))
}

pub fn holds(name: &str, flag: &str) -> bool {
    placeholders(name).any(|placeholder| stands_for(placeholder, flag))
}

/// Other braces stay, as a real file's name may have them.
fn filled(name: &str, settings: &BTreeMap<String, String>, seed: u32) -> String {
    placeholders(name).fold(name.to_owned(), |name, placeholder| {
        let setting = settings
            .iter()
            .find(|(flag, _)| stands_for(placeholder, flag));
        match (placeholder, setting) {
            ("seed", _) => name.replace(SEED, &seed.to_string()),
            (_, Some((_, value))) => name.replace(&format!("{{{placeholder}}}"), value),
            _ => name,
        }
    })
}

/// Whether a setting does no more than fill in a file's name, so that the program does not get it.
pub fn only_names_a_file(
    flag: &str,
    settings: &BTreeMap<String, String>,
    catalog: &Catalog,
) -> bool {
    let is_replaced = |(file, replaced): &(&Flag, &[&Flag])| {
        replaced.iter().any(|known| known.name == flag)
            && settings
                .get(file.name)
                .is_some_and(|name| holds(name, flag))
    };
    !catalog.takes(flag) || REPLACED.iter().any(is_replaced)
}

impl Study {
    /// The settings that the program gets for one run, with the names of files filled in.
    pub fn flags_of(
        &self,
        series: &str,
        point: &Point,
        seed: u32,
        catalog: &Catalog,
    ) -> BTreeMap<String, String> {
        let settings = self.settings_of(series, point);
        let fill = |(flag, value): (&String, &String)| match catalog.is_file(flag) {
            true => (flag.clone(), filled(value, &settings, seed)),
            false => (flag.clone(), value.clone()),
        };
        let all = settings.iter();
        all.filter(|(flag, _)| !only_names_a_file(flag, &settings, catalog))
            .map(fill)
            .collect()
    }

    /// Each flag that names a file, with each name as it was typed.
    pub fn file_settings(&self, catalog: &Catalog) -> impl Iterator<Item = (&String, &String)> {
        let settings = self.every_setting();
        settings.filter(|(flag, _)| catalog.is_file(flag))
    }

    pub fn has_file_for_each_seed(&self, catalog: &Catalog) -> bool {
        let mut files = self.file_settings(catalog);
        files.any(|(_, name)| name.contains(SEED))
    }

    /// The Python file, the libraries and the files in `depends`.
    pub fn protocol_files<'a>(&'a self, series: &'a str) -> impl Iterator<Item = &'a str> {
        let variant = self.variants.get(series).into_iter();
        let listed = variant.flat_map(|variant| variant.load.iter().chain(&variant.depends));
        let python = Some(self.protocol_of(series)).filter(|name| is_python(name));
        python.into_iter().chain(listed.map(String::as_str))
    }

    /// The files that its settings name, for tuning too, each with a series and a flag that do so.
    pub fn scenario_files(&self, catalog: &Catalog) -> BTreeMap<String, (String, String)> {
        let mut files = BTreeMap::new();
        let mut add = |study: &Study, tuned: Option<&String>| {
            if study.file_settings(catalog).next().is_none() {
                return;
            }
            for (point, series) in study
                .points()
                .iter()
                .flat_map(|point| study.protocols.iter().map(move |series| (point, series)))
            {
                let flags = study
                    .seeds()
                    .flat_map(|seed| study.flags_of(series, point, seed, catalog));
                for (flag, name) in flags.filter(|(flag, _)| catalog.is_file(flag)) {
                    files
                        .entry(name)
                        .or_insert_with(|| (tuned.unwrap_or(series).clone(), flag));
                }
            }
        };
        add(self, None);
        for (series, trial) in self.trials(catalog) {
            add(&trial, Some(series));
        }
        files
    }
}
