//! Features with missing values, which are NaN.

use subsup::{Matrix, Place};
use subsup_files::{Error, Result};

use super::Missing;
use super::features::{WIDE, fits_single, matrix_from_fn};
use crate::matrix::LabelledMatrix;

pub(super) const ADVICE: &str =
    "leave such rows out with --missing skip, or fill them in with --missing mean";

/// Features that are all finite.
pub(super) struct Complete {
    /// Without the rows that are skipped.
    pub(super) matrix: Matrix<'static>,
    /// The numbers of the skipped rows, in ascending order.
    pub(super) skipped: Vec<usize>,
    /// What was done, as a sentence after a space. It is empty if nothing was missing.
    pub(super) remark: String,
}

impl Complete {
    /// The features as they are, without a pass to check them.
    pub(super) fn unchecked(grid: &LabelledMatrix) -> Self {
        Self { matrix: grid.matrix.clone(), skipped: Vec::new(), remark: String::new() }
    }

    pub(super) fn new(grid: &LabelledMatrix, missing: Option<Missing>) -> Result<Self> {
        let (matrix, rows, columns) = (&grid.matrix, grid.matrix.rows(), grid.matrix.columns());
        let (mut gaps, mut sums, mut is_single) = (Vec::new(), vec![(0.0, 0_usize); columns], columns > WIDE);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let (number, (sum, count)) = (matrix.get(row, column), &mut sums[column]);
            let refuse = |cause: String| Err(grid.at_place(Some(Place::Cell(row, column)), &cause));
            if number.is_finite() {
                (*sum, *count) = (*sum + number / rows as f64, *count + 1);
                is_single &= fits_single(number);
            } else if number.is_infinite() {
                return refuse(format!("{number} is not a finite number"));
            } else if missing.is_none() {
                return refuse(format!("NaN is not a finite number; {ADVICE}"));
            } else if gaps.last() != Some(&row) {
                gaps.push(row);
            }
        }
        if gaps.is_empty() {
            return Ok(Self::unchecked(grid));
        }
        if let Some(column) = sums.iter().position(|sum| sum.1 == 0) {
            let error = match &grid.columns {
                Some(names) => grid.error("every value is missing").in_column(&names[column]),
                None => grid.error(format!("every value of column {column} (from 0) is missing")),
            };
            return Err(error);
        }
        let share = format!("{} of {rows} rows", gaps.len());
        let in_file = |error: Error| error.in_file(&grid.name);
        if missing == Some(Missing::Mean) {
            let filled = |row, column: usize| match (matrix.get(row, column), sums[column]) {
                (number, (sum, count)) if number.is_nan() => sum * (rows as f64 / count as f64),
                (number, _) => number,
            };
            let matrix = matrix_from_fn(rows, columns, is_single, filled).map_err(in_file)?;
            let remark = format!(" In {share}, means fill in for missing values.");
            return Ok(Self { matrix, skipped: Vec::new(), remark });
        }
        let kept = kept(rows, &gaps);
        if kept.is_empty() {
            return Err(grid.error("every row has a missing value; --missing mean fills them in"));
        }
        let matrix =
            matrix_from_fn(kept.len(), columns, is_single, |row, column| matrix.get(kept[row], column));
        let remark = format!(" Skipped for missing values: {share}.");
        Ok(Self { matrix: matrix.map_err(in_file)?, skipped: gaps, remark })
    }
}

/// The numbers below `rows` that are not `skipped`.
pub(super) fn kept(rows: usize, skipped: &[usize]) -> Vec<usize> {
    (0..rows).filter(|row| skipped.binary_search(row).is_err()).collect()
}
