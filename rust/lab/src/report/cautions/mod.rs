//! Warnings where a correct number would mislead.

mod traffic;
mod tuning;
mod waits;

use manet_scenario::{Metric, Record};

use super::phrases;
use crate::analysis::results::{Cell, Repeat, Results, StudyResults};
use crate::experiment::Claim;
use crate::text;

pub const UNREPEATABLE: &str = "A protocol of your own gives different results for the same run.";
/// The share of its energy from which a battery counts as nearly spent.
const NEARLY_SPENT: f64 = 0.9;

#[derive(PartialEq)]
pub struct Caution {
    pub headline: &'static str,
    pub text: String,
    /// What it casts doubt on. An empty list stands for all.
    metrics: Vec<Metric>,
    series: Vec<String>,
}

impl Caution {
    fn concerns(&self, metric: Metric) -> bool {
        self.metrics.is_empty() || self.metrics.contains(&metric)
    }
}

/// Each caution once, with the indices of the studies that it is about.
pub struct Cautions(pub Vec<(Caution, Vec<usize>)>);

impl Cautions {
    pub fn of(results: &Results) -> Self {
        let repeats = results.repeats.iter();
        let mut all: Vec<_> = repeats
            .filter_map(|repeat| unrepeatable(repeat, results))
            .collect();
        for check in [
            tuning::no_winner,
            tuning::only_some,
            tuning::unequal,
            tuning::other_network,
            tuning::at_an_edge,
            tuning::tied,
            tuning::censored,
            traffic::tcp,
            traffic::bought,
            capped_energy,
            waits::differ,
            one_network,
            malformed,
            no_deaths,
        ] {
            for (index, study) in results.studies.iter().enumerate() {
                let Some(caution) = check(study) else {
                    continue;
                };
                match all.iter_mut().find(|(known, _)| *known == caution) {
                    Some((_, studies)) => studies.push(index),
                    None => all.push((caution, vec![index])),
                }
            }
        }
        Self(all)
    }

    fn numbers(&self, study: usize, wanted: impl Fn(&Caution) -> bool) -> Vec<usize> {
        let numbered = (1..).zip(&self.0);
        numbered
            .filter(|(_, (caution, studies))| studies.contains(&study) && wanted(caution))
            .map(|(number, _)| number)
            .collect()
    }

    /// Their numbers, from 1.
    pub fn on_metric(&self, study: usize, metric: Metric) -> Vec<usize> {
        self.numbers(study, |caution| caution.concerns(metric))
    }

    pub fn on_claim(&self, study: usize, claim: &Claim) -> Vec<usize> {
        self.numbers(study, |caution| {
            let mut sides = claim.against.iter().chain([&claim.subject]);
            caution.concerns(claim.metric)
                && (caution.series.is_empty()
                    || sides.any(|side| caution.series.contains(&side.protocol)))
        })
    }
}

/// A sentence that names these studies, or nothing if the report has one study.
pub fn place(studies: &[usize], results: &Results) -> String {
    let titles: Vec<_> = studies
        .iter()
        .map(|&index| format!("“{}”", results.studies[index].study.title))
        .collect();
    match results.studies.len() {
        1 => String::new(),
        _ => format!(" This concerns {}.", phrases::list(&titles)),
    }
}

/// With the studies that have the protocol.
fn unrepeatable(repeat: &Repeat, results: &Results) -> Option<(Caution, Vec<usize>)> {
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
    let caution = Caution {
        headline: UNREPEATABLE,
        text: format!(
            "The lab did one run of {} twice, and got two different values of `{key}`. Nobody can repeat these results, so do not publish them. \
             The likely causes are the order of a HashMap or HashSet, the computer's clock, and random numbers that do not come from the run's seed. \
             Use a BTreeMap or BTreeSet, the simulated time and seeded random numbers. The run has the flags {}.",
            results.campaign.catalog.label(&run.protocol),
            text::shell_words(&run.args)
        ),
        metrics: Vec::new(),
        series,
    };
    Some((caution, studies))
}

fn capped_energy(results: &StudyResults) -> Option<Caution> {
    let total = phrases::count(results.records().count(), "run");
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
    let fact = match (dying, low) {
        (0, 0) => return None,
        (0, _) => format!(
            "In {low} of {total}, a node used {:.0}% of its battery or more.",
            100.0 * NEARLY_SPENT
        ),
        _ => format!("Nodes died in {dying} of {total}."),
    };
    Some(Caution {
        headline: "Less energy used may not mean a saving.",
        text: format!(
            "{fact} A node cannot use more than its battery holds, and a dead node uses nothing. \
             So a protocol that empties its relays can seem to need less. To compare energy, use batteries that stay well above empty."
        ),
        metrics: vec![
            Metric::Energy,
            Metric::EnergyParticipants,
            Metric::EnergyPerDelivered,
        ],
        series: Vec::new(),
    })
}

fn one_network(results: &StudyResults) -> Option<Caution> {
    let is_fixed = results
        .cells
        .iter()
        .any(|cell| results.has_one_network(cell));
    is_fixed.then(|| Caution {
        headline: "The intervals cover one network only.",
        text: "The movement, the ends of the flows and the batteries are the same for every seed. The seeds change only such things as \
               the timing of packets, so another network may give other results. For a general finding, let the seed choose the movement or the flows."
            .to_owned(),
        metrics: Vec::new(),
        series: Vec::new(),
    })
}

fn malformed(results: &StudyResults) -> Option<Caution> {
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
    (!series.is_empty()).then(|| Caution {
        headline: "Some control messages were malformed.",
        text: format!(
            "Nodes could not read them, and threw them away: {}, over all runs. \
             The results may show this fault, and not the protocol's design. In a protocol of your own, check that each message carries as many metrics as its rules name, and that none is NaN.",
            phrases::list(&counts)
        ),
        metrics: Vec::new(),
        series,
    })
}

fn no_deaths(results: &StudyResults) -> Option<Caution> {
    let has_batteries = results.records().any(|run| run.energy_total_j.is_some());
    (has_batteries && !results.has_deaths()).then(|| Caution {
        headline: "No node died.",
        text: "These runs say nothing about which protocol keeps a network alive for longer. \
               To find that out, use smaller batteries or longer runs."
            .to_owned(),
        metrics: vec![Metric::Lifetime(1), Metric::Deaths],
        series: Vec::new(),
    })
}
