//! What a study found, in a sentence for each main metric.

use manet_scenario::Metric;

use super::phrases;
use crate::analysis::results::{Cell, StudyResults, compare, pooled};
use crate::experiment::Direction;

pub struct Finding {
    pub metric: String,
    pub words: String,
}

/// Each series is set against the first. Against the best one, chance would favour a difference.
pub fn of(results: &StudyResults) -> Vec<Finding> {
    let cells_of = |index: usize| {
        results
            .points()
            .map(|cells| &cells[index])
            .collect::<Vec<_>>()
    };
    let series: Vec<_> = (0..results.study.protocols.len()).map(cells_of).collect();
    let metrics = results.main_metrics().into_iter();
    metrics
        .filter_map(|metric| finding(metric, &series))
        .collect()
}

fn finding(metric: Metric, series: &[Vec<&Cell>]) -> Option<Finding> {
    let (first, others) = series.split_first()?;
    let base = pooled(first, |run| metric.observe(run));
    base.mean?;
    let mut groups = [
        ("Higher", Vec::new()),
        ("Lower", Vec::new()),
        ("No clear difference", Vec::new()),
    ];
    for cells in others {
        let pairs: Vec<_> = cells.iter().copied().zip(first.iter().copied()).collect();
        let comparison = compare(&pairs, metric);
        let group = match comparison.direction() {
            Some(Direction::Higher) => 0,
            Some(Direction::Lower) => 1,
            None => 2,
        };
        groups[group].1.push(format!(
            "{} ({})",
            cells[0].label,
            phrases::difference(&comparison)
        ));
    }
    let groups = groups.iter().filter(|(_, members)| !members.is_empty());
    let sentences: Vec<_> = groups
        .map(|(how, members)| format!(" {how}: {}.", members.join(", ")))
        .collect();
    Some(Finding {
        metric: metric.label(),
        words: format!(
            "{} has {}.{}",
            first[0].label,
            phrases::estimate(&base),
            sentences.concat()
        ),
    })
}
