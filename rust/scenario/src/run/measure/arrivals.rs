//! Throughput, delay and jitter, in memory that does not grow with the number of packets.

use std::collections::BTreeMap;

use super::stalls::Stalls;
use super::{Nanos, span_s};
use crate::metric::per;
use crate::run::Flow;
use crate::{DropCause, record};

/// Delays that share this many leading bits share a bin, so they differ by less than 0.1%.
const BIN_BITS: u32 = 11;

#[derive(Clone, Default)]
pub struct Tally {
    pub sent: u64,
    pub connected: u64,
    pub drops: BTreeMap<DropCause, u64>,
    /// When it ran out of packets, if it did.
    pub ended_s: Option<f64>,
    /// What the sink's application has read from TCP, up to the flow's end.
    pub stream_bytes: u64,
    pub stalls: Stalls,
    delivered: u64,
    delay_sum_s: f64,
    jitter_sum_s: f64,
    last_delay: Option<Nanos>,
}

#[derive(Default)]
pub struct Arrivals {
    pub delay_sum_s: f64,
    pub hop_sum: u64,
    /// Over the delivered packets that were connected, and their number.
    pub stretch_sum: f64,
    pub stretches: u64,
    flows: Vec<Tally>,
    /// The number and the sum of the delays in each bin.
    bins: BTreeMap<Nanos, (u64, f64)>,
}

impl Arrivals {
    pub fn flow(&mut self, flow: usize) -> &mut Tally {
        if flow >= self.flows.len() {
            self.flows.resize(flow + 1, Tally::default());
        }
        &mut self.flows[flow]
    }

    pub fn add(&mut self, flow: usize, delay: Nanos, hops: usize) {
        let delay_s = span_s(delay);
        self.delay_sum_s += delay_s;
        self.hop_sum += hops as u64;
        let spare_bits = (Nanos::BITS - delay.leading_zeros()).saturating_sub(BIN_BITS);
        let (count, sum_s) = self
            .bins
            .entry(delay >> spare_bits << spare_bits)
            .or_default();
        *count += 1;
        *sum_s += delay_s;
        let tally = self.flow(flow);
        tally.delivered += 1;
        tally.delay_sum_s += delay_s;
        if let Some(last) = tally.last_delay.replace(delay) {
            tally.jitter_sum_s += span_s((delay - last).abs());
        }
    }

    /// The least delay that this share of the packets did not exceed, as the mean of its bin.
    pub fn delay_percentile_s(&self, percent: u64) -> Option<f64> {
        let total: u64 = self.bins.values().map(|(count, _)| count).sum();
        let mut so_far = 0;
        let &(count, sum_s) = self.bins.values().find(|(count, _)| {
            so_far += count;
            100 * so_far >= percent * total
        })?;
        per(sum_s, count)
    }

    pub fn jitter_mean_s(&self) -> Option<f64> {
        let pairs = self
            .flows
            .iter()
            .map(|tally| tally.delivered.saturating_sub(1));
        per(
            self.flows.iter().map(|tally| tally.jitter_sum_s).sum(),
            pairs.sum(),
        )
    }

    pub fn report(&mut self, flows: &[Flow]) -> Vec<record::Flow> {
        let report = |(index, flow): (usize, &Flow)| {
            let tally = self.flow(index);
            let start_s = flow.start_s.expect("the starts are drawn before the run");
            let end_s = tally.ended_s.unwrap_or(flow.stop_s).min(flow.stop_s);
            let bits = match flow.is_tcp() {
                true => 8.0 * tally.stream_bytes as f64,
                false => 8.0 * f64::from(flow.payload_bytes) * tally.delivered as f64,
            };
            record::Flow {
                source: flow.source,
                destination: flow.destination,
                start_s,
                sent: tally.sent,
                delivered: tally.delivered,
                drops: Some(
                    tally
                        .drops
                        .iter()
                        .map(|(cause, &count)| (cause.name().to_owned(), count))
                        .collect(),
                ),
                connected: Some(tally.connected),
                throughput_bps: Some(bits / (end_s - start_s)),
                delay_mean_s: per(tally.delay_sum_s, tally.delivered),
                jitter_mean_s: per(tally.jitter_sum_s, tally.delivered.saturating_sub(1)),
            }
        };
        flows.iter().enumerate().map(report).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_of_many_delays_need_few_bins() {
        let mut arrivals = Arrivals::default();
        assert_eq!(arrivals.delay_percentile_s(50), None);
        // 1 to 100,000 times 10 us, shuffled.
        for index in 0..100_000 {
            arrivals.add(0, (index * 7919 % 100_000 + 1) * 10_000, 1);
        }
        for (percent, exact_s) in [(50, 0.5), (95, 0.95)] {
            let error = arrivals.delay_percentile_s(percent).unwrap() / exact_s - 1.0;
            assert!(error.abs() < 0.001, "{percent}: {error}");
        }
        assert!(arrivals.bins.len() < 10_000);
    }

    #[test]
    fn percentile_is_by_nearest_rank_and_jitter_stays_within_a_flow() {
        let mut arrivals = Arrivals::default();
        for (flow, seconds) in [(0, 1), (1, 100), (0, 4), (0, 2)] {
            arrivals.add(flow, seconds * 1_000_000_000, 1);
        }
        assert_eq!(arrivals.delay_percentile_s(50), Some(2.0));
        assert_eq!(arrivals.delay_percentile_s(95), Some(100.0));
        assert_eq!(arrivals.jitter_mean_s(), Some(2.5));
    }
}
