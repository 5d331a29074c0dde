//! ns-2's agents and applications, and the variables that a file may set on them.

use std::collections::BTreeMap;

use crate::flags::{MAX_PAYLOAD_BYTES, MAX_RATE, MAX_SEGMENT_BYTES};
use crate::run::files::tcl;
use crate::text;

/// What ns-2's CBR application sends until its `packetSize_` is set.
const CBR_DEFAULT_BYTES: f64 = 210.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Cbr,
    Ftp,
    /// Also the agents that only receive UDP.
    Udp,
    Tcp,
    TcpSink {
        delays_acks: bool,
    },
}

impl Class {
    pub fn find(name: &str) -> Result<Self, String> {
        let parts: Vec<_> = name.split('/').collect();
        Ok(match parts[..] {
            ["Application", "Traffic", "CBR"] => Self::Cbr,
            ["Application", "FTP"] => Self::Ftp,
            ["Agent", "UDP" | "Null" | "LossMonitor"] => Self::Udp,
            ["Agent", "TCP"]
            | [
                "Agent",
                "TCP",
                "Reno" | "Newreno" | "Sack1" | "Fack" | "Vegas" | "Linux",
            ] => Self::Tcp,
            ["Agent", "TCPSink", ref kind @ ..]
                if matches!(kind, [] | ["Sack1"] | ["DelAck"] | ["Sack1", "DelAck"]) =>
            {
                Self::TcpSink {
                    delays_acks: kind.contains(&"DelAck"),
                }
            }
            _ => {
                let name = text::excerpt(name);
                return Err(format!(
                    "{name} is not simulated, only CBR over UDP and FTP over TCP"
                ));
            }
        })
    }

    pub fn is_application(self) -> bool {
        matches!(self, Self::Cbr | Self::Ftp)
    }
}

/// An agent or an application.
pub struct Object {
    pub line: usize,
    pub class: Class,
    pub node: Option<usize>,
    /// The name of an application's agent, or of an agent's peer.
    pub next: Option<String>,
    /// By the name of the variable, or "start" or "stop".
    pub values: BTreeMap<&'static str, f64>,
    /// The packet size when `interval_` was set, from which ns-2 fixes the bit rate.
    pub bytes_at_interval: Option<f64>,
}

impl Object {
    pub fn new(line: usize, class: Class) -> Self {
        Self {
            line,
            class,
            node: None,
            next: None,
            values: BTreeMap::new(),
            bytes_at_interval: None,
        }
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.values.get(name).copied()
    }

    pub fn set(&mut self, variable: &str, word: &str) -> Result<(), String> {
        let whole = |min, max| match tcl::number(word, variable, min, max)? {
            value if value.fract() == 0.0 => Ok(value),
            _ => Err(format!("{variable} must be a whole number")),
        };
        let (name, value) = match (self.class, variable) {
            (Class::Cbr, "packetSize_" | "packet_size_") => {
                ("packetSize_", whole(1.0, MAX_PAYLOAD_BYTES)?)
            }
            (Class::Tcp, "packetSize_") => ("packetSize_", whole(1.0, MAX_SEGMENT_BYTES)?),
            (Class::Udp, "packetSize_") => ("packetSize_", whole(1.0, 1e9)?),
            (Class::Tcp, "window_") => ("window_", whole(1.0, 1e5)?),
            (Class::Cbr, "interval_") => {
                self.bytes_at_interval = self.get("packetSize_").or(Some(CBR_DEFAULT_BYTES));
                (
                    "interval_",
                    tcl::number(word, variable, 1.0 / MAX_RATE, 1e9)?,
                )
            }
            (Class::Cbr, "rate_") => (
                "rate_",
                bits_per_second(word).ok_or("expected a rate_ such as 64Kb")?,
            ),
            (Class::Cbr, "maxpkts_") => ("maxpkts_", whole(0.0, 1e18)?),
            (Class::Cbr, "random_") => (
                "random_",
                f64::from(text::switch(word).ok_or("random_ is 0 or 1")?),
            ),
            (class, _) => {
                return Err(match class {
                    Class::Cbr => "expected packetSize_, interval_, rate_, maxpkts_ or random_",
                    Class::Tcp => "expected packetSize_ or window_",
                    Class::Udp => "expected packetSize_",
                    Class::Ftp | Class::TcpSink { .. } => {
                        "no variable of an FTP application or a TCP sink is simulated"
                    }
                }
                .to_owned());
            }
        };
        self.values.insert(name, value);
        Ok(())
    }
}

/// ns-2's spelling: k, m or g in either case, then b for bits or B for bytes.
fn bits_per_second(word: &str) -> Option<f64> {
    let number = word.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let unit = word[number.len()..].trim_end_matches("ps");
    let prefix = unit.strip_suffix(['b', 'B']).unwrap_or(unit).to_lowercase();
    let thousands = ["", "k", "m", "g"]
        .iter()
        .position(|&known| known == prefix)?;
    let bits = if unit.ends_with('B') { 8.0 } else { 1.0 };
    Some(text::number(number)? * bits * 1e3_f64.powi(thousands as i32)).filter(|&bps| bps >= 1e-3)
}
