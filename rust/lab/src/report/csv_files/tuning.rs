//! tuning.csv: a row for each candidate and each metric that it is judged by.

use anyhow::Result;

use super::{ESTIMATE_COLUMNS, csv, estimate, named, safe, words};
use crate::analysis::results::Results;
use crate::analysis::stats::Mean;
use crate::analysis::tuning::Standing;
use crate::experiment::{Tuning, describe_point};

pub const TUNING_COLUMNS: [&str; 7] = [
    "study", "protocol", "settings", "outcome", "role", "metric", "unit",
];

pub fn tuning(results: &Results) -> Result<Vec<u8>> {
    let mut rows = vec![safe(&[words(&TUNING_COLUMNS), words(&ESTIMATE_COLUMNS)])];
    for study in &results.studies {
        let metrics: Vec<_> = study
            .study
            .tuning
            .iter()
            .flat_map(Tuning::metrics)
            .collect();
        for tuned in &study.tuning_results {
            for candidate in &tuned.candidates {
                let settings = match &candidate.settings[..] {
                    [] => "defaults".to_owned(),
                    settings => describe_point(settings),
                };
                for (index, (&metric, score)) in metrics.iter().zip(&candidate.scores).enumerate() {
                    rows.push(safe(&[
                        words(&[&study.study.name, &tuned.series, &settings]),
                        words(&[
                            word(candidate.standing),
                            if index == 0 { "rank" } else { "keep" },
                        ]),
                        named(metric),
                        estimate(score, Mean::interval),
                    ]));
                }
            }
        }
    }
    csv(rows)
}

fn word(standing: Standing) -> &'static str {
    match standing {
        Standing::Winner => "winner",
        Standing::Tied => "tied",
        Standing::Beaten => "beaten",
        Standing::BreaksKeep => "breaks keep",
        Standing::LacksValue => "lacks a value",
        Standing::Undecided => "undecided",
    }
}
