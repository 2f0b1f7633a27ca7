//! Matrices of numbers, from .npy and .npz files and from tables.

pub(crate) mod npy;
mod sparse;

use std::fmt;

use memmap2::Mmap;

pub use sparse::SparseMatrix;

use crate::input::Source;
use crate::memory::reserve;
use crate::{Account, Error, Format, Result, Warnings};

/// The width of a matrix's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// `f32`: half the memory, and enough for embeddings.
    Single,
    /// `f64`.
    Double,
}

/// The numbers of a [`Matrix`], row after row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Floats<'a> {
    /// In single precision.
    F32(&'a [f32]),
    /// In double precision.
    F64(&'a [f64]),
}

/// A matrix of numbers, in memory or mapped from its file.
pub struct Matrix {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) storage: Storage,
}

pub(crate) enum Storage {
    Single(Vec<f32>),
    Double(Vec<f64>),
    /// The numbers fill the map from this offset, which is aligned for them.
    Mapped(Mmap, usize, Precision),
}

impl Matrix {
    /// The matrix, if the file is an array. A sparse one has its zeros written out.
    pub(crate) fn of_array(source: &Source, warnings: &Warnings) -> Result<Option<Self>> {
        let matrix = match source.format {
            Format::Npy => npy::read(source),
            Format::Sparse => SparseMatrix::read(source)?.dense(),
            _ => return Ok(None),
        };
        let matrix = matrix.map_err(|error| error.in_file(source.name()))?;
        record_account(source, matrix.rows, matrix.columns, warnings);
        Ok(Some(matrix))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The numbers, row after row.
    pub fn values(&self) -> Floats<'_> {
        match &self.storage {
            Storage::Single(values) => Floats::F32(values),
            Storage::Double(values) => Floats::F64(values),
            Storage::Mapped(map, start, Precision::Single) => {
                Floats::F32(bytemuck::cast_slice(&map[*start..]))
            }
            Storage::Mapped(map, start, Precision::Double) => {
                Floats::F64(bytemuck::cast_slice(&map[*start..]))
            }
        }
    }

    /// The numbers as `f64`, row after row; without a copy if they are in memory as such.
    pub fn into_f64(self) -> Result<Vec<f64>> {
        if let Storage::Double(values) = self.storage {
            return Ok(values);
        }
        let mut copy = Vec::new();
        reserve(&mut copy, self.rows * self.columns, "a copy of the matrix")?;
        match self.values() {
            Floats::F32(values) => copy.extend(values.iter().map(|&number| f64::from(number))),
            Floats::F64(values) => copy.extend_from_slice(values),
        }
        Ok(copy)
    }

    fn precision(&self) -> Precision {
        if let Floats::F32(_) = self.values() { Precision::Single } else { Precision::Double }
    }

    pub(crate) fn check_finite(&self) -> Result<()> {
        fn first_bad<T: Copy + Into<f64>>(
            values: &[T],
            is_finite: impl Fn(T) -> bool,
        ) -> Option<(usize, f64)> {
            // Without an early exit inside a block, the loop is vectorised.
            const BLOCK: usize = 4096;
            let is_bad = |block: &[T]| block.iter().fold(false, |bad, &number| bad | !is_finite(number));
            let start = values.chunks(BLOCK).position(is_bad)? * BLOCK;
            (start..values.len()).find(|&at| !is_finite(values[at])).map(|at| (at, values[at].into()))
        }
        let bad = match self.values() {
            Floats::F32(values) => first_bad(values, f32::is_finite),
            Floats::F64(values) => first_bad(values, f64::is_finite),
        };
        bad.map_or(Ok(()), |(at, number)| Err(not_finite(at / self.columns, at % self.columns, number)))
    }
}

fn not_finite(row: usize, column: usize, number: f64) -> Error {
    Error::new(format!("row {row}, column {column} (from 0) is {number}, not a finite number"))
}

/// Records in the accounts that an array was used whole.
pub(crate) fn record_account(source: &Source, rows: usize, columns: usize, warnings: &Warnings) {
    let form = if source.format == Format::Sparse { "sparse array" } else { "array" };
    let (file, rows, columns) = (source.name().to_owned(), Some(rows as u64), Some(columns));
    warnings
        .accounts()
        .merge(source.name(), Account { file, form: form.to_owned(), rows, columns, ..Account::default() });
}

impl Storage {
    pub(crate) fn new(precision: Precision) -> Self {
        match precision {
            Precision::Single => Self::Single(Vec::new()),
            Precision::Double => Self::Double(Vec::new()),
        }
    }

    pub(crate) fn extend(&mut self, numbers: &[f64]) -> Result<()> {
        match self {
            Self::Single(values) => {
                reserve(values, numbers.len(), "the matrix")?;
                values.extend(numbers.iter().map(|&number| number as f32));
            }
            Self::Double(values) => {
                reserve(values, numbers.len(), "the matrix")?;
                values.extend_from_slice(numbers);
            }
            Self::Mapped(..) => unreachable!("a mapped matrix is complete when it is made"),
        }
        Ok(())
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("rows", &self.rows)
            .field("columns", &self.columns)
            .finish_non_exhaustive()
    }
}
