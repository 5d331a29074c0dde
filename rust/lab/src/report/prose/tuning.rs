//! How a study's protocols were tuned, in sentences.

use super::metrics::MetricWords;
use super::{grammar, labels, metrics};
use crate::analysis::results::StudyResults;
use crate::analysis::tuning::{NoWinner, Standing, TuningResult};
use crate::experiment::Tuning;

/// The rule, then a paragraph for each tuned series. Empty if there is none.
pub fn paragraphs(results: &StudyResults) -> Vec<String> {
    let rule = results
        .study
        .tuning
        .iter()
        .map(|tuning| rule(tuning, results));
    let outcomes = results
        .tuning_results
        .iter()
        .map(|tuned| outcome(tuned, results));
    rule.chain(outcomes).collect()
}

fn rule(tuning: &Tuning, results: &StudyResults) -> String {
    let words = MetricWords::of(tuning.metric);
    let at = tuning.at.iter();
    let at: Vec<_> = at
        .map(|(flag, values)| labels::setting(flag, &values.join(", "), results.catalog))
        .collect();
    let place = match results.points().count() {
        _ if !at.is_empty() => format!(", at {}", at.join("; ")),
        1 => String::new(),
        _ => ", at every point".to_owned(),
    };
    let mut rule = format!(
        "Each candidate ran on {} that no result uses{place}. One candidate beats another if on average {} {} {}.",
        grammar::count(tuning.runs as usize, "seed"),
        words.noun,
        words.verb,
        words.word(metrics::better(tuning.metric))
    );
    for &(metric, limit) in &tuning.keep {
        let MetricWords {
            noun,
            unit_of_difference: unit,
            ..
        } = MetricWords::of(metric);
        let unit = if limit == 1.0 {
            unit.replace("points", "point")
        } else {
            unit
        };
        rule += &format!(
            " A candidate is ruled out if {noun} is more than {limit}{unit} worse than with the defaults."
        );
    }
    rule
}

pub fn outcome(tuned: &TuningResult, results: &StudyResults) -> String {
    let mut text = format!(
        "{} had {} candidates, with its defaults among them. ",
        results.study.label_of(&tuned.series, results.catalog),
        tuned.candidates.len()
    );
    for (standing, why) in [
        (Standing::BreaksKeep, "The limits ruled out"),
        (Standing::LacksValue, "A missing value ruled out"),
    ] {
        if let count @ 1.. = tuned.with(standing).count() {
            text += &format!("{why} {count} of them. ");
        }
    }
    text + &match (&tuned.no_winner, tuned.winner()) {
        (Some(NoWinner::Unfinished(runs)), _) => format!(
            "It has no winner, because {} for tuning did not finish.",
            grammar::count(*runs, "run")
        ),
        (Some(NoWinner::NoValue(metric)), _) => format!(
            "It has no winner, because no run with its defaults has a value for {}.",
            MetricWords::of(*metric).noun
        ),
        (_, Some(winner)) if !winner.settings.is_empty() => {
            format!(
                "The winner is {}.",
                labels::settings(&winner.settings, results.catalog)
            )
        }
        _ => "The defaults won.".to_owned(),
    }
}
