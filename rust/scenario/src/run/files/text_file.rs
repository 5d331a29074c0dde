//! Lines of text, however they were saved: in UTF-8, UTF-16 or UTF-32, with LF, CRLF or CR.

use std::fs::File;
use std::io::Read;

use crate::encoding::Decoding;
use crate::run::Arguments;
use crate::{Complaint, Flag, text};

const MAX_BYTES: u64 = 1 << 30;
const TOO_LARGE: &str = "the file is larger than the limit of 1 GiB";
const MAX_LINE_BYTES: usize = 1 << 16;
/// A multiple of every encoding's unit.
const CHUNK_BYTES: usize = 1 << 16;
/// No-break spaces come from web pages, and marks inside a file from joining two files.
const INVISIBLE: [char; 3] = ['\u{a0}', '\u{feff}', '\x1a'];

pub struct TextFile {
    flag: &'static Flag,
    name: String,
    source: File,
    /// Of the line last read.
    line: usize,
}

impl TextFile {
    /// `None` if the flag names no file.
    pub fn open(arguments: &Arguments, flag: &'static Flag) -> Result<Option<Self>, Complaint> {
        let Some(path) = arguments.path(flag) else {
            return Ok(None);
        };
        let name = arguments.text(flag);
        let refuse =
            |reason: &str| Complaint::bad_input(&[flag], format!("cannot read {name}: {reason}"));
        let file = File::open(path).map_err(|error| refuse(&error.to_string()))?;
        match file.metadata() {
            Ok(facts) if facts.is_dir() => Err(refuse("it is a folder")),
            Ok(facts) if facts.len() > MAX_BYTES => Err(refuse(TOO_LARGE)),
            _ => Ok(Some(Self {
                flag,
                name: name.to_string(),
                source: file,
                line: 0,
            })),
        }
    }

    /// Hands over each trimmed line with its number. An error gains the file, the line and its text.
    pub fn read(
        &mut self,
        mut take: impl FnMut(usize, &str) -> Result<(), String>,
    ) -> Result<(), Complaint> {
        let mut end_line = |file: &mut Self, line: &mut String| {
            file.line += 1;
            take(file.line, line.trim()).map_err(|reason| {
                file.refuse(&format!("{reason}, in: {}", text::excerpt(line.trim())))
            })?;
            line.clear();
            Ok::<_, Complaint>(())
        };
        let (mut decoding, mut line, mut previous) = (None, String::new(), ' ');
        for _ in 0..=MAX_BYTES / CHUNK_BYTES as u64 {
            let mut bytes = Vec::with_capacity(CHUNK_BYTES);
            if let Err(error) = self
                .source
                .by_ref()
                .take(CHUNK_BYTES as u64)
                .read_to_end(&mut bytes)
            {
                return Err(self.refuse(&format!("cannot read: {error}")));
            }
            if decoding.is_none() && bytes.starts_with(b"\x1f\x8b") {
                return Err(self.refuse("this is not a text file; unpack it with gunzip"));
            }
            let (text, is_whole) = decoding
                .get_or_insert_with(|| Decoding::detect(&bytes))
                .decode(&bytes, bytes.len() < CHUNK_BYTES);
            for letter in text.chars() {
                match letter {
                    '\n' if previous == '\r' => {}
                    '\n' | '\r' => end_line(self, &mut line)?,
                    '\0' => return Err(self.refuse_at(self.line + 1, "this is not a text file")),
                    // BonnMotion's own format has all of a node's numbers on one line.
                    _ if line.len() >= MAX_LINE_BYTES && !line.as_bytes()[0].is_ascii_digit() => {
                        return Err(self.refuse_at(
                            self.line + 1,
                            "the line is longer than the limit of 64 KiB",
                        ));
                    }
                    _ if INVISIBLE.contains(&letter) => line.push(' '),
                    _ => line.push(letter),
                }
                previous = letter;
            }
            if !is_whole {
                return Err(self.refuse_at(self.line + 1, "the file ends inside a character"));
            }
            if bytes.len() < CHUNK_BYTES {
                return if line.is_empty() {
                    Ok(())
                } else {
                    end_line(self, &mut line)
                };
            }
        }
        Err(self.refuse(TOO_LARGE))
    }

    pub fn warning(&self, reason: &str) -> Complaint {
        Complaint::warning(self.flag, format!("{}: {reason}", self.name))
    }

    /// At the line last read.
    pub fn refuse(&self, reason: &str) -> Complaint {
        self.refuse_at(self.line.max(1), reason)
    }

    pub fn refuse_at(&self, line: usize, reason: &str) -> Complaint {
        Complaint::bad_input(&[self.flag], format!("{}:{line}: {reason}", self.name))
    }
}
