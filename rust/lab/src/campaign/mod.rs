//! A campaign: an experiment bound to a build of the program, and the runs that follow from it.

mod atomic;
pub mod folder;
pub mod store;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;

use anyhow::{Context, Result};
use manet_scenario::InForce;
use serde::{Deserialize, Serialize};

use crate::experiment::{Experiment, Point, Source, Study};
use crate::program::Program;
use crate::program::catalog::Catalog;
use crate::program::fingerprint::{Fingerprint, digest};

/// The version of a campaign folder's layout and files. All earlier ones are read too.
///
/// Format 3 only adds keys. An older lab would pass over them, and report the wrong runs.
pub const FORMAT: u64 = 3;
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
}

impl Run {
    /// False for the runs of a tuned series that has no winner. Nothing is stored for them.
    pub fn is_known(&self) -> bool {
        !self.args.is_empty()
    }

    pub fn protocol(&self) -> &str {
        let flag = self.args.first().and_then(|arg| arg.split_once('='));
        flag.map_or("", |(_, protocol)| protocol)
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
        let settings = experiment.studies.iter().flat_map(Study::every_setting);
        let names: BTreeSet<_> = settings
            .filter(|(flag, _)| catalog.is_file(flag))
            .map(|(_, name)| name)
            .collect();
        let input = |name: &String| {
            // An absolute path, so that a run's flags repeat it from any folder.
            let path = fs::canonicalize(source.folder.join(name))
                .with_context(|| format!("cannot read {name}"))?;
            Ok((name.clone(), Fingerprint::take(&path)?))
        };
        Ok(Self {
            format: FORMAT,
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
        let mut args = vec![format!("--protocol={protocol}")];
        let mut contents = Vec::new();
        for (flag, mut value) in study.settings_of(series, point) {
            if let Some(file) = self
                .inputs
                .get(&value)
                .filter(|_| self.catalog.is_file(&flag))
            {
                value = file.path.to_string_lossy().into_owned();
                contents.push(file.hash.as_str());
            }
            if self.passes(&flag, protocol) {
                args.push(format!("--{flag}={value}"));
            }
        }
        args.push(format!("--RngRun={seed}"));
        // So no run of another version of a user's protocol can be found, in any build's store.
        contents.extend(self.catalog.source_hash(protocol));
        Run {
            key: self.key(&args, &contents),
            args,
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
    fn key(&self, args: &[String], contents: &[&str]) -> String {
        let words = args.iter().map(|arg| match flag_of(arg) {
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
                args: Vec::new(),
            };
            if has_map { run.with_map().key } else { run.key }
        };
        let files = self.inputs.values().map(|file| Some(file.hash.as_str()));
        let contents = files
            .chain([None])
            .find(|&hash| finish(digest(args.iter().map(String::as_str).chain(hash))) == name)?;
        let (_, protocol) = args.first()?.split_once('=')?;
        let mut args = args.to_vec();
        args.retain(|arg| self.passes(flag_of(arg), protocol));
        Some(finish(self.key(&args, contents.as_slice())))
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

    /// For each of the user's own protocols its first run, and the same again under another key.
    pub fn repeats(&self) -> Vec<[Run; 2]> {
        let mut by_protocol = BTreeMap::new();
        for study in &self.experiment.studies {
            let point = study.points().into_iter().next().unwrap_or_default();
            for series in &study.protocols {
                let first = self.run(study, &point, series, study.first_seed);
                if self.catalog.source_hash(first.protocol()).is_some() {
                    let again = Run {
                        key: digest([&first.key, "again"]),
                        args: first.args.clone(),
                    };
                    by_protocol
                        .entry(study.protocol_of(series))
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
