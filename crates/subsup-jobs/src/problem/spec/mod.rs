//! The keys of a problem file. The doc comments here are the descriptions in its JSON Schema.

mod cost;
mod objective;

use schemars::JsonSchema;
use serde::Deserialize;
use subsup_files::{ReadOptions, TextOrInteger};

use super::{GroupLimits, Units};

pub(super) use cost::{Cost, CostKind, PairColumns};
pub(super) use objective::*;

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
    pub(super) include: Option<Vec<TextOrInteger>>,
    /// Ids of items that no answer has.
    pub(super) exclude: Option<Vec<TextOrInteger>>,
    pub(super) units: Option<Units>,
    pub(super) items: Option<Items>,
    pub(super) objective: Objective,
    /// The parts of the cost, which add up. With none, each item costs 1.
    pub(super) cost: Option<Vec<Cost>>,
    pub(super) groups: Option<GroupLimits>,
    #[serde(flatten)]
    pub(super) reading: ReadOptions,
}

/// A number, or text with a unit.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Amount {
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

/// A table with one row for each item. Without it, the objective's file names the items.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(super) struct Items {
    /// The table.
    pub(super) file: String,
    /// The column of ids. Default: item, id or name.
    pub(super) id: Option<String>,
    #[serde(flatten)]
    pub(super) reading: ReadOptions,
}

/// A path, or a path with its own way of reading.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Source {
    Path(String),
    Detailed(Box<Detailed>),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub(crate) struct Detailed {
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
