//! Has the program check every point before any run starts.
//!
//! Only it knows the ranges of attributes, which flags go together, and whether a file is sound.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow, ensure};
use manet_scenario::{Complaint, Severity, flags};

use super::in_parallel;
use crate::campaign::Campaign;
use crate::experiment::{Lines, Study, describe_point};
use crate::program::{ANSWER_TIME, process};
use crate::text;

/// Asks the program for the defaults of the tuned series, and refuses one that only repeats them.
pub fn settle_candidates(campaign: &mut Campaign, lines: &Lines) -> Result<()> {
    if campaign.catalog.flag(flags::SETTINGS.name).is_some() {
        let program = campaign.program.clone();
        // If this fails, so does the check of the same flags, which names the line.
        campaign.learn_defaults(|runs| {
            let mut command = program.command(&runs[0].args);
            command.arg("--settings");
            serde_json::from_str(&process::run(command, ANSWER_TIME).ok()?.stdout).ok()
        });
    }
    for (index, study) in campaign.experiment.studies.iter().enumerate() {
        for (series, variant) in study.tuned() {
            ensure!(
                variant.candidates(&campaign.catalog).len() > 1,
                "{}: {}",
                lines.blame(index, series, &[variant.tune[0].flag.clone()]),
                variant.nothing_to_try()
            );
        }
    }
    Ok(())
}

pub fn check(campaign: &Campaign, lines: &Lines, threads: usize) -> Result<()> {
    let mut seen = HashSet::new();
    let mut checks = Vec::new();
    for (index, study) in campaign.experiment.studies.iter().enumerate() {
        // A fault of a candidate is blamed on the series that it is for.
        let mut add = |study: &Study, tuned: Option<&String>| {
            // A file for each seed must be sound for each.
            let seeds = match study.has_file_for_each_seed(&campaign.catalog) {
                true => study.seeds(),
                false => study.first_seed..study.first_seed + 1,
            };
            for (place, point) in study.points().iter().enumerate() {
                for (series, seed) in study
                    .protocols
                    .iter()
                    .flat_map(|series| seeds.clone().map(move |seed| (series, seed)))
                {
                    let mut args = campaign.run_as_set(study, point, series, seed).args;
                    let is_first = place == 0 && seed == study.first_seed;
                    // Starting ns-3 is slow, so beyond the first run one protocol stands for all
                    // that get the same flags, whatever the seed.
                    let flags = &args[..args.len() - 1];
                    if seen.insert(flags[1..].to_vec()) | (is_first && seen.insert(flags.to_vec()))
                    {
                        args.push("--check".to_owned());
                        let series = tuned.unwrap_or(series).clone();
                        checks.push((index, series, describe_point(point), args));
                    }
                }
            }
        };
        add(study, None);
        for (series, trial) in study.trials(&campaign.catalog) {
            add(&trial, Some(series));
        }
    }
    let warned = Mutex::new(HashSet::new());
    in_parallel(&checks, threads, |(study, series, point, args)| {
        let placed = |complaint: &Complaint| {
            format!(
                "{}: {complaint}",
                lines.blame(*study, series, &complaint.flags)
            )
        };
        let mut command = campaign.program.command(args);
        command.envs([Complaint::AS_JSON]);
        let output = process::run(command, ANSWER_TIME).map_err(|failure| {
            let mut complaints = failure.stderr.lines().filter_map(Complaint::parse);
            let complaint = complaints
                .find(|complaint| complaint.severity != Severity::Warning)
                .unwrap_or_else(|| {
                    let command = campaign.program.shell_command(args);
                    Complaint::new(
                        Severity::Failure,
                        &[],
                        format!("`{command}` {}: {}", failure.reason, failure.stderr),
                    )
                });
            let at = if point.is_empty() {
                String::new()
            } else {
                format!(" (at {point})")
            };
            anyhow!("{}{at}", placed(&complaint))
        })?;
        let mut warned = warned.lock().unwrap_or_else(PoisonError::into_inner);
        for line in output
            .warnings
            .iter()
            .filter(|&line| warned.insert(line.clone()))
        {
            match Complaint::parse(line) {
                Some(warning) => say!("Warning: {}", placed(&warning)),
                None => say!("{}", text::one_line(line)),
            }
        }
        Ok(())
    })
}
