//! A sweep over a flag that has no effect would draw a flat line that looks like a result.

use super::Arguments;
use crate::Complaint;
use crate::flags::*;

pub fn warnings(arguments: &Arguments) -> Vec<Complaint> {
    let replacements: [(_, &[_]); 4] = [
        (MOBILITY_TRACE, &[MIN_SPEED, MAX_SPEED, PAUSE]),
        (FLOW_LIST, &[FLOWS]),
        (BATTERIES, &[BATTERY_MIN, BATTERY_MAX]),
        (BATTERY_MAH, &[BATTERY_MIN, BATTERY_MAX]),
    ];
    let mut warnings = Vec::new();
    for (winner, losers) in replacements {
        for loser in losers {
            if arguments.is_changed(winner) && arguments.is_changed(loser) {
                let message = format!(
                    "{} has no effect with --{}",
                    arguments.cite(loser),
                    winner.name
                );
                warnings.push(Complaint::warning(loser, message));
            }
        }
    }
    warnings
}
