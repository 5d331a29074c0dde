//! The files that a run writes.

use std::ffi::CString;
use std::fs::File;
use std::io::{self, ErrorKind, PipeWriter, Read};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::thread::{self, JoinHandle};

use super::{Arguments, Settings, overwriting};
use crate::flags::{self, Flag, Kind, PCAP};
use crate::{Complaint, Severity};

/// Standard output as the program found it.
static RESERVED: OnceLock<OwnedFd> = OnceLock::new();

/// Keeps standard output for the result. What a protocol prints goes to standard error.
pub fn reserve_stdout(arguments: &Arguments) {
    let identity = |path: &Path| path.metadata().map(|file| (file.dev(), file.ino())).ok();
    let stdout = identity(Path::new("/dev/stdout"));
    let outputs = flags::ALL.iter().filter(|flag| flag.kind == Kind::Output);
    let mut paths = outputs.filter_map(|flag| arguments.path(flag));
    // Unless the user sends a file there too, as with `--packets=/dev/stdout`.
    if paths.all(|path| identity(path) != stdout)
        && let Ok(copy) = io::stdout().as_fd().try_clone_to_owned()
        && RESERVED.set(copy).is_ok()
    {
        // SAFETY: `dup2` takes any two numbers, and standard output stays open.
        unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) };
    }
}

pub fn print(result: &impl serde::Serialize) -> Result<(), Complaint> {
    let line = super::json(result) + "\n";
    // `Stdout` itself would take a closed descriptor for success.
    let written = RESERVED
        .get()
        .map_or(io::stdout().as_fd(), AsFd::as_fd)
        .try_clone_to_owned()
        .and_then(|out| store(&mut line.as_bytes(), out.into()));
    written.map_err(|error| {
        let message = format!("cannot write the result to standard output: {error}");
        Complaint::new(Severity::Failure, &[], message)
    })
}

fn store(source: &mut impl Read, mut file: File) -> io::Result<()> {
    io::copy(source, &mut file)?;
    sync(&file)
}

/// A network file system may not admit that it is full before the data is on its disk.
pub(super) fn sync(file: &File) -> io::Result<()> {
    if file.metadata()?.is_file() {
        file.sync_data()
    } else {
        Ok(())
    }
}

/// Stands between a file and a writer of ns-3 that would ignore a full disk.
pub struct Relay {
    pipe: PipeWriter,
    copier: JoinHandle<Result<(), Complaint>>,
}

impl Relay {
    pub fn start(settings: &Settings, flag: &'static Flag) -> Result<Self, Complaint> {
        let path = PathBuf::from(settings.arguments.raw(flag));
        let opened = File::create(&path).and_then(|file| Ok((file, io::pipe()?)));
        let fail = move |error| cannot_write(Severity::Failure, flag, &path, error);
        let (file, (mut source, pipe)) = opened.map_err(&fail)?;
        let copier = thread::spawn(move || {
            let stored = store(&mut source, file);
            // The writer must not be left waiting.
            stored
                .and(io::copy(&mut source, &mut io::sink()).map(drop))
                .map_err(fail)
        });
        Ok(Self { pipe, copier })
    }

    /// For ns-3 to open in place of the file.
    pub fn path(&self) -> String {
        format!("/dev/fd/{}", self.pipe.as_raw_fd())
    }

    /// ns-3 must have closed its end.
    pub fn finish(self) -> Result<(), Complaint> {
        drop(self.pipe);
        self.copier.join().expect("copying does not panic")
    }
}

pub(super) fn cannot_write(
    severity: Severity,
    flag: &Flag,
    path: &Path,
    error: io::Error,
) -> Complaint {
    let message = format!("--{}: cannot write {}: {error}", flag.name, path.display());
    Complaint::new(severity, &[flag.name], message)
}

pub fn pcap_path(settings: &Settings, node: usize) -> PathBuf {
    let mut path = settings.arguments.raw(PCAP).to_owned();
    path.push(format!("-{node}-0.pcap"));
    path.into()
}

/// Refuses a run whose files could not be written, or would replace others. It changes no file.
pub fn check(settings: &Settings) -> Result<(), Complaint> {
    let mut outputs = Vec::new();
    for &flag in flags::ALL.iter().filter(|flag| flag.kind == Kind::Output) {
        match settings.arguments.path(flag) {
            Some(_) if flag == PCAP => {
                allow_open_files(settings.nodes)?;
                outputs.extend((0..settings.nodes).map(|node| (flag, pcap_path(settings, node))));
            }
            path => outputs.extend(path.map(|path| (flag, path.to_owned()))),
        }
    }
    overwriting::refuse(&settings.arguments, &outputs)?;
    outputs
        .iter()
        .try_for_each(|(flag, path)| check_writable(flag, path))
}

fn check_writable(flag: &Flag, path: &Path) -> Result<(), Complaint> {
    let outcome = match path.metadata() {
        Ok(file) if file.is_dir() => Err(io::Error::other("it is a folder")),
        Ok(_) => may_write(path.as_os_str().as_bytes()),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let bytes = path.as_os_str().as_bytes();
            let name = bytes
                .iter()
                .rposition(|&byte| byte == b'/')
                .map_or(0, |slash| slash + 1);
            may_write(&[&bytes[..name], b"."].concat())
        }
        Err(error) => Err(error),
    };
    outcome.map_err(|error| cannot_write(Severity::BadInput, flag, path, error))
}

fn may_write(path: &[u8]) -> io::Result<()> {
    let path = CString::new(path)?;
    // SAFETY: the path ends with a zero byte, and outlives the call.
    match unsafe { libc::access(path.as_ptr(), libc::W_OK) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// ns-3 keeps every node's capture open, and aborts when the system refuses one.
fn allow_open_files(nodes: usize) -> Result<(), Complaint> {
    let needed = nodes as libc::rlim_t + 32;
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: both calls get a valid `rlimit`.
    let allowed = unsafe {
        libc::getrlimit(libc::RLIMIT_NOFILE, &mut limit) != 0
            || limit.rlim_cur >= needed
            || libc::setrlimit(
                libc::RLIMIT_NOFILE,
                &libc::rlimit {
                    rlim_cur: needed,
                    ..limit
                },
            ) == 0
    };
    let message =
        format!("--pcap: {nodes} nodes need {needed} open files, more than 'ulimit -Hn' allows");
    allowed
        .then_some(())
        .ok_or_else(|| Complaint::bad_input(&[PCAP], message))
}
