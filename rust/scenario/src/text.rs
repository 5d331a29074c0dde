//! Numbers and names as people write them, and text for messages.

use std::io;

use serde::Serialize;

/// The whole text as a finite decimal number.
pub fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// "90.0" is whole: SEM writes every number that way.
pub fn whole_number(text: &str) -> Option<f64> {
    number(text).filter(|value| value.fract() == 0.0)
}

pub fn switch(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "" | "true" | "t" | "1" => Some(true),
        "false" | "f" | "0" => Some(false),
        _ => None,
    }
}

/// The shortest text that reads back as this value, laid out as by C's `%g`.
pub fn shown(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return value.to_string();
    }
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{digits}e{:+03}", exponent.parse().unwrap_or(0))
}

/// On one line, with whole numbers written without a point.
pub fn json(value: &impl Serialize) -> String {
    struct Numbers;
    impl serde_json::ser::Formatter for Numbers {
        fn write_f64<W: ?Sized + io::Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
            out.write_all(shown(value).as_bytes())
        }
    }
    let mut bytes = Vec::new();
    value
        .serialize(&mut serde_json::Serializer::with_formatter(
            &mut bytes, Numbers,
        ))
        .expect("every key is text");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The start of a user's text, for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

pub fn one_line(text: &str) -> String {
    let escape = |letter: char| match letter.is_control() {
        true => format!("\\x{:02x}", u32::from(letter)),
        false => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

/// What is left of a name without the ways in which people's spellings of it differ.
pub fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace(['+', '⁺'], "plus")
        .replace(['-', '_', ' '], "")
        .replace("::", ".")
}

/// Whether two spellings name the same thing, as `AODVME+` and `aodvme-plus` do.
pub fn same_name(one: &str, other: &str) -> bool {
    folded(one) == folded(other)
}

/// "; did you mean PREFIXname?" for the nearest of the names, or nothing if none is near.
pub fn suggestion<'a>(typed: &str, names: impl Iterator<Item = &'a str>, prefix: &str) -> String {
    let sought = excerpt(typed).to_lowercase();
    names
        .map(|name| (strsim::levenshtein(&sought, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance < (sought.len() / 3 + 2).min(5))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| format!("; did you mean {prefix}{name}?"))
        .unwrap_or_default()
}

/// "Top speed (m/s)"
pub fn label(title: &str, unit: &str) -> String {
    match unit {
        "" => title.to_owned(),
        _ => format!("{title} ({unit})"),
    }
}
