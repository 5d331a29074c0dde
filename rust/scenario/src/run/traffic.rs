//! Who sends to whom, and when.

use super::files::{Numbering, TextFile, cbrgen};
use super::{Arguments, Flow};
use crate::flags::*;
use crate::{Complaint, text};

/// The flows that the user has named, and the number of those to draw.
pub fn read(
    arguments: &Arguments,
    numbering: &Numbering,
    warnings: &mut Vec<Complaint>,
) -> Result<(Vec<Flow>, usize), Complaint> {
    arguments.refuse_both(TRAFFIC, FLOW_LIST)?;
    if let Some(file) = TextFile::open(arguments, TRAFFIC)? {
        return Ok((cbrgen::read(file, numbering, arguments, warnings)?, 0));
    }
    let nodes = numbering.nodes();
    if let Some(excess) = Flow::new(arguments, 0, 1).excess_over_tcp() {
        let message = format!("{} {excess}", arguments.cite(PACKET_SIZE));
        return Err(Complaint::bad_input(&[PACKET_SIZE, TRANSPORT], message));
    }
    if arguments.is_changed(FLOW_LIST) {
        let refuse = |reason| Complaint::bad_input(&[FLOW_LIST], format!("--flowList: {reason}"));
        let mut flows = Vec::new();
        for item in arguments.text(FLOW_LIST).split(',').map(str::trim) {
            let refuse_item = |reason| refuse(format!("flow '{}' {reason}", text::excerpt(item)));
            flows.extend(read_item(arguments, item, nodes).map_err(refuse_item)?);
            if flows.len() > MAX_FLOWS as usize {
                return Err(refuse(format!("more than the limit of {MAX_FLOWS} flows")));
            }
        }
        return Ok((flows, 0));
    }
    let (count, pairs) = (arguments.number(FLOWS) as usize, nodes * (nodes - 1));
    if count > pairs {
        let message = format!("--flows={count}: {nodes} nodes have only {pairs} distinct pairs");
        return Err(Complaint::bad_input(&[FLOWS, NODES], message));
    }
    Ok((Vec::new(), count))
}

/// The source `*` stands for every node but the destination.
fn read_item(arguments: &Arguments, item: &str, nodes: usize) -> Result<Vec<Flow>, String> {
    let parse = || {
        let (ends, start_s) = match item.split_once('@') {
            Some((ends, start)) => (ends, Some(text::number(start.trim())?)),
            None => (item, None),
        };
        let (source, destination) = ends.split_once(':')?;
        let node = |end: &str| text::whole_number(end.trim());
        let source = match source.trim() {
            "*" => None,
            one => Some(node(one)?),
        };
        Some((source, node(destination)?, start_s))
    };
    let (source, destination, start_s) =
        parse().ok_or("is not SOURCE:DESTINATION or SOURCE:DESTINATION@SECONDS")?;
    for node in source.into_iter().chain([destination]) {
        if !(0.0..nodes as f64).contains(&node) {
            let (node, last) = (text::shown(node), nodes - 1);
            return Err(format!("names node {node}, but the nodes are 0 to {last}"));
        }
    }
    if source == Some(destination) {
        return Err("goes from a node to itself".to_owned());
    }
    if start_s.is_some_and(|start_s| !(0.0..arguments.number(DURATION)).contains(&start_s)) {
        return Err(format!(
            "does not start within {}",
            arguments.cite(DURATION)
        ));
    }
    let destination = destination as usize;
    let sources = source.map_or(0..nodes, |source| source as usize..source as usize + 1);
    let flow = |source| Flow {
        start_s,
        ..Flow::new(arguments, source, destination)
    };
    Ok(sources
        .filter(|&source| source != destination)
        .map(flow)
        .collect())
}
