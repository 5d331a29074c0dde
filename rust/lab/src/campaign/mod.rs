//! A campaign: an experiment bound to one build of the program, and the runs that follow from it.

pub mod folder;
pub mod record;
pub mod store;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::experiment::{Experiment, Point, Source, Study};
use crate::program::Program;
use crate::program::catalog::Catalog;
use crate::program::fingerprint::{self, Fingerprint};

/// The version of a campaign folder's layout and files.
pub const FORMAT: u64 = 1;

/// campaign.json: with the stored runs, all that a report needs.
#[derive(Serialize, Deserialize)]
pub struct Campaign {
    format: u64,
    pub command: String,
    pub experiment_file: String,
    pub experiment: Experiment,
    pub program: Program,
    pub catalog: Catalog,
    /// The files that runs read, by the value of the flag that names them.
    pub inputs: BTreeMap<String, Fingerprint>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    /// The same for the same flags and the same contents of the files that they name.
    pub key: String,
    pub args: Vec<String>,
}

impl Campaign {
    pub fn plan(
        experiment: Experiment,
        source: &Source,
        program: &Program,
        catalog: Catalog,
        command: String,
    ) -> Result<Self> {
        let settings = experiment.studies.iter().flat_map(|study| {
            let swept = study
                .sweep
                .iter()
                .flat_map(|axis| axis.values.iter().map(|value| (&axis.flag, value)));
            study.fixed.iter().chain(swept)
        });
        let paths: BTreeSet<_> = settings
            .filter(|(flag, _)| catalog.flag(flag).is_some_and(|flag| flag.kind == "file"))
            .map(|(_, path)| path)
            .collect();
        let inputs = paths
            .into_iter()
            .map(|path| Ok((path.clone(), Fingerprint::take(path.as_ref())?)))
            .collect::<Result<_>>()?;
        Ok(Self {
            format: FORMAT,
            command,
            experiment_file: source.text.clone(),
            experiment,
            program: program.clone(),
            catalog,
            inputs,
        })
    }

    /// Every protocol gets the same seeds, and so the same movement, batteries and flows.
    pub fn run(&self, study: &Study, point: &Point, protocol: &str, seed: u32) -> Run {
        let mut settings = study.settings_at(point);
        settings.retain(|flag, _| self.catalog.concerns(flag, protocol));
        let mut args = vec![format!("--protocol={protocol}")];
        args.extend(
            settings
                .iter()
                .map(|(flag, value)| format!("--{flag}={value}")),
        );
        args.push(format!("--RngRun={seed}"));
        let contents = settings
            .values()
            .filter_map(|value| self.inputs.get(value))
            .map(|file| &file.hash);
        Run {
            key: fingerprint::digest(args.iter().chain(contents).map(String::as_str)),
            args,
        }
    }

    /// The run on the report's map. It is a run of its own, so that recording cannot touch a result.
    pub fn map_run(&self) -> Option<Run> {
        let study = self.experiment.studies.first()?;
        let mut run = self.run(study, study.points().first()?, study.protocols.last()?, 1);
        run.args.push("--map".to_owned());
        run.key = fingerprint::digest([&run.key, "map"]);
        Some(run)
    }

    /// Seed by seed: the time left is then easy to judge, and an interrupted campaign is balanced.
    pub fn runs(&self) -> Vec<Run> {
        let mut runs: Vec<_> = self.map_run().map(|run| (0, run)).into_iter().collect();
        for study in &self.experiment.studies {
            for point in study.points() {
                for protocol in &study.protocols {
                    runs.extend(
                        (1..=study.runs)
                            .map(|seed| (seed, self.run(study, &point, protocol, seed))),
                    );
                }
            }
        }
        runs.sort_by_key(|(seed, _)| *seed);
        runs.into_iter().map(|(_, run)| run).collect()
    }
}
