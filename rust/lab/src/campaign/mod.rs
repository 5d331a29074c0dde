//! A campaign: an experiment bound to a build of the program, and the runs that follow from it.

mod atomic;
pub mod folder;
pub mod store;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use anyhow::Result;
use manet_scenario::InForce;
use serde::{Deserialize, Serialize};

use crate::experiment::{Experiment, Point, Source, Study, file_names};
use crate::program::catalog::{Catalog, is_loaded, is_python};
use crate::program::fingerprint::{Fingerprint, digest};
use crate::program::{LOAD, Program};

/// The version of a campaign folder's layout and files. All earlier ones are read too.
///
/// Formats 3 and 4 only add keys. An older lab would pass over them, and report the wrong runs.
/// Format 4 is written only if a protocol has files of its own, or a file's name stands for many.
pub const FORMAT: u64 = 4;
const MAP: &str = "--map";

/// campaign.json: with the stored runs, all that a report needs.
#[derive(Serialize, Deserialize)]
pub struct Campaign {
    format: u64,
    pub command: String,
    pub experiment_file: String,
    pub experiment: Experiment,
    pub program: Program,
    /// Other builds whose stored runs are used, as this one repeated a sample of them.
    #[serde(default)]
    pub kept_builds: Vec<String>,
    pub catalog: Catalog,
    /// The files that runs read, by their names in the experiment.
    pub inputs: BTreeMap<String, Fingerprint>,
    /// Format 1 has a map of the last protocol only.
    #[serde(default)]
    pub maps_every_protocol: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Run {
    /// The same for the same flags and the same contents of the files that they name, and for a
    /// user's own protocol the same source.
    pub key: String,
    pub args: Vec<String>,
    /// Its name in the catalog.
    pub protocol: String,
    /// The keys of the campaign's `inputs` that it reads.
    pub inputs: Vec<String>,
    /// The hash of a Python protocol and the modules that it imports. Only the program knows those.
    pub python_hash: Option<String>,
}

impl Run {
    /// False for the runs of a tuned series that has no winner. Nothing is stored for them.
    pub fn is_known(&self) -> bool {
        !self.args.is_empty()
    }

    /// The flags that choose and load its protocol.
    pub fn protocol_args(&self) -> &[String] {
        let has_libraries = self.args.get(1).is_some_and(|arg| flag_of(arg) == LOAD);
        &self.args[..1 + usize::from(has_libraries)]
    }

    /// A run of its own, so that recording cannot touch a result.
    fn with_map(mut self) -> Self {
        self.args.push(MAP.to_owned());
        self.key = digest([&self.key, "map"]);
        self
    }
}

impl Campaign {
    pub fn plan(
        experiment: Experiment,
        source: &Source,
        program: Program,
        catalog: Catalog,
        command: String,
    ) -> Result<Self> {
        let studies = experiment.studies.iter();
        let mut names = BTreeSet::new();
        for study in studies.clone() {
            names.extend(study.scenario_files(&catalog).into_keys());
            let own = study
                .protocols
                .iter()
                .flat_map(|series| study.protocol_files(series));
            names.extend(own.map(str::to_owned));
        }
        let input = |name: String| {
            let file = Fingerprint::take(Path::new(&source.find_file(&name)?))?;
            Ok((name, file))
        };
        let needs_format_4 = |study: &Study| {
            let mut files = study.file_settings(&catalog);
            files.any(|(_, name)| file_names::placeholders(name).next().is_some())
                || study
                    .protocols
                    .iter()
                    .any(|series| study.protocol_files(series).next().is_some())
        };
        Ok(Self {
            format: if studies.clone().any(needs_format_4) {
                FORMAT
            } else {
                3
            },
            command,
            experiment_file: source.text.clone(),
            inputs: names.into_iter().map(input).collect::<Result<_>>()?,
            experiment,
            program,
            kept_builds: Vec::new(),
            catalog,
            maps_every_protocol: true,
        })
    }

    /// Every series gets the same seeds, and so the same movement, batteries and flows.
    pub fn run(&self, study: &Study, point: &Point, series: &str, seed: u32) -> Run {
        if study.lacks_winner(series) {
            return Run::default();
        }
        self.run_as_set(study, point, series, seed)
    }

    /// A tuned series that has no winner yet gets its defaults.
    pub fn run_as_set(&self, study: &Study, point: &Point, series: &str, seed: u32) -> Run {
        let protocol = study.protocol_of(series);
        let path = |name: &str| match self.inputs.get(name) {
            Some(file) => file.path.to_string_lossy().into_owned(),
            None => name.to_owned(),
        };
        let variant = study.variants.get(series).into_iter();
        let libraries: Vec<_> = variant
            .flat_map(|variant| &variant.load)
            .map(|name| path(name))
            .collect();
        let mut args = match is_python(protocol) {
            true => Program::protocol_args(&path(protocol), &libraries),
            false => Program::protocol_args(protocol, &libraries),
        };
        let mut inputs: Vec<_> = study.protocol_files(series).map(str::to_owned).collect();
        for (flag, mut value) in study.flags_of(series, point, seed, &self.catalog) {
            if self.catalog.is_file(&flag) {
                inputs.push(value.clone());
                value = path(&value);
            }
            if self.passes(&flag, protocol) {
                args.push(format!("--{flag}={value}"));
            }
        }
        args.push(format!("--RngRun={seed}"));
        let files = inputs.iter().filter_map(|name| self.inputs.get(name));
        // So no run of another version of a user's protocol can be found, in any build's store.
        let source_hash = self.catalog.source_hash(protocol);
        let contents: Vec<_> = files
            .map(|file| file.hash.as_str())
            .chain(source_hash)
            .collect();
        Run {
            key: self.key(protocol, &args, &contents),
            args,
            protocol: protocol.to_owned(),
            inputs,
            python_hash: source_hash
                .filter(|_| is_python(protocol))
                .map(str::to_owned),
        }
    }

    /// Tells each tuned series its defaults. `in_force` gets the runs of one point under those
    /// defaults. The answers are never stored, as the runs have them too.
    pub fn learn_defaults(&mut self, in_force: impl Fn(&[Run]) -> Option<InForce>) {
        let mut learnt = Vec::new();
        for (index, study) in self.experiment.studies.iter().enumerate() {
            for (series, trial) in study.trials(&self.catalog) {
                let at = |point: &Point| {
                    let run = |seed| self.run(&trial, point, &trial.protocols[0], seed);
                    in_force(&trial.seeds().map(run).collect::<Vec<_>>())
                };
                let points: Option<Vec<_>> = trial.points().iter().map(at).collect();
                learnt.extend(points.map(|points| (index, series.clone(), points)));
            }
        }
        for (index, series, points) in learnt {
            if let Some(variant) = self.experiment.studies[index].variants.get_mut(&series) {
                variant.learn_defaults(&points);
            }
        }
    }

    fn passes(&self, flag: &str, protocol: &str) -> bool {
        match self.format {
            1 => self
                .catalog
                .declarer(flag)
                .is_none_or(|declarer| declarer.name == protocol),
            _ => self.catalog.concerns(flag, protocol),
        }
    }

    /// Since format 2 a file counts by its contents alone, so that a campaign can be moved.
    fn key(&self, protocol: &str, args: &[String], contents: &[&str]) -> String {
        let words = args.iter().map(|arg| match flag_of(arg) {
            "protocol" if is_python(protocol) => protocol,
            LOAD => LOAD,
            flag if self.format > 1 && self.catalog.is_file(flag) => flag,
            _ => arg,
        });
        digest(words.chain(contents.iter().copied()))
    }

    /// The key of a run that format 1 stored as `name`: a digest of all its flags, paths and
    /// unused attributes included, and of the contents of its one file at most.
    fn key_of_format_1(&self, args: &[String], name: &str) -> Option<String> {
        let (args, has_map) = match args.split_last()? {
            (last, rest) if last == MAP => (rest, true),
            _ => (args, false),
        };
        let finish = |key| {
            let run = Run {
                key,
                ..Run::default()
            };
            if has_map { run.with_map().key } else { run.key }
        };
        let studies = self.experiment.studies.iter();
        let named = studies.flat_map(|study| study.file_settings(&self.catalog));
        let files = named.filter_map(|(_, name)| Some(Some(self.inputs.get(name)?.hash.as_str())));
        let contents = files
            .chain([None])
            .find(|&hash| finish(digest(args.iter().map(String::as_str).chain(hash))) == name)?;
        let (_, protocol) = args.first()?.split_once('=')?;
        let mut args = args.to_vec();
        args.retain(|arg| self.passes(flag_of(arg), protocol));
        Some(finish(self.key(protocol, &args, contents.as_slice())))
    }

    /// The runs on the report's map, by series: the first point of the first study, with its first seed.
    pub fn map_runs(&self) -> Vec<(&str, Run)> {
        let Some(study) = self.experiment.studies.first() else {
            return Vec::new();
        };
        let point = study.points().into_iter().next().unwrap_or_default();
        let skipped = if self.maps_every_protocol {
            0
        } else {
            study.protocols.len().saturating_sub(1)
        };
        let series = study.protocols.iter().skip(skipped);
        series
            .filter(|series| !study.lacks_winner(series))
            .map(|series| {
                (
                    series.as_str(),
                    self.run(study, &point, series, study.first_seed).with_map(),
                )
            })
            .collect()
    }

    /// Whether a user wrote it, in any language.
    pub fn is_users(&self, protocol: &str) -> bool {
        is_loaded(protocol) || self.catalog.source_hash(protocol).is_some()
    }

    /// For each of the user's own protocols its first run, and the same again under another key.
    pub fn repeats(&self) -> Vec<[Run; 2]> {
        let mut by_protocol = BTreeMap::new();
        for study in &self.experiment.studies {
            let point = study.points().into_iter().next().unwrap_or_default();
            for series in &study.protocols {
                let first = self.run(study, &point, series, study.first_seed);
                if first.is_known() && self.is_users(&first.protocol) {
                    let again = Run {
                        key: digest([&first.key, "again"]),
                        ..first.clone()
                    };
                    by_protocol
                        .entry(first.protocol_args().to_vec())
                        .or_insert([first, again]);
                }
            }
        }
        by_protocol.into_values().collect()
    }

    /// All that are known, each once. After those for tuning they come seed by seed: the time left
    /// is then easy to judge, and an interrupted campaign is balanced.
    pub fn runs(&self) -> Vec<Run> {
        let maps = self.map_runs().into_iter();
        let repeats = self.repeats().into_iter().map(|[_, again]| again);
        let extra = maps.map(|(_, run)| run).chain(repeats);
        let mut runs: Vec<_> = extra.map(|run| ((true, 0), run)).collect();
        let mut add = |study: &Study, is_reported: bool| {
            for point in study.points() {
                for series in &study.protocols {
                    for (turn, seed) in (1..).zip(study.seeds()) {
                        runs.push(((is_reported, turn), self.run(study, &point, series, seed)));
                    }
                }
            }
        };
        for study in &self.experiment.studies {
            add(study, true);
            for (_, trial) in study.trials(&self.catalog) {
                add(&trial, false);
            }
        }
        runs.sort_by_key(|(turn, _)| *turn);
        let mut seen = HashSet::new();
        runs.into_iter()
            .map(|(_, run)| run)
            .filter(|run| run.is_known() && seen.insert(run.key.clone()))
            .collect()
    }
}

/// `nodes` for `--nodes=30`.
fn flag_of(arg: &str) -> &str {
    arg.split_once('=')
        .map_or(arg, |(flag, _)| flag)
        .trim_start_matches('-')
}
