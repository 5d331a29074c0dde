//! The list that a HELLO may carry: addresses, each with its metrics.
//!
//! It is one or more extensions. Each begins with a count of metrics, and holds entries that all
//! have that many.

use super::emit::{append, metric_bytes};
use super::extension::HELLO_LIST;
use super::parse::{Reader, parse_metrics};
use crate::{Addr, Metrics};

/// A HELLO with a list this long still fits into one WiFi frame.
const MOST_BYTES: usize = 2000;
/// The length of a RREP without extensions.
const REPLY_BYTES: usize = 20;

/// Adds the list to a HELLO. False if its end had to be left out.
pub fn append_hello_list(hello: &mut Vec<u8>, list: &[(Addr, Metrics)]) -> bool {
    let count = |entry: &(Addr, Metrics)| entry.1.as_slice().len();
    for alike in list.chunk_by(|a, b| count(a) == count(b)) {
        let entry_bytes = 4 + 4 * count(&alike[0]);
        for entries in alike.chunks(254 / entry_bytes) {
            let mut body = vec![count(&alike[0]) as u8];
            for (address, metrics) in entries {
                body.extend(address.octets());
                body.extend(metric_bytes(metrics));
            }
            if hello.len() + body.len() > MOST_BYTES {
                return false;
            }
            append(hello, HELLO_LIST, &body);
        }
    }
    true
}

/// The list of a well-formed HELLO. What cannot be read is skipped, as an unknown extension is.
pub fn hello_list(hello: &[u8]) -> Vec<(Addr, Metrics)> {
    let mut list = Vec::new();
    let mut reader = Reader(hello.get(REPLY_BYTES..).unwrap_or_default());
    while let Ok((kind, body)) = reader.extension() {
        if let (HELLO_LIST, [count, entries @ ..]) = (kind, body) {
            let entries = entries.chunks_exact(4 + 4 * usize::from(*count));
            list.extend(entries.filter_map(|entry| {
                let (address, metrics) = entry.split_first_chunk::<4>()?;
                Some((Addr::from(*address), parse_metrics(metrics)?))
            }));
        }
    }
    list
}
