//! The options of `sample`. The comment on each is also the help for its flag.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
use subsup::objective::{Metric, Similarity};
use subsup_files::ReadOptions;

use crate::Named;
use crate::amounts::amount;
use crate::problem::SizeOptions;

/// What makes rows representative, what they cost, and which columns say so.
#[derive(Clone, Debug, Default, Args, Deserialize)]
#[command(next_help_heading = None::<&str>)]
#[serde(default, deny_unknown_fields)]
pub struct SampleOptions {
    /// facility-location, feature-based, saturated-coverage, graph-cut or log-determinant
    #[arg(long, value_name = "NAME", value_enum, default_value_t, hide_possible_values = true)]
    pub objective: ObjectiveKind,
    /// How two rows are compared [default: cosine]
    #[arg(long, value_name = "cosine|dot|gaussian")]
    pub similarity: Option<Named<Similarity>>,
    /// Compare rows by a distance, and choose those with the least total distance (k-medoids)
    #[arg(long, value_name = "euclidean|manhattan|cosine|haversine")]
    pub metric: Option<Named<Metric>>,
    /// The distance at which the Gaussian similarity has fallen to 0.61 [default: from the data]
    #[arg(long, value_name = "X", value_parser = amount)]
    pub bandwidth: Option<f64>,
    /// The features, with commas between them; NAME* takes all that begin so, and text is read as categories [default: lists, or else numbers]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// Columns that are no features
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub ignore: Vec<String>,
    /// Rescale each feature to a mean of 0 and a deviation of 1, or to run from 0 to 1
    #[arg(
        long,
        value_name = "none|standard|range",
        value_enum,
        default_value_t,
        hide_possible_values = true
    )]
    pub scaling: Scaling,
    /// Leave out the rows in which a feature is missing, or fill in the feature's mean
    #[arg(long, value_name = "skip|mean", value_enum, hide_possible_values = true)]
    pub missing: Option<Missing>,
    /// The column that names the rows, or none [default: id, item or name, or else their numbers from 0]
    #[arg(long, value_name = "COLUMN")]
    pub id: Option<String>,
    /// The column with what each row costs [default: 1 each]
    #[arg(long, alias = "price", value_name = "COLUMN", help_heading = "Cost")]
    pub cost: Option<String>,
    /// Raise the sum of those costs to this power, from 1 up
    #[arg(long, value_name = "P", value_parser = amount, help_heading = "Cost")]
    pub power: Option<f64>,
    /// Charge this for each pair of chosen rows
    #[arg(long, value_name = "X", value_parser = amount, allow_negative_numbers = true, help_heading = "Cost")]
    pub per_pair: Option<f64>,
    /// The columns that groups and limits will read, and that so are no features.
    #[arg(skip)]
    pub reserved: Vec<String>,
    /// The columns that a data frame types as categories.
    #[arg(skip)]
    pub categories: Vec<String>,
    /// How the existing rows will be named. If that is by a column, it is no feature either.
    #[arg(skip)]
    pub existing: Vec<String>,
    /// Whether existing items will be named, whose cells may be empty. The conditions then refuse any others.
    #[arg(skip)]
    pub has_existing: bool,
    /// How to read tables.
    #[command(flatten)]
    pub reading: ReadOptions,
    /// For facility location.
    #[command(flatten)]
    #[serde(flatten)]
    pub size: SizeOptions,
}

impl SampleOptions {
    /// Whether the similarity or the metric is a dot product or a cosine.
    pub(super) fn is_by_product(&self) -> bool {
        self.bandwidth.is_none()
            && self.metric.is_none_or(|named| named.0 == Metric::Cosine)
            && self.similarity.is_none_or(|named| matches!(named.0, Similarity::Cosine | Similarity::Dot))
    }
}

/// The objective, with the default settings of its namesake in [`subsup::objective`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ObjectiveKind {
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

/// What becomes of a row in which a feature is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Missing {
    /// It is never chosen, and need not be represented. It keeps its number.
    Skip,
    /// The mean of the other rows fills the gap.
    Mean,
}

/// How features are rescaled. A column that never varies becomes 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scaling {
    /// Not at all, which spares a copy.
    #[default]
    None,
    /// Each column to a mean of 0 and a standard deviation of 1.
    Standard,
    /// Each column to run from 0 to 1.
    Range,
}
