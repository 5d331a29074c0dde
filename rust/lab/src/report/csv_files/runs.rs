//! runs.csv: a row for each run.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use manet_scenario::{Metric, Record};
use serde_json::json;

use super::{Places, csv, optional, safe, words};
use crate::analysis::cell::RunResult;
use crate::analysis::results::Results;
use crate::analysis::stats::{is_censored, number};
use crate::report::breakdown::role_key;
use crate::text;

/// The columns of the first release, in their order. A record's other numbers follow them.
const FIRST_COLUMNS: &str = "sent delivered dropped in_flight delay_mean_s discovery_delay_mean_s hops_mean \
    discoveries control_tx frames_tx energy_mean_j energy_participants_mean_j energy_total_j deaths \
    first_death_s duration_s ns3_version module_version";
/// The times that a run may end too early to see, by the start of their columns' names.
const CENSORED: [(&str, Metric); 2] = [
    ("first_death", Metric::Lifetime(1)),
    ("service", Metric::Service),
];
/// Keys of a result whose numbers get a column each, such as `paths_failovers`.
const GROUPS: [&str; 4] = ["paths", "shunned", "energy_by_use_j", "counters"];

type Fields = BTreeMap<String, String>;

pub fn runs(results: &Results) -> Result<Vec<u8>> {
    let places = Places::new(results);
    let censored = censored_times(results);
    let fields = |run| fields(run, &censored);
    let mut runs = Vec::new();
    for study in &results.studies {
        for cell in &study.cells {
            for (seed, result) in study.study.seeds().zip(&cell.runs) {
                let start = [
                    places.of(study, cell),
                    vec![format!("{seed}"), status(result).to_owned()],
                ]
                .concat();
                runs.push((
                    start,
                    result,
                    result.record.as_ref().map(fields).unwrap_or_default(),
                ));
            }
        }
    }
    let records = results.studies.iter().flat_map(|study| study.records());
    let causes: BTreeSet<_> = records.flat_map(|run| run.drops.keys()).collect();
    let first: Vec<_> = FIRST_COLUMNS.split(' ').collect();
    let keys = runs
        .iter()
        .flat_map(|(.., fields)| fields.keys())
        .map(String::as_str);
    let others: BTreeSet<_> = keys.filter(|key| !first.contains(key)).collect();
    let columns: Vec<_> = first.into_iter().chain(others).collect();
    let mut rows = vec![safe(&[
        places.header(),
        words(&["seed", "status"]),
        words(&columns),
        causes.iter().map(|cause| format!("drop_{cause}")).collect(),
        words(&["args"]),
    ])];
    for (start, result, fields) in &runs {
        let drops = |cause: &String| {
            optional(
                result
                    .record
                    .as_ref()
                    .map(|run| run.drops.get(cause).unwrap_or(&0)),
            )
        };
        let mut row = safe(&[
            start.clone(),
            columns
                .iter()
                .map(|&key| optional(fields.get(key)))
                .collect(),
            causes.iter().copied().map(drops).collect(),
        ]);
        // Left as a shell needs it. It starts with `--protocol=`, never with a user's text.
        row.push(text::shell_words(&result.run.args));
        rows.push(row);
    }
    csv(rows)
}

/// The usual ones, and each later death that a claim is about, so that its verdict can be checked.
fn censored_times(results: &Results) -> BTreeMap<String, Metric> {
    let claims = results.studies.iter().flat_map(|study| &study.study.claims);
    let later = claims
        .filter(|claim| matches!(claim.metric, Metric::Lifetime(2..)))
        .map(|claim| (claim.metric.name(), claim.metric));
    let always = CENSORED.map(|(name, metric)| (name.to_owned(), metric));
    later.chain(always).collect()
}

fn fields(run: &Record, censored: &BTreeMap<String, Metric>) -> Fields {
    let mut fields = Fields::new();
    for (key, value) in json!(run).as_object().into_iter().flatten() {
        if GROUPS.contains(&key.as_str()) {
            let parts = value.as_object().into_iter().flatten();
            fields.extend(
                parts.map(|(part, value)| (format!("{key}_{part}"), optional(value.as_f64()))),
            );
        } else if value.is_number() || value.is_null() {
            fields.insert(key.clone(), optional(value.as_f64()));
        }
    }
    // It is empty where the service lasted, so its mean would leave out the best runs.
    fields.remove("service_s");
    let mut put = |key: &str, value: String| fields.insert(key.to_owned(), value);
    put("ns3_version", run.ns3_version.clone());
    put("module_version", run.module_version.clone());
    put("dropped", run.dropped().to_string());
    put("deaths", run.death_times_s.len().to_string());
    put(
        "energy_left_mean_j",
        optional(number(Metric::EnergyLeft.observe(run))),
    );
    let attackers = run.nodes.iter().filter(|node| node.attacker.is_some());
    put("attackers", attackers.count().to_string());
    let dead = run.first_to_die();
    put("first_dead_node", optional(dead));
    put(
        "first_dead_role",
        optional(dead.map(|node| role_key(run.role(node)))),
    );
    for (name, metric) in censored {
        let observed = metric.observe(run);
        let time = number(observed);
        put(&format!("{name}_or_end_s"), optional(time));
        put(
            &format!("{name}_censored"),
            optional(time.map(|_| u8::from(is_censored(observed)))),
        );
    }
    fields
}

fn status(result: &RunResult) -> &'static str {
    match (&result.record, &result.failure) {
        (Some(_), _) => "ok",
        (None, Some(_)) => "failed",
        (None, None) => "missing",
    }
}
