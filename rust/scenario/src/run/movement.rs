//! Where the nodes are, and when they are there at all.

use super::files::movement::{Script, Trace};
use super::files::{self, Numbering, TextFile, activity};
use super::itinerary::{self, Leg, Order};
use super::presence::{self, Switch};
use super::{Arguments, radio};
use crate::Complaint;
use crate::flags::*;

pub struct Movement {
    pub numbering: Numbering,
    /// By node, each in order of time from 0. Empty without a movement file.
    pub itineraries: Vec<Vec<Leg>>,
    /// Those within the run.
    pub switches: Vec<Switch>,
    /// Whether any node is ever above the ground.
    pub is_raised: bool,
    pub keeps_range: bool,
}

impl Movement {
    pub fn new(arguments: &Arguments, warnings: &mut Vec<Complaint>) -> Result<Self, Complaint> {
        let (nodes, duration_s) = (arguments.number(NODES) as usize, arguments.number(DURATION));
        let (mut trace, mut numbering) = (Trace::default(), Numbering::from_zero(nodes));
        let mut has_depth = false;
        if let Some(file) = TextFile::open(arguments, MOBILITY_TRACE)? {
            trace = files::movement::read(file, arguments.is_given(NODES).then_some(nodes))?;
            numbering = trace.numbering();
            warnings.append(&mut trace.warnings);
        } else {
            check_speeds(arguments)?;
            has_depth = arguments.is_changed(DEPTH);
        }
        let scripts: Vec<_> = trace
            .in_order()
            .into_iter()
            .map(|(_, script)| script)
            .collect();
        let itineraries: Vec<_> = scripts.iter().map(|script| follow(script)).collect();
        let activity = match TextFile::open(arguments, ACTIVITY)? {
            Some(file) => activity::read(file, &numbering, warnings)?,
            None => Vec::new(),
        };
        let of_node = |node: usize| {
            let own = scripts.get(node).map_or(&[][..], |script| &script.switches);
            presence::combine(node, [own, activity.get(node).map_or(&[], Vec::as_slice)])
        };
        let all = (0..numbering.nodes()).flat_map(of_node);
        let switches: Vec<_> = all.filter(|switch| switch.time_s < duration_s).collect();

        let mut warn = |flag, text: &str| {
            warnings.push(Complaint::warning(
                flag,
                format!("{}: {text}", arguments.cite(flag)),
            ))
        };
        if switches.len() == numbering.nodes() && switches.iter().all(|switch| switch.time_s == 0.0)
        {
            warn(DURATION, "every node is switched off for all of this time");
        }
        let says_who_is_there =
            !activity.is_empty() || scripts.iter().any(|script| !script.switches.is_empty());
        if !says_who_is_there
            && trace.is_waypoints == Some(false)
            && has_absent_vehicles(&scripts, duration_s)
        {
            warn(
                MOBILITY_TRACE,
                "this looks like SUMO's, whose vehicles relay even before they depart and after they arrive; \
                  give traceExporter.py's --ns2activity-output to --activity",
            );
        }
        let is_raised = has_depth
            || itineraries
                .iter()
                .flatten()
                .any(|leg| leg.from[2] > 0.0 || leg.velocity[2] > 0.0);
        let keeps_range = has_depth || arguments.is_on(RANGE_AT_ANY_HEIGHT);
        if is_raised && !keeps_range && radio::is_two_ray(arguments) {
            warn(
                MOBILITY_TRACE,
                "nodes at a height above 0 reach further than --range; --rangeAtAnyHeight keeps it",
            );
        }
        Ok(Self {
            numbering,
            itineraries,
            switches,
            is_raised,
            keeps_range,
        })
    }
}

fn follow(script: &Script) -> Vec<Leg> {
    itinerary::follow(script.start.map(Option::unwrap_or_default), &script.orders)
}

fn check_speeds(arguments: &Arguments) -> Result<(), Complaint> {
    let (min, max) = (arguments.number(MIN_SPEED), arguments.number(MAX_SPEED));
    if min > max && (max > 0.0 || arguments.is_changed(MIN_SPEED)) {
        return Err(arguments.conflict(MIN_SPEED, "is above", MAX_SPEED));
    }
    if max > 0.0 && min < 1e-6 && arguments.text(MOBILITY) == "steady-state" {
        let reason = "slows nodes down for ever, so it must be at least 1e-06 for";
        return Err(arguments.conflict(MIN_SPEED, reason, MOBILITY));
    }
    Ok(())
}

/// SUMO first sends each vehicle to where it stands, and then gives it an order at every step.
fn has_absent_vehicles(scripts: &[&Script], duration_s: f64) -> bool {
    let vehicles = || scripts.iter().filter(|script| !script.orders.is_empty());
    let last_s = |script: &&Script| script.orders[script.orders.len() - 1].0;
    let end_s = vehicles().map(last_s).fold(0.0, f64::max).min(duration_s);
    let starts_on_the_spot = |script: &&Script| matches!(script.orders[0].1, Order::Head { goal, .. } if goal.map(Some) == script.start[..2]);
    let mut steps_s =
        vehicles().flat_map(|script| script.orders.windows(2).map(|two| two[1].0 - two[0].0));
    let has_even_steps = steps_s
        .next()
        .is_some_and(|first_s| steps_s.all(|step_s| (step_s - first_s).abs() < 1e-6));
    vehicles().all(starts_on_the_spot)
        && vehicles()
            .any(|script| script.orders[0].0 > 0.0 || (has_even_steps && last_s(script) < end_s))
}
