//! The features as a matrix, and the steps from there to the objective: missing values, scaling and a description.

use std::sync::Arc;

use subsup::{Matrix, Objective, Place};
use subsup_files::{Column, Error, Result, Row, Table, Warnings, listed, reserve};

use super::missing::{self, Complete};
use super::representatives::{RowComparison, Rows};
use super::{ObjectiveKind, SampleOptions, Scaling, columns, encoding, objective, scaling};
use crate::matrix::LabelledMatrix;

/// Rows with more features than this are embeddings, for which single precision is enough.
pub(super) const WIDE: usize = 32;

/// The features, and where they came from.
pub(super) struct Features {
    grid: LabelledMatrix,
    /// The headers of the table's columns that they come from. One column may hold many features.
    sources: Vec<String>,
    /// Whether each feature stands for a category.
    indicators: Vec<bool>,
}

/// An objective on all rows, with what the dataset keeps of how it was built.
pub(super) struct Built {
    pub(super) objective: Arc<dyn Objective>,
    pub(super) description: String,
    pub(super) skipped: Vec<usize>,
    pub(super) comparison: Option<RowComparison>,
}

impl Features {
    pub(super) fn of_array(matrix: Matrix<'static>, file: &str) -> Self {
        Self { grid: LabelledMatrix::of_array(matrix, file), sources: Vec::new(), indicators: Vec::new() }
    }

    pub(super) fn read(
        table: &Table,
        taken: &[Column],
        options: &SampleOptions,
        warnings: &Warnings,
        each_row: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<Self> {
        let features = columns::choose(table, taken, options, warnings)?;
        let sources = features.iter().map(|own| table.column_name(own.column).to_owned()).collect();
        let indicators = features.iter().flat_map(|own| vec![own.is_category(); own.width()]).collect();
        Ok(Self { grid: encoding::read(table, &features, options, each_row)?, sources, indicators })
    }

    /// The name of their file, and their rows and columns.
    pub(super) fn shape(&self) -> (&str, usize, usize) {
        (&self.grid.name, self.grid.matrix.rows(), self.grid.matrix.columns())
    }

    pub(super) fn objective(&self, options: &SampleOptions, warnings: &Warnings) -> Result<Built> {
        let LabelledMatrix { matrix, name: file, .. } = &self.grid;
        let rows = matrix.rows();
        let (similarity, in_words) = objective::similarity(options)?;
        let limit = objective::memory_limit(rows, options)?;
        // The core refuses what is not finite, so features that go to it unchanged need no pass of their own.
        let Complete { matrix, skipped, remark } = match (options.missing, options.scaling) {
            (None, Scaling::None) => Complete::unchecked(&self.grid),
            _ => Complete::new(&self.grid, options.missing)?,
        };
        if let Some(warning) = scaling::warning(&self.grid, &matrix, options) {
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
        let matrix = scaling::rescale(matrix, options.scaling, &self.indicators)
            .map_err(|error| error.in_file(file))?;
        let kept = missing::kept(rows, &skipped);
        let comparison = RowComparison::new(Rows::Dense(matrix.clone()), similarity, options);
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
        let used = &self.sources;
        let mut from = if used.is_empty() { String::new() } else { format!(" from {}", listed(used)) };
        let headers = self.grid.columns.iter().flatten().zip(&self.indicators);
        let mut encoded: Vec<_> = headers.filter(|header| *header.1).map(|header| header.0).collect();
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

/// Whether single precision holds this number exactly.
pub(super) fn fits_single(number: f64) -> bool {
    f64::from(number as f32) == number
}

/// A matrix with the `number` for each row and column.
pub(super) fn matrix_from_fn(
    rows: usize,
    columns: usize,
    is_single: bool,
    number: impl Fn(usize, usize) -> f64,
) -> Result<Matrix<'static>> {
    fn of<T: subsup::Float>(
        rows: usize,
        columns: usize,
        number: impl Fn(usize, usize) -> T,
    ) -> Result<Matrix<'static>> {
        let mut numbers = Vec::new();
        reserve(&mut numbers, rows * columns, "a copy of the features")?;
        (0..rows).for_each(|row| numbers.extend((0..columns).map(|column| number(row, column))));
        Matrix::new(numbers, rows, columns).map_err(Error::new)
    }
    if is_single {
        of(rows, columns, |row, column| number(row, column) as f32)
    } else {
        of(rows, columns, number)
    }
}
