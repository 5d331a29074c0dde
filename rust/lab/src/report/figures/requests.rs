//! Which figures a study gets, and the points in each.

use std::collections::BTreeMap;

use crate::analysis::cell::Cell;
use crate::analysis::results::StudyResults;
use crate::experiment::{Curve, FigureRequest, Look, Plot, Point, Selection};

/// The file's own figures, then those that every study gets.
pub fn requests(results: &StudyResults, look: &Look) -> Vec<FigureRequest> {
    let metrics = results.main_metrics();
    let mut overall = Vec::new();
    for axis in results
        .study
        .sweep
        .iter()
        .filter(|axis| axis.values.len() > 1)
    {
        overall.extend(
            metrics
                .iter()
                .map(|&metric| Plot::ByFlag(metric, axis.flag.clone())),
        );
    }
    if overall.is_empty() {
        overall.extend(metrics.iter().copied().map(Plot::ByProtocol));
    }
    overall.push(Plot::Losses);
    let deaths = |cells: &&[Cell]| {
        cells
            .iter()
            .flat_map(Cell::records)
            .map(|run| run.death_times_s.len())
            .sum::<usize>()
    };
    let deadliest = results
        .points()
        .max_by_key(deaths)
        .map(|cells| cells[0].point.clone());
    let there: Selection = deadliest
        .into_iter()
        .flatten()
        .map(|(flag, value)| (flag, vec![value]))
        .collect();
    // Delivery and surviving nodes stand side by side, so one follows the file's choice for the other.
    let pair = [Curve::Delivery, Curve::Alive].map(Plot::OverTime);
    let chosen = results
        .study
        .figures
        .iter()
        .find(|request| pair.contains(&request.plot));
    let of_pair = chosen.map_or(&there, |request| &request.at);
    let over_time = pair
        .clone()
        .map(|plot| (plot, of_pair.clone()))
        .into_iter()
        .chain([(Plot::OverTime(Curve::Energy), there.clone())]);

    let mut requests = results.study.figures.clone();
    for (plot, at) in overall
        .into_iter()
        .map(|plot| (plot, Selection::new()))
        .chain(over_time)
    {
        if !requests.iter().any(|request| request.plot == plot) {
            let partner = chosen.filter(|_| pair.contains(&plot));
            requests.push(FigureRequest {
                title: String::new(),
                protocols: partner
                    .map(|request| request.protocols.clone())
                    .unwrap_or_default(),
                plot,
                at,
                look: look.clone(),
            });
        }
    }
    requests
}

/// The points of each panel, with the swept values that they all share.
pub fn panels<'a>(
    results: &'a StudyResults,
    request: &FigureRequest,
) -> Vec<(Point, Vec<&'a [Cell]>)> {
    let mut panels: Vec<(Point, Vec<_>)> = Vec::new();
    let mut index = BTreeMap::new();
    for cells in results
        .points()
        .filter(|cells| results.study.selects(&request.at, &cells[0].point))
    {
        let mut shared = cells[0].point.clone();
        match &request.plot {
            Plot::ByFlag(_, x) => shared.retain(|(flag, _)| flag != x),
            Plot::Losses => shared.clear(),
            _ => {}
        }
        let at = *index.entry(shared.clone()).or_insert(panels.len());
        if at == panels.len() {
            panels.push((shared, Vec::new()));
        }
        panels[at].1.push(cells);
    }
    panels
}
