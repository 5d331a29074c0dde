//! The CSV files. A value that does not exist is an empty cell.
//!
//! The first releases wrote a censored value as text or left it out. Those columns stay as they
//! were, and beside them stand columns that always hold a number, with one that says what it is.

mod runs;
mod tuning;

use std::collections::BTreeSet;

use anyhow::Result;
use manet_scenario::Metric;

use crate::analysis::cell::{Cell, compare};
use crate::analysis::paired::{Comparison, Horizon};
use crate::analysis::results::{Results, StudyResults};
use crate::analysis::stats::{Estimate, Mean};
use crate::analysis::verdict::{self, Finding, Verdict};
use crate::report::drawing::chart::Chart;
use crate::report::prose::verdicts;
use crate::text;

pub use runs::runs;
pub use tuning::{TUNING_COLUMNS, tuning};

type Row = Vec<String>;

const ESTIMATE_COLUMNS: [&str; 9] = [
    "mean",
    "low",
    "high",
    "more_than",
    "runs",
    "censored",
    "missing",
    "mean_or_bound",
    "bound",
];
const COMPARISON_COLUMNS: [&str; 13] = [
    "mean",
    "against_mean",
    "difference",
    "low",
    "high",
    "percent",
    "percent_low",
    "percent_high",
    "seeds",
    "censored",
    "against_censored",
    "both_censored",
    "missing",
];

/// They come last in their files, so that the older columns keep their places.
const BOUND_COLUMNS: [&str; 4] = [
    "mean_or_bound",
    "against_mean_or_bound",
    "difference_or_bound",
    "bound",
];

/// The difference that the verdicts use. Of censored times, it is that of their restricted means.
const RESTRICTED_COLUMNS: [&str; 4] = [
    "restricted_difference",
    "restricted_low",
    "restricted_high",
    "within_s",
];

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn words(words: &[&str]) -> Row {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// A row of text that a spreadsheet will not run.
fn safe(parts: &[Row]) -> Row {
    parts
        .iter()
        .flatten()
        .map(|value| text::cell(value))
        .collect()
}

fn csv(rows: Vec<Row>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}

/// The leading columns of a file: study, every flag that any study sweeps, and protocol.
struct Places<'a>(Vec<&'a str>);

impl<'a> Places<'a> {
    fn new(results: &Results<'a>) -> Self {
        let axes = results
            .campaign
            .experiment
            .studies
            .iter()
            .flat_map(|study| &study.sweep);
        let mut seen = BTreeSet::new();
        Self(
            axes.map(|axis| axis.flag.as_str())
                .filter(|flag| seen.insert(*flag))
                .collect(),
        )
    }

    fn header(&self) -> Row {
        words(&[&["study"], &self.0[..], &["protocol"]].concat())
    }

    fn of(&self, results: &StudyResults, cell: &Cell) -> Row {
        let settings = results.study.settings_at(&cell.point);
        let values = self.0.iter().map(|&flag| optional(settings.get(flag)));
        [results.study.name.clone()]
            .into_iter()
            .chain(values)
            .chain([cell.protocol.clone()])
            .collect()
    }
}

fn interval(ends: Option<(f64, f64)>) -> Row {
    vec![
        optional(ends.map(|ends| ends.0)),
        optional(ends.map(|ends| ends.1)),
    ]
}

fn counts(counts: &[usize]) -> Row {
    counts.iter().map(usize::to_string).collect()
}

/// A censored mean has a column of its own, so that nobody plots it as a mean.
fn estimate(estimate: &Estimate, ends: impl Fn(Mean) -> Option<(f64, f64)>) -> Row {
    let value = |is_bound| {
        optional(
            estimate
                .mean
                .filter(|_| (estimate.censored > 0) == is_bound)
                .map(|mean| mean.value),
        )
    };
    [
        vec![value(false)],
        interval(estimate.mean.and_then(ends)),
        vec![value(true)],
        counts(&[estimate.counted, estimate.censored, estimate.missing]),
        vec![
            optional(estimate.mean.map(|mean| mean.value)),
            optional(estimate.mean.map(|_| bound((estimate.censored > 0, false)))),
        ],
    ]
    .concat()
}

/// What a number is, given whether it may be too low and whether it may be too high.
fn bound(errors: (bool, bool)) -> &'static str {
    match errors {
        (false, false) => "exact",
        (true, false) => "lower",
        (false, true) => "upper",
        (true, true) => "unknown",
    }
}

fn restricted(comparison: &Comparison) -> Row {
    let difference = comparison
        .difference()
        .filter(|_| !comparison.is_all_censored());
    let within = match comparison.horizon {
        Some(Horizon::Seconds(seconds)) => Some(seconds),
        _ => None,
    };
    [
        vec![optional(difference.map(|mean| mean.value))],
        interval(difference.and_then(Mean::interval)),
        vec![optional(within)],
    ]
    .concat()
}

fn bounds(comparison: &Comparison) -> Row {
    let comparison = comparison.uncut();
    let (subject, other) = comparison.means().unzip();
    let difference = comparison.difference().map(|mean| mean.value);
    vec![
        optional(subject),
        optional(other),
        optional(difference.filter(|_| comparison.bounds() != (true, true))),
        optional(difference.map(|_| bound(comparison.bounds()))),
    ]
}

/// Censored numbers are written as the bounds that they are.
fn comparison(comparison: &Comparison) -> Row {
    let comparison = comparison.uncut();
    let (subject, other) = comparison.bounds();
    let bounded = |value: Option<f64>, too_low, too_high| match (value, too_low, too_high) {
        (None, ..) | (_, true, true) => String::new(),
        (Some(value), true, _) => format!(">{value}"),
        (Some(value), _, true) => format!("<{value}"),
        (Some(value), ..) => value.to_string(),
    };
    let (means, difference) = (comparison.means(), comparison.difference());
    let ends = difference.and_then(Mean::interval);
    [
        vec![
            bounded(means.map(|means| means.0), subject, false),
            bounded(means.map(|means| means.1), other, false),
            bounded(difference.map(|mean| mean.value), subject, other),
            optional(ends.filter(|_| !other).map(|ends| ends.0)),
            optional(ends.filter(|_| !subject).map(|ends| ends.1)),
            optional(comparison.percent()),
        ],
        interval(comparison.percent_interval()),
        counts(&[
            comparison.seeds(),
            comparison.subject_censored,
            comparison.other_censored,
            comparison.both_censored,
            comparison.missing,
        ]),
    ]
    .concat()
}

fn named(metric: Metric) -> Row {
    vec![metric.name(), metric.unit().to_owned()]
}

pub fn summary(results: &Results) -> Result<Vec<u8>> {
    let places = Places::new(results);
    let mut rows = vec![safe(&[
        places.header(),
        words(&["metric", "unit"]),
        words(&ESTIMATE_COLUMNS),
    ])];
    for study in &results.studies {
        let metrics = [Metric::ALL, &study.counters()].concat();
        for cell in &study.cells {
            let row = |metric| {
                safe(&[
                    places.of(study, cell),
                    named(metric),
                    estimate(&cell.estimate(metric), Mean::interval),
                ])
            };
            rows.extend(metrics.iter().copied().map(row));
        }
    }
    csv(rows)
}

pub fn differences(results: &Results) -> Result<Vec<u8>> {
    let places = Places::new(results);
    let mut rows = vec![safe(&[
        places.header(),
        words(&["against", "metric", "unit"]),
        words(&COMPARISON_COLUMNS),
        words(&BOUND_COLUMNS),
        words(&RESTRICTED_COLUMNS),
    ])];
    for study in &results.studies {
        let metrics = [Metric::ALL, &study.counters()].concat();
        for pair @ (subject, baseline) in study.protocol_pairs(usize::MAX) {
            rows.extend(metrics.iter().map(|&metric| {
                let compared = compare(&[pair], metric);
                safe(&[
                    places.of(study, subject),
                    words(&[&baseline.protocol]),
                    named(metric),
                    comparison(&compared),
                    bounds(&compared),
                    restricted(&compared),
                ])
            }));
        }
    }
    csv(rows)
}

fn evidence(finding: Option<Finding>) -> Row {
    let tested = finding.filter(|finding| finding.verdict != Verdict::NotTestable);
    vec![
        optional(finding.map(|finding| finding.uncorrected.word())),
        optional(tested.map(|finding| finding.p)),
        optional(tested.map(|finding| finding.p_holm)),
    ]
}

/// A row for each side that a claim is tested against.
pub fn verdicts(results: &Results) -> Result<Vec<u8>> {
    let mut rows = vec![safe(&[
        words(&[
            "study",
            "claim",
            "verdict",
            "subject",
            "against",
            "expected",
            "direction",
            "size",
            "metric",
            "unit",
        ]),
        words(&COMPARISON_COLUMNS),
        words(&["points", "points_for", "points_against", "reduced"]),
        words(&BOUND_COLUMNS),
        words(&[
            "verdict_uncorrected",
            "direction_uncorrected",
            "p",
            "p_holm",
        ]),
        words(&["size_uncorrected", "size_p", "size_p_holm", "runs_needed"]),
        words(&RESTRICTED_COLUMNS),
        words(&["p_wilcoxon", "tests_disagree"]),
    ])];
    for (study, judgements) in results.studies.iter().zip(verdict::judge(results)) {
        for judgement in judgements {
            let claim = judgement.claim;
            for test in &judgement.tests {
                let is_tested = test.untestable.is_none();
                let points = [Verdict::Reproduced, Verdict::Contradicted]
                    .map(|kind| verdicts::points_with(test, kind));
                rows.push(safe(&[
                    words(&[&study.study.name, &claim.says, judgement.verdict().word()]),
                    vec![
                        verdicts::typed_side(&claim.subject),
                        verdicts::typed_side(test.against),
                        verdicts::expectation(claim),
                    ],
                    words(&[
                        test.direction.verdict.word(),
                        test.size_verdict().map_or("", Verdict::word),
                    ]),
                    named(claim.metric),
                    comparison(&test.comparison),
                    counts(&[test.points.len(), points[0], points[1]]),
                    vec![results.campaign.experiment.reduced.to_string()],
                    bounds(&test.comparison),
                    words(&[judgement.uncorrected().word()]),
                    evidence(Some(test.direction)),
                    evidence(test.size),
                    vec![optional(test.runs_needed.map(|needed| needed.runs))],
                    restricted(&test.comparison),
                    vec![
                        optional(is_tested.then_some(test.p_wilcoxon)),
                        optional(is_tested.then(|| test.tests_disagree())),
                    ],
                ]));
            }
        }
    }
    csv(rows)
}

pub fn chart(chart: &Chart) -> Result<Vec<u8>> {
    let mut rows = vec![safe(&[
        words(&["series", &chart.xs.column, "quantity"]),
        words(&ESTIMATE_COLUMNS),
    ])];
    for series in &chart.series {
        for (x, value) in chart.xs.keys.iter().zip(&series.values) {
            rows.push(safe(&[
                words(&[&series.key, x, &chart.quantity]),
                estimate(value, |mean| chart.interval(mean)),
            ]));
        }
    }
    csv(rows)
}
