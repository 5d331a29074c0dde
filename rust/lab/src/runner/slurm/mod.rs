//! Runs as one Slurm job array, whose tasks share out the runs and store them as local runs are.

mod client;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Work;
use super::progress::Progress;
use crate::campaign::folder::Folder;
use crate::program::fingerprint;
use crate::text::shell_word;
use client::{Job, State};

/// The job that may still be running.
const CURRENT_JOB: &str = "slurm/current-job";
/// How long the controller may be out of reach before the lab gives up waiting.
const PATIENCE: Duration = Duration::from_secs(600);
/// How late another machine's file may show. NFS trusts its cache of a folder for up to 60 s.
const FILE_LAG: Duration = Duration::from_secs(70);
const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const TASKS_NAMED: usize = 10;

pub struct Options<'a> {
    pub at_a_time: Option<NonZeroUsize>,
    pub most_tasks: Option<NonZeroUsize>,
    pub sbatch: &'a [String],
}

#[derive(Serialize, Deserialize)]
struct Batch {
    folder: PathBuf,
    tasks: usize,
    work: Work,
}

pub fn submit(folder: &Folder, work: Work, options: &Options) -> Result<()> {
    if work.runs.is_empty() {
        return Ok(());
    }
    let store = folder.store(&work.program);
    work.runs.iter().for_each(|run| store.forget_failure(run));
    let allowed = options.most_tasks.map_or(usize::MAX, NonZeroUsize::get);
    let mut batch = Batch {
        folder: folder.path.clone(),
        tasks: client::most_tasks(options.sbatch)?
            .min(allowed)
            .min(work.runs.len()),
        work,
    };
    let job = enqueue(folder, &mut batch, options)?;
    let logs = folder.path.join("slurm");
    say!(
        "{job}: {} tasks, with logs in {}",
        batch.tasks,
        logs.display()
    );
    folder
        .write(CURRENT_JOB, job.parsable())
        .with_context(|| format!("{job} goes on, but cannot be noted"))?;

    let progress = Progress::new(batch.work.runs.len());
    let mut waiting: Vec<_> = batch.work.runs.iter().enumerate().collect();
    // Tells whether a task that did not fail still owes a run.
    let mut look = |failed: &BTreeMap<usize, String>| {
        store.refresh();
        let before = waiting.len();
        waiting.retain(|(_, run)| !store.has_ended(run));
        progress.advance(before - waiting.len());
        waiting
            .iter()
            .any(|(index, _)| !failed.contains_key(&(index % batch.tasks)))
    };
    wait_for(
        folder,
        &job,
        |line| progress.say(line),
        || look(&BTreeMap::new()),
    )?;
    let mut failed = job.failed_tasks(batch.tasks);
    if look(&failed) {
        progress.say(&format!(
            "The job has ended; waiting up to {} s for its files to show",
            FILE_LAG.as_secs()
        ));
        await_files(|| !look(&failed));
    }
    let owing: BTreeSet<_> = waiting
        .iter()
        .map(|(index, _)| index % batch.tasks)
        .collect();
    failed.retain(|task, _| owing.contains(task));
    for (task, state) in failed.iter().take(TASKS_NAMED) {
        progress.say(&format!("Task {task} ended as {state}"));
    }
    if failed.len() > TASKS_NAMED {
        progress.say(&format!("In all, {} tasks ended badly", failed.len()));
    }
    if !waiting.is_empty() {
        progress.say(&format!(
            "Runs that left no result: {}. The logs in {} say why, unless the disk is full",
            waiting.len(),
            logs.display()
        ));
    }
    Ok(())
}

/// The room that Slurm's limits leave cannot be asked for, and depends on other jobs.
fn enqueue(folder: &Folder, batch: &mut Batch, options: &Options) -> Result<Job> {
    let throttle = options
        .at_a_time
        .map(|jobs| format!("%{jobs}"))
        .unwrap_or_default();
    let wanted = batch.tasks;
    loop {
        let script = write_script(folder, batch)?;
        match client::sbatch(
            &script,
            &format!("0-{}{throttle}", batch.tasks - 1),
            options.sbatch,
        ) {
            Err(error) if batch.tasks > 1 && client::may_be_too_many(&error) => batch.tasks /= 2,
            Ok(job) if batch.tasks < wanted => {
                let each = batch.work.runs.len().div_ceil(batch.tasks);
                say!("Slurm has no room for {wanted} tasks, so each task does up to {each} runs");
                return Ok(job);
            }
            outcome => return outcome,
        }
    }
}

/// A job outlives a lab that is killed. Its runs must not be submitted twice.
pub fn await_earlier_job(folder: &Folder) -> Result<()> {
    let noted = fs::read_to_string(folder.path.join(CURRENT_JOB)).unwrap_or_default();
    let Some(job) = Job::parse(&noted) else {
        return Ok(());
    };
    say!("Waiting for {job}, which was submitted from this folder earlier");
    wait_for(folder, &job, |line| say!("{line}"), || ())
}

/// What one task of the array does.
pub fn work(batch: &Path, task: usize) -> Result<()> {
    await_files(|| batch.exists());
    let bytes = fs::read(batch).with_context(|| format!("cannot read {}", batch.display()))?;
    let Batch {
        folder,
        tasks,
        work,
    } = serde_json::from_slice(&bytes)?;
    let store = Folder { path: folder }.store(&work.program);
    let share = work.runs.iter().skip(task).step_by(tasks);
    // A task that Slurm has requeued finds some of its runs done.
    for run in share.filter(|run| store.record(run).is_none()) {
        work.execute(run, &store)?;
    }
    Ok(())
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

fn await_files(mut have_shown: impl FnMut() -> bool) {
    let started = Instant::now();
    while !have_shown() && started.elapsed() < FILE_LAG {
        sleep(SHORTEST_PAUSE);
    }
}

fn wait_for<T>(
    folder: &Folder,
    job: &Job,
    say: impl Fn(&str),
    mut on_poll: impl FnMut() -> T,
) -> Result<()> {
    let started = Instant::now();
    let mut unanswered_since: Option<Instant> = None;
    let mut told = BTreeSet::new();
    loop {
        match job.state() {
            Ok(State::Ended) => break,
            Ok(State::Queued(reasons)) => {
                unanswered_since = None;
                for reason in reasons {
                    if told.insert(reason.clone()) {
                        say(&why_it_waits(job, &reason));
                    }
                }
            }
            Err(error) if error.is::<std::io::Error>() => return Err(error),
            Err(error) => {
                let since = unanswered_since.get_or_insert_with(|| {
                    say(&format!(
                        "Asking again for up to {} s, because {error}",
                        PATIENCE.as_secs()
                    ));
                    Instant::now()
                });
                if since.elapsed() > PATIENCE {
                    return Err(error);
                }
            }
        }
        on_poll();
        // Ever more rarely, to spare the controller.
        sleep((started.elapsed() / 20).clamp(SHORTEST_PAUSE, Duration::from_secs(30)));
    }
    Ok(fs::remove_file(folder.path.join(CURRENT_JOB))?)
}

fn why_it_waits(job: &Job, reason: &str) -> String {
    let meaning = match reason {
        "PartitionTimeLimit"
        | "QOSMaxWallDurationPerJobLimit"
        | "AssocMaxWallDurationPerJobLimit" => {
            " It cannot start, because its --time is above the limit."
        }
        "JobHeldUser" | "JobHeldAdmin" => " It is held until `scontrol release` frees it.",
        _ => "",
    };
    format!(
        "{job} is waiting ({reason}).{meaning} To cancel it: {}",
        job.cancel_command()
    )
}
