//! The figures of Srivastava and Teng, "Submodular Maximization under Supermodular Constraint: Greedy
//! Guarantees", and a summary of its comparisons over many seeds.

mod bounds;
mod summary;
mod trial;

pub(crate) use summary::Summary;

use rayon::prelude::*;
use subsup::Result;
use subsup_report::chart::Chart;

use trial::{SETTINGS, Trial};

/// A chart, and the numbers behind it.
pub(crate) struct Panel {
    pub(crate) name: &'static str,
    pub(crate) chart: Chart,
    pub(crate) csv: String,
}

/// Runs each comparison on all `seeds`, of which there is at least one. The panels show the first.
pub(crate) fn run(seeds: &[u64]) -> Result<(Vec<Panel>, Summary)> {
    let (mut panels, mut summary) = (bounds::panels()?, Summary::default());
    for setting in SETTINGS {
        let trials: Vec<Trial> = seeds.par_iter().map(|&seed| setting.trial(seed)).collect::<Result<_>>()?;
        panels.push(setting.panel(&trials[0], seeds[0]));
        summary.add(setting.name, &trials);
    }
    Ok((panels, summary))
}
