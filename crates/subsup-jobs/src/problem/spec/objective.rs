//! The keys of `[objective]`.

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::objective::{Concave, Scale, Similarity};
use subsup_files::ReadOptions;

use super::{Amount, Source};
use crate::Named;

/// What a set is worth.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[schemars(deny_unknown_fields)]
pub(crate) enum Objective {
    /// The total weight of the targets that at least one chosen item covers.
    Coverage {
        /// A table of item and target.
        file: String,
        #[serde(flatten)]
        tables: Tables,
    },
    /// The sum over targets of the best similarity to a chosen item. Give one of file, matrix and vectors.
    FacilityLocation {
        #[serde(flatten)]
        facility: Facility,
    },
    /// The sum over features of a concave function of their total. Give one of file and matrix.
    FeatureBased {
        /// The square root, ln(1 + t) or t / (1 + t). Default: sqrt.
        concave: Option<Named<Concave>>,
        #[serde(flatten)]
        data: Data,
    },
    /// The expected weight of the targets that are hit. Give one of file and matrix.
    ProbabilisticCoverage {
        #[serde(flatten)]
        data: Data,
    },
    /// The sum over targets of what the chosen items give, up to a cap. Give one of file, matrix and vectors.
    SaturatedCoverage {
        /// The cap, as a share of what all items give the target. Default: 0.1.
        share: Option<f64>,
        /// The cap, as an amount.
        cap: Option<f64>,
        #[serde(flatten)]
        data: Data,
        #[serde(flatten)]
        compared: Compared,
    },
    /// Similarity to all items, less that among the chosen. Give one of file, matrix and vectors.
    GraphCut {
        /// The weight of the similarity among the chosen. Default: 0.5.
        redundancy: Option<f64>,
        /// Whether each row of the file stands for a link both ways. Default: false.
        undirected: Option<bool>,
        #[serde(flatten)]
        data: Data,
        #[serde(flatten)]
        compared: Compared,
    },
    /// log det(I + K / noise) on the chosen items. Give one of matrix and vectors.
    LogDeterminant {
        /// The variance of a reading. Default: 1.
        noise: Option<f64>,
        #[serde(flatten)]
        data: Data,
        #[serde(flatten)]
        compared: Compared,
    },
    /// The expected number of nodes that an independent cascade reaches, estimated from samples.
    Influence {
        #[serde(flatten)]
        cascade: Cascade,
    },
    /// The sum of the chosen items' own values.
    Modular {
        /// A column of the items table.
        column: String,
    },
    /// A weighted sum of objectives.
    Mixture {
        /// The objectives.
        parts: Vec<Part>,
    },
}

/// An objective in a mixture.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(crate) struct Part {
    /// What its value is multiplied by. Default: 1.
    #[schemars(range(min = 0))]
    pub(crate) weight: Option<f64>,
    #[serde(flatten)]
    pub(crate) objective: Objective,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Tables {
    pub(crate) columns: Option<Columns>,
    /// A table of target and weight, or an array with a weight for each column of a matrix. Default: 1 each.
    pub(crate) weights: Option<Source>,
    #[serde(flatten)]
    pub(crate) reading: ReadOptions,
}

/// The headers of an objective's tables, where they are not the usual ones.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(crate) struct Columns {
    /// The item's id.
    pub(crate) item: Option<String>,
    /// The target's id.
    pub(crate) target: Option<String>,
    /// The number on a link.
    pub(crate) value: Option<String>,
    /// A target's weight.
    pub(crate) weight: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Data {
    /// A table of item, target and value.
    pub(crate) file: Option<String>,
    /// A .npy file or table with a row for each item and a column for each target.
    pub(crate) matrix: Option<Source>,
    /// The columns that hold the numbers of a matrix or of vectors. Default: all but the ids.
    pub(crate) features: Option<Vec<String>>,
    #[serde(flatten)]
    pub(crate) tables: Tables,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Compared {
    /// A .npy file or table with a vector for each item.
    pub(crate) vectors: Option<Source>,
    /// How to compare vectors. Default: cosine.
    pub(crate) similarity: Option<Named<Similarity>>,
    /// The width of the Gaussian similarity. Default: half the root mean square distance.
    pub(crate) bandwidth: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Facility {
    #[serde(flatten)]
    pub(crate) data: Data,
    #[serde(flatten)]
    pub(crate) compared: Compared,
    /// What is already held: more vectors, or else a table of target and value.
    pub(crate) held: Option<Source>,
    /// Vectors to serve in place of the items themselves.
    pub(crate) queries: Option<Source>,
    /// Whether to choose on all similarities or on a sample. Default: auto, by size.
    pub(crate) scale: Option<Named<Scale>>,
    /// The most memory for the matrix of similarities, such as "2 GiB". Default: 1 GiB.
    pub(crate) memory_limit: Option<Amount>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Cascade {
    /// A table of edges, each from an item to a target that is an item too.
    pub(crate) file: String,
    /// The chance that an edge passes influence on: a number, or "in-degree" for one over the number of
    /// edges into its target. Default: the table's column probability or value.
    pub(crate) probability: Option<Amount>,
    /// Whether each row stands for an edge both ways. Default: false.
    pub(crate) undirected: Option<bool>,
    /// How many reverse reachable sets to draw. Default: 200,000.
    pub(crate) samples: Option<usize>,
    /// Seeds that draw. Default: 0.
    pub(crate) seed: Option<u64>,
    #[serde(flatten)]
    pub(crate) tables: Tables,
}
