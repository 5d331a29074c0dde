//! The run over time: samples of the batteries, counts of packets, and the frames of the map.

use std::collections::BTreeSet;

use crate::flags::{HEIGHT, WIDTH};
use crate::metric::per;
use crate::record::{Frame, Map, Series};
use crate::run::Arguments;

struct Sample {
    time_s: f64,
    alive: u32,
    used_j: Vec<f64>,
}

#[derive(Default)]
pub struct Timeline {
    samples: Vec<Sample>,
    /// The packets sent and delivered, by the first sample after their sending.
    packets: Vec<[u64; 2]>,
    pub frames: Vec<Frame>,
    /// Of the packets delivered since the last frame.
    pub paths: BTreeSet<Vec<usize>>,
}

pub fn round(value: f64, per_unit: f64) -> f64 {
    (value * per_unit).round() / per_unit
}

impl Timeline {
    pub fn sample(&mut self, time_s: f64, used_j: &[f64], died_s: &[Option<f64>]) {
        let alive = died_s.iter().filter(|time| time.is_none()).count() as u32;
        self.samples.push(Sample {
            time_s,
            alive,
            used_j: used_j.to_vec(),
        });
    }

    /// The samples up to the time of its sending must have been taken.
    pub fn count_packet(&mut self, sent_s: f64, is_delivered: bool) {
        let index = self
            .samples
            .partition_point(|sample| sample.time_s <= sent_s);
        if index >= self.packets.len() {
            self.packets.resize(index + 1, [0; 2]);
        }
        self.packets[index][0] += 1;
        self.packets[index][1] += u64::from(is_delivered);
    }

    fn running_totals(&self, column: usize) -> Vec<u64> {
        let mut counts = self.packets.iter().map(|counts| counts[column]);
        let mut total = 0;
        let add = |number| {
            total += counts.next().unwrap_or(0);
            // TCP can send in the very instant at which the run ends.
            if number == self.samples.len() {
                total += counts.by_ref().sum::<u64>();
            }
            total
        };
        (1..=self.samples.len()).map(add).collect()
    }

    pub fn last_used_j(&self) -> &[f64] {
        self.samples.last().map_or(&[], |sample| &sample.used_j)
    }

    /// The participants, by node, are those of the whole run, so each curve has one set of nodes.
    pub fn series(&self, participants: &[bool]) -> Series {
        let means = |chosen: &[bool]| {
            let mean = |sample: &Sample| {
                let used_j = sample
                    .used_j
                    .iter()
                    .zip(chosen)
                    .filter(|(_, chosen)| **chosen);
                per(
                    used_j.clone().map(|(joules, _)| joules).sum(),
                    used_j.count() as u64,
                )
            };
            self.samples.iter().map(mean).collect()
        };
        Series {
            time_s: self.samples.iter().map(|sample| sample.time_s).collect(),
            energy_mean_j: means(&vec![true; participants.len()]),
            energy_participants_mean_j: means(participants),
            alive: self.samples.iter().map(|sample| sample.alive).collect(),
            sent: self.running_totals(0),
            delivered: self.running_totals(1),
        }
    }

    pub fn map(&self, arguments: &Arguments, range_m: f64) -> Map {
        let extent = |flag, along: fn(&Frame) -> &[f64]| {
            self.frames
                .iter()
                .flat_map(along)
                .copied()
                .fold(arguments.number(flag), f64::max)
        };
        Map {
            width_m: extent(WIDTH, |frame| &frame.x),
            height_m: extent(HEIGHT, |frame| &frame.y),
            range_m,
            frames: self.frames.clone(),
        }
    }
}
