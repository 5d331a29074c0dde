//! The files that a run writes.

use std::ffi::CString;
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::Settings;
use crate::flags::{self, Flag, Kind, PCAP};
use crate::{Complaint, Severity};

pub fn print(result: &impl serde::Serialize) -> Result<(), Complaint> {
    writeln!(io::stdout(), "{}", super::json(result)).map_err(|error| {
        let message = format!("cannot write the result to standard output: {error}");
        Complaint::new(Severity::Failure, &[], message)
    })
}

pub fn pcap_path(settings: &Settings, node: usize) -> PathBuf {
    let mut path = settings.arguments.raw(PCAP).to_owned();
    path.push(format!("-{node}-0.pcap"));
    path.into()
}

/// Refuses a run whose files could not be written. It changes no file.
pub fn check(settings: &Settings) -> Result<(), Complaint> {
    for &flag in flags::ALL.iter().filter(|flag| flag.kind == Kind::Output) {
        match settings.arguments.path(flag) {
            Some(_) if flag == PCAP => {
                allow_open_files(settings.nodes)?;
                for node in 0..settings.nodes {
                    check_writable(flag, &pcap_path(settings, node))?;
                }
            }
            Some(path) => check_writable(flag, path)?,
            None => {}
        }
    }
    Ok(())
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
    outcome.map_err(|error| {
        let message = format!("--{}: cannot write {}: {error}", flag.name, path.display());
        Complaint::bad_input(&[flag], message)
    })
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
