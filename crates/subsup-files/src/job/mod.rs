//! What `team`, `place` and `sample` share: their input, the names of their items, and their costs.

pub(crate) mod json;
mod names;

use std::path::{Path, PathBuf};

use subsup::cost::{Coordination, Count};

pub(crate) use names::{Names, holds_ids, leading_names};

use crate::input::Source;
use crate::problem::CostPart;
use crate::{Column, Error, ReadOptions, Result, Table, Values, Warnings};

/// A file, or a table in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A path, or `-` for standard input.
    File(PathBuf),
    /// What messages call the table, and its named columns.
    Columns(String, Vec<(String, Values)>),
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::File(path.as_ref().to_owned())
    }
}

/// Opens the inputs of one job, and remembers its files.
pub(crate) struct Reader<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) warnings: &'a Warnings,
    pub(crate) files: Vec<PathBuf>,
}

/// An input whose kind is yet to be told.
pub(crate) enum Opened {
    File(Source),
    Table(Box<Table>),
}

impl<'a> Reader<'a> {
    pub(crate) fn new(options: &'a ReadOptions, warnings: &'a Warnings) -> Self {
        Self { options, warnings, files: Vec::new() }
    }

    pub(crate) fn open(&mut self, input: Input) -> Result<Opened> {
        match input {
            Input::File(path) if path == Path::new("-") && self.files.contains(&path) => {
                Err(Error::new("standard input can be read only once"))
            }
            Input::File(path) => {
                let source = Source::open(&path)?;
                self.files.push(path);
                Ok(Opened::File(source))
            }
            Input::Columns(name, columns) => {
                Ok(Opened::Table(Box::new(Table::from_columns(&name, columns, self.options, self.warnings)?)))
            }
        }
    }

    pub(crate) fn table(&self, opened: Opened, expected: &[&str]) -> Result<Table> {
        match opened {
            Opened::File(source) => Table::from_source(source, self.options, expected, self.warnings),
            Opened::Table(table) => Ok(*table),
        }
    }
}

/// The column that the user has `given`, which must be there, or else one with a `usual` name.
pub(crate) fn given_or_usual(table: &Table, given: Option<&str>, usual: &[&str]) -> Result<Option<Column>> {
    given.map_or_else(|| table.find(usual), |name| table.column(name).map(Some))
}

/// Checks that an option is a finite number from 0 up.
pub(crate) fn check_amount(option: &'static str, number: Option<f64>) -> Result<()> {
    match number.filter(|number| !(number.is_finite() && *number >= 0.0)) {
        Some(number) => {
            Err(Error::new(format!("{number} is not a finite number from 0 up")).settled_by(option))
        }
        None => Ok(()),
    }
}

/// What the items cost by themselves, or else 1 each, and a charge for each pair of them.
pub(crate) fn cost_parts(own: Option<CostPart>, per_pair: Option<f64>) -> Result<Vec<CostPart>> {
    check_amount("per_pair", per_pair)?;
    let pairs = per_pair.map(Coordination::new).transpose().map_err(Error::new)?;
    let own = own.unwrap_or_else(|| CostPart::new("count", Count));
    Ok([own].into_iter().chain(pairs.map(|pairs| CostPart::new("coordination", pairs))).collect())
}

/// Lets an enum of choices be parsed from the names that it has in JSON.
macro_rules! parsed_by_name {
    ($($choice:ty),+) => {$(
        impl std::str::FromStr for $choice {
            type Err = crate::Error;

            fn from_str(name: &str) -> crate::Result<Self> {
                serde_json::from_value(name.into()).map_err(|error| {
                    crate::Error::new(error.to_string().replacen("variant", "choice", 1))
                })
            }
        }
    )+};
}
pub(crate) use parsed_by_name;
