//! TOML values that know their key and their line, so that every complaint can name both.

use std::fmt::Display;

use anyhow::{Error, Result, anyhow};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Source;
use crate::text;

pub fn parse(source: &Source) -> Result<Spanned<DeValue<'_>>> {
    let table = DeTable::parse(&source.text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line_start = source.text.get(..offset).and_then(|head| head.rfind('\n'));
        let line = source.text[line_start.map_or(0, |at| at + 1)..]
            .lines()
            .next()
            .unwrap_or("");
        let hint = if line.contains(['“', '”', '‘', '’']) {
            "; use plain quotes (\")"
        } else if line.contains('\u{a0}') {
            "; this line has a no-break space"
        } else if line
            .split('=')
            .next()
            .is_some_and(|key| key.contains("::") && !key.contains('"'))
        {
            "; a key with `::` needs quotes"
        } else {
            ""
        };
        let shown: String = text::one_line(line).chars().take(100).collect();
        anyhow!(
            "{}: {}, in `{shown}`{hint}",
            source.place(offset),
            error.message()
        )
    })?;
    Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
}

#[derive(Clone)]
pub struct Node<'a> {
    pub source: &'a Source,
    pub key: String,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Node<'a> {
    pub fn root(source: &'a Source, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self {
            source,
            key: String::new(),
            value,
        }
    }

    fn child(&self, key: &str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self {
            source: self.source,
            key: key.to_owned(),
            value,
        }
    }

    pub fn offset(&self) -> usize {
        self.value.span().start
    }

    pub fn error(&self, message: impl Display) -> Error {
        anyhow!("{}: {message}", self.source.place(self.offset()))
    }

    /// The error for a value that is not what its key needs.
    pub fn must_be(&self, wanted: impl Display) -> Error {
        let written = self.source.text.get(self.value.span()).unwrap_or_default();
        let shown: String = text::one_line(written).chars().take(60).collect();
        self.error(format!(
            "`{}` must be {wanted}, not {shown}",
            text::one_line(&self.key)
        ))
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    /// A table's entries, in the order in which they were written.
    pub fn entries(&self) -> Result<Vec<Self>> {
        let table = self
            .value
            .get_ref()
            .as_table()
            .ok_or_else(|| self.must_be("a table"))?;
        let mut entries: Vec<_> = table
            .iter()
            .map(|(key, value)| self.child(key.get_ref(), value))
            .collect();
        entries.sort_by_key(Self::offset);
        Ok(entries)
    }

    pub fn allow_only(&self, keys: &[&str]) -> Result<()> {
        match self
            .entries()?
            .iter()
            .find(|entry| !keys.contains(&entry.key.as_str()))
        {
            Some(entry) => Err(entry.error(text::unknown("key", &entry.key, keys))),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        self.value
            .get_ref()
            .get(key)
            .map(|value| self.child(key, value))
    }

    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key)
            .ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    /// The items of a list; a single value stands for a list of one.
    pub fn items(&self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(array) => array
                .iter()
                .map(|item| self.child(&self.key, item))
                .collect(),
            None => vec![self.clone()],
        }
    }

    pub fn some_items(&self) -> Result<Vec<Self>> {
        let items = self.items();
        if items.is_empty() {
            return Err(self.must_be("a list of at least one value"));
        }
        Ok(items)
    }

    pub fn items_of(&self, key: &str) -> Vec<Self> {
        self.get(key).map(|list| list.items()).unwrap_or_default()
    }

    pub fn string(&self) -> Result<&'a str> {
        self.value
            .get_ref()
            .as_str()
            .map(str::trim)
            .ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn string_or(&self, key: &str, default: &str) -> Result<String> {
        Ok(self
            .get(key)
            .map_or(Ok(default), |node| node.string())?
            .to_owned())
    }

    pub fn boolean(&self) -> Result<bool> {
        self.value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.must_be("true or false"))
    }

    pub fn integer(&self) -> Result<i64> {
        self.value
            .get_ref()
            .as_integer()
            .and_then(|digits| i64::from_str_radix(digits.as_str(), digits.radix()).ok())
            .ok_or_else(|| self.must_be("a whole number"))
    }

    pub fn count_up_to(&self, most: u32) -> Result<u32> {
        u32::try_from(self.integer()?)
            .ok()
            .filter(|count| (1..=most).contains(count))
            .ok_or_else(|| self.must_be(format!("from 1 to {most}")))
    }

    pub fn number(&self) -> Result<f64> {
        match self.value.get_ref() {
            DeValue::Integer(_) => self.integer().ok().map(|whole| whole as f64),
            DeValue::Float(digits) => digits.as_str().parse().ok(),
            _ => None,
        }
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| self.must_be("a number"))
    }

    /// A number, truth value or text, as it goes on a command line.
    pub fn scalar(&self) -> Result<String> {
        match self.value.get_ref() {
            DeValue::Integer(_) => Ok(self.integer()?.to_string()),
            DeValue::Float(_) => Ok(self.number()?.to_string()),
            DeValue::Boolean(truth) => Ok(truth.to_string()),
            DeValue::String(text) if !text.contains(char::is_control) => Ok(text.trim().to_owned()),
            DeValue::String(_) => Err(self.must_be("text without control characters")),
            _ => Err(self.must_be("a single value")),
        }
    }

    /// The option that this text names.
    pub fn choice<T: Clone>(&self, kind: &str, options: &[(&str, T)]) -> Result<T> {
        let spelling = self.string()?;
        let names = options.iter().map(|(name, _)| name);
        let exact = options.iter().find(|(name, _)| *name == spelling);
        exact
            .or_else(|| {
                options
                    .iter()
                    .find(|(name, _)| manet_scenario::same_name(name, spelling))
            })
            .map(|(_, option)| option.clone())
            .ok_or_else(|| self.error(text::unknown(kind, spelling, names)))
    }

    pub fn name_among<S: AsRef<str>>(&self, kind: &str, names: &[S]) -> Result<String> {
        let options: Vec<_> = names
            .iter()
            .map(|name| (name.as_ref(), name.as_ref()))
            .collect();
        Ok(self.choice(kind, &options)?.to_owned())
    }
}
