//! The command line, each value checked by itself. ns-3's `CommandLine` would read "5x" as 5.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::flags::{self, Kind, PROTOCOL};
use crate::{Complaint, Flag, Severity, text};

/// A word that is for ns-3: an attribute, a global value, or `--PrintHelp` and its kin.
pub struct Foreign {
    pub name: String,
    pub value: String,
}

#[derive(Clone)]
pub struct Arguments {
    pub protocols: Vec<String>,
    /// Warnings of flags that were given again, with another value.
    pub(super) replaced: Vec<Complaint>,
    /// File names need not be UTF-8.
    given: BTreeMap<&'static str, OsString>,
}

impl Arguments {
    pub fn new(protocols: Vec<String>) -> Self {
        Self {
            protocols,
            replaced: Vec::new(),
            given: BTreeMap::new(),
        }
    }

    pub fn take(&mut self, bytes: &[u8]) -> Result<Option<Foreign>, Complaint> {
        let word = String::from_utf8_lossy(bytes);
        let (shown, bare) = (text::excerpt(&word), word.trim_start_matches('-'));
        if bare.is_empty() || !matches!(word.len() - bare.len(), 1 | 2) {
            let message = format!("'{shown}' is not a flag; flags look like --nodes=90");
            return Err(Complaint::new(Severity::BadInput, &[], message));
        }
        let (name, value) = bare.split_once('=').unwrap_or((bare, ""));
        let Some(flag) = Flag::find(name) else {
            return Ok(Some(Foreign {
                name: name.to_owned(),
                value: value.to_owned(),
            }));
        };
        let refuse = |reason: String| Complaint::bad_input(&[flag], format!("{shown}: {reason}"));
        let value: OsString = match flag.kind {
            kind if kind != Kind::Switch && name == bare => {
                return Err(refuse(format!("needs a value, as {word}=VALUE")));
            }
            Kind::Input | Kind::Output => {
                let value = bytes.splitn(2, |&byte| byte == b'=').last();
                OsStr::from_bytes(value.unwrap_or_default()).into()
            }
            _ => flag.read(value, &self.protocols).map_err(refuse)?.into(),
        };
        if self
            .given
            .get(flag.name)
            .is_some_and(|earlier| *earlier != value)
        {
            let message = format!("{} has no effect, as {shown} follows it", self.cite(flag));
            self.replaced.push(Complaint::warning(flag, message));
        }
        self.given.insert(flag.name, value);
        Ok(None)
    }

    /// The flag's line in `--PrintHelp`, up to its default.
    pub fn help(&self, flag: &Flag) -> String {
        let detail = match flag == flags::DATA_MODE {
            true => String::new(),
            false => flag.unit.to_owned() + &flag.choices(&self.protocols).join(", "),
        };
        // ns-3 leaves out an empty default, and SEM would then demand a value.
        text::label(flag.help, &detail) + if flag.default.is_empty() { " []" } else { "" }
    }

    /// The TypeId of the protocol, if it is one of which the program knows nothing else.
    pub fn outside_protocol(&self) -> Option<Cow<'_, str>> {
        Some(self.text(PROTOCOL)).filter(|name| flags::is_type_id(name, &self.protocols))
    }

    pub fn is_given(&self, flag: &Flag) -> bool {
        self.given.contains_key(flag.name)
    }

    /// Whether it differs from its default. SEM passes every flag, changed or not.
    pub fn is_changed(&self, flag: &Flag) -> bool {
        self.raw(flag) != flag.default
    }

    pub fn raw(&self, flag: &Flag) -> &OsStr {
        self.given
            .get(flag.name)
            .map_or(flag.default.as_ref(), |value| value)
    }

    pub fn text(&self, flag: &Flag) -> Cow<'_, str> {
        self.raw(flag).to_string_lossy()
    }

    pub fn path(&self, flag: &Flag) -> Option<&Path> {
        self.is_changed(flag).then(|| self.raw(flag).as_ref())
    }

    pub fn optional(&self, flag: &Flag) -> Option<f64> {
        text::number(&self.text(flag))
    }

    pub fn number(&self, flag: &Flag) -> f64 {
        self.optional(flag)
            .expect("the flag has a number as its default")
    }

    pub fn is_on(&self, flag: &Flag) -> bool {
        self.raw(flag) == "true"
    }

    /// False for ns-3's own protocols, and for others that go by their TypeId.
    pub fn runs_module_protocol(&self) -> bool {
        !self.text(PROTOCOL).starts_with("ns3-") && self.outside_protocol().is_none()
    }

    /// "--name=value", for a message.
    pub fn cite(&self, flag: &Flag) -> String {
        format!("--{}={}", flag.name, text::excerpt(&self.text(flag)))
    }

    /// "--one=1 RELATION --other=2"
    pub fn conflict(&self, one: &Flag, relation: &str, other: &Flag) -> Complaint {
        let message = format!("{} {relation} {}", self.cite(one), self.cite(other));
        Complaint::bad_input(&[one, other], message)
    }

    pub fn refuse_both(&self, one: &Flag, other: &Flag) -> Result<(), Complaint> {
        if !self.is_changed(one) || !self.is_changed(other) {
            return Ok(());
        }
        let mut complaint = self.conflict(one, "and", other);
        complaint.message += " set the same thing; give one of them";
        Err(complaint)
    }
}
