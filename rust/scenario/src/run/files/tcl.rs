//! The little of Tcl that generators of ns-2 scenarios write. Nothing is run.

use super::numbering::NodeId;
use crate::flags::MAX_METRES;
use crate::text;

pub const AXES: [&str; 3] = ["X_", "Y_", "Z_"];
const QUOTES: [char; 3] = ['"', '{', '}'];

/// A line's command, and its time if it stands in `$ns_ at TIME "..."`.
pub fn command(line: &str) -> Result<(Option<f64>, Vec<&str>), String> {
    let words = words(line);
    match words[..] {
        ["$ns_" | "$ns", "at", time, "\"", ref inner @ .., "\""]
        | ["$ns_" | "$ns", "at", time, "{", ref inner @ .., "}"]
            if !inner.is_empty() =>
        {
            Ok((Some(self::time(time)?), inner.to_vec()))
        }
        ["$ns_" | "$ns", "at", ..] => Err("expected $ns_ at TIME \"COMMAND\"".to_owned()),
        _ => Ok((None, words)),
    }
}

/// Those before any comment or closing semicolon. Quotes and braces are words of their own.
fn words(line: &str) -> Vec<&str> {
    let code = line.split('#').next().unwrap_or_default();
    let pieces = code
        .trim_end_matches([';', ' ', '\t'])
        .split_ascii_whitespace();
    pieces
        .flat_map(|piece| piece.split_inclusive(QUOTES))
        .flat_map(|piece| <[_; 2]>::from(piece.split_at(piece.find(QUOTES).unwrap_or(0))))
        .filter(|word| !word.is_empty())
        .collect()
}

pub fn number(word: &str, what: &str, min: f64, max: f64) -> Result<f64, String> {
    let value = text::number(word).filter(|value| (min..=max).contains(value));
    // Adding 0 turns -0 into 0, which sorts as it should.
    value.map(|value| value + 0.0).ok_or_else(|| {
        let (word, min, max) = (text::excerpt(word), text::shown(min), text::shown(max));
        format!("{what} '{word}' is not a number from {min} to {max}")
    })
}

/// The id in a word such as `$node_(3)`, or `None` if it is not of one of these arrays.
pub fn element(word: &str, arrays: &[&str]) -> Option<Result<NodeId, String>> {
    let (array, index) = word.strip_suffix(')')?.split_once('(')?;
    arrays.contains(&array).then(|| NodeId::read(index))
}

pub fn node(word: &str) -> Option<Result<NodeId, String>> {
    element(word, &["$node_", "$node"])
}

pub fn coordinate(word: &str, axis: usize) -> Result<f64, String> {
    // The radio's two-ray model has no meaning below the ground.
    let min = if axis == 2 { 0.0 } else { -MAX_METRES };
    number(word, AXES[axis], min, MAX_METRES)
}

pub fn time(word: &str) -> Result<f64, String> {
    number(word, "time", 0.0, 1e9)
}
