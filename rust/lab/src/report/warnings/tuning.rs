//! Tuning that was unequal, unfinished, or did not really choose.

use std::collections::BTreeSet;

use super::Warning;
use crate::analysis::results::StudyResults;
use crate::analysis::tuning::{Standing, TuningResult};
use crate::report::prose::{grammar, labels};

/// A warning about the tuned series for which `fact` has a clause. `fact` gets the label too.
fn about(
    results: &StudyResults,
    [headline, explanation]: [&'static str; 2],
    fact: impl Fn(&TuningResult, &str) -> Option<String>,
) -> Option<Warning> {
    let found = results.tuning_results.iter().filter_map(|tuned| {
        let label = results.study.label_of(&tuned.series, results.catalog);
        Some((tuned.series.clone(), fact(tuned, &label)?))
    });
    let (series, facts): (Vec<_>, Vec<_>) = found.unzip();
    (!series.is_empty()).then(|| Warning {
        headline: headline.to_owned(),
        detail: facts.join("; ") + ".",
        explanation: explanation.to_owned(),
        metrics: Vec::new(),
        series,
    })
}

pub fn no_winner(results: &StudyResults) -> Option<Warning> {
    let words = [
        "Tuning did not find a winner.",
        "The lab does not guess a winner, and does not use the defaults in its place.",
    ];
    about(results, words, |tuned, label| {
        tuned
            .no_winner
            .as_ref()
            .map(|_| format!("{label} has no results"))
    })
}

pub fn only_some(results: &StudyResults) -> Option<Warning> {
    let study = results.study;
    let is_tuned = |series: &&String| study.tuned().any(|(tuned, _)| tuned == *series);
    let untuned = study.protocols.iter().filter(|series| !is_tuned(series));
    let (series, labels): (Vec<_>, Vec<_>) = untuned
        .map(|series| (series.clone(), study.label_of(series, results.catalog)))
        .unzip();
    (study.tuning.is_some() && !series.is_empty()).then(|| Warning {
        headline: "Only some protocols were tuned.".to_owned(),
        detail: format!("The experiment does not tune {}.", grammar::list(&labels)),
        explanation: "A tuned protocol may win only because it was tuned. Tune every protocol that has settings.".to_owned(),
        metrics: Vec::new(),
        series,
    })
}

pub fn unequal(results: &StudyResults) -> Option<Warning> {
    let tuning_results = results.tuning_results.iter();
    let counts: BTreeSet<_> = tuning_results.map(|tuned| tuned.candidates.len()).collect();
    let words = [
        "The protocols had different numbers of candidates.",
        "More candidates give a protocol more chances, so give each the same number.",
    ];
    about(results, words, |tuned, label| {
        (counts.len() > 1).then(|| format!("{label} had {}", tuned.candidates.len()))
    })
}

pub fn at_an_edge(results: &StudyResults) -> Option<Warning> {
    let words = [
        "A winner lies at the edge of its range.",
        "Each of these is the lowest or the highest value that was tried. A value beyond it may be better, if the setting allows one.",
    ];
    about(results, words, |tuned, label| {
        let variant = &results.study.variants[&tuned.series];
        let edges = variant.edges(&tuned.winner()?.settings, results.catalog);
        let edges = labels::settings(&edges, results.catalog);
        (!edges.is_empty()).then(|| format!("{label} won with {edges}"))
    })
}

pub fn tied(results: &StudyResults) -> Option<Warning> {
    let words = [
        "A tie made the choice of a winner arbitrary.",
        "A tie goes to the defaults, and then to the first candidate. The tuned settings may have no effect in this scenario.",
    ];
    about(results, words, |tuned, label| {
        let tied = tuned.with(Standing::Tied).count();
        (tied > 0).then(|| format!("{} candidates of {label} share the best mean", tied + 1))
    })
}

pub fn censored(results: &StudyResults) -> Option<Warning> {
    let words = [
        "The runs were too short to be sure of a winner.",
        "Such a run counts with its duration, so the choice may be arbitrary. Use longer runs or smaller batteries.",
    ];
    about(results, words, |tuned, label| {
        let rivals = tuned.censored_rivals();
        (rivals > 0).then(|| {
            format!(
                "{label} has {} that did not win, but lasted to the end of a run",
                grammar::count(rivals, "candidate")
            )
        })
    })
}

pub fn other_network(results: &StudyResults) -> Option<Warning> {
    let words = [
        "A winner changes the scenario.",
        "That is a setting of the network, and not of the protocol. Check that the comparison is still fair.",
    ];
    about(results, words, |tuned, label| {
        let mut flags = tuned.winner()?.settings.clone();
        flags.retain(|(flag, _)| results.catalog.flag(flag).is_some());
        let flags = labels::point(&flags, results.catalog);
        (!flags.is_empty()).then(|| format!("{label} runs with {flags}"))
    })
}
