//! A later first death that comes with less delivery.

use manet_scenario::Metric;

use super::Caution;
use crate::analysis::results::{Cell, StudyResults, compare, pairs};
use crate::experiment::Direction;
use crate::report::digits::with_margin;
use crate::report::names;
use crate::report::tables::ALL_PAIRS_UP_TO;

const FIRST_DEATH: Metric = Metric::Lifetime(1);
/// In percentage points. So large a loss is worth a warning even if the runs are too few to be sure.
const NOTABLE_LOSS: f64 = 1.0;

pub fn bought_with_delivery(results: &StudyResults) -> Option<Caution> {
    let all = results.series();
    let is_claimed = |one: &Cell, other: &Cell| {
        results.study.claims.iter().any(|claim| {
            claim.metric == FIRST_DEATH
                && claim.subject.protocol == one.protocol
                && claim
                    .against
                    .iter()
                    .any(|side| side.protocol == other.protocol)
        })
    };
    let (mut series, mut facts) = (Vec::new(), Vec::new());
    for (index, subject) in all.iter().enumerate() {
        for (other_index, other) in all.iter().enumerate() {
            let is_shown = all.len() <= ALL_PAIRS_UP_TO
                || index.min(other_index) == 0
                || is_claimed(subject[0], other[0])
                || is_claimed(other[0], subject[0]);
            if let Some(fact) = is_shown
                .then(|| anywhere(&pairs(subject, other), results))
                .flatten()
            {
                series.push(subject[0].protocol.clone());
                facts.push(fact);
            }
        }
    }
    (!facts.is_empty()).then(|| Caution {
        headline: "A later first death may be bought with less delivery.",
        text: format!(
            "{} A node that carries fewer packets lives longer, so quote the delivery and the service time beside the first death.",
            facts.join(" ")
        ),
        metrics: vec![FIRST_DEATH],
        series,
    })
}

/// Over all points together, or else at the first point where it is so.
fn anywhere(pairs: &[(&Cell, &Cell)], results: &StudyResults) -> Option<String> {
    let at_point = |pair: &(&Cell, &Cell)| {
        fact(
            &[*pair],
            &format!(" at {}", names::point(&pair.0.point, results.catalog)),
        )
    };
    fact(pairs, "").or_else(|| pairs.iter().find_map(at_point))
}

fn fact(pairs: &[(&Cell, &Cell)], place: &str) -> Option<String> {
    if compare(pairs, FIRST_DEATH).direction()? != Direction::Higher {
        return None;
    }
    let delivery = compare(pairs, Metric::Delivery);
    let mean = delivery.difference()?;
    let doubt = match delivery.direction() {
        Some(Direction::Lower) => "",
        _ if mean.value <= -NOTABLE_LOSS => ", which may be chance",
        _ => return None,
    };
    Some(format!(
        "With {} the first death comes later than with {}{place}, but the delivery is {} percentage points lower{doubt}.",
        pairs[0].0.label,
        pairs[0].1.label,
        with_margin(-mean.value, mean.margin)
    ))
}
