//! Traffic files as ns-2's cbrgen writes them.

use std::collections::BTreeMap;

use super::{Numbering, TextFile, tcl};
use crate::flags::{MAX_FLOWS, MAX_PAYLOAD_BYTES, MAX_RATE};
use crate::run::Flow;
use crate::{Complaint, text};

const CBR: &str = "Application/Traffic/CBR]";
const CLASSES: [&str; 4] = [CBR, "Agent/UDP]", "Agent/Null]", "Agent/LossMonitor]"];

/// An agent or an application.
#[derive(Default)]
struct Object {
    line: usize,
    is_cbr: bool,
    node: Option<usize>,
    /// The name of an application's agent, or of an agent's peer.
    next: Option<String>,
    /// By the name of the variable, or "start" or "stop".
    values: BTreeMap<&'static str, f64>,
}

struct Objects(BTreeMap<String, Object>);

/// In the file's order. Those that would send nothing within the duration are left out.
pub fn read(
    mut file: TextFile,
    numbering: &Numbering,
    duration_s: f64,
    warnings: &mut Vec<Complaint>,
) -> Result<Vec<Flow>, Complaint> {
    let mut objects = Objects(BTreeMap::new());
    file.read(|line, text| objects.read_line(line, text, numbering))?;
    let mut sources: Vec<_> = objects
        .0
        .iter()
        .filter(|(_, object)| object.is_cbr)
        .collect();
    sources.sort_by_key(|(_, cbr)| cbr.line);
    let flow = |&(name, cbr): &(&String, &Object)| {
        let refuse =
            |reason| file.refuse_at(cbr.line, &format!("{} {reason}", text::excerpt(name)));
        objects.flow(cbr, duration_s).map_err(refuse)
    };
    let mut flows: Vec<_> = sources.iter().map(flow).collect::<Result<_, _>>()?;
    match flows.len() {
        0 => return Err(file.refuse("the file has no CBR flow")),
        count if count > MAX_FLOWS as usize => {
            return Err(file.refuse(&format!("more than the limit of {MAX_FLOWS} flows")));
        }
        _ => flows.retain(|flow| flow.start_s < Some(flow.stop_s) && flow.max_packets > 0),
    }
    if flows.len() < sources.len() {
        let (idle, all) = (sources.len() - flows.len(), sources.len());
        warnings.push(file.warning(&format!(
            "{idle} of its {all} flows send nothing within --duration={duration_s}, and are left out"
        )));
    }
    Ok(flows)
}

impl Objects {
    fn read_line(&mut self, line: usize, text: &str, numbering: &Numbering) -> Result<(), String> {
        let (time_s, words) = tcl::command(text)?;
        let is_tcp = |word: &&str| word.starts_with("Agent/TCP") || word.starts_with("TCP");
        match (time_s, &words[..]) {
            (_, []) => {}
            (_, ["set", name, rest @ ..]) if rest.iter().any(is_tcp) => {
                let name = text::excerpt(name);
                return Err(format!(
                    "{name} is a TCP connection, and only CBR over UDP is simulated"
                ));
            }
            (None, ["set", name, "[new", class]) if CLASSES.contains(class) => {
                let object = Object {
                    line,
                    is_cbr: *class == CBR,
                    ..Object::default()
                };
                if self.0.len() >= 4 * MAX_FLOWS as usize {
                    return Err(format!("more than the limit of {MAX_FLOWS} flows"));
                }
                if self.0.insert(format!("${name}"), object).is_some() {
                    return Err("this name has been set before".to_owned());
                }
            }
            (None, ["$ns_" | "$ns", "attach-agent", node, agent]) => {
                let node = numbering.find(tcl::node(node).ok_or("expected $node_(NUMBER)")??)?;
                self.find(agent, false)?.node = Some(node);
            }
            (None, &["$ns_" | "$ns", "connect", from, to] | &[from, "attach-agent", to]) => {
                self.find(to, false)?;
                self.find(from, words.len() == 3)?.next = Some(to.to_owned());
            }
            // These only colour ns-2's animation, or say what is so anyway.
            (None, [_, "set", "fid_" | "class_", _] | [_, "set", "type_", "CBR"]) => {}
            (None, [cbr, "set", variable, value]) => self.find(cbr, true)?.set(variable, value)?,
            (Some(time_s), [cbr, verb @ ("start" | "stop")]) => {
                let verb = if *verb == "start" { "start" } else { "stop" };
                if self.find(cbr, true)?.values.insert(verb, time_s).is_some() {
                    return Err(format!("a flow can {verb} only once"));
                }
            }
            _ => {
                return Err(
                    "expected a line about a CBR flow over UDP, as cbrgen writes them".to_owned(),
                );
            }
        }
        Ok(())
    }

    fn find(&mut self, name: &str, is_cbr: bool) -> Result<&mut Object, String> {
        let what = if is_cbr { "CBR application" } else { "agent" };
        let object = self
            .0
            .get_mut(name)
            .filter(|object| object.is_cbr == is_cbr);
        object.ok_or_else(|| format!("{} is no {what} that has been set", text::excerpt(name)))
    }

    fn flow(&self, cbr: &Object, duration_s: f64) -> Result<Flow, &'static str> {
        let next = |object: &Object| self.0.get(object.next.as_ref()?);
        let agent = next(cbr).ok_or("is attached to no agent")?;
        let sink = next(agent).ok_or("has an agent that is connected to none")?;
        let (source, destination) = agent
            .node
            .zip(sink.node)
            .ok_or("has an agent that is on no node")?;
        if source == destination {
            return Err("goes from a node to itself");
        }
        let value = |name| cbr.values.get(name).copied();
        let payload_bytes = value("packetSize_").ok_or("has no packetSize_")?;
        let rate = match (value("interval_"), value("rate_")) {
            (Some(interval_s), None) => 1.0 / interval_s,
            (None, Some(bps)) if bps / (8.0 * payload_bytes) <= MAX_RATE => {
                bps / (8.0 * payload_bytes)
            }
            (None, Some(_)) => return Err("sends more than the limit of 100000 packets/s"),
            _ => return Err("needs either interval_ or rate_"),
        };
        Ok(Flow {
            source,
            destination,
            start_s: Some(value("start").ok_or("never starts")?),
            stop_s: value("stop").unwrap_or(duration_s).min(duration_s),
            rate,
            payload_bytes: payload_bytes as u32,
            max_packets: value("maxpkts_").map_or(u64::MAX, |count| count as u64),
            is_uneven: value("random_") == Some(1.0),
        })
    }
}

impl Object {
    fn set(&mut self, variable: &str, word: &str) -> Result<(), String> {
        let whole = |min, max| match tcl::number(word, variable, min, max)? {
            value if value.fract() == 0.0 => Ok(value),
            _ => Err(format!("{variable} must be a whole number")),
        };
        let (name, value) = match variable {
            "packetSize_" | "packet_size_" => ("packetSize_", whole(1.0, MAX_PAYLOAD_BYTES)?),
            "interval_" => (
                "interval_",
                tcl::number(word, variable, 1.0 / MAX_RATE, 1e9)?,
            ),
            "rate_" => (
                "rate_",
                bits_per_second(word).ok_or("expected a rate_ such as 64Kb")?,
            ),
            "maxpkts_" => ("maxpkts_", whole(0.0, 1e18)?),
            "random_" => (
                "random_",
                f64::from(text::switch(word).ok_or("random_ is 0 or 1")?),
            ),
            _ => {
                return Err(
                    "expected packetSize_, interval_, rate_, maxpkts_ or random_".to_owned(),
                );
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
