//! What was in force in a study's runs.

use manet_scenario::flags::{self, Flag};
use manet_scenario::{InForce, Origin, Record};

use super::cell::Cell;
use super::results::StudyResults;
use crate::experiment::{file_names, is_same};
use crate::program::catalog::spelt;

impl Cell {
    /// The settings of its first run. Only what a file for each seed decides can differ in the others.
    pub fn recorded_settings(&self) -> Option<&InForce> {
        self.records().find_map(|run| run.settings.as_ref())
    }

    pub fn is_of_older_release(&self) -> bool {
        self.records().next().is_some() && self.recorded_settings().is_none()
    }

    fn warns_of(&self, words: &str) -> impl Iterator<Item = &String> {
        let lines = self.runs.iter().flat_map(|run| &run.warnings);
        lines.filter(move |line| line.contains(words))
    }
}

impl StudyResults<'_> {
    /// `None` if the cell has no result.
    pub fn settings(&self, cell: &Cell) -> Option<InForce> {
        let recorded = cell.recorded_settings().cloned();
        recorded.or_else(|| Some(self.certain_settings(cell, cell.records().next()?)))
    }

    /// The same for each seed that has files of its own, with the settings that chose those files.
    pub fn settings_by_seed(&self, cell: &Cell) -> Vec<InForce> {
        let mut all: Vec<_> = match self.study.has_file_for_each_seed(self.catalog) {
            true => cell
                .records()
                .filter_map(|run| run.settings.clone())
                .collect(),
            false => self.settings(cell).into_iter().collect(),
        };
        let typed = self.study.settings_of(&cell.protocol, &cell.point);
        for (flag, value) in &typed {
            // A run leaves out a count of 0 attackers, which may be the first value of a sweep.
            let counts_attackers =
                [flags::GREYHOLES.name, flags::BLACKHOLES.name].contains(&flag.as_str());
            if (counts_attackers && value == "0")
                || file_names::only_names_a_file(flag, &typed, self.catalog)
            {
                for settings in all
                    .iter_mut()
                    .filter(|all| !matches!(all.get(flag), Some((_, Origin::File))))
                {
                    settings.set(flag, value.as_str(), Origin::Given);
                }
            }
        }
        all
    }

    /// For a run of an older release: what it shows, and what the experiment changed to some effect.
    fn certain_settings(&self, cell: &Cell, run: &Record) -> InForce {
        let mut settings = InForce::default();
        let protocol = self.study.protocol_of(&cell.protocol);
        for (name, value) in self.study.settings_of(&cell.protocol, &cell.point) {
            let cited = [format!("--{name}="), format!("--{name} ")];
            let is_cited = |line: &String| {
                let (subject, _) = line.split_once("no effect").unwrap_or_default();
                cited.iter().any(|flag| subject.contains(flag))
            };
            let default = self.catalog.default_of(&name);
            let is_default = default.is_some_and(|default| is_same(&default, &value));
            let is_swept = cell.point.iter().any(|(swept, _)| *swept == name);
            // No warning came for a value that equals the default, even if something replaced it.
            let is_doubtful = if is_swept {
                self.cells
                    .iter()
                    .any(|cell| cell.warns_of("no effect").any(is_cited))
            } else {
                is_default || cell.warns_of("no effect").any(is_cited)
            };
            if !is_doubtful && self.catalog.concerns(&name, protocol) {
                settings.set(&name, value, Origin::Given);
            }
        }
        settings.set(flags::DURATION.name, run.duration_s, Origin::Given);
        for (flag, count) in [
            (flags::NODES, run.nodes.len()),
            (flags::FLOWS, run.flows.len()),
        ] {
            if count > 0 {
                settings.set(flag.name, count, Origin::Given);
            }
        }
        settings
    }

    pub fn has_tcp(&self) -> bool {
        let uses_tcp = |settings: InForce| {
            let transport = settings.get(flags::TRANSPORT.name);
            transport.is_some_and(|(value, _)| spelt(value).contains("tcp"))
        };
        // Of a traffic file's flows, an older release tells only in a warning.
        let is_tcp = |cell: &Cell| {
            self.settings(cell).is_some_and(uses_tcp)
                || cell.warns_of("runs on ns-3's TCP").next().is_some()
        };
        *self.tcp.get_or_init(|| self.cells.iter().any(is_tcp))
    }

    /// Whether the cell's seeds all have the same movement, flows, batteries and attackers.
    pub fn has_one_network(&self, cell: &Cell) -> bool {
        let settings = self.settings(cell).unwrap_or_default();
        let has = |flag: &Flag| settings.get(flag.name).is_some();
        let nodes_of = |run: &Record| -> Vec<_> {
            run.nodes
                .iter()
                .map(|node| (node.initial_j, node.attacker))
                .collect()
        };
        let nodes: Vec<_> = cell.records().map(nodes_of).collect();
        has(flags::MOBILITY_TRACE)
            && !self.study.has_file_for_each_seed(self.catalog)
            && (has(flags::FLOW_LIST) || has(flags::TRAFFIC))
            && nodes.len() > 1
            && nodes.iter().all(|each| *each == nodes[0])
    }
}
