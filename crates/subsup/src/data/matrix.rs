use std::fmt;
use std::sync::Arc;

use super::check_shape;
use crate::error::{Error, Result};
use crate::float::{Float, sealed};

/// A dense matrix of `f32` or `f64`, row after row. Cloning it never copies the numbers.
///
/// ```
/// let numbers = [1.0_f32, 0.5, 0.0, 0.5, 1.0, 0.2];
/// let borrowed = subsup::Matrix::new(&numbers[..], 2, 3)?;
/// assert_eq!(borrowed.get(1, 0), 0.5);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Clone)]
pub struct Matrix<'a> {
    storage: sealed::Storage<'a>,
    rows: usize,
    columns: usize,
}

/// Evaluates `$body` with `$entries` bound to the numbers of a [`Matrix`], as `&[f32]` or `&[f64]`.
macro_rules! with_entries {
    ($matrix:expr, |$entries:ident| $body:expr) => {
        match $matrix.entries() {
            $crate::data::Entries::Single($entries) => $body,
            $crate::data::Entries::Double($entries) => $body,
        }
    };
}

pub(crate) use with_entries;

/// The numbers of a [`Matrix`] in their own precision.
#[derive(Clone, Copy)]
pub(crate) enum Entries<'m> {
    Single(&'m [f32]),
    Double(&'m [f64]),
}

impl<'a> Matrix<'a> {
    /// Wraps `rows` × `columns` numbers without copying them: a slice, a `Vec`, or any other owner.
    pub fn new<T: Float>(
        numbers: impl AsRef<[T]> + Send + Sync + 'a,
        rows: usize,
        columns: usize,
    ) -> Result<Self> {
        let count = numbers.as_ref().len();
        if rows.checked_mul(columns) != Some(count) {
            let cause = format!("{count} numbers do not fill {rows} rows of {columns} columns");
            return Err(Error::invalid("matrix", cause));
        }
        check_shape(rows, columns)?;
        Ok(Self { storage: T::store(Arc::new(numbers)), rows, columns })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One entry.
    ///
    /// # Panics
    /// If it lies outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        assert!(column < self.columns, "column {column} lies outside the matrix");
        match self.entries() {
            Entries::Single(numbers) => numbers[row * self.columns + column].into(),
            Entries::Double(numbers) => numbers[row * self.columns + column],
        }
    }

    pub(crate) fn entries(&self) -> Entries<'_> {
        match &self.storage {
            sealed::Storage::Single(numbers) => Entries::Single((**numbers).as_ref()),
            sealed::Storage::Double(numbers) => Entries::Double((**numbers).as_ref()),
        }
    }
}

impl fmt::Debug for Matrix<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Matrix({} x {})", self.rows, self.columns)
    }
}
