//! Which nodes attack, and which have been taken for attackers.

use std::collections::BTreeSet;

use super::settings::DSR;
use super::{Arguments, Flow};
use crate::flags::*;
use crate::record::{Attacker, Shunned};
use crate::{Complaint, text};

/// Each kind with its flags for a number of random nodes and for a list.
const KINDS: [(Attacker, &Flag, &Flag); 2] = [
    (Attacker::Blackhole, BLACKHOLES, BLACKHOLE_LIST),
    (Attacker::Greyhole, GREYHOLES, GREYHOLE_LIST),
];

pub struct Attackers {
    pub by_node: Vec<Option<Attacker>>,
    /// Those that are yet to be drawn.
    pub missing: Vec<Attacker>,
    shunned: BTreeSet<usize>,
}

impl Attackers {
    pub fn new(
        arguments: &Arguments,
        nodes: usize,
        warnings: &mut Vec<Complaint>,
    ) -> Result<Self, Complaint> {
        let (mut by_node, mut missing) = (vec![None; nodes], Vec::new());
        for (kind, count, list) in KINDS {
            arguments.refuse_both(count, list)?;
            missing.extend(vec![kind; arguments.number(count) as usize]);
            let items = arguments.text(list);
            for item in items.split(',').filter(|_| arguments.is_changed(list)) {
                let refuse = |reason: String| {
                    let item = text::excerpt(item.trim());
                    Complaint::bad_input(&[list], format!("--{}: '{item}' {reason}", list.name))
                };
                let node = text::whole_number(item.trim())
                    .filter(|node| (0.0..nodes as f64).contains(node))
                    .ok_or_else(|| refuse(format!("is no node from 0 to {}", nodes - 1)))?;
                if by_node[node as usize].replace(kind).is_some() {
                    return Err(refuse("is named as an attacker twice".to_owned()));
                }
            }
        }
        check_protocol(arguments, warnings)?;
        Ok(Self {
            by_node,
            missing,
            shunned: BTreeSet::new(),
        })
    }

    /// Takes a uniform number for each node. A larger count keeps the attackers of a smaller one.
    pub fn draw(&mut self, draws: &[f64], flows: &[Flow]) -> Result<(), Complaint> {
        let ends = flows
            .iter()
            .flat_map(|flow| [flow.source, flow.destination]);
        let ends: BTreeSet<_> = ends.collect();
        let is_free = |node: &usize| !ends.contains(node) && self.by_node[*node].is_none();
        let mut free: Vec<_> = (0..self.by_node.len()).filter(is_free).collect();
        if free.len() < self.missing.len() {
            let message = format!(
                "--greyholes and --blackholes ask for {} nodes, but only {} are no flow's end and \
                 no listed attacker; --greyholeList and --blackholeList can name any node",
                self.missing.len(),
                free.len()
            );
            return Err(Complaint::bad_input(&[GREYHOLES, BLACKHOLES], message));
        }
        free.sort_by(|&a, &b| draws[a].total_cmp(&draws[b]));
        for (node, kind) in free.into_iter().zip(self.missing.drain(..)) {
            self.by_node[node] = Some(kind);
        }
        Ok(())
    }

    /// A protocol can shun any address, also one that no node has.
    pub fn note_shunned(&mut self, by: usize, node: usize) {
        if self.by_node[by].is_none() && node < self.by_node.len() {
            self.shunned.insert(node);
        }
    }

    pub fn shunned(&self) -> Shunned {
        let attacks = |node: &&usize| self.by_node[**node].is_some();
        let attackers = self.shunned.iter().filter(attacks).count() as u64;
        Shunned {
            attackers,
            honest: self.shunned.len() as u64 - attackers,
        }
    }
}

fn check_protocol(arguments: &Arguments, warnings: &mut Vec<Complaint>) -> Result<(), Complaint> {
    let changed = |flags: [&'static Flag; 2]| flags.into_iter().find(|&f| arguments.is_changed(f));
    let protocol = arguments.text(PROTOCOL);
    if let Some(flag) = changed([BLACKHOLES, BLACKHOLE_LIST])
        && !arguments.runs_module_protocol()
    {
        let mut complaint = arguments.conflict(flag, "cannot forge the replies of", PROTOCOL);
        complaint.message += "; greyholes work under any protocol";
        return Err(complaint);
    }
    if let Some(flag) = changed([GREYHOLES, GREYHOLE_LIST]).filter(|_| protocol == DSR) {
        let message = "ns-3's DSR acknowledges each hop itself, and greyholes do not acknowledge \
                       what they drop. So DSR sends such packets again, and seems to resist them";
        warnings.push(Complaint::warning(flag, message));
    }
    Ok(())
}
