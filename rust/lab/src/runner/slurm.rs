//! Runs as one Slurm job array, whose tasks share out the runs and store them as local runs are.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Work;
use super::progress::Progress;
use crate::campaign::folder::Folder;
use crate::program::fingerprint;
use crate::text::shell_word;

/// The id of the job that may still be running.
const CURRENT_JOB: &str = "slurm/current-job";
/// How long the controller may be out of reach before the lab gives up waiting.
const PATIENCE: Duration = Duration::from_secs(600);

#[derive(Serialize, Deserialize)]
struct Batch {
    folder: PathBuf,
    tasks: usize,
    work: Work,
}

pub fn submit(
    folder: &Folder,
    work: Work,
    jobs: Option<NonZeroUsize>,
    options: &[String],
) -> Result<()> {
    if work.runs.is_empty() {
        return Ok(());
    }
    let store = folder.store(&work.program);
    work.runs.iter().for_each(|run| store.forget(run));
    let tasks =
        array_limit(&ask(Command::new("scontrol").args(["show", "config"]))?)?.min(work.runs.len());
    let batch = Batch {
        folder: folder.path.clone(),
        tasks,
        work,
    };
    let script = write_script(folder, &batch)?;

    let throttle = jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
    let answer = ask(Command::new("sbatch")
        .args([
            "--job-name=manet-lab",
            &log_option(&folder.path.join("slurm")),
        ])
        .arg("--open-mode=append")
        .args(options)
        .args(["--parsable", &format!("--array=0-{}{throttle}", tasks - 1)])
        .arg(script))?;
    let job = answer.trim().split(';').next().unwrap_or_default();
    folder.write(CURRENT_JOB, job)?;
    eprintln!(
        "Slurm job {job}: {tasks} tasks, with logs in {}",
        folder.path.join("slurm").display()
    );

    let progress = Progress::new(batch.work.runs.len());
    let mut waiting = batch.work.runs;
    wait_for(folder, job, || {
        let before = waiting.len();
        waiting.retain(|run| !store.has_ended(run));
        progress.advance(before - waiting.len());
    })
}

/// A job outlives a lab that is killed. Its runs must not be submitted twice.
pub fn await_earlier_job(folder: &Folder) -> Result<()> {
    let Ok(job) = fs::read_to_string(folder.path.join(CURRENT_JOB)) else {
        return Ok(());
    };
    eprintln!("Waiting for Slurm job {job}, which was submitted from this folder earlier");
    wait_for(folder, &job, || ())
}

/// What one task of the array does.
pub fn work(batch: &Path, task: usize) -> Result<()> {
    let bytes = fs::read(batch).with_context(|| format!("cannot read {}", batch.display()))?;
    let Batch {
        folder,
        tasks,
        work,
    } = serde_json::from_slice(&bytes)?;
    let store = Folder::open(&folder)?.store(&work.program);
    let share = work.runs.iter().skip(task).step_by(tasks);
    // A task that Slurm has requeued finds some of its runs done.
    for run in share.filter(|run| store.record(run).is_none()) {
        work.execute(run, &store)?;
    }
    Ok(())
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

/// Users' text is only in the batch file; the script holds two quoted paths.
fn write_script(folder: &Folder, batch: &Batch) -> Result<PathBuf> {
    let json = serde_json::to_string(batch)?;
    let name = format!("slurm/{}", fingerprint::digest([json.as_str()]));
    folder.write(&format!("{name}.json"), json)?;
    let word = |path: PathBuf| shell_word(&path.to_string_lossy()).into_owned();
    let script = format!(
        "#!/bin/sh\nexec {} work {} \"$SLURM_ARRAY_TASK_ID\"\n",
        word(std::env::current_exe()?),
        word(folder.path.join(format!("{name}.json"))),
    );
    folder.write(&format!("{name}.sh"), script)?;
    Ok(folder.path.join(format!("{name}.sh")))
}

fn wait_for(folder: &Folder, job: &str, mut on_poll: impl FnMut()) -> Result<()> {
    let started = Instant::now();
    let mut last_answer = started;
    loop {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--format=%i", &format!("--jobs={job}")]);
        // Users' own filters for squeue could hide the job.
        for (variable, _) in std::env::vars_os() {
            if variable.to_string_lossy().starts_with("SQUEUE_") {
                squeue.env_remove(variable);
            }
        }
        match ask(&mut squeue) {
            Ok(tasks) if tasks.trim().is_empty() => break,
            Ok(_) => last_answer = Instant::now(),
            Err(error) if error.to_string().contains("Invalid job id") => break,
            Err(error) if last_answer.elapsed() > PATIENCE || error.is::<std::io::Error>() => {
                return Err(error);
            }
            Err(_) => {}
        }
        on_poll();
        // Ever more rarely, to spare the controller.
        sleep((started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30)));
    }
    Ok(fs::remove_file(folder.path.join(CURRENT_JOB))?)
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
