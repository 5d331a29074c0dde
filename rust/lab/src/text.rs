//! Names as people spell them, and text made safe for where it goes.

use std::borrow::Cow;
use std::collections::HashSet;

use manet_scenario::{flags, folded, same_name};

/// What other simulators and scripts call our flags and metrics.
const SYNONYMS: [(&str, &[&str]); 10] = [
    (flags::MAX_SPEED.name, &["speed", "nodeSpeed", "velocity"]),
    (
        flags::DURATION.name,
        &[
            "simTime",
            "simulationTime",
            "totalTime",
            "time",
            "stop",
            "stopTime",
        ],
    ),
    (flags::NODES.name, &["nNodes", "numNodes", "nWifis", "nn"]),
    (flags::FLOWS.name, &["connections", "nSinks", "sources"]),
    (flags::PAUSE.name, &["pauseTime", "nodePause"]),
    (flags::RANGE.name, &["txRange"]),
    (flags::BATTERIES.name, &["energy", "initialEnergy"]),
    ("runs", &["seeds", "repetitions"]),
    ("delay", &["latency", "e2eDelay", "endToEndDelay"]),
    ("throughput", &["goodput"]),
];
const MOST_LISTED: usize = 60;

/// The message for a name that is not among the valid ones: the likely one, or else the list.
pub fn unknown<S: AsRef<str>>(
    kind: &str,
    name: &str,
    valid: impl IntoIterator<Item = S>,
) -> String {
    let name: String = one_line(name).chars().take(100).collect();
    let valid: Vec<_> = valid
        .into_iter()
        .map(|name| one_line(name.as_ref()))
        .collect();
    let distances: Vec<_> = valid.iter().map(|valid| distance(&name, valid)).collect();
    let hint = if let Some(least) = distances.iter().flatten().min() {
        let nearest = valid
            .iter()
            .zip(&distances)
            .filter(|(_, distance)| **distance == Some(*least));
        let nearest: Vec<_> = nearest.map(|(name, _)| format!("`{name}`")).collect();
        format!("the nearest is {}", nearest.join(" or "))
    } else {
        let more = if valid.len() > MOST_LISTED {
            ", …"
        } else {
            ""
        };
        format!(
            "there are {}{more}",
            valid[..valid.len().min(MOST_LISTED)].join(", ")
        )
    };
    format!("unknown {kind} `{name}`; {hint}")
}

/// `a, b, c and 17 more`.
pub fn some_of(names: &[&str]) -> String {
    match names.split_at_checked(3) {
        Some((first, rest @ [_, _, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// `None` if the two are too far apart for one to be meant by the other.
fn distance(written: &str, valid: &str) -> Option<usize> {
    let is_synonym = |(ours, theirs): &(&str, &[&str])| {
        *ours == valid && theirs.iter().any(|name| same_name(name, written))
    };
    if SYNONYMS.iter().any(is_synonym) {
        return Some(0);
    }
    let wanted = folded(written);
    let tolerance = (wanted.len() / 3).clamp(1, 3);
    // An attribute may have been written without the leading parts of its name.
    let parts: Vec<_> = valid.split("::").collect();
    let edits = (0..parts.len())
        .map(|first| strsim::damerau_levenshtein(&wanted, &folded(&parts[first..].join("::"))))
        .min()?;
    let is_a_word_of_it = valid.split(['-', '_']).any(|word| folded(word) == wanted);
    match edits {
        _ if is_a_word_of_it => Some(1),
        edits => (edits <= tolerance).then_some(2 * edits),
    }
}

/// Without control characters, which would steer a terminal or spoil an SVG file.
pub fn one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}

/// Breaks at spaces, and within a word that does not fit a line by itself.
pub fn wrap(text: &str, fits: impl Fn(&str) -> bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // A tab, which `one_line` has removed, holds `a = b` together.
    let glued = one_line(text).replace(" = ", "\t=\t");
    for word in glued.split(' ').filter(|word| !word.is_empty()) {
        let word = word.replace('\t', " ");
        match lines.last_mut() {
            Some(line) if fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
            _ => {
                let mut line = String::new();
                for character in word.chars() {
                    if !line.is_empty() && !fits(&format!("{line}{character}")) {
                        lines.push(std::mem::take(&mut line));
                    }
                    line.push(character);
                }
                lines.push(line);
            }
        }
    }
    lines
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

/// The stem, or else the stem with the first number that is free.
pub fn unused_name(stem: &str, used: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{stem}-{number}"));
    let mut names = std::iter::once(stem.to_owned()).chain(numbered);
    names
        .find(|name| used.insert(name.clone()))
        .unwrap_or_default()
}
