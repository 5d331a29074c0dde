//! Batteries and draws.

use super::{Arguments, Flow};
use crate::flags::*;
use crate::{Complaint, text};

const COULOMBS_PER_MAH: f64 = 3.6;

pub struct Energy {
    /// By node. Random ones are missing until they are drawn.
    pub initial_j: Vec<f64>,
    /// While sending, while receiving, and at other times.
    pub draws_w: [f64; 3],
}

impl Energy {
    pub fn new(arguments: &Arguments, nodes: usize) -> Result<Self, Complaint> {
        let voltage = arguments.number(VOLTAGE);
        let watts = |power, current| {
            arguments.refuse_both(power, current)?;
            let from_current = arguments.optional(current).map(|ma| ma * voltage / 1000.0);
            Ok::<_, Complaint>(from_current.unwrap_or(arguments.number(power)))
        };
        let draws_w = [
            watts(TX_POWER, TX_CURRENT)?,
            watts(RX_POWER, RX_CURRENT)?,
            watts(IDLE_POWER, IDLE_CURRENT)?,
        ];
        if arguments.is_changed(TX_POWER_EXPONENT) && arguments.text(ENERGY_MODEL) == "stock" {
            return Err(arguments.conflict(TX_POWER_EXPONENT, "cannot work with", ENERGY_MODEL));
        }
        arguments.refuse_both(BATTERIES, BATTERY_MAH)?;
        let capacity = arguments.optional(CAPACITY).unwrap_or(f64::INFINITY);
        let initial_j = if arguments.is_changed(BATTERIES) {
            read_list(&arguments.text(BATTERIES), nodes).map_err(|reason| {
                Complaint::bad_input(&[BATTERIES], format!("--batteries: {reason}"))
            })?
        } else if let Some(charge) = arguments.optional(BATTERY_MAH) {
            vec![charge * COULOMBS_PER_MAH * voltage; nodes]
        } else if arguments.number(BATTERY_MIN) > arguments.number(BATTERY_MAX) {
            return Err(arguments.conflict(BATTERY_MIN, "is above", BATTERY_MAX));
        } else if capacity < arguments.number(BATTERY_MAX) {
            // Judged by the bound and not by the draws, so that all runs of a campaign agree.
            return Err(arguments.conflict(CAPACITY, "is below", BATTERY_MAX));
        } else {
            Vec::new()
        };
        let starting = initial_j
            .iter()
            .copied()
            .chain(arguments.optional(END_BATTERY));
        let fullest = starting.fold(0.0, f64::max);
        if capacity < fullest {
            let (capacity, fullest) = (arguments.cite(CAPACITY), text::shown(fullest));
            let message = format!("{capacity} is below a starting energy of {fullest} J");
            return Err(Complaint::bad_input(&[CAPACITY], message));
        }
        Ok(Self { initial_j, draws_w })
    }

    /// A draw is the whole power in its state, and not an addition to the idle draw.
    pub fn warn_of_costly_idling(&self, arguments: &Arguments) -> Option<Complaint> {
        let [sending_w, receiving_w, idle_w] = self.draws_w;
        let (activity, watts) = [("sending", sending_w), ("receiving", receiving_w)]
            .into_iter()
            .find(|&(_, watts)| watts < idle_w && arguments.text(ENERGY_MODEL) != "none")?;
        let flag = if arguments.is_changed(IDLE_CURRENT) {
            IDLE_CURRENT
        } else {
            IDLE_POWER
        };
        let message = format!(
            "{} is above the {} W that {activity} draws in its place, so {activity} more makes a node live longer",
            arguments.cite(flag),
            text::shown(watts)
        );
        Some(Complaint::warning(flag, message))
    }

    pub fn draw(&mut self, arguments: &Arguments, draws: &[f64], flows: &[Flow]) {
        if self.initial_j.is_empty() {
            let (min, max) = (arguments.number(BATTERY_MIN), arguments.number(BATTERY_MAX));
            self.initial_j = draws.iter().map(|draw| min + draw * (max - min)).collect();
        }
        if let Some(joules) = arguments.optional(END_BATTERY) {
            for node in flows
                .iter()
                .flat_map(|flow| [flow.source, flow.destination])
            {
                self.initial_j[node] = joules;
            }
        }
    }
}

fn read_list(list: &str, nodes: usize) -> Result<Vec<f64>, String> {
    let read = |item: &str| {
        let joules = text::number(item).filter(|joules| (0.0..=MAX_JOULES).contains(joules));
        joules.ok_or_else(|| {
            format!(
                "'{}' is not a number from 0 to {MAX_JOULES} J",
                text::excerpt(item)
            )
        })
    };
    let joules: Vec<_> = list
        .split(',')
        .map(str::trim)
        .map(read)
        .collect::<Result<_, _>>()?;
    match joules.len() {
        1 => Ok(joules.repeat(nodes)),
        count if count == nodes => Ok(joules),
        count => Err(format!(
            "{count} values for {nodes} nodes; give one for each, or one for all"
        )),
    }
}
