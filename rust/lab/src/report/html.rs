//! report.html: one file that needs nothing else.

use std::collections::BTreeMap;

use serde_json::Value;

use super::figures::{Figure, MAX_PANELS, StudyFigures};
use super::phrases;
use super::tables::{self, Table};
use crate::analysis::results::{Results, StudyResults};
use crate::analysis::verdict::{self, Judgement, Test};
use crate::campaign::Campaign;
use crate::experiment::metric::Metric;
use crate::experiment::{Plot, Study, short_name};
use crate::text::html as escaped;

const METHOD: &str = "Values are means ± half of Student's 95% interval. All protocols run on the same seeds, and so on the same \
movement, batteries and flows; differences are taken seed by seed. “>”, and an arrow in a figure, mark a lower bound: \
in some runs too few nodes died. Failed runs and values that do not exist, like the delay of no packets, are left out, \
and “n=” then gives the number left.";

const VERDICT_RULE: &str = "A claim is reproduced if the 95% interval of the paired difference lies wholly on the side it names, \
contradicted if wholly on the other, and otherwise inconclusive. A claim over several points uses each seed's mean over them. \
A size is contradicted if the interval leaves it out, and reproduced if the interval holds it and the direction is reproduced.";

pub fn page(results: &Results, figures: &[StudyFigures]) -> String {
    let campaign = results.campaign;
    let experiment = &campaign.experiment;
    let studies: String = results
        .studies
        .iter()
        .zip(figures)
        .map(|(results, figures)| study(campaign, results, figures))
        .collect();
    let body = [
        text("h1", &experiment.title),
        text("p", &experiment.paper),
        text("p", &experiment.description),
        warning(if experiment.reduced {
            phrases::REDUCED
        } else {
            ""
        }),
        unfinished(results),
        text("p", METHOD),
        claims(results),
        section(
            "Assumptions",
            &tag(
                "ul",
                &experiment
                    .assumptions
                    .iter()
                    .map(|item| text("li", item))
                    .collect::<String>(),
            ),
        ),
        studies,
        map(results),
        repetition(campaign),
    ];
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n{}{}</head>\n{}</html>\n",
        text("title", &experiment.title),
        tag("style", include_str!("report.css")),
        tag("body", &body.concat()),
    )
}

/// An element around markup; nothing, around nothing. `opening` may carry attributes.
fn tag(opening: &str, markup: &str) -> String {
    if markup.is_empty() {
        String::new()
    } else {
        always(opening, markup)
    }
}

fn always(opening: &str, markup: &str) -> String {
    format!(
        "<{opening}>{markup}</{}>\n",
        opening.split(' ').next().unwrap_or(opening)
    )
}

/// An element around text, which may be a user's.
fn text(opening: &str, text: &str) -> String {
    tag(opening, &escaped(text))
}

fn cells(opening: &str, texts: &[&str]) -> String {
    texts
        .iter()
        .map(|text| always(opening, &escaped(text)))
        .collect()
}

fn warning(words: &str) -> String {
    text("p class=\"warning\"", words)
}

fn section(title: &str, markup: &str) -> String {
    if markup.is_empty() {
        String::new()
    } else {
        tag("section", &(text("h2", title) + markup))
    }
}

fn folded(title: &str, open: bool, markup: &str) -> String {
    if markup.is_empty() {
        return String::new();
    }
    tag(
        if open { "details open" } else { "details" },
        &(text("summary", title) + markup),
    )
}

fn grid(head: &str, rows: &str) -> String {
    if rows.is_empty() {
        return String::new();
    }
    tag(
        "div class=\"wide\"",
        &tag(
            "table",
            &(tag("thead", &tag("tr", head)) + &tag("tbody", rows)),
        ),
    )
}

fn table(table: &Table) -> String {
    let class = |column| {
        if column < table.labels {
            ""
        } else {
            " class=\"number\""
        }
    };
    let heading = |(column, (title, unit)): (usize, &(String, String))| {
        always(
            &format!("th{}", class(column)),
            &(escaped(title) + &text("small", unit)),
        )
    };
    let row = |entries: &Vec<tables::Entry>| {
        let entry = |(column, entry): (usize, &tables::Entry)| {
            let markup = if entry.strong {
                text("b", &entry.text)
            } else {
                escaped(&entry.text)
            };
            always(&format!("td{}", class(column)), &markup)
        };
        tag(
            "tr",
            &entries.iter().enumerate().map(entry).collect::<String>(),
        )
    };
    grid(
        &table
            .columns
            .iter()
            .enumerate()
            .map(heading)
            .collect::<String>(),
        &table.rows.iter().map(row).collect::<String>(),
    )
}

fn unfinished(results: &Results) -> String {
    let runs = results.unfinished();
    if runs.is_empty() {
        return String::new();
    }
    let mut markup = warning(&format!(
        "Unfinished runs: {}. Every table and figure below lacks them.",
        runs.len()
    ));
    for result in runs {
        markup += &text("p", &format!("This run {}:", result.problem()));
        markup += &text(
            "pre",
            &results.campaign.program.shell_command(&result.run.args),
        );
        markup += &folded(
            "Its last output",
            false,
            &text(
                "pre",
                result
                    .failure
                    .as_ref()
                    .map_or("", |failure| &failure.stderr),
            ),
        );
    }
    section("Unfinished runs", &markup)
}

fn claims(results: &Results) -> String {
    let of_study = |study: &StudyResults| {
        verdict::judge(study)
            .iter()
            .map(|judgement| claim(study.study, judgement))
            .collect::<String>()
    };
    let rows: String = results.studies.iter().map(of_study).collect();
    if rows.is_empty() {
        return rows;
    }
    let head = cells(
        "th",
        &[
            "Claim",
            "Verdict",
            "Against",
            "Measured, with 95% intervals",
            "Outcome",
        ],
    );
    section("Claims", &(text("p", VERDICT_RULE) + &grid(&head, &rows)))
}

fn claim(study: &Study, judgement: &Judgement) -> String {
    let (claim, span, word) = (
        judgement.claim,
        judgement.tests.len(),
        judgement.verdict.word(),
    );
    let place = if study.name.is_empty() {
        String::new()
    } else {
        format!("Study {}. ", study.name)
    };
    let tested = format!(
        "{place}{} of {}: {}",
        claim.metric.label(),
        phrases::side(&claim.subject),
        phrases::expectation(claim)
    );
    let mut lead = always(
        &format!("td rowspan=\"{span}\""),
        &(escaped(&claim.says) + &text("small", &tested)),
    ) + &text(
        &format!("td rowspan=\"{span}\" class=\"{word}\""),
        &phrases::outcome(judgement.verdict, judgement.size()),
    );
    let row = |test: &Test| {
        let rest = cells(
            "td",
            &[
                &phrases::side(test.against),
                &phrases::measurement(test),
                &phrases::outcome(test.direction, test.size),
            ],
        );
        tag("tr", &(std::mem::take(&mut lead) + &rest))
    };
    judgement.tests.iter().map(row).collect()
}

fn study(campaign: &Campaign, results: &StudyResults, figures: &StudyFigures) -> String {
    let metrics = shown_metrics(results);
    let is_short = results.cells.len() <= 40;
    let left_out = match figures.panels_left_out {
        0 => String::new(),
        count => format!(
            "Panels not drawn: {count}, as a figure has at most {MAX_PANELS}. The tables have every point."
        ),
    };
    let markup = [
        folded("Means", is_short, &table(&tables::means(results, &metrics))),
        tag(
            "div class=\"figures\"",
            &figures.figures.iter().map(figure).collect::<String>(),
        ),
        warning(&left_out),
        folded(
            "Paired differences, bold where the interval leaves out 0",
            is_short,
            &table(&tables::differences(results, &metrics)),
        ),
        folded("Losses by cause", false, &table(&tables::losses(results))),
        folded("Parameters", false, &parameters(campaign, results.study)),
    ];
    section(
        if results.study.title.is_empty() {
            "Results"
        } else {
            &results.study.title
        },
        &markup.concat(),
    )
}

/// The main ones, and any that the study draws or makes a claim about.
fn shown_metrics(results: &StudyResults) -> Vec<Metric> {
    let drawn = results
        .study
        .figures
        .iter()
        .filter_map(|figure| match figure.plot {
            Plot::ByFlag(metric, _) | Plot::ByProtocol(metric) => Some(metric),
            _ => None,
        });
    let mut metrics = results.main_metrics();
    for metric in drawn.chain(results.study.claims.iter().map(|claim| claim.metric)) {
        if !metrics.contains(&metric) {
            metrics.push(metric);
        }
    }
    metrics
}

fn figure(figure: &Figure) -> String {
    tag(
        "figure",
        &(figure.svg.clone()
            + &text(
                "figcaption",
                &format!("figures/{}.svg and .csv", figure.name),
            )),
    )
}

fn parameters(campaign: &Campaign, study: &Study) -> String {
    let catalog = &campaign.catalog;
    let mut set: BTreeMap<_, _> = study
        .fixed
        .iter()
        .map(|(flag, value)| (flag.as_str(), value.clone()))
        .collect();
    set.extend(
        study
            .sweep
            .iter()
            .map(|axis| (axis.flag.as_str(), axis.values.join("; "))),
    );
    let flags = catalog
        .flags
        .iter()
        .map(|flag| (flag.name.as_str(), &flag.default));
    let attributes = catalog
        .attributes
        .iter()
        .map(|attribute| (attribute.name.as_str(), &attribute.default));
    let defaults = flags
        .chain(attributes)
        .filter(|(flag, _)| *flag != "protocol" && !set.contains_key(flag))
        .filter(|(flag, _)| {
            study
                .protocols
                .iter()
                .any(|protocol| catalog.concerns(flag, protocol))
        })
        .filter_map(|(flag, default)| match default {
            Value::Null => None,
            Value::String(text) => Some((flag, text.clone())).filter(|_| !text.is_empty()),
            other => Some((flag, other.to_string())),
        });
    let row = |flag: &str, value: &str, origin| {
        tag(
            "tr",
            &cells("td", &[short_name(flag), value, catalog.unit(flag), origin]),
        )
    };
    let rows = [
        row("protocol", &study.protocols.join("; "), "experiment"),
        row("RngRun", &format!("1 to {}", study.runs), "experiment"),
    ]
    .into_iter()
    .chain(
        set.iter()
            .map(|(flag, value)| row(flag, value, "experiment")),
    )
    .chain(defaults.map(|(flag, value)| row(flag, &value, "default")));
    grid(
        &cells("th", &["Name", "Value", "Unit", "From"]),
        &rows.collect::<String>(),
    )
}

fn map(results: &Results) -> String {
    let Some((run, map)) = results
        .maps
        .last()
        .and_then(|(_, result)| Some((&result.run, result.record.as_ref()?.map.as_ref()?)))
    else {
        return String::new();
    };
    let markup = [
        text(
            "pre",
            &format!("manet-scenario {}", crate::text::shell_words(&run.args)),
        ),
        include_str!("map.html").to_owned(),
        // In JSON a `<` can only be within a string, where this spelling cannot end the element.
        tag(
            "script type=\"application/json\" id=\"map-data\"",
            &map.get().replace('<', "\\u003c"),
        ),
        tag("script", include_str!("map.js")),
    ];
    section("Map of one run", &markup.concat())
}

fn repetition(campaign: &Campaign) -> String {
    let catalog = &campaign.catalog;
    let versions = format!(
        "ns-3 {}, manet-multipath {}, build {}. The args column of runs.csv repeats any one run.",
        catalog.ns3_version,
        catalog.module_version,
        [&[campaign.program.id()], &campaign.kept_builds[..]]
            .concat()
            .join(" and "),
    );
    let markup = [
        text("pre", &campaign.command),
        text("p", &versions),
        folded(
            "The experiment file",
            false,
            &text("pre", &campaign.experiment_file),
        ),
    ];
    section("To repeat this", &markup.concat())
}
