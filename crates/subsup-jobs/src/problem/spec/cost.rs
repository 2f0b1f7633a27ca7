//! The keys of `[[cost]]`.

use schemars::JsonSchema;
use serde::Deserialize;
use subsup_files::ReadOptions;

use super::Source;

/// A part of the cost.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(crate) struct Cost {
    /// What results call this part.
    pub(crate) name: Option<String>,
    #[serde(flatten)]
    pub(crate) kind: CostKind,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum CostKind {
    /// The same price for each item.
    Count {
        /// That price. Default: 1.
        per_item: Option<f64>,
    },
    /// scale * (sum of a column).
    Linear {
        /// A column of the items table.
        column: String,
        /// Default: 1.
        #[schemars(range(min = 0))]
        scale: Option<f64>,
    },
    /// per_pair * k(k-1)/2 for k items.
    Coordination {
        /// The charge for each pair of chosen items.
        per_pair: f64,
    },
    /// A charge for each listed pair whose items are both chosen. Give one of file and matrix.
    Pairwise {
        /// A table of a, b and cost.
        file: Option<String>,
        /// A square .npy file or table of charges.
        matrix: Option<Source>,
        columns: Option<PairColumns>,
        #[serde(flatten)]
        reading: Box<ReadOptions>,
    },
    /// scale * (sum of a column)^exponent.
    Power {
        /// A column of the items table. Default: 1 for each item.
        column: Option<String>,
        /// At least 1.
        exponent: f64,
        /// Default: 1.
        scale: Option<f64>,
    },
    /// (sum of one column) * (sum of another).
    Product {
        /// A column of the items table.
        rate: String,
        /// Another.
        amount: String,
    },
}

/// The headers of a table of pairs, where they are not the usual ones.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(crate) struct PairColumns {
    /// One item's id.
    pub(crate) a: Option<String>,
    /// The other's.
    pub(crate) b: Option<String>,
    /// The charge.
    pub(crate) cost: Option<String>,
}
