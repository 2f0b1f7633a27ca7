//! The keys of a problem file. The doc comments here are the descriptions in its JSON Schema.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{GroupLimits, Units};
use crate::{DecimalMark, ReadOptions};

/// A subsup problem, written in TOML. Paths are relative to the problem file.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields, title = "subsup problem file")]
pub(super) struct ProblemFile {
    /// The version of this format.
    #[schemars(range(min = 1, max = 1))]
    #[expect(dead_code, reason = "the schema checks it")]
    pub(super) format: Option<u32>,
    /// A heading for charts and reports.
    pub(super) title: Option<String>,
    /// Find the most valuable set that costs at most this much.
    #[schemars(range(min = 0))]
    pub(super) budget: Option<f64>,
    /// Find the cheapest set that is worth this much, or a share of the value of all items, such as "95%".
    pub(super) target: Option<Amount>,
    /// Ids of items that every answer has.
    pub(super) include: Option<Vec<Word>>,
    /// Ids of items that no answer has.
    pub(super) exclude: Option<Vec<Word>>,
    pub(super) units: Option<Units>,
    pub(super) items: Option<Items>,
    pub(super) objective: Objective,
    /// The parts of the cost, which add up. With none, each item costs 1.
    pub(super) cost: Option<Vec<Cost>>,
    pub(super) groups: Option<GroupLimits>,
    #[serde(flatten)]
    pub(super) reading: Reading,
}

/// A number, or text with a unit.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum Amount {
    Number(f64),
    Text(String),
}

impl Amount {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

/// Text, or a whole number that stands for its digits.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum Word {
    Text(String),
    Digits(i64),
}

impl Word {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Digits(number) => number.to_string(),
        }
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Reading {
    /// The encoding of text without a byte-order mark, such as "windows-1252".
    encoding: Option<String>,
    /// What separates cells: one character, or comma, semicolon, tab, pipe or space.
    delimiter: Option<String>,
    /// The decimal mark.
    #[schemars(with = "Option<String>", extend("enum" = ["point", "comma", ".", ","]))]
    decimal: Option<DecimalMark>,
    /// The sheet of a workbook, by name or by number from 1.
    sheet: Option<Word>,
    /// The line or row that holds the column names, from 1; 0 if there is none.
    header_row: Option<u64>,
}

impl Reading {
    pub(super) fn options(&self) -> ReadOptions {
        ReadOptions {
            encoding: self.encoding.clone(),
            delimiter: self.delimiter.clone(),
            decimal: self.decimal,
            sheet: self.sheet.as_ref().map(Word::text),
            header_row: self.header_row,
        }
    }
}

/// A table with one row for each item. Without it, the objective's file names the items.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Items {
    /// The table.
    pub(super) file: String,
    /// The column of ids. Default: item, id or name.
    pub(super) id: Option<String>,
    #[serde(flatten)]
    pub(super) reading: Reading,
}

/// A path, or a path with its own way of reading.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(super) enum Source {
    Path(String),
    Detailed(Box<Detailed>),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Detailed {
    /// The path.
    pub(super) file: String,
    /// The column of ids.
    pub(super) id: Option<String>,
    /// The column of numbers, where one is read.
    pub(super) column: Option<String>,
    #[serde(flatten)]
    pub(super) reading: Reading,
}

impl Source {
    pub(super) fn file(&self) -> &str {
        match self {
            Self::Path(file) => file,
            Self::Detailed(details) => &details.file,
        }
    }

    pub(super) fn details(&self) -> Option<&Detailed> {
        match self {
            Self::Path(_) => None,
            Self::Detailed(details) => Some(details),
        }
    }

    /// Its own options, with those of its section for whatever they leave open.
    pub(super) fn options(&self, section: &Reading) -> ReadOptions {
        self.details().map(|own| own.reading.options()).unwrap_or_default().or(&section.options())
    }
}

/// The headers of an objective's tables, where they are not the usual ones.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Columns {
    /// The item's id.
    pub(super) item: Option<String>,
    /// The target's id.
    pub(super) target: Option<String>,
    /// The number on a link.
    pub(super) value: Option<String>,
    /// A target's weight.
    pub(super) weight: Option<String>,
}

/// What a set is worth.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[schemars(deny_unknown_fields)]
pub(super) enum Objective {
    /// The total weight of the targets that at least one chosen item covers.
    Coverage {
        #[serde(flatten)]
        links: Box<Linked>,
    },
    /// The sum over targets of the best similarity to a chosen item. Give one of file, matrix and vectors.
    FacilityLocation {
        #[serde(flatten)]
        facility: Box<Facility>,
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
pub(super) struct Part {
    /// What its value is multiplied by. Default: 1.
    #[schemars(range(min = 0))]
    pub(super) weight: Option<f64>,
    #[serde(flatten)]
    pub(super) objective: Objective,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Linked {
    /// A table of links from items to targets.
    pub(super) file: String,
    pub(super) columns: Option<Columns>,
    /// A table of target and weight. Default: each target weighs 1.
    pub(super) weights: Option<Source>,
    #[serde(flatten)]
    pub(super) reading: Reading,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Facility {
    /// A table of item, target and value.
    pub(super) file: Option<String>,
    /// A .npy file or table of similarities: a row for each item, a column for each target.
    pub(super) matrix: Option<Source>,
    /// A .npy file or table with a vector for each item.
    pub(super) vectors: Option<Source>,
    /// The columns that hold the numbers of a matrix or the vectors. Default: all but the ids.
    pub(super) features: Option<Vec<String>>,
    pub(super) columns: Option<Columns>,
    /// A table of target and weight, or a .npy file with one weight for each target.
    pub(super) weights: Option<Source>,
    /// What is already held: more vectors, or else a table of target and value.
    pub(super) held: Option<Source>,
    /// Vectors to serve in place of the items themselves.
    pub(super) queries: Option<Source>,
    pub(super) similarity: Option<Similarity>,
    /// The width of the Gaussian similarity. Default: half the root mean square distance.
    pub(super) bandwidth: Option<f64>,
    pub(super) scale: Option<Scale>,
    /// The most memory for the matrix of similarities, such as "2 GiB". Default: 1 GiB.
    pub(super) memory_limit: Option<Amount>,
    #[serde(flatten)]
    pub(super) reading: Reading,
}

/// How to compare vectors. Default: cosine.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Similarity {
    Cosine,
    Dot,
    Gaussian,
}

/// Whether to choose on all similarities or on a sample. Default: auto, by size.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Scale {
    Auto,
    Exact,
    Sampled,
}

/// A part of the cost.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Cost {
    /// What results call this part.
    pub(super) name: Option<String>,
    #[serde(flatten)]
    pub(super) kind: CostKind,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum CostKind {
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
        reading: Box<Reading>,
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
pub(super) struct PairColumns {
    /// One item's id.
    pub(super) a: Option<String>,
    /// The other's.
    pub(super) b: Option<String>,
    /// The charge.
    pub(super) cost: Option<String>,
}
