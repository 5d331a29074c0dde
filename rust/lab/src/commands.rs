//! The steps of each command.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use crate::analysis::results::Results;
use crate::campaign::Campaign;
use crate::campaign::folder::Folder;
use crate::experiment::{self, Source};
use crate::program::Program;
use crate::runner::{self, Work};
use crate::{RunOptions, papers, report, text};

pub fn run(file: &Path, options: &RunOptions) -> Result<ExitCode> {
    let source = Source::read(file)?;
    let words = ["run".to_owned(), absolute(file)?.display().to_string()];
    conduct(&source, words, options)
}

pub fn reproduce(paper: &str, options: &RunOptions) -> Result<ExitCode> {
    let (name, source) = papers::find(paper)?;
    conduct(&source, ["reproduce".to_owned(), name.to_owned()], options)
}

pub fn report(dir: &Path) -> Result<ExitCode> {
    let folder = Folder::open(dir)?;
    let _lock = folder.lock()?;
    let campaign = folder.campaign()?.context("campaign.json has vanished")?;
    publish(&folder, &campaign)
}

fn conduct(source: &Source, words: [String; 2], options: &RunOptions) -> Result<ExitCode> {
    let program = Program::find(options.scenario.as_deref())?;
    let catalog = program.describe()?;
    let (experiment, lines) = experiment::read(source, &catalog, options.quick, options.runs)?;
    let command = repeating_command(words, options);
    let campaign = Campaign::plan(experiment, source, &program, catalog, command)?;
    runner::preflight::check(&campaign, &lines, runner::threads(options.jobs))?;

    let folder = Folder::create(&options.out)?;
    let _lock = folder.lock()?;
    if let Some(earlier) = folder.campaign()? {
        refuse_changed_program(&folder, &earlier, &campaign, options)?;
    }
    folder.save_campaign(&campaign)?;
    if options.slurm {
        runner::slurm::await_earlier_job(&folder)?;
    }

    let store = folder.store(&campaign.program);
    let mut seen = HashSet::new();
    let mut runs = campaign.runs();
    runs.retain(|run| seen.insert(run.key.clone()));
    let total = runs.len();
    runs.retain(|run| store.record(run).is_none());
    eprintln!(
        "{total} runs: {} stored, {} to do",
        total - runs.len(),
        runs.len()
    );

    let work = Work {
        program: campaign.program.clone(),
        inputs: campaign.inputs.clone(),
        timeout_s: options.timeout,
        runs,
    };
    if options.slurm {
        runner::slurm::submit(&folder, work, options.jobs, &options.sbatch)
    } else {
        runner::local::run(&work, &store, runner::threads(options.jobs))
    }
    .context("stopped; finished runs are kept, and the same command goes on from here")?;
    publish(&folder, &campaign)
}

fn refuse_changed_program(
    folder: &Folder,
    earlier: &Campaign,
    campaign: &Campaign,
    options: &RunOptions,
) -> Result<()> {
    let changed = campaign.program.differences(&earlier.program);
    if changed.is_empty() || folder.store(&earlier.program).is_empty() {
        return Ok(());
    }
    let finding = format!(
        "{} holds runs of another build of manet-scenario (changed: {})",
        options.out.display(),
        changed.join(", ")
    );
    if !options.rerun_changed {
        bail!(
            "{finding}; choose another --out, or add --rerun-changed to repeat them with this one"
        );
    }
    eprintln!("{finding}; they are kept but not used");
    Ok(())
}

fn publish(folder: &Folder, campaign: &Campaign) -> Result<ExitCode> {
    let results = Results::load(campaign, &folder.store(&campaign.program));
    let page = report::write(folder, &results)?;
    // A reader that has gone away, as `head` does, is no failure of the campaign.
    let _ = writeln!(
        std::io::stdout(),
        "{}Report: {}",
        report::terminal::summary(&results),
        page.display()
    );
    let problems = report::terminal::problems(&results);
    eprint!("{problems}");
    Ok(ExitCode::from(u8::from(!problems.is_empty())))
}

/// Only the options that decide the results, so that a report does not depend on how it was run.
fn repeating_command(words: [String; 2], options: &RunOptions) -> String {
    let mut words = Vec::from(words);
    words.extend(["--out".to_owned(), "DIR".to_owned()]);
    words.extend(options.quick.then(|| "--quick".to_owned()));
    words.extend(options.runs.map(|runs| format!("--runs={runs}")));
    format!("manet-lab {}", text::shell_words(&words))
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).with_context(|| format!("cannot resolve {}", path.display()))
}
