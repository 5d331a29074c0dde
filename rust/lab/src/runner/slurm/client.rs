//! Slurm's commands, and what their answers mean.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Slurm's words, old and new, when all users' jobs together would exceed `MaxJobCount`.
const QUEUE_FULL: [&str; 2] = ["Resource temporarily unavailable", "MaxJobCount"];

pub enum State {
    /// Holds Slurm's reasons for the wait, if no task runs.
    Queued(BTreeSet<String>),
    Ended,
}

pub struct Job {
    id: u64,
    /// Ids are each cluster's own.
    cluster: Option<String>,
}

impl Job {
    /// Reads `ID` or `ID;CLUSTER`, as `sbatch --parsable` answers. Sites add lines of their own.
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

    pub fn state(&self) -> Result<State> {
        let lines = self.squeue(&["--format=%T %r"])?;
        if lines.is_empty() {
            return Ok(State::Ended);
        }
        let mut reasons = BTreeSet::new();
        for line in &lines {
            match line.split_once(' ') {
                // The scheduler has yet to look at these, or they wait for the job's other tasks.
                Some(("PENDING", "None" | "JobArrayTaskLimit")) => {}
                Some(("PENDING", reason) | (reason @ ("SUSPENDED" | "STOPPED"), _)) => {
                    reasons.insert(reason.to_owned());
                }
                _ => return Ok(State::Queued(BTreeSet::new())),
            }
        }
        Ok(State::Queued(reasons))
    }

    pub fn cancel_command(&self) -> String {
        let cluster = self
            .cluster
            .as_ref()
            .map(|name| format!(" --clusters={name}"));
        format!("scancel{} {}", cluster.unwrap_or_default(), self.id)
    }

    /// The state of each task that ended badly, as far as Slurm still remembers.
    pub fn failed_tasks(&self, tasks: usize) -> BTreeMap<usize, String> {
        let lines = self
            .squeue(&["--states=all", "--array", "--format=%K %T"])
            .unwrap_or_default();
        let states: BTreeMap<_, _> = lines
            .iter()
            .filter_map(|line| line.split_once(' '))
            .collect();
        let failed = |task: usize| {
            // Tasks that were cancelled before they started may share one line, without numbers.
            let state = *states
                .get(task.to_string().as_str())
                .or(states.get("N/A"))?;
            (state != "COMPLETED").then(|| (task, state.to_owned()))
        };
        (0..tasks).filter_map(failed).collect()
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
    // The job can be followed only if sbatch answers, and does so at once.
    let withholds_answer = |option: &str| {
        ["-Q", "-W", "--wait"].contains(&option)
            || (option.len() > 3 && "--quiet".starts_with(option))
    };
    let submit = |mode: &str| {
        ask(Command::new("sbatch")
            .env_remove("SBATCH_WAIT")
            .args(["--job-name=manet-lab", "--open-mode=append"])
            .arg(log_option(script.parent().unwrap_or(script)))
            .args(options.iter().filter(|option| !withholds_answer(option)))
            .args([mode, &format!("--array={array}")])
            .arg(script))
    };
    // In earnest, sbatch would try a full queue for two minutes. The test's other refusals are
    // not final: it also fails for a job that only has to wait.
    let answer = match submit("--test-only") {
        Err(error) if says_any(&error, &QUEUE_FULL) => {
            return Err(error.context("Slurm's queue is full (MaxJobCount), so try again later"));
        }
        _ => submit("--parsable")?,
    };
    Job::parse(&answer).with_context(|| {
        format!(
            "sbatch answered `{}` and gave no job id; see with squeue whether a job was submitted",
            answer.trim()
        )
    })
}

/// Whether sbatch may have refused for the number of jobs, of which every task is one.
pub fn may_be_too_many(error: &anyhow::Error) -> bool {
    // All of an account's limits share the sentence on the "job submit limit". The name of the
    // one that was hit comes before it, unless a site's own plugin refused.
    let names_another_limit = error.to_string().split_whitespace().any(|word| {
        ["QOSM", "QOSGrp", "AssocM", "AssocGrp"]
            .iter()
            .any(|start| word.starts_with(start))
            && !word.contains("Submit")
    });
    says_any(error, &QUEUE_FULL)
        || (says_any(error, &["MaxSubmit", "GrpSubmit", "job submit limit"])
            && !names_another_limit)
}

fn says_any(error: &anyhow::Error, phrases: &[&str]) -> bool {
    let said = error.to_string();
    phrases.iter().any(|phrase| said.contains(phrase))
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
    // All users share MaxJobCount, and tasks still count for some minutes after they end.
    let share = value("MaxJobCount").map(|jobs| jobs.div_ceil(2));
    let limit = [value("max_array_tasks"), share]
        .into_iter()
        .flatten()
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
        assert_eq!(array_limit(&config.replace("10000", "600")).unwrap(), 300);
        assert!(array_limit("MaxArraySize            = 0\n").is_err());
    }
}
