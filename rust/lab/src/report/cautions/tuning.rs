//! Tuning that was unequal, unfinished, or did not really choose.

use std::collections::BTreeSet;

use super::Caution;
use crate::analysis::results::StudyResults;
use crate::analysis::tuning::{Contest, Standing};
use crate::report::{names, phrases};

/// A caution about the tuned series for which `fact` has a clause. `fact` gets the label too.
fn about(
    results: &StudyResults,
    [headline, explanation]: [&'static str; 2],
    fact: impl Fn(&Contest, &str) -> Option<String>,
) -> Option<Caution> {
    let found = results.contests.iter().filter_map(|contest| {
        let label = results.study.label_of(&contest.series, results.catalog);
        Some((contest.series.clone(), fact(contest, &label)?))
    });
    let (series, facts): (Vec<_>, Vec<_>) = found.unzip();
    (!series.is_empty()).then(|| Caution {
        headline: headline.to_owned(),
        detail: facts.join("; ") + ".",
        explanation: explanation.to_owned(),
        metrics: Vec::new(),
        series,
    })
}

pub fn no_winner(results: &StudyResults) -> Option<Caution> {
    let words = [
        "Tuning did not find a winner.",
        "The lab does not guess a winner, and does not use the defaults in its place.",
    ];
    about(results, words, |contest, label| {
        contest
            .obstacle
            .as_ref()
            .map(|_| format!("{label} has no results"))
    })
}

pub fn only_some(results: &StudyResults) -> Option<Caution> {
    let study = results.study;
    let is_tuned = |series: &&String| study.tuned().any(|(tuned, _)| tuned == *series);
    let untuned = study.protocols.iter().filter(|series| !is_tuned(series));
    let (series, labels): (Vec<_>, Vec<_>) = untuned
        .map(|series| (series.clone(), study.label_of(series, results.catalog)))
        .unzip();
    (study.tuning.is_some() && !series.is_empty()).then(|| Caution {
        headline: "Only some protocols were tuned.".to_owned(),
        detail: format!("The experiment does not tune {}.", phrases::list(&labels)),
        explanation: "A tuned protocol may win only because it was tuned. Tune every protocol that has settings.".to_owned(),
        metrics: Vec::new(),
        series,
    })
}

pub fn unequal(results: &StudyResults) -> Option<Caution> {
    let contests = results.contests.iter();
    let counts: BTreeSet<_> = contests.map(|contest| contest.candidates.len()).collect();
    let words = [
        "The protocols had different numbers of candidates.",
        "More candidates give a protocol more chances, so give each the same number.",
    ];
    about(results, words, |contest, label| {
        (counts.len() > 1).then(|| format!("{label} had {}", contest.candidates.len()))
    })
}

pub fn at_an_edge(results: &StudyResults) -> Option<Caution> {
    let words = [
        "A winner lies at the edge of its range.",
        "Each of these is the lowest or the highest value that was tried. A value beyond it may be better, if the setting allows one.",
    ];
    about(results, words, |contest, label| {
        let variant = &results.study.variants[&contest.series];
        let edges = variant.edges(&contest.winner()?.settings, results.catalog);
        let edges = names::settings(&edges, results.catalog);
        (!edges.is_empty()).then(|| format!("{label} won with {edges}"))
    })
}

pub fn tied(results: &StudyResults) -> Option<Caution> {
    let words = [
        "A tie made the choice of a winner arbitrary.",
        "A tie goes to the defaults, and then to the first candidate. The tuned settings may have no effect in this scenario.",
    ];
    about(results, words, |contest, label| {
        let tied = contest.with(Standing::Tied).count();
        (tied > 0).then(|| format!("{} candidates of {label} share the best mean", tied + 1))
    })
}

pub fn censored(results: &StudyResults) -> Option<Caution> {
    let words = [
        "The runs were too short to be sure of a winner.",
        "Such a run counts with its duration, so the choice may be arbitrary. Use longer runs or smaller batteries.",
    ];
    about(results, words, |contest, label| {
        let rivals = contest.censored_rivals();
        (rivals > 0).then(|| {
            format!(
                "{label} has {} that did not win, but lasted to the end of a run",
                phrases::count(rivals, "candidate")
            )
        })
    })
}

pub fn other_network(results: &StudyResults) -> Option<Caution> {
    let words = [
        "A winner changes the scenario.",
        "That is a setting of the network, and not of the protocol. Check that the comparison is still fair.",
    ];
    about(results, words, |contest, label| {
        let mut flags = contest.winner()?.settings.clone();
        flags.retain(|(flag, _)| results.catalog.flag(flag).is_some());
        let flags = names::point(&flags, results.catalog);
        (!flags.is_empty()).then(|| format!("{label} runs with {flags}"))
    })
}
