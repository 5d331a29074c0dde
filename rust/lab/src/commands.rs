//! The steps of each command.

use std::collections::HashSet;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use crate::analysis::results::Results;
use crate::analysis::tuning;
use crate::campaign::Campaign;
use crate::campaign::folder::Folder;
use crate::experiment::{self, Source};
use crate::program::{Program, fingerprint};
use crate::runner::{self, Work, slurm};
use crate::{RunOptions, Size, builds, interrupt, papers, report, text};

pub fn run(file: &Path, options: &RunOptions) -> Result<ExitCode> {
    let source = Source::read(file)?;
    run_campaign(&source, run_command(file, &options.size)?, options)
}

pub fn reproduce(paper: &str, options: &RunOptions) -> Result<ExitCode> {
    let (name, source) = papers::find(paper)?;
    run_campaign(
        &source,
        repeating_command(["reproduce", name], &options.size),
        options,
    )
}

pub fn report(dir: &Path, file: Option<&Path>, size: &Size) -> Result<ExitCode> {
    let folder = Folder::open(dir)?;
    let _lock = folder.lock()?;
    let stored = folder.campaign()?.context("campaign.json has vanished")?;
    let Some(file) = file else {
        ensure!(
            !size.quick && size.runs.is_none(),
            "--quick and --runs need an experiment file"
        );
        let mut inputs: Vec<_> = stored.inputs.iter().collect();
        inputs.retain(|(_, file)| file.path.exists() && file.ensure_unchanged().is_err());
        if !inputs.is_empty() {
            let names: Vec<_> = inputs.iter().map(|(name, _)| name.as_str()).collect();
            say!(
                "Warning: this report shows the runs from before the edit to {}. `manet-lab run` repeats them.",
                text::some_of(&names)
            );
        }
        return publish(&folder, stored);
    };
    let source = Source::read(file)?;
    let (experiment, _) = experiment::read(&source, &stored.catalog, size.quick, size.runs)?;
    let (program, catalog) = (stored.program.clone(), stored.catalog.clone());
    let mut campaign = Campaign::plan(
        experiment,
        &source,
        program,
        catalog,
        run_command(file, size)?,
    )?;
    campaign.kept_builds.clone_from(&stored.kept_builds);
    campaign.maps_every_protocol = stored.maps_every_protocol;
    set_aside(&folder, &stored, &campaign)?;
    folder.save_campaign(&campaign)?;
    publish(&folder, campaign)
}

fn run_campaign(source: &Source, command: String, options: &RunOptions) -> Result<ExitCode> {
    let (size, threads) = (&options.size, runner::threads(options.jobs));
    let mut program = Program::find(options.scenario.as_deref())?;
    let mut catalog = program.describe(&[])?;
    experiment::describe_loaded(source, &mut program, &mut catalog)?;
    let (experiment, lines) = experiment::read(source, &catalog, size.quick, size.runs)?;
    let mut campaign = Campaign::plan(experiment, source, program, catalog, command)?;
    runner::preflight::settle_candidates(&mut campaign, &lines)?;
    runner::preflight::check(&campaign, &lines, threads)?;

    let folder = Folder::create(&options.out, &report::OUTPUTS)?;
    let _lock = folder.lock()?;
    interrupt::say_when_interrupted(how_to_resume(options));
    if options.slurm {
        slurm::await_earlier_job(&folder)?;
    }
    if let Some(earlier) = folder.campaign()? {
        builds::keep(&folder, &earlier, &mut campaign, options)?;
        set_aside(&folder, &earlier, &campaign)?;
        let edited = builds::edited_files(&campaign, &earlier);
        if !edited.is_empty() {
            say!(
                "Changed: {}. The runs of the former version are not used.",
                text::some_of(&edited)
            );
        }
        if !edited.is_empty() || builds::outdates(&campaign, &earlier) {
            report::withdraw(&folder)?;
        }
    }
    folder.save_campaign(&campaign)?;

    // A tuned series' own runs are known only after its tuning, so they take a second round.
    let mut seen = HashSet::new();
    loop {
        let tuning_results = settle(&folder, &mut campaign);
        let mut work = Work::of(&campaign, options.timeout);
        work.runs.retain(|run| seen.insert(run.key.clone()));
        if work.runs.is_empty() {
            return publish(&folder, campaign);
        }
        let is_first = seen.len() == work.runs.len();
        if is_first
            && tuning_results
                .iter()
                .flatten()
                .any(|tuned| tuned.no_winner.is_some())
        {
            say!("Tuning comes first. The runs of its winners follow in a second round.");
        }
        carry_out(work, &folder, &campaign, options)
            .context("stopped; finished runs are kept, and the same command goes on from here")?;
    }
}

/// Does the runs that are not stored.
fn carry_out(
    mut work: Work,
    folder: &Folder,
    campaign: &Campaign,
    options: &RunOptions,
) -> Result<()> {
    let store = folder.store_for(campaign);
    let total = work.runs.len();
    work.runs.retain(|run| store.record(run).is_none());
    let to_do = work.runs.len();
    say!("{total} runs: {} stored, {to_do} to do", total - to_do);
    if options.slurm {
        let options = slurm::Options {
            at_a_time: options.jobs,
            most_tasks: options.max_tasks,
            sbatch: &options.sbatch,
        };
        slurm::submit(folder, work, &options)
    } else {
        runner::local::run(&work, &store, runner::threads(options.jobs))
    }
}

/// Says that another experiment's report is about to go, and saves what it takes to have it again.
fn set_aside(folder: &Folder, earlier: &Campaign, campaign: &Campaign) -> Result<()> {
    let (then, now) = (&earlier.experiment, &campaign.experiment);
    if earlier.experiment_file == campaign.experiment_file && then.reduced == now.reduced {
        return Ok(());
    }
    let name = format!(
        "earlier/{:.8}.toml",
        fingerprint::digest([earlier.experiment_file.as_str()])
    );
    folder.write(&name, &earlier.experiment_file)?;
    say!(
        "The experiment \"{}\" in {} has changed. Its runs are kept, and its report is replaced. The former file is kept as {name}",
        text::one_line(&then.title),
        folder.path.display()
    );
    Ok(())
}

fn settle(folder: &Folder, campaign: &mut Campaign) -> Vec<Vec<tuning::TuningResult>> {
    let store = folder.store_for(campaign);
    campaign.learn_defaults(|runs| runs.iter().find_map(|run| store.record(run)?.settings));
    // The store looks only for the runs of the candidates that it knew of.
    let store = folder.store_for(campaign);
    tuning::settle(campaign, &store)
}

fn publish(folder: &Folder, mut campaign: Campaign) -> Result<ExitCode> {
    let tuning_results = settle(folder, &mut campaign);
    let results = Results::load(&campaign, tuning_results, &folder.store_for(&campaign));
    let page = report::write(folder, &results).context(
        "the report is incomplete; the runs are kept, and `manet-lab report` writes it again",
    )?;
    let summary = report::terminal::summary(&results);
    match writeln!(std::io::stdout(), "{summary}Report: {}", page.display()) {
        // A reader that has gone away, as `head` does, is no failure of the campaign.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {}
        written => written.context("cannot write the summary to standard output")?,
    }
    let problems = report::terminal::problems(&results);
    if problems.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    say!("{}", problems.trim_end());
    Ok(ExitCode::FAILURE)
}

fn how_to_resume(options: &RunOptions) -> String {
    let typed: Vec<_> = std::env::args_os()
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    let job = if options.slurm {
        " A submitted Slurm job goes on, unless you scancel it."
    } else {
        ""
    };
    format!(
        "\nInterrupted. Finished runs are kept.{job}\nTo resume, run the same command again:\n  {}\n",
        text::shell_words(&typed)
    )
}

fn run_command(file: &Path, size: &Size) -> Result<String> {
    Ok(repeating_command(
        ["run", &absolute(file)?.to_string_lossy()],
        size,
    ))
}

/// Only the options that decide the results, so that a report does not depend on how it was run.
fn repeating_command([command, subject]: [&str; 2], size: &Size) -> String {
    let mut words = [command, subject, "--out", "DIR"]
        .map(str::to_owned)
        .to_vec();
    words.extend(size.quick.then(|| "--quick".to_owned()));
    words.extend(size.runs.map(|runs| format!("--runs={runs}")));
    format!("manet-lab {}", text::shell_words(&words))
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).with_context(|| format!("cannot resolve {}", path.display()))
}
