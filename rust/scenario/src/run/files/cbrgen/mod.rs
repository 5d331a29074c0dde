//! Traffic files as ns-2's cbrgen writes them, for CBR and for TCP.

mod connection;
mod object;

use std::collections::BTreeMap;

use super::numbering::NodeId;
use super::{Numbering, TextFile, tcl};
use crate::flags::{DURATION, MAX_FLOWS, TRANSPORT};
use crate::run::{Arguments, Flow, Sender};
use crate::{Complaint, text};
use connection::Connection;
use object::{Class, Object};

/// By name, with its dollar sign.
struct Objects(BTreeMap<String, Object>);

/// In the file's order. Those that would send nothing within the duration are left out.
pub fn read(
    mut file: TextFile,
    numbering: &Numbering,
    arguments: &Arguments,
    warnings: &mut Vec<Complaint>,
) -> Result<Vec<Flow>, Complaint> {
    let duration_s = arguments.number(DURATION);
    let mut objects = Objects(BTreeMap::new());
    file.read(|line, text| objects.read_line(line, text, numbering))?;
    let mut sources: Vec<_> = objects.0.iter().collect();
    sources.retain(|(_, object)| object.class.is_application());
    sources.sort_by_key(|(_, application)| application.line);
    if sources.is_empty() {
        return Err(file.refuse("the file has no CBR flow and no FTP flow"));
    }
    if sources.len() > MAX_FLOWS as usize {
        return Err(file.refuse(&format!("more than the limit of {MAX_FLOWS} flows")));
    }
    let mut flows = Vec::new();
    // For each way in which ns-2 would differ: the flows, and what to say of the first.
    let mut differences = BTreeMap::new();
    for &(name, application) in &sources {
        let (name, line) = (text::excerpt(name), application.line);
        let refuse = |reason: &str| file.refuse_at(line, &format!("{name} {reason}"));
        let connection = Connection::find(application, &objects.0).map_err(refuse)?;
        let mut flow = connection.flow(duration_s).map_err(refuse)?;
        if flow.start_s >= Some(flow.stop_s) || flow.max_packets == 0 {
            continue;
        }
        if arguments.is_changed(TRANSPORT) && !flow.is_tcp() {
            flow.sender = Sender::PLAIN_TCP;
            if let Some(excess) = flow.excess_over_tcp() {
                return Err(refuse(&format!("has a packetSize_ that {excess}")));
            }
        } else {
            for (kind, how) in connection.differences_in_ns2(&flow) {
                let first = (0, format!("{name} of line {line} {how}"));
                differences.entry(kind).or_insert(first).0 += 1;
            }
        }
        flows.push(flow);
    }
    let (idle, all) = (sources.len() - flows.len(), sources.len());
    if idle > 0 {
        warnings.push(file.warning(&format!(
            "{idle} of its {all} flows send nothing within --duration={duration_s}, and are left out"
        )));
    }
    warnings.extend(differences.into_values().map(|(count, first)| {
        file.warning(&format!(
            "{count} of its {all} flows differ from ns-2's: {first}"
        ))
    }));
    Ok(flows)
}

impl Objects {
    fn read_line(&mut self, line: usize, text: &str, numbering: &Numbering) -> Result<(), String> {
        let (time_s, words) = tcl::command(text)?;
        let create = |class: &str| Ok::<_, String>(Object::new(line, Class::find(class)?));
        match (time_s, &words[..]) {
            (_, []) => {}
            (None, ["set", name, "[new", class]) if class.ends_with(']') => {
                self.add(name, create(class.trim_end_matches(']'))?)?;
            }
            (
                None,
                [
                    "set",
                    name,
                    "[$ns_" | "[$ns",
                    "create-connection",
                    rest @ ..,
                ],
            ) => {
                let [class, from, sink_class, to, _] = rest else {
                    return Err("expected create-connection TCP NODE TCPSink NODE 0".to_owned());
                };
                let mut agent = create(&format!("Agent/{class}"))?;
                let mut sink = create(&format!("Agent/{sink_class}"))?;
                agent.node = Some(find_node(from, numbering)?);
                sink.node = Some(find_node(to, numbering)?);
                // No name in the file can have a space.
                agent.next = Some(format!("${name} sink"));
                self.add(name, agent)?;
                self.add(&format!("{name} sink"), sink)?;
            }
            (None, ["set", name, agent, "attach-source" | "attach-app", class])
                if agent.starts_with('[') && class.ends_with(']') =>
            {
                let mut application =
                    create(&format!("Application/{}", class.trim_end_matches(']')))?;
                self.find(&agent[1..], false)?;
                application.next = Some(agent[1..].to_owned());
                self.add(name, application)?;
            }
            (None, ["$ns_" | "$ns", "attach-agent", node, agent]) => {
                self.find(agent, false)?.node = Some(find_node(node, numbering)?);
            }
            // As in ns-2, each becomes the other's peer.
            (None, &["$ns_" | "$ns", "connect", one, other]) => {
                self.find(other, false)?.next = Some(one.to_owned());
                self.find(one, false)?.next = Some(other.to_owned());
            }
            (None, &[application, "attach-agent", agent]) => {
                self.find(agent, false)?;
                self.find(application, true)?.next = Some(agent.to_owned());
            }
            // These only colour ns-2's animation, or say what is so anyway.
            (None, [_, "set", "fid_" | "class_", _] | [_, "set", "type_", "CBR" | "FTP"]) => {}
            (None, [name, "set", variable, value]) => {
                let unknown = || {
                    format!(
                        "{} is no CBR application or agent that has been set",
                        text::excerpt(name)
                    )
                };
                self.0
                    .get_mut(*name)
                    .ok_or_else(unknown)?
                    .set(variable, value)?;
            }
            (Some(time_s), [name, verb @ ("start" | "stop")]) => {
                let verb = if *verb == "start" { "start" } else { "stop" };
                if self.find(name, true)?.values.insert(verb, time_s).is_some() {
                    return Err(format!("a flow can {verb} only once"));
                }
            }
            _ => {
                return Err(
                    "expected a line about CBR over UDP or FTP over TCP, as cbrgen writes them"
                        .to_owned(),
                );
            }
        }
        Ok(())
    }

    fn add(&mut self, name: &str, object: Object) -> Result<(), String> {
        if self.0.len() >= 4 * MAX_FLOWS as usize {
            return Err(format!("more than the limit of {MAX_FLOWS} flows"));
        }
        match self.0.insert(format!("${name}"), object) {
            Some(_) => Err("this name has been set before".to_owned()),
            None => Ok(()),
        }
    }

    fn find(&mut self, name: &str, is_application: bool) -> Result<&mut Object, String> {
        let what = if is_application {
            "application"
        } else {
            "agent"
        };
        let object = self.0.get_mut(name);
        let object = object.filter(|object| object.class.is_application() == is_application);
        object.ok_or_else(|| format!("{} is no {what} that has been set", text::excerpt(name)))
    }
}

fn find_node(word: &str, numbering: &Numbering) -> Result<usize, String> {
    let id = tcl::node(word).ok_or("expected $node_(NUMBER)")??;
    let last = numbering.nodes() - 1;
    numbering.find(&id).map_err(|missing| match id == NodeId::Number(last + 1) && numbering.is_from_zero() {
        true => format!(
            "{missing}. cbrgen.tcl uses the nodes 0 to -nn itself, so make the file again with -nn {last}"
        ),
        false => missing,
    })
}
