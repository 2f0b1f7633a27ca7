//! From a table or an array to a problem whose items are its rows.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use subsup::cost::{Linear, Power};
use subsup::objective::Vectors;
use subsup::{Objective, Place};
use subsup_files::{
    Column, Error, Ids, Input, Reader, Result, Row, RowIds, Table, Warnings, leading_names, listed,
};

use super::missing::{self, Complete};
use super::representatives::{Comparison, Rows};
use super::{ColumnUse, ObjectiveKind, SampleOptions, Scaling, columns, encoding, features, objective};
use crate::assignments::Served;
use crate::conditions::{Blanks, existing_column};
use crate::matrix::{LabelledMatrix, into_core};
use crate::problem::{CostPart, NamedProblem};

const ID: &[&str] = &["id", "item", "row_id", "sample_id", "doc_id", "uid", "uuid"];
const LABEL: &[&str] = &["name"];

/// As the column of ids, it numbers the rows.
const NONE: &str = "none";

/// What messages call features that are in memory.
const ARRAY: &str = "data";

/// Rows of features, and the problem of choosing among them.
#[derive(Debug)]
pub struct Dataset {
    /// Its items are the rows, in order.
    pub problem: NamedProblem,
    /// How the data was understood, in a line.
    pub description: String,
    /// Which columns are features, and why the others are not.
    pub columns: ColumnUse,
    /// The rows with missing values that were skipped, in ascending order. They are excluded items.
    pub skipped: Vec<usize>,
    table: Option<Mutex<Table>>,
    /// How the rows that are not skipped are compared, unless the objective compares none.
    pub(crate) comparison: Option<Comparison>,
}

/// An objective on all rows.
struct Built {
    objective: Arc<dyn Objective>,
    description: String,
    skipped: Vec<usize>,
    comparison: Option<Comparison>,
}

/// The features, and where they came from.
struct Features {
    grid: LabelledMatrix,
    /// The columns of a table, of which one may hold many features.
    columns: ColumnUse,
    /// Whether each feature stands for a category.
    indicators: Vec<bool>,
}

/// Reads the id and the cost of each row.
struct ItemColumns {
    names: RowIds,
    is_guessed: bool,
    cost: Option<(Column, String)>,
    costs: Vec<f64>,
    blanks: Blanks,
    taken: Vec<Column>,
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
        let (features, item_columns) = match array {
            Some(matrix) => (Features::of_array(into_core(matrix, table.name())?, table.name()), None),
            None if items.is_some() => {
                let id = table.find(&[options.id.as_deref().as_slice(), ID].concat())?;
                (Features::read(&table, id.as_slice(), options, warnings, |_| Ok(()))?, None)
            }
            None => {
                let mut item_columns = ItemColumns::new(&table, options)?;
                let taken = item_columns.taken.clone();
                let features =
                    Features::read(&table, &taken, options, warnings, |row| item_columns.add(row))?;
                (features, Some((item_columns, table.reopen()?)))
            }
        };
        let objective = || features.objective(options, warnings);
        let dataset = Self::build(features.shape(), objective, item_columns, items, reader, options)?;
        Ok(Self { table: Some(Mutex::new(table)), columns: features.columns, ..dataset })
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
            let ((similarity, in_words), limit) =
                (objective::similarity(options)?, objective::memory_limit(rows, options)?);
            let comparison = Comparison::new(Rows::Sparse(features.clone()), similarity, options);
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
        Self::build(
            (ARRAY, rows, columns),
            objective,
            None,
            items,
            Reader::new(&options.reading, warnings),
            options,
        )
    }

    /// The representative of each row among the `chosen`, by the dataset's `comparison`. A skipped row has none.
    pub(crate) fn representatives(&self, comparison: &Comparison, chosen: &[usize]) -> Vec<Served> {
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

    /// `objective` is called once the items are known to be sound.
    fn build(
        (file, rows, columns): (&str, usize, usize),
        objective: impl FnOnce() -> Result<Built>,
        mut item_columns: Option<(ItemColumns, Table)>,
        items: Option<Input>,
        mut reader: Reader<'_>,
        options: &SampleOptions,
    ) -> Result<Self> {
        let warnings = reader.warnings;
        if rows == 0 || columns == 0 {
            return Err(Error::new("there are no numbers").in_file(file));
        }
        if let Some(items) = items {
            let opened = reader.open(items)?;
            let mut table = reader.table(opened, &expected(options))?;
            let (mut own, mut count) = (ItemColumns::new(&table, options)?, 0);
            while let Some(row) = table.next_row()? {
                own.add(&row)?;
                count += 1;
            }
            if count != rows {
                return Err(table.error(format!("there are {count} rows, but {file} has {rows}")));
            }
            item_columns = Some((own, table));
        }
        let mut blanks = item_columns.as_ref().map(|own| own.0.blanks.clone()).unwrap_or_default();
        if !options.has_existing && options.missing.is_none() {
            blanks.check(&[])?;
        }
        let (ids, costs, table) = match item_columns {
            Some((ItemColumns { names, cost, costs, .. }, table)) => {
                (names.finish(&table, warnings)?, cost.map(|cost| (cost.1, costs)), Some(table))
            }
            None => (Ids::numbered(rows)?, None, None),
        };
        let parts = CostPart::with_coordination(own_cost(costs, rows, options.power)?, options.per_pair)?;

        let Built { objective, description, skipped, comparison } = objective()?;
        blanks.skipped.clone_from(&skipped);
        let mut problem =
            table.into_iter().fold(NamedProblem::new(ids, objective, parts)?, NamedProblem::with_table);
        (problem.title, problem.inputs) = (Some("Which rows represent the data".to_owned()), reader.files);
        problem.units.item = Some("row");
        problem.accounts = warnings.accounts().clone();
        (problem.context.blanks, problem.context.reading) = (blanks, options.reading.clone());
        problem.change(|problem| problem.exclude(skipped.iter().copied()))?;
        if !options.has_existing {
            problem.check_blanks(&[])?;
        }
        Ok(Self { problem, description, columns: ColumnUse::default(), skipped, table: None, comparison })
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

fn expected(options: &SampleOptions) -> Vec<&str> {
    let single = options.id.iter().chain(&options.cost).chain(&options.reserved);
    let given = single.chain(&options.columns).chain(&options.ignore).map(String::as_str);
    given.chain(ID.iter().chain(LABEL).copied()).collect()
}

fn own_cost(costs: Option<(String, Vec<f64>)>, rows: usize, power: Option<f64>) -> Result<Option<CostPart>> {
    let Some(exponent) = power else {
        return costs
            .map(|(name, costs)| Ok(CostPart::new(name, Linear::new(costs).map_err(Error::new)?)))
            .transpose();
    };
    let (name, loads) = costs.unwrap_or_else(|| ("count".to_owned(), vec![1.0; rows]));
    let cost = Power::new(loads, exponent).map_err(|error| Error::new(error).with_option("power"))?;
    Ok(Some(CostPart::new(format!("{name} to the power of {exponent}"), cost)))
}

impl ItemColumns {
    fn new(table: &Table, options: &SampleOptions) -> Result<Self> {
        let names = match options.id.as_deref() {
            Some(NONE) if table.find(&[NONE])?.is_none() => RowIds::new(None, None),
            Some(id) => RowIds::new(Some(table.column(id)?), None),
            None => {
                let usual = |names| table.find(names).map_err(with_other_ids);
                RowIds::new(usual(ID)?, usual(LABEL)?.or(leading_names(table)?))
            }
        };
        let cost = table.given_or_usual(options.cost.as_deref(), &[])?;
        let mut taken: Vec<_> =
            [names.column(), table.find(ID).ok().flatten(), cost].into_iter().flatten().collect();
        for name in &options.reserved {
            taken.push(table.column(name)?);
        }
        for text in &options.existing {
            taken.extend(existing_column(table, text)?.map(|found| found.0));
        }
        Ok(Self {
            names,
            is_guessed: options.id.is_none(),
            cost: cost.map(|cost| (cost, table.column_name(cost).to_owned())),
            costs: Vec::new(),
            blanks: Blanks::default(),
            taken,
        })
    }

    fn add(&mut self, row: &Row<'_>) -> Result<()> {
        if let Some((column, _)) = self.cost {
            self.costs.push(self.blanks.amount(self.costs.len(), row, column)?);
        }
        self.names.add(row).map_err(|error| if self.is_guessed { with_other_ids(error) } else { error })
    }
}

/// Adds the way out to an error about a column that was taken for the ids by its name alone.
fn with_other_ids(error: Error) -> Error {
    error.with_advice("name another column with --id, or number the rows with --id none")
}

impl Features {
    fn of_array(matrix: subsup::Matrix<'static>, file: &str) -> Self {
        Self {
            grid: LabelledMatrix::of_array(matrix, file),
            columns: ColumnUse::default(),
            indicators: Vec::new(),
        }
    }

    fn read(
        table: &Table,
        taken: &[Column],
        options: &SampleOptions,
        warnings: &Warnings,
        each_row: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<Self> {
        let (features, columns) = columns::choose(table, taken, options, warnings)?;
        let indicators = features.iter().flat_map(|own| vec![own.is_category(); own.width()]).collect();
        Ok(Self { grid: encoding::read(table, &features, options, each_row)?, columns, indicators })
    }

    /// The name of their file, and their rows and columns.
    fn shape(&self) -> (&str, usize, usize) {
        (&self.grid.name, self.grid.matrix.rows(), self.grid.matrix.columns())
    }

    fn objective(&self, options: &SampleOptions, warnings: &Warnings) -> Result<Built> {
        let LabelledMatrix { matrix, name: file, .. } = &self.grid;
        let rows = matrix.rows();
        let ((similarity, in_words), limit) =
            (objective::similarity(options)?, objective::memory_limit(matrix.rows(), options)?);
        // The core refuses what is not finite, so features that go to it unchanged need no pass of their own.
        let Complete { matrix, skipped, remark } = match (options.missing, options.scaling) {
            (None, Scaling::None) => Complete::unchecked(&self.grid),
            _ => Complete::new(&self.grid, options.missing)?,
        };
        if let Some(warning) = features::scaling_warning(&self.grid, &matrix, options) {
            warnings.push(warning);
        }
        let is_by_direction = options.objective != ObjectiveKind::FeatureBased
            && options.metric.is_none()
            && options.similarity.is_none()
            && options.bandwidth.is_none();
        if is_by_direction && matrix.columns() <= 3 && !self.indicators.contains(&true) {
            let warning =
                "cosine sees only the direction of a row; with so few features, gaussian may suit better";
            warnings.push(Error::new(warning).with_option("similarity"));
        }
        let matrix = features::rescale(matrix, options.scaling, &self.indicators)
            .map_err(|error| error.in_file(file))?;
        let kept = missing::kept(rows, &skipped);
        let comparison = Comparison::new(Rows::Dense(matrix.clone()), similarity, options);
        let objective = match skipped.is_empty() {
            true => objective::build(matrix, similarity, limit, options),
            false => objective::build_with_gaps(&matrix, (&kept, rows), similarity, limit, options),
        };
        let objective = objective.map_err(|error| self.locate(error, &kept, options))?;
        let description = format!("{in_words}, on {}.{remark}", self.describe(options.scaling));
        Ok(Built { objective, description, skipped, comparison })
    }

    /// Locates an error of the core, which saw the `kept` rows, at its line and column in the file.
    fn locate(&self, mut error: subsup::Error, kept: &[usize], options: &SampleOptions) -> Error {
        if let Err(not_finite) = Complete::new(&self.grid, options.missing) {
            return not_finite;
        }
        let subsup::Error::Invalid(subsup::Invalid {
            place: Some(Place::Row(row) | Place::Cell(row, _)),
            ..
        }) = &mut error
        else {
            return Error::new(error);
        };
        *row = kept.get(*row).copied().unwrap_or(*row);
        let located = self.grid.refusal(error);
        // Scaling by range makes any features fit for this objective.
        if options.objective == ObjectiveKind::FeatureBased {
            located.with_option("scaling")
        } else {
            located
        }
    }

    fn describe(&self, scaling: Scaling) -> String {
        let count = self.grid.matrix.columns();
        let used = &self.columns.used;
        let mut from = if used.is_empty() { String::new() } else { format!(" from {}", listed(used)) };
        let sources = self.grid.columns.iter().flatten().zip(&self.indicators);
        let mut encoded: Vec<_> = sources.filter(|source| *source.1).map(|source| source.0).collect();
        encoded.dedup();
        if !encoded.is_empty() {
            from = format!("{from} (one for each category of {})", listed(&encoded));
        }
        let scaled = match scaling {
            Scaling::None => "",
            Scaling::Standard => ", standardised",
            Scaling::Range => ", each scaled from 0 to 1",
        };
        format!("{count} feature{}{from}{scaled}", if count == 1 { "" } else { "s" })
    }
}
