//! Which rows represent a table: from features or embeddings to a problem.
//!
//! ```no_run
//! use subsup_files::Warnings;
//! use subsup_files::sample::{Dataset, SampleOptions};
//!
//! let data = Dataset::load("texts.parquet".into(), None, &SampleOptions::default(), &Warnings::default())?;
//! let best = data.problem.problem.maximize(100.0, &Default::default())?;
//! data.write_rows(&best.selected, "chosen.parquet")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dataset;
mod features;
mod objective;

use serde::Deserialize;
use subsup::objective::Scale;

pub use dataset::Dataset;

use crate::ReadOptions;

/// What makes rows representative, what they cost, and which columns say so.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SampleOptions {
    /// What a set of rows is worth.
    pub objective: Aim,
    /// How two rows are compared. Default: by cosine.
    pub similarity: Option<Likeness>,
    /// The distance at which the Gaussian similarity has fallen to 0.61. By default it is found from the data.
    pub bandwidth: Option<f64>,
    /// The columns that hold the features; `name*` stands for all that begin so. By default those that hold
    /// lists, or if there are none, all that hold numbers, apart from ids, costs and groups.
    pub columns: Vec<String>,
    /// Columns that are no features.
    pub ignore: Vec<String>,
    /// How the features are rescaled.
    pub scaling: Scaling,
    /// The column that names the rows. By default `id`, `item` or `name`, or else they are numbered from 0.
    pub id: Option<String>,
    /// The column with what each row costs. By default each costs 1.
    pub cost: Option<String>,
    /// Raises the sum of those costs to this power, from 1 up.
    pub power: Option<f64>,
    /// A charge for each pair of chosen rows.
    pub per_pair: Option<f64>,
    /// The column that will name the groups, and so is no feature.
    pub group: Option<String>,
    /// Whether facility location may choose on a sample of the similarities.
    #[serde(skip)]
    pub scale: Scale,
    /// The most bytes for facility location's matrix of similarities.
    pub memory_limit: Option<usize>,
    /// How to read tables.
    pub reading: ReadOptions,
}

/// The objective, with the default settings of its namesake in [`subsup::objective`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Aim {
    /// Every row should have a chosen one that is like it.
    #[default]
    FacilityLocation,
    /// The chosen rows should hold much of every feature.
    FeatureBased,
    /// Every row should have several chosen ones that are like it.
    SaturatedCoverage,
    /// The chosen rows should be like the others, and unlike each other.
    GraphCut,
    /// The chosen rows should be diverse.
    LogDeterminant,
}

/// How two rows are compared; see [`subsup::objective::Similarity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Likeness {
    /// By their direction.
    Cosine,
    /// By their dot product.
    Dot,
    /// By their distance.
    Gaussian,
}

/// How features are rescaled. A column that never varies becomes 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scaling {
    /// Not at all, which spares a copy.
    #[default]
    None,
    /// Each column to a mean of 0 and a standard deviation of 1.
    Standard,
    /// Each column to run from 0 to 1.
    Range,
}

crate::job::parsed_by_name!(Aim, Likeness, Scaling);
