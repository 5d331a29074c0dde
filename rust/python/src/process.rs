//! The Python process, and the socket to it.

use crate::pickle::Pickler;
use std::io::{self, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

macro_rules! module {
    ($name:literal, $file:literal) => {
        (
            concat!("manet_multipath", $name),
            include_str!(concat!("../../../python/manet_multipath/", $file, ".py")),
        )
    };
    ($file:literal) => {
        (concat!("manet_multipath.", $file), module!("", $file).1)
    };
}

/// The program brings the package along, so nothing has to be installed and the versions match.
const PACKAGE: &[(&str, &str)] = &[
    module!("", "__init__"),
    module!("_host"),
    module!("_load"),
    module!("_protocol"),
    module!("_returns"),
    module!("_rules"),
    module!("_run"),
    module!("_views"),
];

/// `manet.run` sets it, and gives us its socket as standard input.
const IS_CALLER: &str = "MANET_PYTHON_IS_CALLER";

pub struct Process {
    pub socket: UnixStream,
    /// `None` if Python is our parent.
    child: Option<Child>,
}

impl Process {
    pub fn start(file: &str) -> io::Result<Self> {
        if std::env::var_os(IS_CALLER).is_some() {
            let socket = io::stdin().as_fd().try_clone_to_owned()?.into();
            return Ok(Self {
                socket,
                child: None,
            });
        }
        let (socket, theirs) = UnixStream::pair()?;
        let mut command = Command::new("python3");
        command.args(["-u", "-c", include_str!("start.py"), file]);
        command.stdin(OwnedFd::from(theirs)).stdout(io::stderr());
        // The order of a set of strings would differ from run to run.
        command.env("PYTHONHASHSEED", "0");
        // A method that never returns would not notice that the socket has closed.
        let end_with_us = || {
            // SAFETY: this `prctl` takes only a number.
            unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) };
            Ok(())
        };
        // SAFETY: the closure makes one system call, which is allowed after a fork.
        let child = Some(unsafe { command.pre_exec(end_with_us) }.spawn()?);
        drop(command);
        let mut process = Self { socket, child };
        let mut pickler = Pickler::default();
        pickler.add(&PACKAGE);
        // If Python has ended already, the first call says how.
        let _ = process.write_all(&pickler.take());
        Ok(process)
    }

    /// Waits for Python to end, and says how it did.
    pub fn close(&mut self) -> String {
        let _ = self.socket.shutdown(Shutdown::Both);
        match self.child.as_mut().map(Child::wait) {
            Some(Ok(status)) => format!("Python has ended ({status})"),
            _ => "Python has ended".into(),
        }
    }
}

impl Write for Process {
    /// A plain write to a closed socket would end this program without a word.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (socket, start) = (self.socket.as_raw_fd(), bytes.as_ptr().cast());
        // SAFETY: the pointer and the length are those of one slice.
        let sent = unsafe { libc::send(socket, start, bytes.len(), libc::MSG_NOSIGNAL) };
        usize::try_from(sent).map_err(|_| io::Error::last_os_error())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
