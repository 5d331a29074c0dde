//! Slurm's commands, and what their answers mean.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub struct Job {
    id: u64,
    /// Ids are each cluster's own.
    cluster: Option<String>,
}

impl Job {
    /// From `ID` or `ID;CLUSTER`, as `sbatch --parsable` answers. Sites add lines of their own.
    pub fn parse(answer: &str) -> Option<Self> {
        answer.lines().rev().find_map(|line| {
            let mut parts = line.trim().split(';');
            Some(Self {
                id: parts.next()?.parse().ok()?,
                cluster: parts.next().map(str::to_owned),
            })
        })
    }

    pub fn parsable(&self) -> String {
        let cluster = self.cluster.as_ref().map(|name| format!(";{name}"));
        format!("{}{}", self.id, cluster.unwrap_or_default())
    }

    /// Whether any task waits or runs.
    pub fn is_queued(&self) -> Result<bool> {
        Ok(!self.squeue(&["--format=%i"])?.is_empty())
    }

    /// The state of each task that ended badly, as far as Slurm still remembers.
    pub fn failed_tasks(&self) -> BTreeMap<usize, String> {
        let lines = self
            .squeue(&["--states=all", "--array", "--format=%K %T"])
            .unwrap_or_default();
        let failed = |line: &String| {
            let (task, state) = line.split_once(' ')?;
            (state != "COMPLETED").then_some((task.parse().ok()?, state.to_owned()))
        };
        lines.iter().filter_map(failed).collect()
    }

    fn squeue(&self, options: &[&str]) -> Result<Vec<String>> {
        let mut squeue = Command::new("squeue");
        squeue
            .args(["--noheader", &format!("--jobs={}", self.id)])
            .args(options);
        squeue.args(self.cluster.iter().map(|name| format!("--clusters={name}")));
        // Users' own filters for squeue could hide the job.
        for (variable, _) in std::env::vars_os() {
            if variable.to_string_lossy().starts_with("SQUEUE_") {
                squeue.env_remove(variable);
            }
        }
        let answer = match ask(&mut squeue) {
            Err(error) if error.to_string().contains("Invalid job id") => String::new(),
            answer => answer?,
        };
        // With --clusters a line `CLUSTER: name` may come first, header or no header.
        let lines = answer.lines().map(|line| line.trim().to_owned());
        Ok(lines
            .filter(|line| !line.is_empty() && !line.starts_with("CLUSTER:"))
            .collect())
    }
}

impl fmt::Display for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let cluster = self.cluster.as_ref().map(|name| format!(" on {name}"));
        write!(out, "Slurm job {}{}", self.id, cluster.unwrap_or_default())
    }
}

pub fn sbatch(script: &Path, array: &str, options: &[String]) -> Result<Job> {
    // The answer is never shown, and without it the job could not be followed.
    let is_quiet =
        |option: &str| option == "-Q" || (option.len() > 3 && "--quiet".starts_with(option));
    let answer = ask(Command::new("sbatch")
        .args(["--job-name=manet-lab", "--open-mode=append"])
        .arg(log_option(script.parent().unwrap_or(script)))
        .args(options.iter().filter(|option| !is_quiet(option)))
        .args(["--parsable", &format!("--array={array}")])
        .arg(script))?;
    Job::parse(&answer).with_context(|| {
        format!(
            "sbatch answered `{}` and gave no job id; see with squeue whether a job was submitted",
            answer.trim()
        )
    })
}

/// Whether sbatch refused for the number of jobs, of which every task is one.
pub fn is_too_many(error: &anyhow::Error) -> bool {
    let said = error.to_string();
    ["MaxSubmit", "GrpSubmit", "job submit limit"]
        .iter()
        .any(|words| said.contains(words))
}

/// The most tasks that an array may have, on any cluster that these options of sbatch name.
pub fn most_tasks(options: &[String]) -> Result<usize> {
    let clusters = clusters(options).or_else(|| std::env::var("SBATCH_CLUSTERS").ok());
    // scontrol takes one cluster at a time, and does not know `all`.
    let limit = |name: &str| {
        let cluster = (!["", "all"].contains(&name)).then(|| format!("--clusters={name}"));
        array_limit(&ask(Command::new("scontrol")
            .args(cluster)
            .args(["show", "config"]))?)
    };
    clusters
        .unwrap_or_default()
        .split(',')
        .try_fold(usize::MAX, |most, name| Ok(most.min(limit(name)?)))
}

fn clusters(options: &[String]) -> Option<String> {
    options.iter().enumerate().rev().find_map(|(at, option)| {
        let mut spellings = ["--clusters=", "--cluster=", "-M"].iter();
        match option.as_str() {
            "--clusters" | "--cluster" | "-M" => options.get(at + 1).cloned(),
            _ => spellings.find_map(|start| Some(option.strip_prefix(start)?.trim().to_owned())),
        }
    })
}

/// Slurm reads the whole path as a pattern, in which a backslash turns all patterns off.
fn log_option(folder: &Path) -> String {
    let folder = folder.to_string_lossy();
    if folder.contains('\\') {
        format!("--output={}/tasks.log", folder.replace('\\', r"\\"))
    } else {
        format!("--output={}/%A_%a.log", folder.replace('%', "%%"))
    }
}

fn ask(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .with_context(|| format!("--slurm needs {name}, which cannot be run"))?;
    ensure!(
        output.status.success(),
        "{name} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks that one array may have, from `scontrol show config`.
fn array_limit(config: &str) -> Result<usize> {
    let value = |key: &str| -> Option<usize> {
        let (_, rest) = config.split_once(key)?;
        let digits = rest.trim_start_matches([' ', '=']);
        digits
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    let size = value("MaxArraySize").context("scontrol did not tell MaxArraySize")?;
    let limit = ["max_array_tasks", "MaxJobCount"]
        .into_iter()
        .filter_map(value)
        .fold(size, usize::min);
    ensure!(limit > 0, "this cluster allows no job arrays");
    Ok(limit)
}

#[cfg(test)]
mod tests {
    use super::array_limit;

    #[test]
    fn the_tightest_limit_holds() {
        let config = "MaxArraySize            = 1001\nMaxJobCount             = 10000\n";
        assert_eq!(array_limit(config).unwrap(), 1001);
        let tighter =
            format!("{config}SchedulerParameters     = defer,max_array_tasks=50,bf_continue\n");
        assert_eq!(array_limit(&tighter).unwrap(), 50);
        assert!(array_limit("MaxArraySize            = 0\n").is_err());
    }
}
