//! Names as people spell them, and text made safe for where it goes.

use std::borrow::Cow;

fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace('+', "plus")
        .replace(['-', '_', ' '], "")
}

/// Whether two spellings name the same thing, as `AODVME+` and `aodvme-plus` do.
pub fn same_name(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// The message for a name that is not among the valid ones.
pub fn unknown<S: AsRef<str>>(
    kind: &str,
    name: &str,
    valid: impl IntoIterator<Item = S>,
) -> String {
    let name: String = name.chars().take(100).collect();
    let wanted = folded(&name);
    let distance = |candidate: &S| {
        // An attribute may have been written without the leading parts of its name.
        let parts: Vec<_> = candidate.as_ref().split("::").collect();
        (0..parts.len())
            .map(|first| strsim::damerau_levenshtein(&wanted, &folded(&parts[first..].join("::"))))
            .min()
    };
    let hint = valid
        .into_iter()
        .min_by_key(distance)
        .map(|nearest| format!("; the nearest is `{}`", nearest.as_ref()));
    format!(
        "unknown {kind} `{}`{}",
        one_line(&name),
        hint.unwrap_or_default()
    )
}

/// Without control characters, which would steer a terminal or spoil an SVG file.
pub fn one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

pub fn html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A CSV cell that a spreadsheet will not take for a formula.
pub fn cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && text.parse::<f64>().is_err() {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// One word to a POSIX shell. `--flag=value` stays bare, for people to read.
pub fn shell_word(word: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_=:,./+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''")).into()
    }
}

pub fn shell_words(words: &[String]) -> String {
    let quoted: Vec<_> = words.iter().map(|word| shell_word(word)).collect();
    quoted.join(" ")
}

/// A part of a file name.
pub fn slug(text: &str) -> String {
    let words: Vec<_> = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words.join("-").to_lowercase().chars().take(120).collect()
}
