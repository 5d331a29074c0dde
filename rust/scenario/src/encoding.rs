//! Text from bytes, however an editor saved it.

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

pub enum Decoding {
    Known(Decoder, usize),
    /// No decoder of web text has it.
    Utf32(fn([u8; 4]) -> u32),
}

impl Decoding {
    /// By the byte-order mark, or by the zero bytes of an ASCII letter.
    pub fn detect(head: &[u8]) -> Self {
        let known = |encoding: &'static Encoding, unit| Self::Known(encoding.new_decoder(), unit);
        match head {
            [1..=255, _, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, _, 1..=255, ..] => Self::Utf32(u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=255, 0, _, _, ..] => known(UTF_16LE, 2),
            [0xfe, 0xff, ..] | [0, 1..=255, _, _, ..] => known(UTF_16BE, 2),
            _ => known(UTF_8, 1),
        }
    }

    /// Bytes that are no character, as from a code page, are harmless in comments.
    pub fn decode(&mut self, bytes: &[u8], is_last: bool) -> (String, bool) {
        match self {
            Self::Known(decoder, unit) => {
                let mut text = String::with_capacity(3 * bytes.len() + 16);
                let _ = decoder.decode_to_string(bytes, &mut text, is_last);
                (text, bytes.len().is_multiple_of(*unit))
            }
            Self::Utf32(unit) => {
                let (units, rest) = bytes.as_chunks();
                let letter = |&bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}');
                (units.iter().map(letter).collect(), rest.is_empty())
            }
        }
    }
}

/// A whole file in UTF-8 or UTF-16. The error is the text before the first byte that is neither.
pub fn decode_strictly(bytes: &[u8]) -> Result<String, String> {
    let Decoding::Known(mut decoder, _) = Decoding::detect(bytes) else {
        return Err(String::new());
    };
    let mut text = String::with_capacity(3 * bytes.len() + 16);
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        _ => Err(text),
    }
}
