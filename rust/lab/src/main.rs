//! `manet-lab`: experiment file → runs of `manet-scenario` → tables, figures and verdicts.
//!
//! Each module knows only those before it: `program`, `experiment`, `campaign`, `runner`,
//! `analysis`, `report`.

/// As `eprintln!`, but a log on a full disk does not end the campaign.
macro_rules! say {
    ($($words:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stderr(), $($words)*);
    }};
}

mod analysis;
mod builds;
mod campaign;
mod commands;
mod experiment;
mod interrupt;
mod papers;
mod program;
mod report;
mod runner;
mod text;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand, value_parser};

/// Runs campaigns of manet-scenario and reports them with 95% intervals.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 if every run finished, 1 if some did not, 2 on any other error."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run what is missing of an experiment, and write its report
    Run {
        /// The experiment, in TOML
        file: PathBuf,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Rerun a paper's experiments and test its claims
    Reproduce {
        /// The name of a file in experiments/, such as aomr-lm, or comparison for all protocols
        paper: String,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Write the tables, figures and report of a campaign folder again
    Report {
        /// The campaign folder
        dir: PathBuf,
        /// An edited experiment, to report from the stored runs without simulating
        file: Option<PathBuf>,
        #[command(flatten)]
        size: Size,
    },
    /// One task of a Slurm job array
    #[command(hide = true)]
    Work { batch: PathBuf, task: usize },
}

#[derive(Args)]
struct RunOptions {
    /// The campaign folder; runs that it already holds are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Runs at a time [default: one for each core; with --slurm, no limit]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    size: Size,
    /// Run on a Slurm cluster, as a job array
    #[arg(long)]
    slurm: bool,
    /// An option for sbatch, such as --sbatch=--time=60; may be repeated
    #[arg(
        long,
        value_name = "OPTION",
        requires = "slurm",
        allow_hyphen_values = true
    )]
    sbatch: Vec<String>,
    /// The most tasks in the job array, each of which then does more runs
    #[arg(long, value_name = "N", requires = "slurm")]
    max_tasks: Option<NonZeroUsize>,
    /// manet-scenario, or an ns-3 tree that has built it [default: beside manet-lab, or on PATH]
    #[arg(long, value_name = "PATH", env = "MANET_SCENARIO")]
    scenario: Option<PathBuf>,
    /// A run that takes longer counts as hung and is ended
    #[arg(long, value_name = "SECONDS", default_value_t = 7200, value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
    /// If DIR holds runs of another build of manet-scenario, repeat them all with this one
    #[arg(long)]
    rerun_changed: bool,
    /// If DIR holds runs of another build, keep them, provided that this one repeats a sample
    #[arg(long, conflicts_with = "rerun_changed")]
    keep_stored: bool,
}

#[derive(Args)]
struct Size {
    /// Runs for each point and protocol, in place of the experiment's own number
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(experiment::MAX_RUNS)))]
    runs: Option<u32>,
    /// Run the reduced version in the experiment's [quick] tables
    #[arg(long)]
    quick: bool,
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run { file, options } => commands::run(&file, &options),
        Command::Reproduce { paper, options } => commands::reproduce(&paper, &options),
        Command::Report { dir, file, size } => commands::report(&dir, file.as_deref(), &size),
        Command::Work { batch, task } => {
            runner::slurm::work(&batch, task).map(|()| ExitCode::SUCCESS)
        }
    };
    outcome.unwrap_or_else(|error| {
        say!("manet-lab: {error:#}");
        ExitCode::from(2)
    })
}
