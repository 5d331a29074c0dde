//! Names as people spell them, and text made safe for where it goes.

use std::borrow::Cow;

fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace('+', "plus")
        .replace(['-', '_', ' '], "")
        .replace("::", ".")
}

/// Whether two spellings name the same thing, as `AODVME+` and `aodvme-plus` do.
pub fn same_name(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// What other simulators and scripts call our flags and metrics.
const SYNONYMS: [(&str, &[&str]); 10] = [
    ("maxSpeed", &["speed", "nodeSpeed", "velocity"]),
    (
        "duration",
        &[
            "simTime",
            "simulationTime",
            "totalTime",
            "time",
            "stop",
            "stopTime",
        ],
    ),
    ("nodes", &["nNodes", "numNodes", "nWifis", "nn"]),
    ("flows", &["connections", "nSinks", "sources"]),
    ("pause", &["pauseTime", "nodePause"]),
    ("range", &["txRange"]),
    ("batteries", &["energy", "initialEnergy"]),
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
