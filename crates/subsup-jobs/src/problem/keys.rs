//! Keys that several sections of a problem file share. Their doc comments are the descriptions in its JSON Schema.

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::objective::Similarity;
use subsup_files::ReadOptions;

use crate::Named;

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
    pub(super) reading: ReadOptions,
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
    pub(super) fn options(&self, section: &ReadOptions) -> ReadOptions {
        self.details().map(|own| own.reading.clone()).unwrap_or_default().or(section)
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Tables {
    pub(super) columns: Option<Columns>,
    /// A table of target and weight, or an array with a weight for each column of a matrix. Default: 1 each.
    pub(super) weights: Option<Source>,
    #[serde(flatten)]
    pub(super) reading: ReadOptions,
}

/// The headers of an objective's tables, where they are not the usual ones.
#[derive(Debug, Deserialize, JsonSchema)]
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

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Data {
    /// A table of item, target and value.
    pub(super) file: Option<String>,
    /// A .npy file or table with a row for each item and a column for each target.
    pub(super) matrix: Option<Source>,
    /// The columns that hold the numbers of a matrix or of vectors. Default: all but the ids.
    pub(super) features: Option<Vec<String>>,
    #[serde(flatten)]
    pub(super) tables: Tables,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct VectorKeys {
    /// A .npy file or table with a vector for each item.
    pub(super) vectors: Option<Source>,
    /// How to compare vectors. Default: cosine.
    pub(super) similarity: Option<Named<Similarity>>,
    /// The width of the Gaussian similarity. Default: half the root mean square distance.
    pub(super) bandwidth: Option<f64>,
}

/// Where an objective's section stands, and how its tables are to be read.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub(super) at: &'a str,
    pub(super) tables: &'a Tables,
}

impl<'a> Section<'a> {
    pub(super) fn key(&self, name: &str) -> String {
        format!("{}.{name}", self.at)
    }

    pub(super) fn column(&self, pick: fn(&Columns) -> &Option<String>) -> Option<&'a str> {
        pick(self.tables.columns.as_ref()?).as_deref()
    }
}
