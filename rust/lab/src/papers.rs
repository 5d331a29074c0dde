//! The files of experiments/, built in so that an installed `manet-lab` needs no checkout.

use anyhow::{Result, bail};

use crate::experiment::Source;
use crate::text;

/// Name and text.
const PAPERS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/papers.rs"));

/// The paper's usual name, and its experiment.
pub fn find(spelling: &str) -> Result<(&'static str, Source)> {
    let Some((name, file)) = PAPERS
        .iter()
        .find(|(name, _)| manet_scenario::same_name(name, spelling))
    else {
        bail!(text::unknown(
            "paper",
            spelling,
            PAPERS.iter().map(|(name, _)| name)
        ));
    };
    Ok((name, Source::built_in(name, file)))
}
