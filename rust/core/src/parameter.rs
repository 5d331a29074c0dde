//! Named, range-checked settings. ns-3 shows each as an attribute.

use crate::time::{LONGEST_SPAN, Nanos, SECOND};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Real,
    Count,
    Seconds,
    /// 0 or 1.
    Flag,
    /// The value is an index into these names.
    Choice(&'static [&'static str]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    pub name: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    pub default: f64,
    pub min: f64,
    pub max: f64,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ConfigError {
    #[error("protocol {protocol} has no parameter {name}")]
    UnknownParameter {
        protocol: &'static str,
        name: String,
    },
    #[error("{name} is {value}, but must be from {min} to {max}")]
    OutOfRange {
        name: &'static str,
        value: f64,
        min: f64,
        max: f64,
    },
    #[error("{name} is {value}, but must be a whole number")]
    NotWhole { name: &'static str, value: f64 },
    #[error("{0}")]
    Inconsistent(String),
}

type Text = &'static str;

impl Parameter {
    pub(crate) const fn real(name: Text, default: f64, range: [f64; 2], help: Text) -> Self {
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

    pub(crate) const fn count(name: Text, default: u32, range: [u32; 2], help: Text) -> Self {
        let range = [range[0] as f64, range[1] as f64];
        Self {
            kind: Kind::Count,
            ..Self::real(name, default as f64, range, help)
        }
    }

    /// A span that may be zero.
    pub(crate) const fn wait(name: Text, seconds: f64, help: Text) -> Self {
        let range = [0.0, (LONGEST_SPAN / SECOND) as f64];
        Self {
            kind: Kind::Seconds,
            ..Self::real(name, seconds, range, help)
        }
    }

    /// A span of at least a millisecond, so that a timer on it cannot stop the clock.
    pub(crate) const fn period(name: Text, seconds: f64, help: Text) -> Self {
        Self {
            min: 0.001,
            ..Self::wait(name, seconds, help)
        }
    }

    pub(crate) const fn flag(name: Text, default: bool, help: Text) -> Self {
        Self {
            kind: Kind::Flag,
            ..Self::count(name, default as u32, [0, 1], help)
        }
    }

    /// The first option is the default.
    pub(crate) const fn choice(name: Text, options: &'static [Text], help: Text) -> Self {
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
pub struct Values<'a>(&'a [(&'a str, f64)]);

impl<'a> Values<'a> {
    pub fn check(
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
        Ok(Self(given))
    }

    pub fn real(&self, parameter: &Parameter) -> f64 {
        let given = self.0.iter().rfind(|(name, _)| *name == parameter.name);
        given.map_or(parameter.default, |(_, value)| *value)
    }

    pub fn count(&self, parameter: &Parameter) -> usize {
        self.real(parameter) as usize
    }

    pub fn byte(&self, parameter: &Parameter) -> u8 {
        self.real(parameter) as u8
    }

    pub fn span(&self, parameter: &Parameter) -> Nanos {
        (self.real(parameter) * SECOND as f64).round() as Nanos
    }

    pub fn flag(&self, parameter: &Parameter) -> bool {
        self.real(parameter) != 0.0
    }

    /// Picks from `options`, which stand in the order of the parameter's names.
    pub fn choice<T: Copy>(&self, parameter: &Parameter, options: &[T]) -> T {
        options[self.count(parameter)]
    }
}
