//! What the program says on standard error, among any amount of a protocol's debugging text.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

const PROGRAM: &str = "manet-scenario: ";
const MODULE: &str = "manet-multipath: ";
/// The start of a complaint in JSON.
const COMPLAINT: &str = "{\"severity\"";

const LAST_LINES: usize = 30;
const MOST_MESSAGES: usize = 200;
const LONGEST_LINE: usize = 4000;
/// A longer line is read in parts.
const MOST_BYTES: u64 = 1 << 24;

pub fn is_warning(line: &str) -> bool {
    let of_program = line
        .strip_prefix(PROGRAM)
        .is_some_and(|rest| rest.starts_with("warning: "));
    of_program
        || line
            .strip_prefix(MODULE)
            .is_some_and(|rest| !rest.starts_with("error: "))
}

pub fn is_error(line: &str) -> bool {
    (line.starts_with(PROGRAM) || line.starts_with(MODULE)) && !is_warning(line)
}

/// The last lines, and before them the program's own messages that those lines pushed out.
pub fn read(pipe: impl Read) -> Vec<String> {
    let (mut kept, mut last) = (Vec::new(), VecDeque::<(String, bool)>::new());
    let (mut pipe, mut bytes) = (BufReader::new(pipe), Vec::new());
    while let Ok(1..) = pipe.by_ref().take(MOST_BYTES).read_until(b'\n', &mut bytes) {
        let text = String::from_utf8_lossy(&bytes);
        // Debugging text need not end its line.
        let starts = [PROGRAM, MODULE, COMPLAINT].map(|start| text.find(start));
        let (other, message) =
            text.split_at(starts.into_iter().flatten().min().unwrap_or(text.len()));
        let continues_error = last.back().is_some_and(|(line, _)| is_error(line));
        for (line, is_message) in [
            (other.trim_end(), continues_error),
            (message.trim_end(), true),
        ] {
            if !line.is_empty() {
                let end =
                    (0..=LONGEST_LINE.min(line.len())).rfind(|&end| line.is_char_boundary(end));
                last.push_back((line[..end.unwrap_or(0)].to_owned(), is_message));
            }
        }
        for (line, is_message) in last.drain(..last.len().saturating_sub(LAST_LINES)) {
            // Warnings must leave room for the error that ends a run.
            let room = || MOST_MESSAGES * if is_warning(&line) { 1 } else { 2 };
            if is_message && kept.len() < room() && !kept.contains(&line) {
                kept.push(line);
            }
        }
        bytes.clear();
    }
    kept.extend(last.into_iter().map(|(line, _)| line));
    kept
}
