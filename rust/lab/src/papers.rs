//! The files of experiments/, built in so that an installed `manet-lab` needs no checkout.

use anyhow::{Result, bail};

use crate::experiment::Source;
use crate::text;

macro_rules! papers {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../experiments/", $name, ".toml")))),*]
    };
}

const PAPERS: [(&str, &str); 6] = papers![
    "aomr-lm",
    "aodvme-plus",
    "mep-aodv",
    "st-aodv",
    "aomdv",
    "comparison"
];

/// The paper's usual name, and its experiment.
pub fn find(spelling: &str) -> Result<(&'static str, Source)> {
    let Some((name, file)) = PAPERS
        .iter()
        .find(|(name, _)| text::same_name(name, spelling))
    else {
        bail!(text::unknown(
            "paper",
            spelling,
            PAPERS.map(|(name, _)| name)
        ));
    };
    Ok((name, Source::built_in(name, file)))
}
