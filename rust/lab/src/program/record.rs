//! The part of `manet-scenario`'s JSON that the lab reads.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

#[derive(Deserialize)]
pub struct Record {
    pub ns3_version: String,
    pub module_version: String,
    pub duration_s: f64,
    pub sent: u64,
    pub delivered: u64,
    pub drops: BTreeMap<String, u64>,
    pub in_flight: u64,
    pub delay_mean_s: Option<f64>,
    pub delay_p50_s: Option<f64>,
    pub delay_p95_s: Option<f64>,
    pub jitter_mean_s: Option<f64>,
    pub throughput_bps: Option<f64>,
    pub control_bytes: Option<u64>,
    pub discovery_delay_mean_s: Option<f64>,
    pub hops_mean: Option<f64>,
    pub discoveries: Option<u64>,
    pub control_tx: u64,
    pub frames_tx: u64,
    pub energy_mean_j: Option<f64>,
    pub energy_participants_mean_j: Option<f64>,
    pub energy_total_j: Option<f64>,
    pub death_times_s: Option<Vec<f64>>,
    pub series: Series,
    pub map: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
pub struct Series {
    pub time_s: Vec<f64>,
    pub alive: Option<Vec<Option<f64>>>,
    pub energy_mean_j: Option<Vec<Option<f64>>>,
    pub energy_participants_mean_j: Option<Vec<Option<f64>>>,
}

impl Record {
    /// The error completes the sentence "This run …".
    pub fn parse(json: &str) -> Result<Self, String> {
        let record: Self = serde_json::from_str(json)
            .map_err(|error| format!("printed no valid result: {error}"))?;
        if record.sent != record.delivered + record.dropped() + record.in_flight {
            return Err("lost count: sent is not delivered + drops + in_flight".to_owned());
        }
        Ok(record)
    }

    pub fn dropped(&self) -> u64 {
        self.drops.values().sum()
    }

    /// Earliest first.
    pub fn deaths(&self) -> &[f64] {
        self.death_times_s.as_deref().unwrap_or_default()
    }
}
