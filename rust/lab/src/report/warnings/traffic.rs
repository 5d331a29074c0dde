//! Protocols that are compared although they do not carry the same traffic.

use std::collections::BTreeSet;

use manet_scenario::Metric;

use super::{Warning, compared};
use crate::analysis::cell::Cell;
use crate::analysis::results::{OF_SENT, StudyResults};
use crate::analysis::traffic::shortfall;
use crate::report::prose::metrics::MetricWords;
use crate::report::prose::{grammar, labels, numbers};

const MOST_FACTS: usize = 4;

pub fn tcp(results: &StudyResults) -> Option<Warning> {
    results.has_tcp().then(|| Warning {
        headline: "With TCP, compare the goodput and not the delivery.".to_owned(),
        detail: "TCP sends less when it loses packets.".to_owned(),
        explanation: "The delivery and the service time can stay high while little data arrives. \
                      The goodput is the data that the sinks' applications received. Its metric is called throughput."
            .to_owned(),
        metrics: OF_SENT.to_vec(),
        series: Vec::new(),
    })
}

pub fn less_carried(results: &StudyResults, shown: &[Metric]) -> Option<Warning> {
    let (mut metrics, mut series, mut facts) = (Vec::new(), Vec::new(), Vec::new());
    for pairs in compared(results) {
        if let Some(fact) = anywhere(&pairs, shown, results) {
            metrics.extend(fact.metrics);
            series.push(fact.series);
            facts.push(fact.text);
        }
    }
    let headline = match facts.len() {
        0 => return None,
        1 => "A gain may be bought by carrying less traffic.".to_owned(),
        pairs => {
            format!("In {pairs} pairs of protocols, a gain may be bought by carrying less traffic.")
        }
    };
    if facts.len() > MOST_FACTS {
        let more = grammar::count(facts.drain(MOST_FACTS..).count(), "more pair");
        facts.push(format!("The same holds for {more} of protocols."));
    }
    facts.push(
        "Fewer packets need less energy and fewer routes, and the lost ones are often the slow ones. \
         So the tables call no such difference better or worse. Quote the throughput beside it."
            .to_owned(),
    );
    Some(Warning {
        headline,
        detail: facts.remove(0),
        explanation: facts.join(" "),
        metrics,
        series,
    })
}

struct Fact {
    series: String,
    metrics: Vec<Metric>,
    text: String,
}

/// The shortfall over all points together, or else at the first point that has one.
fn anywhere(pairs: &[(&Cell, &Cell)], shown: &[Metric], results: &StudyResults) -> Option<Fact> {
    let at_point = |pair: &(&Cell, &Cell)| {
        let point = labels::point(&pair.0.point, results.catalog);
        fact(&[*pair], shown, &format!(" at {point}"))
    };
    fact(pairs, shown, "").or_else(|| pairs.iter().find_map(at_point))
}

fn fact(pairs: &[(&Cell, &Cell)], shown: &[Metric], place: &str) -> Option<Fact> {
    let with_shortfall = |&metric| Some((metric, shortfall(pairs, metric)?));
    let all: Vec<_> = shown.iter().filter_map(with_shortfall).collect();
    let (_, last) = all.last()?;
    let of_that_side = all
        .iter()
        .filter(|(_, its)| its.is_subjects == last.is_subjects);
    let metrics: Vec<_> = of_that_side.map(|(metric, _)| *metric).collect();
    let mut nouns: Vec<_> = metrics
        .iter()
        .map(|&metric| MetricWords::of(metric).noun)
        .collect();
    let mut seen = BTreeSet::new();
    nouns.retain(|noun| seen.insert(noun.clone()));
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
            grammar::list(&nouns),
            numbers::shortfall(last)
        ),
        metrics,
    })
}
