//! Runs a program with a time limit.

use std::io::Read;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::messages;

const MAX_STDOUT: u64 = 1 << 30;
const LAST_LINES: usize = 3;
/// The text of a panic may have several.
const ERROR_LINES: usize = 10;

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

    /// The lines that tell why: the program's error, or else the last ones.
    pub fn message(&self) -> Vec<&str> {
        let lines: Vec<_> = self.stderr.lines().collect();
        let error = lines.iter().rposition(|line| messages::is_error(line));
        let start = error.unwrap_or(lines.len().saturating_sub(LAST_LINES));
        lines.into_iter().skip(start).take(ERROR_LINES).collect()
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
    let deadline = Instant::now() + limit;
    let mut child = command
        .spawn()
        .map_err(|error| Failure::new(format!("could not start: {error}")))?;
    let stdout = in_background(child.stdout.take(), read_all);
    let stderr = in_background(child.stderr.take(), messages::read);

    let ending = stdout
        .recv_timeout(limit)
        .ok()
        .and_then(|output| Some((output, wait(&mut child, deadline)?)));
    // Not for long: a process that the child left behind may hold the pipe open.
    let said = || {
        stderr
            .recv_timeout(Duration::from_secs(2))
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

fn wait(child: &mut Child, deadline: Instant) -> Option<ExitStatus> {
    while Instant::now() < deadline {
        if let Some(status) = child.try_wait().ok()? {
            return Some(status);
        }
        thread::sleep(Duration::from_millis(2));
    }
    None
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
