//! Warnings where a correct number would mislead.
//!
//! Each is two short sentences at most, and is given only to a reader who sees that number.

mod program;
mod traffic;
mod tuning;
mod waits;

use manet_scenario::{Metric, Record};

use crate::analysis::cell::{Cell, pairs};
use crate::analysis::results::{Repeat, Results, StudyResults};
use crate::experiment::Claim;
use crate::report::prose::grammar;
use crate::report::tables::ALL_PAIRS_UP_TO;
use crate::text;

pub use program::program_warnings;
pub use waits::unequal_waits;

pub const REDUCED: &str = "Reduced: this is smaller than the experiment's full size, and its results and verdicts are not those of the full experiment.";
pub const UNREPEATABLE: &str = "A protocol of your own gives different results for the same run.";
/// The share of its energy from which a battery counts as nearly spent.
const NEARLY_SPENT: f64 = 0.9;

#[derive(PartialEq)]
pub struct Warning {
    /// One sentence each.
    pub headline: String,
    pub detail: String,
    /// Only the report has it, folded.
    pub explanation: String,
    /// What it casts doubt on. An empty list stands for all.
    metrics: Vec<Metric>,
    series: Vec<String>,
}

impl Warning {
    fn concerns(&self, metric: Metric) -> bool {
        // The first death stands for all lifetimes.
        let kind = match metric {
            Metric::Lifetime(_) => Metric::Lifetime(1),
            _ => metric,
        };
        self.metrics.is_empty() || self.metrics.contains(&metric) || self.metrics.contains(&kind)
    }
}

/// Each warning once, with the indices of the studies that it is about.
pub struct Warnings(pub Vec<(Warning, Vec<usize>)>);

impl Warnings {
    /// `shown` gives the metrics of a study that the reader sees.
    pub fn of(results: &Results, shown: fn(&StudyResults) -> Vec<Metric>) -> Self {
        let repeats = results.repeats.iter();
        let mut all: Vec<_> = repeats
            .filter_map(|repeat| unrepeatable(repeat, results))
            .collect();
        for (index, study) in results.studies.iter().enumerate() {
            let shown = shown(study);
            let found = [
                tuning::no_winner(study),
                tuning::only_some(study),
                tuning::unequal(study),
                tuning::other_network(study),
                tuning::at_an_edge(study),
                tuning::tied(study),
                tuning::censored(study),
                traffic::tcp(study),
                traffic::less_carried(study, &shown),
                capped_energy(study),
                unequal_waits(study),
                one_network(study),
                malformed(study),
                no_deaths(study),
            ];
            let bears = |warning: &Warning| shown.iter().any(|&metric| warning.concerns(metric));
            for warning in found.into_iter().flatten().filter(bears) {
                match all.iter_mut().find(|(known, _)| *known == warning) {
                    Some((_, studies)) => studies.push(index),
                    None => all.push((warning, vec![index])),
                }
            }
        }
        Self(all)
    }

    fn numbers(&self, study: usize, wanted: impl Fn(&Warning) -> bool) -> Vec<usize> {
        let numbered = (1..).zip(&self.0);
        numbered
            .filter(|(_, (warning, studies))| studies.contains(&study) && wanted(warning))
            .map(|(number, _)| number)
            .collect()
    }

    /// Their numbers, from 1.
    pub fn on_metric(&self, study: usize, metric: Metric) -> Vec<usize> {
        self.numbers(study, |warning| warning.concerns(metric))
    }

    pub fn on_claim(&self, study: usize, claim: &Claim) -> Vec<usize> {
        self.numbers(study, |warning| {
            let mut sides = claim.against.iter().chain([&claim.subject]);
            warning.concerns(claim.metric)
                && (warning.series.is_empty()
                    || sides.any(|side| warning.series.contains(&side.protocol)))
        })
    }
}

/// ` (in “A” and “B”)`, to follow a warning's number, or nothing if it concerns every study.
pub fn place(studies: &[usize], results: &Results) -> String {
    let titles: Vec<_> = studies
        .iter()
        .map(|&index| format!("“{}”", results.studies[index].study.title))
        .collect();
    match studies.len() == results.studies.len() {
        true => String::new(),
        false => format!(" (in {})", grammar::list(&titles)),
    }
}

/// Each two series that a table or a claim compares, point by point.
fn compared<'a>(results: &'a StudyResults) -> Vec<Vec<(&'a Cell, &'a Cell)>> {
    let is_claimed = |one: &Cell, other: &Cell| {
        results.study.claims.iter().any(|claim| {
            let mut sides = claim.against.iter();
            claim.subject.protocol == one.protocol
                && sides.any(|side| side.protocol == other.protocol)
        })
    };
    let (all, mut compared) = (results.series(), Vec::new());
    for (index, other) in all.iter().enumerate() {
        for subject in &all[index + 1..] {
            let is_shown = all.len() <= ALL_PAIRS_UP_TO
                || index == 0
                || is_claimed(subject[0], other[0])
                || is_claimed(other[0], subject[0]);
            compared.extend(is_shown.then(|| pairs(subject, other)));
        }
    }
    compared
}

/// The warning, and the indices of the studies that have the protocol.
fn unrepeatable(repeat: &Repeat, results: &Results) -> Option<(Warning, Vec<usize>)> {
    let (key, run) = (repeat.difference.as_ref()?, &repeat.again.run);
    let (mut studies, mut series) = (Vec::new(), Vec::new());
    for (index, study) in results.campaign.experiment.studies.iter().enumerate() {
        let own = study.protocols.iter();
        let own: Vec<_> = own
            .filter(|name| study.protocol_of(name) == run.protocol)
            .collect();
        studies.extend((!own.is_empty()).then_some(index));
        series.extend(own.into_iter().cloned());
    }
    let warning = Warning {
        headline: UNREPEATABLE.to_owned(),
        detail: format!(
            "Do not publish these results: one run of {}, done twice, gave two values of `{key}`.",
            results.campaign.catalog.label(&run.protocol)
        ),
        explanation: format!(
            "The likely causes are the order of a hash table, the computer's clock, and random numbers that do not come from the run's seed. \
             The run has the flags {}.",
            text::shell_words(&run.args)
        ),
        metrics: Vec::new(),
        series,
    };
    Some((warning, studies))
}

fn capped_energy(results: &StudyResults) -> Option<Warning> {
    let total = grammar::count(results.records().count(), "run");
    let dying = results
        .records()
        .filter(|run| !run.death_times_s.is_empty())
        .count();
    let is_low = |run: &&Record| {
        let mut energies = run
            .nodes
            .iter()
            .filter_map(|node| node.used_j.zip(node.initial_j));
        energies.any(|(used, initial)| used >= NEARLY_SPENT * initial)
    };
    let low = results.records().filter(is_low).count();
    let detail = match (dying, low) {
        (0, 0) => return None,
        (0, _) => format!(
            "In {low} of {total}, a node used {:.0}% of its battery or more.",
            100.0 * NEARLY_SPENT
        ),
        _ => format!("Nodes died in {dying} of {total}, and a dead node uses nothing."),
    };
    (results.cells.len() > 1).then(|| Warning {
        headline: "Less energy used may not mean a saving.".to_owned(),
        detail,
        explanation: "A node cannot use more than its battery holds, so a protocol that empties its relays can seem to need less. \
                      To compare energy, use batteries that stay well above empty."
            .to_owned(),
        metrics: vec![
            Metric::Energy,
            Metric::EnergyParticipants,
            Metric::EnergyPerDelivered,
            Metric::EnergyLeft,
        ],
        series: Vec::new(),
    })
}

fn one_network(results: &StudyResults) -> Option<Warning> {
    let is_fixed = results
        .cells
        .iter()
        .any(|cell| results.has_one_network(cell));
    is_fixed.then(|| Warning {
        headline: "The intervals cover one network only.".to_owned(),
        detail: "Every seed has the same movement, flows and batteries.".to_owned(),
        explanation: "The seeds change only such things as the timing of packets, so another network may give other results. \
                      For a general finding, let the seed choose the movement or the flows, or give each seed its own file."
            .to_owned(),
        metrics: Vec::new(),
        series: Vec::new(),
    })
}

fn malformed(results: &StudyResults) -> Option<Warning> {
    let of_series = |cells: &Vec<&Cell>| {
        let records = cells.iter().flat_map(|cell| cell.records());
        let count: u64 = records.filter_map(|run| run.control_malformed).sum();
        (count > 0).then(|| {
            (
                cells[0].protocol.clone(),
                format!("{count} with {}", cells[0].label),
            )
        })
    };
    let (series, counts): (Vec<_>, Vec<_>) = results.series().iter().filter_map(of_series).unzip();
    (!series.is_empty()).then(|| Warning {
        headline: "Some control messages were malformed.".to_owned(),
        detail: format!("Nodes threw them away: {}, over all runs.", grammar::list(&counts)),
        explanation: "The results may show this fault, and not the protocol's design. \
                      In a protocol of your own, check that each message carries as many metrics as its rules name, and that none is NaN."
            .to_owned(),
        metrics: Vec::new(),
        series,
    })
}

fn no_deaths(results: &StudyResults) -> Option<Warning> {
    let has_batteries = results.records().any(|run| run.energy_total_j.is_some());
    (has_batteries && !results.has_deaths()).then(|| Warning {
        headline: "No node died.".to_owned(),
        detail: "To compare lifetimes, use smaller batteries or longer runs.".to_owned(),
        explanation: "Every lifetime is only known to be longer than the run.".to_owned(),
        metrics: vec![Metric::Lifetime(1), Metric::Deaths],
        series: Vec::new(),
    })
}
