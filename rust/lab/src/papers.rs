//! The files of experiments/, built in so that an installed `manet-lab` needs no checkout.

use anyhow::{Result, bail};
use manet_scenario::same_name;

use crate::experiment::Source;
use crate::text;

/// Name and text.
const PAPERS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/papers.rs"));

/// Experiments of earlier releases that are now studies of `longlife`.
const MERGED: [&str; 2] = ["longlife-parts", "longlife-robustness"];

/// The paper's usual name, and its experiment.
pub fn find(spelling: &str) -> Result<(&'static str, Source)> {
    if MERGED.iter().any(|name| same_name(name, spelling)) {
        eprintln!("`{spelling}` is now a part of the experiment `longlife`, which is run whole.");
        return find("longlife");
    }
    let Some((name, file)) = PAPERS.iter().find(|(name, _)| same_name(name, spelling)) else {
        bail!(text::unknown(
            "paper",
            spelling,
            PAPERS.iter().map(|(name, _)| name)
        ));
    };
    Ok((name, Source::built_in(name, file)))
}
