//! The totals that the section "Why" splits into their parts.

use manet_scenario::record::{EnergyByUse, Role};
use manet_scenario::{Metric, Observation, Record};

use crate::analysis::cell::{Cell, pooled};
use crate::analysis::results::StudyResults;
use crate::analysis::stats::{Estimate, Mean, number};

/// Neighbours in a bar differ in lightness, so that a print in grey still shows the parts.
const DARK_BLUE: u32 = 0x1f4e79;
const LIGHT_BLUE: u32 = 0x7cc4ee;
const RED: u32 = 0xc94a00;
const YELLOW: u32 = 0xf0d442;
const DARK_GREEN: u32 = 0x1b5e3a;
const GREY: u32 = 0xa0a0a0;

#[derive(Clone, Copy, PartialEq)]
pub enum Breakdown {
    Energy,
    Losses,
    Failovers,
    /// Runs, by the role of the node that died first.
    FirstDead,
    /// That node's energy.
    Drain,
}

pub struct Part {
    /// Its name in the CSV file.
    pub key: &'static str,
    pub label: &'static str,
    pub colour: u32,
    pub measure: Box<dyn Fn(&Record) -> Observation>,
}

fn part(
    key: &'static str,
    label: &'static str,
    colour: u32,
    value: impl Fn(&Record) -> Option<f64> + 'static,
) -> Part {
    Part {
        key,
        label,
        colour,
        measure: Box::new(move |run| value(run).into()),
    }
}

impl Breakdown {
    pub const ALL: [Self; 5] = [
        Self::Energy,
        Self::Losses,
        Self::Failovers,
        Self::FirstDead,
        Self::Drain,
    ];

    /// The name of its files, its title, what it measures, and the unit.
    pub fn words(self) -> [&'static str; 4] {
        match self {
            Self::Energy => [
                "energy by use",
                "Energy by use",
                "Energy",
                Metric::Energy.unit(),
            ],
            Self::Losses => [
                "losses by path",
                "Losses with and without a path",
                "Losses",
                Metric::Loss.unit(),
            ],
            Self::Failovers => [
                "failovers by fate",
                "What came of failovers",
                "Failovers",
                "per run",
            ],
            Self::FirstDead => [
                "first death by role",
                "The role of the first node to die",
                "Count",
                "runs",
            ],
            Self::Drain => [
                "first death by use",
                "What drained the first node to die",
                "Energy",
                "% of what it used",
            ],
        }
    }

    pub fn parts(self, results: &StudyResults) -> Vec<Part> {
        let mut joules = results.records().filter_map(|run| run.energy_by_use_j);
        let has_load = joules.any(|all| all.load > 0.0);
        let of = |metric: Metric| move |run: &Record| number(metric.observe(run));
        match self {
            Self::Energy => uses(has_load, |run| {
                Some((run.energy_by_use_j?, 1.0 / run.nodes.len() as f64))
            }),
            Self::Drain => uses(has_load, |run| {
                let node = &run.nodes[run.first_to_die()?];
                Some((
                    node.energy_by_use_j?,
                    100.0 / node.used_j.filter(|&used| used > 0.0)?,
                ))
            }),
            Self::Losses => vec![
                part(
                    "loss_connected",
                    "The protocol's own",
                    RED,
                    of(Metric::LossConnected),
                ),
                part(
                    "loss_partition",
                    "In a partition",
                    GREY,
                    of(Metric::LossPartition),
                ),
            ],
            Self::Failovers => vec![
                part("delivering", "The spare delivered", DARK_BLUE, |run| {
                    Some(run.paths?.failovers_delivering as f64)
                }),
                part("failing", "It delivered nothing", YELLOW, |run| {
                    Some(run.paths?.failovers as f64 - run.paths?.failovers_delivering as f64)
                }),
            ],
            Self::FirstDead => roles(),
        }
    }

    /// One part, over a series' cells. Runs are counted, and all else is a mean.
    pub fn estimate(self, part: &Part, cells: &[&Cell]) -> Estimate {
        if self != Self::FirstDead {
            return pooled(cells, &part.measure);
        }
        let runs = cells.iter().flat_map(|cell| &cell.runs);
        let share = Estimate::of(runs.map(|result| result.observe(&part.measure)));
        let count = |mean: Mean| Mean {
            value: (mean.value * share.counted as f64).round(),
            margin: None,
        };
        Estimate {
            mean: share.mean.map(count),
            ..share
        }
    }
}

/// `joules` gives those of a run, and the factor that brings them to the unit.
fn uses(has_load: bool, joules: fn(&Record) -> Option<(EnergyByUse, f64)>) -> Vec<Part> {
    let one = |key, label, colour, pick: fn(EnergyByUse) -> f64| {
        part(key, label, colour, move |run| {
            joules(run).map(|(all, factor)| pick(all) * factor)
        })
    };
    let mut parts = vec![
        one("own_data", "Own data", DARK_BLUE, |all| all.own_data),
        one("relayed_data", "Relayed data", LIGHT_BLUE, |all| {
            all.relayed_data
        }),
        one("control", "Control messages", RED, |all| all.control),
        one("overheard", "Overhearing", YELLOW, |all| all.overheard),
        one("idle", "Idle", GREY, |all| all.idle),
    ];
    parts.extend(has_load.then(|| one("load", "Other load", DARK_GREEN, |all| all.load)));
    parts
}

pub fn role_key(role: Role) -> &'static str {
    match role {
        Role::Source => "source",
        Role::Sink => "destination",
        Role::Relay => "relay",
        Role::Bystander => "bystander",
    }
}

fn roles() -> Vec<Part> {
    let one = |role: Option<Role>, label, colour| {
        part(
            role.map_or("no_death", role_key),
            label,
            colour,
            move |run| {
                run.energy_total_j?;
                let found = match run.first_death_s {
                    Some(_) => Some(run.role(run.first_to_die()?)),
                    None => None,
                };
                Some(f64::from(found == role))
            },
        )
    };
    vec![
        one(Some(Role::Source), "Source", DARK_BLUE),
        one(Some(Role::Sink), "Destination", YELLOW),
        one(Some(Role::Relay), "Relay", LIGHT_BLUE),
        one(Some(Role::Bystander), "Bystander", RED),
        one(None, "No node died", GREY),
    ]
}
