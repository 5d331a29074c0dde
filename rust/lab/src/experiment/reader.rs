//! From an experiment file to its studies.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::document::{self, Node};
use super::{
    DEFAULT_RUNS, Experiment, MAX_FIRST_SEED, MAX_POINTS, MAX_RUNS, Source, Study, claims,
    count_combinations, default_first_seed, figures, file_names, series, settings, short_name,
    tuning,
};
use crate::program::catalog::Catalog;
use crate::text;

const MAX_TOTAL_RUNS: usize = 200_000;

const LAYER_KEYS: [&str; 6] = [
    "protocols",
    "runs",
    "first_seed",
    "scenario",
    "sweep",
    "tune",
];
const STUDY_KEYS: [&str; 4] = ["title", "quick", "figure", "claim"];
const FILE_KEYS: [&str; 5] = [
    "description",
    "paper",
    "assumptions",
    "study",
    "all_figures",
];

/// Where each study's settings were written, for the faults that only the program can find.
pub struct Lines<'a> {
    source: &'a Source,
    drafts: Vec<Draft>,
}

impl Lines<'_> {
    /// `file:line` of the first of these flags that the file sets, or else the file.
    pub fn blame(&self, study: usize, series: &str, flags: &[String]) -> String {
        let draft = &self.drafts[study];
        flags
            .iter()
            .filter_map(|flag| {
                let own = draft
                    .variant_offsets
                    .get(&(series.to_owned(), flag.clone()));
                own.or_else(|| draft.offsets.get(flag))
            })
            .map(|&offset| self.source.place(offset))
            .next()
            .unwrap_or_else(|| self.source.name.clone())
    }
}

pub fn read<'a>(
    source: &'a Source,
    catalog: &Catalog,
    quick: bool,
    runs: Option<u32>,
) -> Result<(Experiment, Lines<'a>)> {
    let document = document::parse(source)?;
    let root = Node::root(source, &document);
    refuse_stray_settings(&root, catalog)?;
    root.allow_only(&[&LAYER_KEYS[..], &STUDY_KEYS, &FILE_KEYS].concat())?;

    let stem = Path::new(&source.name).file_stem().unwrap_or_default();
    let assumptions = root.items_of("assumptions");
    let mut experiment = Experiment {
        title: root.string_or("title", &stem.to_string_lossy())?,
        description: root.string_or("description", "")?,
        paper: root.string_or("paper", "")?,
        assumptions: assumptions
            .iter()
            .map(|item| item.string().map(str::to_owned))
            .collect::<Result<_>>()?,
        reduced: quick,
        look: figures::shared_look(&root)?,
        studies: Vec::new(),
    };
    let mut lines = Lines {
        source,
        drafts: Vec::new(),
    };
    let mut has_quick = false;
    let mut total_runs = 0;
    let mut all_drafts = Vec::new();
    for tables in study_tables(&root)? {
        let own = &tables[tables.len() - 1];
        let mut full = Draft::read(&tables, catalog)?;
        let mut reduced = full.clone();
        let mut layers = tables.clone();
        full.read_tuning(&layers, catalog)?;
        for table in tables.iter().filter_map(|table| table.get("quick")) {
            table.allow_only(&LAYER_KEYS)?;
            reduced.apply(&table, catalog)?;
            layers.push(table);
            has_quick = true;
        }
        reduced
            .read_tuning(&layers, catalog)
            .map_err(|error| anyhow!("{error} (with --quick)"))?;
        let draft = if quick { &reduced } else { &full };
        let mut study = draft.study.clone();
        study.runs = runs.unwrap_or(study.runs);
        experiment.reduced |= study.runs < full.study.runs;
        study.figures = figures::read(own, &full.study, &experiment.look, catalog)?;
        study.claims = claims::read(own, &full.study, catalog)?;
        if tables.len() > 1 {
            study.name = study_name(own, &experiment.studies)?;
            study.title = own.string_or("title", &study.name)?;
        }
        let size =
            |study: &Study| study.points().len() * study.protocols.len() * study.runs as usize;
        let trials = study.trials(catalog);
        total_runs += size(&study) + trials.iter().map(|(_, trial)| size(trial)).sum::<usize>();
        if total_runs > MAX_TOTAL_RUNS {
            let culprit = own.get("runs").unwrap_or_else(|| own.clone());
            return Err(culprit.error(format!(
                "{total_runs} runs are over the limit of {MAX_TOTAL_RUNS} for one experiment"
            )));
        }
        experiment.studies.push(study);
        lines.drafts.push(draft.clone());
        all_drafts.push([full, reduced]);
    }
    refuse_unused_settings(source, &all_drafts, catalog)?;
    let full: Vec<_> = all_drafts.iter().map(|[full, _]| &full.study).collect();
    figures::check_shared_highlight(&root, &full, catalog)?;
    if quick && !has_quick {
        return Err(root.error("--quick needs a [quick] table, and this file has none"));
    }
    for (index, study) in experiment.studies.iter().enumerate() {
        refuse_missing_files(study, index, &lines, catalog)?;
    }
    Ok((experiment, lines))
}

fn refuse_missing_files(
    study: &Study,
    index: usize,
    lines: &Lines,
    catalog: &Catalog,
) -> Result<()> {
    let files = study.scenario_files(catalog).into_iter();
    let mut missing =
        files.filter_map(|(name, user)| Some((lines.source.find_file(&name).err()?, name, user)));
    let Some((error, name, (series, flag))) = missing.next() else {
        return Ok(());
    };
    let mut message = format!("{}: {error}", lines.blame(index, &series, &[flag]));
    if let Some(placeholder) = file_names::placeholders(&name).next() {
        message += &format!("; {{{placeholder}}} is neither {{seed}} nor a setting of this study");
    } else if let others @ 1.. = missing.count() {
        message += &format!("; {} files are missing in all", others + 1);
    }
    if let Some(tuning) = study
        .tuning
        .as_ref()
        .filter(|_| study.has_file_for_each_seed(catalog))
    {
        let (first, runs) = (tuning::FIRST_SEED, tuning.runs);
        message += &format!("; tuning needs files for its own {runs} seeds, from {first} on");
    }
    bail!(message)
}

/// Studies share the file's settings, so a setting need only serve one of them. A sweep must serve
/// every study that has it, in the full or the quick version.
fn refuse_unused_settings(
    source: &Source,
    studies: &[[Draft; 2]],
    catalog: &Catalog,
) -> Result<()> {
    for versions in studies {
        for draft in versions {
            for offset in &draft.tune_offsets {
                let uses = |user: &Draft| {
                    user.tune_offsets.contains(offset) && user.study.tuning.is_some()
                };
                ensure!(
                    studies.as_flattened().iter().any(uses),
                    "{}: this [tune] would change no run, as none of the protocols has a `tune` table; write one as in {{name = \"aomr-lm\", tune = {{Alpha = [0.2, 0.6]}}}}",
                    source.place(*offset)
                );
            }
            for (flag, offset) in &draft.offsets {
                let is_swept = draft.study.sweep.iter().any(|axis| axis.flag == *flag);
                let users = if is_swept {
                    &versions[..]
                } else {
                    studies.as_flattened()
                };
                let uses = |user: &Draft| {
                    user.offsets.get(flag) == Some(offset) && user.study.uses(flag, catalog)
                };
                ensure!(
                    catalog.takes(flag) || users.iter().any(uses),
                    "{}: this `{flag}` would change no run, as it is no setting of the program, and no file's name holds {{{flag}}}",
                    source.place(*offset)
                );
                ensure!(
                    users.iter().any(uses),
                    "{}: this `{}` would change no run, as none of the protocols ({}) takes it from here",
                    source.place(*offset),
                    short_name(flag),
                    draft.study.protocols.join(", ")
                );
            }
        }
    }
    Ok(())
}

fn refuse_stray_settings(table: &Node, catalog: &Catalog) -> Result<()> {
    let is_flag = |entry: &&Node| entry.key != "protocol" && catalog.flag(&entry.key).is_some();
    match table.entries()?.iter().find(is_flag) {
        Some(entry) => Err(entry.error(format!(
            "`{}` belongs under [scenario] or [sweep]",
            entry.key
        ))),
        None => Ok(()),
    }
}

/// For each study the tables that make it: the file's, then its own if it has one.
fn study_tables<'a>(root: &Node<'a>) -> Result<Vec<Vec<Node<'a>>>> {
    let studies = root.items_of("study");
    if studies.is_empty() {
        return Ok(vec![vec![root.clone()]]);
    }
    if let Some(stray) = root.get("figure").or_else(|| root.get("claim")) {
        return Err(stray.error(format!(
            "in a file with studies, write [[study.{}]]",
            stray.key
        )));
    }
    let with_root = |study: Node<'a>| {
        study.allow_only(&[&LAYER_KEYS[..], &STUDY_KEYS, &["name"]].concat())?;
        Ok(vec![root.clone(), study])
    };
    studies.into_iter().map(with_root).collect()
}

fn study_name(table: &Node, earlier: &[Study]) -> Result<String> {
    let node = table.require("name")?;
    let name = node.string()?;
    if name.is_empty() || earlier.iter().any(|study| study.name == name) {
        return Err(node.must_be("a name that no other study has"));
    }
    Ok(text::one_line(name))
}

/// A study as its tables are laid over each other; a later one overrides an earlier one.
#[derive(Clone, Default)]
struct Draft {
    study: Study,
    offsets: BTreeMap<String, usize>,
    variant_offsets: BTreeMap<(String, String), usize>,
    tune_offsets: Vec<usize>,
}

impl Draft {
    fn read(tables: &[Node], catalog: &Catalog) -> Result<Self> {
        let mut draft = Self::default();
        draft.study.runs = DEFAULT_RUNS;
        draft.study.first_seed = default_first_seed();
        for table in tables {
            draft.apply(table, catalog)?;
        }
        if draft.study.protocols.is_empty() {
            return Err(tables[tables.len() - 1].error(
                "`protocols` is missing; list them as in protocols = [\"aodv\", \"aomdv\"]",
            ));
        }
        Ok(draft)
    }

    /// Once all these tables have been applied.
    fn read_tuning(&mut self, tables: &[Node], catalog: &Catalog) -> Result<()> {
        let layers: Vec<_> = tables
            .iter()
            .filter_map(|table| table.get("tune"))
            .collect();
        self.tune_offsets = layers.iter().map(Node::offset).collect();
        let mut tuning = None;
        for (series, variant) in self.study.tuned() {
            for axis in &variant.tune {
                let offset = self.variant_offsets[&(series.clone(), axis.flag.clone())];
                let (source, flag) = (tables[0].source, short_name(&axis.flag));
                let place = source.place(offset);
                ensure!(
                    !variant.settings.contains_key(&axis.flag),
                    "{place}: `{flag}` is both tuned and set for {series}; remove one of the two"
                );
                if let Some(&other) = self.offsets.get(&axis.flag) {
                    bail!(
                        "{place}: `{flag}` is tuned for {series}, but {} sets or sweeps it for all protocols; remove one of the two",
                        source.place(other)
                    );
                }
                if tuning.is_none() {
                    tuning = tuning::read(&layers, &self.study, catalog)?;
                }
                ensure!(
                    tuning.is_some(),
                    "{place}: `tune` needs a [tune] table with a `metric`, such as metric = \"lifetime\""
                );
            }
        }
        self.study.tuning = tuning;
        Ok(())
    }

    fn apply(&mut self, table: &Node, catalog: &Catalog) -> Result<()> {
        let study = &mut self.study;
        if let Some(list) = table.get("protocols") {
            let series = series::read(&list, catalog)?;
            (study.protocols, study.variants) = (series.names, series.variants);
            self.variant_offsets = series.offsets;
        }
        if let Some(node) = table.get("runs") {
            study.runs = node.count_up_to(MAX_RUNS)?;
        }
        if let Some(node) = table.get("first_seed") {
            study.first_seed = node.count_up_to(MAX_FIRST_SEED)?;
        }
        let read = |key| {
            table
                .get(key)
                .map_or(Ok(Vec::new()), |node| settings::read(&node, catalog))
        };
        let (fixed, swept) = (read("scenario")?, read("sweep")?);
        for setting in &fixed {
            study.sweep.retain(|axis| axis.flag != setting.flag);
            study.fixed.insert(setting.flag.clone(), setting.value()?);
        }
        for setting in &swept {
            if fixed.iter().any(|other| other.flag == setting.flag) {
                return Err(setting.node.error(format!(
                    "`{}` is in both [scenario] and [sweep]",
                    setting.flag
                )));
            }
            study.fixed.remove(&setting.flag);
            let axis = setting.axis()?;
            match study.sweep.iter_mut().find(|other| other.flag == axis.flag) {
                Some(other) => *other = axis,
                None => study.sweep.push(axis),
            }
            let points = count_combinations(&study.sweep);
            if points > MAX_POINTS {
                return Err(setting.node.error(format!(
                    "{points} points are over the limit of {MAX_POINTS} for one sweep"
                )));
            }
        }
        let written = fixed.iter().chain(&swept);
        self.offsets
            .extend(written.map(|setting| (setting.flag.clone(), setting.node.offset())));
        Ok(())
    }
}
