//! What a user can state about a file that does not say so itself.

use std::str::FromStr;

use clap::Args;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::quoted;
use crate::{Error, Result};

/// How to read a table. Whatever is `None` is found from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Args, Deserialize, JsonSchema)]
#[command(next_help_heading = "Reading tables (found from each file unless given)")]
#[serde(deny_unknown_fields)]
pub struct ReadOptions {
    /// The encoding of text without a byte-order mark, such as windows-1252
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// What separates cells: one character, or comma, semicolon, tab, pipe or space
    #[arg(long, value_name = "MARK")]
    pub delimiter: Option<String>,
    /// The decimal mark; the other one of point and comma then separates thousands
    #[arg(long, value_name = "point|comma")]
    #[schemars(with = "Option<String>", extend("enum" = ["point", "comma", ".", ","]))]
    pub decimal: Option<DecimalMark>,
    /// The sheet of a workbook, by name or by number from 1
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<TextOrInteger>,
    /// The line or row that holds the column names, from 1; 0 if there is none
    #[arg(long, value_name = "N")]
    pub header_row: Option<u64>,
}

impl ReadOptions {
    /// These options, with those of `defaults` for whatever they leave open.
    #[must_use]
    pub fn or(self, defaults: &Self) -> Self {
        Self {
            encoding: self.encoding.or_else(|| defaults.encoding.clone()),
            delimiter: self.delimiter.or_else(|| defaults.delimiter.clone()),
            decimal: self.decimal.or(defaults.decimal),
            sheet: self.sheet.or_else(|| defaults.sheet.clone()),
            header_row: self.header_row.or(defaults.header_row),
        }
    }

    pub(crate) fn delimiter_byte(&self) -> Result<Option<u8>> {
        let byte = |name: &str| match (name, name.as_bytes()) {
            ("comma", _) => Ok(b','),
            ("semicolon", _) => Ok(b';'),
            ("tab" | "\\t", _) => Ok(b'\t'),
            ("pipe", _) => Ok(b'|'),
            ("space", _) => Ok(b' '),
            (_, &[byte]) if !b"\"\r\n".contains(&byte) => Ok(byte),
            _ => Err(Error::new(format!(
                "{} is not a delimiter; give one ASCII character, or comma, semicolon, tab, pipe or space",
                quoted(name)
            ))
            .with_option("delimiter")),
        };
        self.delimiter.as_deref().map(byte).transpose()
    }
}

/// A name or an id, which may be written without quotes if it is a whole number.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(untagged)]
#[allow(missing_docs)]
pub enum TextOrInteger {
    Text(String),
    Integer(i64),
}

impl TextOrInteger {
    /// The text, or the digits of the number.
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Integer(number) => number.to_string(),
        }
    }
}

impl From<String> for TextOrInteger {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    /// As in `1,234.5`.
    #[serde(alias = ".")]
    Point,
    /// As in `1.234,5`.
    #[serde(alias = ",")]
    Comma,
}

impl DecimalMark {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::new(format!("{} is not a decimal mark; give point or comma", quoted(name)))),
        }
    }
}
