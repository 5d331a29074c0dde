//! Has the program check every point before any run starts.
//!
//! Only it knows the ranges of attributes, which flags go together, and whether a movement file is sound.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, anyhow};

use super::in_parallel;
use crate::campaign::Campaign;
use crate::experiment::{Lines, describe_point};
use crate::program::{ANSWER_TIME, process};
use crate::text;

pub fn check(campaign: &Campaign, lines: &Lines, threads: usize) -> Result<()> {
    let mut seen = HashSet::new();
    let mut checks = Vec::new();
    for (index, study) in campaign.experiment.studies.iter().enumerate() {
        for point in study.points() {
            for protocol in &study.protocols {
                let mut args = campaign.run(study, &point, protocol, 1).args;
                // Starting ns-3 is slow, so flags that differ only in `--protocol` are checked once.
                if seen.insert(args[1..].to_vec()) {
                    args.push("--check".to_owned());
                    checks.push((index, protocol, describe_point(&point), args));
                }
            }
        }
    }
    let warned = Mutex::new(HashSet::new());
    in_parallel(&checks, threads, |(study, series, point, args)| {
        process::run(campaign.program.command(args), ANSWER_TIME)
            .map(|output| {
                let mut warned = warned.lock().unwrap_or_else(PoisonError::into_inner);
                for warning in output
                    .warnings
                    .iter()
                    .filter(|&line| warned.insert(line.clone()))
                {
                    say!("{}", text::one_line(warning));
                }
            })
            .map_err(|failure| {
                let complaint = match failure.stderr.trim_start_matches("manet-scenario: ") {
                    "" => format!(
                        "`{}` {}",
                        campaign.program.shell_command(args),
                        failure.reason
                    ),
                    said => said.to_owned(),
                };
                let at = if point.is_empty() {
                    String::new()
                } else {
                    format!(" (at {point})")
                };
                anyhow!(
                    "{}: {complaint}{at}",
                    lines.blame(*study, series, &complaint)
                )
            })
    })
}
