//! Named, range-checked settings. ns-3 shows each as an attribute.

use crate::time::{LONGEST_SPAN, Nanos, SECOND};
use std::cell::RefCell;

/// What a parameter's value means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Any number in the range.
    Real,
    /// A whole number.
    Count,
    /// A span of time.
    Seconds,
    /// 0 or 1.
    Flag,
    /// The value is an index into these names.
    Choice(&'static [&'static str]),
}

/// A setting, which ns-3 shows as an attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    /// The attribute's name, in CamelCase.
    pub name: &'static str,
    /// One sentence for `--PrintAttributes`.
    pub help: &'static str,
    /// What its value means.
    pub kind: Kind,
    /// Its value unless one is given.
    pub default: f64,
    /// The least value allowed.
    pub min: f64,
    /// The greatest value allowed.
    pub max: f64,
}

/// Why a router could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ConfigError {
    /// A setting names no parameter.
    #[error("protocol {protocol} has no parameter {name}")]
    UnknownParameter {
        /// The protocol's name.
        protocol: &'static str,
        /// The setting's name.
        name: String,
    },
    /// A value is outside its parameter's range.
    #[error("{name} is {value}, but must be from {min} to {max}")]
    OutOfRange {
        /// The parameter's name.
        name: &'static str,
        /// What was given.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The greatest allowed.
        max: f64,
    },
    /// A count, flag or choice has a fraction.
    #[error("{name} is {value}, but must be a whole number")]
    NotWhole {
        /// The parameter's name.
        name: &'static str,
        /// What was given.
        value: f64,
    },
    /// Values, or a protocol's rules, do not go together.
    #[error("{0}")]
    Inconsistent(String),
}

type Text = &'static str;

impl Parameter {
    /// `RreqWaitTime`, of 100 ms, for a protocol whose destination compares copies of a RREQ.
    pub const RREQ_WAIT: Self = Self::period(
        "RreqWaitTime",
        0.1,
        "How long the destination collects copies of a RREQ.",
    );

    /// A number from `range[0]` to `range[1]`.
    pub const fn real(name: Text, default: f64, range: [f64; 2], help: Text) -> Self {
        let [min, max] = range;
        Self {
            name,
            help,
            kind: Kind::Real,
            default,
            min,
            max,
        }
    }

    /// A whole number from `range[0]` to `range[1]`.
    pub const fn count(name: Text, default: u32, range: [u32; 2], help: Text) -> Self {
        let range = [range[0] as f64, range[1] as f64];
        Self {
            kind: Kind::Count,
            ..Self::real(name, default as f64, range, help)
        }
    }

    /// A span that may be zero.
    pub const fn wait(name: Text, seconds: f64, help: Text) -> Self {
        let range = [0.0, (LONGEST_SPAN / SECOND) as f64];
        Self {
            kind: Kind::Seconds,
            ..Self::real(name, seconds, range, help)
        }
    }

    /// A span of at least a millisecond, so that a timer on it cannot stop the clock.
    pub const fn period(name: Text, seconds: f64, help: Text) -> Self {
        Self {
            min: 0.001,
            ..Self::wait(name, seconds, help)
        }
    }

    /// True or false.
    pub const fn flag(name: Text, default: bool, help: Text) -> Self {
        Self {
            kind: Kind::Flag,
            ..Self::count(name, default as u32, [0, 1], help)
        }
    }

    /// The first option is the default.
    pub const fn choice(name: Text, options: &'static [Text], help: Text) -> Self {
        let last = options.len() as u32 - 1;
        Self {
            kind: Kind::Choice(options),
            ..Self::count(name, 0, [0, last], help)
        }
    }

    fn check(&self, value: f64) -> Result<(), ConfigError> {
        let Self { name, min, max, .. } = *self;
        if !(min..=max).contains(&value) {
            return Err(ConfigError::OutOfRange {
                name,
                value,
                min,
                max,
            });
        }
        if !matches!(self.kind, Kind::Real | Kind::Seconds) && value.fract() != 0.0 {
            return Err(ConfigError::NotWhole { name, value });
        }
        Ok(())
    }
}

/// Checked values; what was not given reads as its default.
pub struct Values<'a> {
    given: &'a [(&'a str, f64)],
    read: RefCell<Vec<Text>>,
}

impl<'a> Values<'a> {
    pub(crate) fn check(
        protocol: &'static str,
        known: &[Parameter],
        given: &'a [(&'a str, f64)],
    ) -> Result<Self, ConfigError> {
        for &(name, value) in given {
            let unknown = || ConfigError::UnknownParameter {
                protocol,
                name: name.into(),
            };
            known
                .iter()
                .find(|p| p.name == name)
                .ok_or_else(unknown)?
                .check(value)?;
        }
        Ok(Self {
            given,
            read: RefCell::default(),
        })
    }

    pub(crate) fn was_read(&self, parameter: &Parameter) -> bool {
        self.read.borrow().contains(&parameter.name)
    }

    pub(crate) fn is_changed(&self, parameter: &Parameter) -> bool {
        self.value(parameter) != parameter.default
    }

    pub(crate) fn value(&self, parameter: &Parameter) -> f64 {
        let given = self.given.iter().rfind(|(name, _)| *name == parameter.name);
        given.map_or(parameter.default, |(_, value)| *value)
    }

    /// The value as it was given; seconds for a span.
    pub fn real(&self, parameter: &Parameter) -> f64 {
        self.read.borrow_mut().push(parameter.name);
        self.value(parameter)
    }

    /// The value of a count.
    pub fn count(&self, parameter: &Parameter) -> usize {
        self.real(parameter) as usize
    }

    /// The value of a count of at most 255.
    pub fn byte(&self, parameter: &Parameter) -> u8 {
        self.real(parameter) as u8
    }

    /// The value of a wait or a period.
    pub fn span(&self, parameter: &Parameter) -> Nanos {
        (self.real(parameter) * SECOND as f64).round() as Nanos
    }

    /// The value of a flag.
    pub fn flag(&self, parameter: &Parameter) -> bool {
        self.real(parameter) != 0.0
    }

    /// Picks from `options`, which stand in the order of the parameter's names.
    pub fn choice<T: Copy>(&self, parameter: &Parameter, options: &[T]) -> T {
        options[self.count(parameter)]
    }
}
