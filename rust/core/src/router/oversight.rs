//! Checks of what a protocol returns, and what the caller may ask about the protocol itself.

use super::Router;
use crate::{Metrics, mistake};
use std::collections::BTreeMap;

/// A message that carries metrics.
#[derive(Clone, Copy)]
pub(super) enum Carrier {
    Request,
    Reply,
    Hello,
}

impl Router {
    /// Ends the run unless the message can carry them. Every neighbour would drop it.
    pub(super) fn check_metrics(&self, method: &str, metrics: &Metrics, carrier: Carrier) {
        let (field, names) = match carrier {
            Carrier::Request => ("request_metrics", self.rules.request_metrics),
            Carrier::Reply => ("reply_metrics", self.rules.reply_metrics),
            Carrier::Hello => ("hello_metrics", self.rules.hello_metrics),
        };
        let count = metrics.as_slice().len();
        if count == names.len() {
            return;
        }
        if matches!(carrier, Carrier::Hello) && names.is_empty() {
            // Neighbours do read these.
            return mistake::note("`hello` returns metrics, but `hello_metrics` names none");
        }
        let hint = match count {
            0 => ". If you have not written this method, write it: its default returns none",
            _ => "",
        };
        self.stop(format!(
            "`{method}` returned {count} metrics, but `{field}` names {}: {names:?}{hint}",
            names.len()
        ));
    }

    #[cold]
    pub(super) fn stop(&self, fault: String) -> ! {
        mistake::stop(self.definition.name, &fault)
    }

    /// A mistake of the protocol that does not end the run. Ask after each event.
    #[doc(hidden)]
    pub fn next_warning(&mut self) -> Option<String> {
        let mistake =
            std::iter::from_fn(mistake::take).find(|mistake| !self.mistakes.contains(mistake))?;
        self.mistakes.push(mistake);
        Some(format!("protocol {}: {mistake}", self.definition.name))
    }

    /// The protocol's own counters, summed over the node's lives.
    #[doc(hidden)]
    pub fn counters(&self) -> BTreeMap<&'static str, f64> {
        let mut counters = self.earlier_counters.clone();
        for (name, value) in self.protocol.counters() {
            let is_plain = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_');
            if name.is_empty() || !name.bytes().all(is_plain) {
                self.stop(format!(
                    "`counters` returned the name {name:?}. Use small letters, digits and _"
                ));
            }
            if !value.is_finite() {
                self.stop(format!("`counters` returned {value} for {name:?}"));
            }
            *counters.entry(name).or_default() += value;
        }
        counters
    }
}
