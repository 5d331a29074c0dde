//! Runs a program with a time limit, against which pauses do not count.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::messages;

const MAX_STDOUT: u64 = 1 << 30;
const LAST_LINES: usize = 3;
/// The text of a panic may have several.
const ERROR_LINES: usize = 10;
/// Python prints the innermost calls last.
const TRACEBACK_LINES: usize = 16;
/// The most that one pause takes from a time limit.
const STEP: Duration = Duration::from_millis(100);
/// A program that has closed its output is about to end.
const LAST_STEP: Duration = Duration::from_millis(2);

#[derive(Serialize, Deserialize)]
pub struct Failure {
    pub reason: String,
    /// Its own messages, and the end of what else it wrote there.
    pub stderr: String,
}

impl Failure {
    pub fn new(reason: String) -> Self {
        Self {
            reason,
            stderr: String::new(),
        }
    }

    /// The lines that tell why: the program's error with any traceback, or else the last ones.
    pub fn message(&self) -> Vec<&str> {
        let lines: Vec<_> = self.stderr.lines().collect();
        let error = lines.iter().rposition(|line| messages::is_error(line));
        let start = error.unwrap_or(lines.len().saturating_sub(LAST_LINES));
        let near = start.saturating_sub(TRACEBACK_LINES)..start;
        let frame = near
            .into_iter()
            .find(|&at| lines[at].starts_with("  File \""));
        lines[frame.unwrap_or(start)..lines.len().min(start + ERROR_LINES)].to_vec()
    }
}

/// What a program that succeeded has printed.
pub struct Output {
    pub stdout: String,
    /// Its warnings, and the last lines of its standard error.
    pub warnings: Vec<String>,
}

pub fn run(mut command: Command, limit: Duration) -> Result<Output, Failure> {
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    end_with_parent(&mut command);
    let mut child = command
        .spawn()
        .map_err(|error| Failure::new(format!("could not start: {error}")))?;
    let stdout = in_background(child.stdout.take(), read_all);
    let stderr = in_background(child.stderr.take(), messages::read);

    let process = child.id();
    let mut time = Allowance {
        process,
        left: limit,
    };
    let ending = time.receive(&stdout).and_then(|output| {
        let status = time.spend(LAST_STEP, || {
            child.try_wait().ok().flatten().or_else(|| {
                thread::sleep(LAST_STEP);
                None
            })
        })?;
        Some((output, status))
    });
    // Not for long: a process that the child left behind may hold the pipe open.
    let said = || {
        let left = Duration::from_secs(2);
        Allowance { process, left }
            .receive(&stderr)
            .unwrap_or_default()
    };
    let reason = match ending {
        Some((output, status)) if status.success() => {
            return Ok(Output {
                stdout: String::from_utf8_lossy(&output).into_owned(),
                warnings: said(),
            });
        }
        Some((_, status)) => format!("ended with {status}"),
        None => {
            // Either fails only if the child has just ended by itself.
            let _ = child.kill();
            let _ = child.wait();
            format!(
                "was still running after {} s and was ended (--timeout)",
                limit.as_secs()
            )
        }
    };
    Err(Failure {
        reason,
        stderr: said().join("\n"),
    })
}

/// Time to wait for a process. It is counted in steps, because a clock would go on during
/// Ctrl-Z, `scontrol suspend` or the freezing of a container.
struct Allowance {
    process: u32,
    left: Duration,
}

impl Allowance {
    fn receive<T>(&mut self, from: &Receiver<T>) -> Option<T> {
        self.spend(STEP, || from.recv_timeout(STEP).ok())
    }

    /// Repeats an attempt that takes `step` to fail.
    fn spend<T>(&mut self, step: Duration, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
        loop {
            if let Some(outcome) = attempt() {
                return Some(outcome);
            }
            if !is_stopped(self.process) {
                self.left = self.left.checked_sub(step)?;
            }
        }
    }
}

/// Whether a signal or a debugger has stopped the process.
fn is_stopped(process: u32) -> bool {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    stat.rsplit_once(") ")
        .is_some_and(|(_, state)| state.starts_with(['T', 't']))
}

fn in_background<P: Send + 'static, T: Send + 'static>(
    pipe: Option<P>,
    read: fn(P) -> Vec<T>,
) -> Receiver<Vec<T>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(pipe.map(read).unwrap_or_default()));
    receiver
}

fn read_all(pipe: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    // Output cut short is found when it is parsed.
    let _ = pipe.take(MAX_STDOUT).read_to_end(&mut bytes);
    bytes
}

/// So that `kill -9` of the lab leaves no simulation running.
#[cfg(target_os = "linux")]
fn end_with_parent(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    // SAFETY: between fork and exec the closure makes one system call and touches no memory.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        });
    }
}

#[cfg(not(target_os = "linux"))]
fn end_with_parent(_: &mut Command) {}
