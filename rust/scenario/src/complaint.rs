//! Errors and warnings, with the flags that they concern.

use serde::{Deserialize, Serialize};

use crate::{Flag, text};

/// How bad a [`Complaint`] is. The number is the program's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// The run goes on.
    Warning = 0,
    /// Anything else that ends a run, such as a full disk.
    Failure = 1,
    /// A flag or file that the user must mend.
    BadInput = 2,
    /// Packets were neither delivered, nor lost for a known cause, nor found at the end.
    Unbalanced = 3,
}

/// One line of the program's standard error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Complaint {
    /// Whether the run ends, and why.
    pub severity: Severity,
    /// The flags or attributes to look at, without dashes, the likeliest first.
    pub flags: Vec<String>,
    /// For a person. It names the flag, or the file and line.
    pub message: String,
}

impl Complaint {
    /// With this in its environment, the program prints complaints for [`Complaint::parse`].
    pub const AS_JSON: (&str, &str) = ("MANET_COMPLAINTS", "json");

    /// `None` for a line that is no complaint in JSON, such as one of ns-3's own.
    pub fn parse(line: &str) -> Option<Self> {
        serde_json::from_str(line).ok()
    }

    /// Writes it to standard error.
    pub fn print(&self) {
        use std::io::Write;
        let line = if std::env::var(Self::AS_JSON.0).is_ok_and(|value| value == Self::AS_JSON.1) {
            text::json(self)
        } else if self.severity == Severity::Warning {
            format!("manet-scenario: warning: {self}")
        } else {
            format!("manet-scenario: {self}")
        };
        // There is nowhere left to report a failure, and the exit status still tells.
        let _ = std::io::stderr().write_all((line + "\n").as_bytes());
    }

    /// Control characters in the message become escapes, so that it stays one line.
    pub fn new(severity: Severity, flags: &[&str], message: impl AsRef<str>) -> Self {
        Self {
            severity,
            flags: flags.iter().map(|&flag| flag.to_owned()).collect(),
            message: text::one_line(message.as_ref()),
        }
    }

    pub(crate) fn bad_input(flags: &[&Flag], message: impl AsRef<str>) -> Self {
        let names: Vec<_> = flags.iter().map(|flag| flag.name).collect();
        Self::new(Severity::BadInput, &names, message)
    }

    pub(crate) fn warning(flag: &Flag, message: impl AsRef<str>) -> Self {
        Self::new(Severity::Warning, &[flag.name], message)
    }
}
