//! Protocols that are compared although they do not carry the same traffic.

use manet_scenario::Metric;

use super::Caution;
use crate::analysis::results::{Cell, OF_SENT, StudyResults, pairs};
use crate::analysis::traffic::shortfall;
use crate::report::tables::{self, ALL_PAIRS_UP_TO};
use crate::report::wording::Wording;
use crate::report::{names, phrases};

const MOST_FACTS: usize = 4;

pub fn tcp(results: &StudyResults) -> Option<Caution> {
    results.has_tcp().then(|| Caution {
        headline: "With TCP, compare the goodput and not the delivery.",
        text: "TCP sends less when it loses packets, so the delivery and the service time can stay high while little data arrives. \
               The goodput is the data that the sinks' applications received. Its metric is called throughput."
            .to_owned(),
        metrics: OF_SENT.to_vec(),
        series: Vec::new(),
    })
}

pub fn bought(results: &StudyResults) -> Option<Caution> {
    let (all, shown) = (results.series(), tables::shown_metrics(results));
    let is_claimed = |one: &Cell, other: &Cell| {
        results.study.claims.iter().any(|claim| {
            let mut sides = claim.against.iter();
            claim.subject.protocol == one.protocol
                && sides.any(|side| side.protocol == other.protocol)
        })
    };
    let (mut metrics, mut series, mut facts) = (Vec::new(), Vec::new(), Vec::new());
    for (index, other) in all.iter().enumerate() {
        for subject in &all[index + 1..] {
            let is_shown = all.len() <= ALL_PAIRS_UP_TO
                || index == 0
                || is_claimed(subject[0], other[0])
                || is_claimed(other[0], subject[0]);
            let found = is_shown.then(|| anywhere(&pairs(subject, other), &shown, results));
            if let Some(fact) = found.flatten() {
                metrics.extend(fact.metrics);
                series.push(fact.series);
                facts.push(fact.text);
            }
        }
    }
    if facts.len() > MOST_FACTS {
        let more = phrases::count(facts.drain(MOST_FACTS..).count(), "more pair");
        facts.push(format!("The same holds for {more} of protocols."));
    }
    (!facts.is_empty()).then(|| Caution {
        headline: "A gain may be bought by carrying less traffic.",
        text: format!(
            "{} Fewer packets need less energy and fewer routes, and the lost ones are often the slow ones. \
             So the tables call no such difference better or worse. Quote the throughput beside it.",
            facts.join(" ")
        ),
        metrics,
        series,
    })
}

struct Fact {
    series: String,
    metrics: Vec<Metric>,
    text: String,
}

/// Over all points together, or else at the first point where it is so.
fn anywhere(pairs: &[(&Cell, &Cell)], shown: &[Metric], results: &StudyResults) -> Option<Fact> {
    let at_point = |pair: &(&Cell, &Cell)| {
        let point = names::point(&pair.0.point, results.catalog);
        fact(&[*pair], shown, &format!(" at {point}"))
    };
    fact(pairs, shown, "").or_else(|| pairs.iter().find_map(at_point))
}

fn fact(pairs: &[(&Cell, &Cell)], shown: &[Metric], place: &str) -> Option<Fact> {
    let bought = |&metric| Some((metric, shortfall(pairs, metric)?));
    let all: Vec<_> = shown.iter().filter_map(bought).collect();
    let (_, last) = all.last()?;
    let of_that_side = all
        .iter()
        .filter(|(_, its)| its.is_subjects == last.is_subjects);
    let metrics: Vec<_> = of_that_side.map(|(metric, _)| *metric).collect();
    let mut nouns: Vec<_> = metrics
        .iter()
        .map(|&metric| Wording::of(metric).noun)
        .collect();
    nouns.dedup();
    let (ahead, behind) = match pairs[0] {
        pair if last.is_subjects => pair,
        (subject, other) => (other, subject),
    };
    let doubt = if last.is_clear {
        ""
    } else {
        ", which may be chance"
    };
    Some(Fact {
        series: ahead.protocol.clone(),
        text: format!(
            "{} is ahead of {} on {}{place}, but it {}{doubt}.",
            ahead.label,
            behind.label,
            phrases::list(&nouns),
            phrases::shortfall(last)
        ),
        metrics,
    })
}
