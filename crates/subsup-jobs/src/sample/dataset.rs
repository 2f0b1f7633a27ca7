//! From a table or an array to a problem whose items are its rows.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use subsup::objective::Vectors;
use subsup_files::{Error, Ids, Input, Reader, Result, Row, Table, Warnings};

use super::features::{Built, Features};
use super::representatives::{RowComparison, Rows};
use super::row_columns::{ID, LABEL, NONE, RowColumns, own_cost};
use super::{ObjectiveKind, SampleOptions, Scaling, missing, objective};
use crate::assignments::Served;
use crate::matrix::into_core;
use crate::problem::{CostPart, NamedProblem};

/// What messages call features that are in memory.
const ARRAY: &str = "data";

/// Rows of features, and the problem of choosing among them.
#[derive(Debug)]
pub struct Dataset {
    /// Its items are the rows, in order.
    pub problem: NamedProblem,
    /// How the data was understood, in a line.
    pub description: String,
    /// The rows with missing values that were skipped, in ascending order. They are excluded items.
    skipped: Vec<usize>,
    /// The data with all its columns, to write chosen rows from.
    table: Option<Mutex<Table>>,
    /// How the rows that are not skipped are compared, unless the objective compares none.
    pub(crate) comparison: Option<RowComparison>,
}

impl Dataset {
    /// Reads a table or an .npy file, which is mapped and not copied unless it is to be rescaled.
    ///
    /// Ids, costs and groups come from `items`, a table with a row for each row of `data`, or else from `data`.
    pub fn load(
        data: Input,
        items: Option<Input>,
        options: &SampleOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let mut reader = Reader::new(&options.reading, warnings);
        let opened = reader.open(data)?.unzipped()?;
        if !picks_columns(options, items.is_some())
            && let Some(features) = super::sparse::read(&opened, options, warnings)?
        {
            let table = Some(Mutex::new(reader.table(opened, &[])?));
            let mut dataset = Self::from_sparse(features, items, options, warnings)?;
            dataset.problem.inputs.extend(reader.files);
            return Ok(Self { table, ..dataset });
        }
        let array = if picks_columns(options, items.is_some()) { None } else { opened.array(warnings)? };
        let table = reader.table(opened, &expected(options))?;
        let mut data_ids = Vec::new();
        let (features, row_columns) = match array {
            Some(matrix) => (Features::of_array(into_core(matrix, table.name())?, table.name()), None),
            None if items.is_some() => {
                let id = table.find(&[options.id.as_deref().as_slice(), ID].concat())?;
                let note_id = |row: &Row<'_>| {
                    data_ids.extend(id.map(|id| row.text(id).into_owned()));
                    Ok(())
                };
                (Features::read(&table, id.as_slice(), options, warnings, note_id)?, None)
            }
            None => {
                let mut row_columns = RowColumns::new(&table, options)?;
                let taken = row_columns.taken.clone();
                let features = Features::read(&table, &taken, options, warnings, |row| row_columns.add(row))?;
                (features, Some((row_columns, table.reopen()?)))
            }
        };
        let objective = || features.objective(options, warnings);
        let items = items.map(|items| (items, &data_ids[..]));
        let dataset = Self::build(features.shape(), objective, row_columns, items, reader, options)?;
        Ok(Self { table: Some(Mutex::new(table)), ..dataset })
    }

    /// As [`load`](Self::load), for features in memory, all of whose columns count.
    pub fn from_matrix(
        matrix: subsup::Matrix<'static>,
        items: Option<Input>,
        options: &SampleOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        refuse_columns(options, items.is_some())?;
        let (features, reader) = (Features::of_array(matrix, ARRAY), Reader::new(&options.reading, warnings));
        let items = items.map(|items| (items, &[][..]));
        Self::build(features.shape(), || features.objective(options, warnings), None, items, reader, options)
    }

    /// As [`from_matrix`](Self::from_matrix), for facility location on features that stay sparse.
    pub fn from_sparse(
        features: subsup::Sparse<'static>,
        items: Option<Input>,
        options: &SampleOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        refuse_columns(options, items.is_some())?;
        if options.objective != ObjectiveKind::FacilityLocation || options.scaling != Scaling::None {
            return Err(Error::new("sparse features are for facility location, and cannot be rescaled"));
        }
        let (rows, columns) = (features.rows(), features.columns());
        let objective = || {
            let (similarity, in_words) = objective::similarity(options)?;
            let limit = objective::memory_limit(rows, options)?;
            let comparison = RowComparison::new(Rows::Sparse(features.clone()), similarity, options);
            let objective =
                objective::facility_location(Vectors::sparse(features), similarity, limit, options);
            let description = format!("{in_words}, on {columns} sparse features.");
            Ok(Built {
                objective: objective.map_err(Error::new)?,
                description,
                skipped: Vec::new(),
                comparison,
            })
        };
        let reader = Reader::new(&options.reading, warnings);
        Self::build(
            (ARRAY, rows, columns),
            objective,
            None,
            items.map(|items| (items, &[][..])),
            reader,
            options,
        )
    }

    /// The representative of each row among the `chosen`, by the dataset's `comparison`. A skipped row has none.
    pub(crate) fn representatives(&self, comparison: &RowComparison, chosen: &[usize]) -> Vec<Served> {
        let kept = missing::kept(self.problem.items.len(), &self.skipped);
        let chosen: Vec<_> = chosen.iter().filter_map(|row| kept.binary_search(row).ok()).collect();
        let mut all = vec![None; self.problem.items.len()];
        for (&row, served) in kept.iter().zip(comparison.representatives(&chosen)) {
            all[row] = served.map(|(at, number)| (kept[at], number));
        }
        all
    }

    /// Checks, before long work, that [`write_rows`](Self::write_rows) can write the format that `path` names.
    pub fn check_rows_format(&self, path: impl AsRef<Path>) -> Result<()> {
        self.table()?.check_rows_format(path)
    }

    /// Writes these rows with all their columns as they were; see [`Table::write_rows`].
    pub fn write_rows(&self, rows: &[usize], path: impl AsRef<Path>) -> Result<()> {
        self.table()?.write_rows(rows, path)
    }

    fn table(&self) -> Result<MutexGuard<'_, Table>> {
        let table = self.table.as_ref().map(|table| table.lock().unwrap_or_else(PoisonError::into_inner));
        table.ok_or_else(|| Error::new("the rows of an array in memory are not written"))
    }

    /// Joins the ids and costs to the `objective`, which may take long and so is built once they have been checked.
    /// A table of `items` comes with any ids that the data has itself.
    fn build(
        (file, rows, columns): (&str, usize, usize),
        objective: impl FnOnce() -> Result<Built>,
        mut row_columns: Option<(RowColumns, Table)>,
        items: Option<(Input, &[String])>,
        mut reader: Reader<'_>,
        options: &SampleOptions,
    ) -> Result<Self> {
        let warnings = reader.warnings;
        if rows == 0 || columns == 0 {
            return Err(Error::new("there are no numbers").in_file(file));
        }
        if let Some((items, data_ids)) = items {
            let opened = reader.open(items)?;
            let mut table = reader.table(opened, &expected(options))?;
            let (mut own, mut count) = (RowColumns::new(&table, options)?, 0);
            while let Some(row) = table.next_row()? {
                own.add(&row)?;
                count += 1;
            }
            if count != rows {
                return Err(table.error(format!("there are {count} rows, but {file} has {rows}")));
            }
            own.check_order(&table, data_ids, file)?;
            row_columns = Some((own, table));
        }
        let mut blanks = row_columns.as_ref().map(|own| own.0.blanks.clone()).unwrap_or_default();
        if !options.has_existing && options.missing.is_none() {
            blanks.check(&[])?;
        }
        let (ids, costs, table) = match row_columns {
            Some((RowColumns { names, cost, costs, .. }, table)) => {
                (names.finish(&table, warnings)?, cost.map(|cost| (cost.1, costs)), Some(table))
            }
            None => (Ids::numbered(rows)?, None, None),
        };
        let parts = CostPart::with_coordination(own_cost(costs, rows, options.power)?, options.per_pair)?;

        let Built { objective, description, skipped, comparison } = objective()?;
        blanks.skipped.clone_from(&skipped);
        let mut problem = NamedProblem::new(ids, objective, parts)?;
        problem.set_sources(table, reader.files, &options.reading, warnings);
        problem.context.blanks = blanks;
        problem.title = Some("Which rows represent the data".to_owned());
        problem.units.item = Some("row");
        problem.change(|problem| problem.exclude(skipped.iter().copied()))?;
        if !options.has_existing {
            problem.check_blanks(&[])?;
        }
        Ok(Self { problem, description, skipped, table: None, comparison })
    }
}

/// Whether the options name columns of the data itself.
fn picks_columns(options: &SampleOptions, has_items: bool) -> bool {
    let has_ids = options.id.as_deref().is_some_and(|id| id != NONE);
    let about_items = has_ids || options.cost.is_some() || !options.reserved.is_empty();
    !options.columns.is_empty() || !options.ignore.is_empty() || (about_items && !has_items)
}

fn refuse_columns(options: &SampleOptions, has_items: bool) -> Result<()> {
    match picks_columns(options, has_items) {
        true => Err(Error::new("an array has no named columns; ids, costs, groups and limits need a table")
            .with_option("items")),
        false => Ok(()),
    }
}

/// The column names that may tell a header from a title.
fn expected(options: &SampleOptions) -> Vec<&str> {
    let single = options.id.iter().chain(&options.cost).chain(&options.reserved);
    let given = single.chain(&options.columns).chain(&options.ignore).map(String::as_str);
    given.chain(ID.iter().chain(LABEL).copied()).collect()
}
