//! Decides whether the runs of other builds of the program stay in use.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};

use crate::RunOptions;
use crate::campaign::Campaign;
use crate::campaign::folder::Folder;
use crate::program::catalog::{MODULE, is_loaded};
use crate::runner::{self, Work, sample};

const WAYS_TO_GO_ON: &str = "`manet-lab report DIR [FILE]` reports from the stored runs alone, \
    and --rerun-changed repeats them all with this build";

/// Sets the campaign's `kept_builds`.
pub fn keep(
    folder: &Folder,
    earlier: &Campaign,
    campaign: &mut Campaign,
    options: &RunOptions,
) -> Result<()> {
    let own = campaign.program.id();
    let edited = edited_protocols(earlier, campaign);
    let builds = &mut campaign.kept_builds;
    builds.clone_from(&earlier.kept_builds);
    builds.extend((!folder.store(&earlier.program).is_empty()).then(|| earlier.program.id()));
    let is_known = builds.contains(&own) || own == earlier.program.id();
    builds.retain(|build| *build != own);
    if builds.is_empty() {
        return Ok(());
    }
    let finding = format!(
        "{} holds runs of another build of manet-scenario",
        options.out.display()
    );
    if options.rerun_changed {
        say!("{finding}; they are kept but not used");
        builds.clear();
        return Ok(());
    }
    if !edited.is_empty() {
        say!(
            "Only your own protocols have changed: {}. They need new runs. The runs of all other protocols are kept.",
            edited.join(", ")
        );
    }
    if is_known {
        return Ok(());
    }
    if edited.is_empty() && !options.keep_stored {
        let changed = campaign.program.differences(&earlier.program).join(", ");
        bail!(
            "{finding} (changed: {changed}). If it is the same code, built elsewhere, add --keep-stored. Otherwise {WAYS_TO_GO_ON}"
        );
    }
    let (work, store) = (
        Work::of(campaign, options.timeout),
        folder.store_for(campaign),
    );
    let mut sample = sample::choose(&work, &store);
    if !edited.is_empty() && sample.is_empty() {
        // This experiment needs none of their runs, and a later one must not trust them untested.
        campaign.kept_builds.clear();
        return Ok(());
    }
    if !options.keep_stored {
        // One of the module's protocols tests the most code, and is known to repeat its runs.
        let catalog = &campaign.catalog;
        sample.sort_by_key(|run| {
            (
                campaign.is_users(&run.protocol),
                !catalog.type_id(&run.protocol).starts_with(MODULE),
            )
        });
        sample.truncate(1);
    }
    sample::check(&sample, &work, &store, runner::threads(options.jobs)).with_context(|| {
        format!("{finding}, which cannot be mixed with this one's; {WAYS_TO_GO_ON}")
    })
}

/// The files and Python protocols that both campaigns read, and that differ between them.
pub fn edited_files<'a>(campaign: &'a Campaign, earlier: &Campaign) -> Vec<&'a str> {
    let is_edited = |name: &&String| {
        earlier.inputs.get(*name).is_some_and(|then| {
            then.hash != campaign.inputs[*name].hash
                || earlier.catalog.source_hash(name) != campaign.catalog.source_hash(name)
        })
    };
    campaign
        .inputs
        .keys()
        .filter(is_edited)
        .map(String::as_str)
        .collect()
}

/// Whether the earlier campaign ran another version of one of the user's protocols.
pub fn outdates(campaign: &Campaign, earlier: &Campaign) -> bool {
    let studies = earlier.experiment.studies.iter();
    let mut protocols = studies.flat_map(|study| {
        study
            .protocols
            .iter()
            .map(|series| study.protocol_of(series))
    });
    protocols.any(|name| earlier.catalog.source_hash(name) != campaign.catalog.source_hash(name))
}

/// The user's compiled protocols that were edited, added or removed. Empty if anything else has changed.
fn edited_protocols(earlier: &Campaign, campaign: &Campaign) -> Vec<String> {
    let (then, now) = (&earlier.catalog, &campaign.catalog);
    let is_the_rest_the_same = now.module_hash.is_some()
        && now.module_hash == then.module_hash
        && now.ns3_version == then.ns3_version
        && campaign.program.ns3_libraries() == earlier.program.ns3_libraries();
    let protocols = then.protocols.iter().chain(&now.protocols);
    let names: BTreeSet<_> = protocols
        .map(|protocol| &protocol.name)
        .filter(|name| !is_loaded(name))
        .collect();
    let is_edited =
        |name: &&String| is_the_rest_the_same && then.source_hash(name) != now.source_hash(name);
    names.into_iter().filter(is_edited).cloned().collect()
}
