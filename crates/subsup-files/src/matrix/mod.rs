//! Matrices of numbers, from .npy files and from tables.

pub(crate) mod npy;

use std::fmt;
use std::path::Path;

use memmap2::Mmap;

use crate::input::Source;
use crate::memory::reserve;
use crate::{Column, Error, Format, ReadOptions, Result, Row, Table, Warnings};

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

/// A matrix of finite numbers, in memory or mapped from its file.
pub struct Matrix {
    rows: usize,
    columns: usize,
    storage: Storage,
}

enum Storage {
    Single(Vec<f32>),
    Double(Vec<f64>),
    /// The numbers fill the map from this offset, which is aligned for them.
    Mapped(Mmap, usize, Precision),
}

impl Matrix {
    /// Reads a .npy file, or all [`columns`](Table::columns) of a table in double precision.
    ///
    /// An array of one dimension is one column. Types that `f32` holds exactly become `f32`, the others `f64`.
    /// A large array that is stored that way already is mapped, not copied; the file must not change meanwhile.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions, warnings: &Warnings) -> Result<Self> {
        let source = Source::open(path.as_ref())?.unzipped()?;
        if source.format == Format::Npy {
            return npy::read(&source).map_err(|error| error.in_file(source.name()));
        }
        let mut table = Table::from_source(source, options, &[], warnings)?;
        let columns = table.columns();
        Self::from_table(&mut table, &columns, Precision::Double, |_| Ok(()))
    }

    /// Reads the given columns of the remaining rows. A column of lists gives one column for each entry.
    ///
    /// `each_row` sees every row too, so that ids and costs can be read in the same pass.
    pub fn from_table(
        table: &mut Table,
        columns: &[Column],
        precision: Precision,
        mut each_row: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<Self> {
        let name = table.name().to_owned();
        let mut storage = Storage::new(precision);
        let (mut rows, mut numbers, mut lengths) = (0, Vec::new(), Vec::new());
        while let Some(row) = table.next_row()? {
            each_row(&row)?;
            numbers.clear();
            for (position, &column) in columns.iter().enumerate() {
                let start = numbers.len();
                row.numbers(column, &mut numbers)?;
                let cell = &numbers[start..];
                if rows == 0 {
                    lengths.push(cell.len());
                } else if cell.len() != lengths[position] {
                    let cause =
                        format!("{} numbers, but the first row has {}", cell.len(), lengths[position]);
                    return Err(row.error(column, cause));
                }
                if precision == Precision::Single && cell.iter().any(|&number| (number as f32).is_infinite())
                {
                    return Err(row.error(column, "the number is too large for single precision"));
                }
            }
            storage.extend(&numbers).map_err(|error| error.in_file(&name).at(row.place()))?;
            rows += 1;
        }
        Ok(Self { rows, columns: if rows == 0 { columns.len() } else { numbers.len() }, storage })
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

    /// Hands the numbers to the core without a copy; a mapped file stays mapped.
    pub fn into_core(self) -> Result<subsup::Matrix<'static>> {
        struct Owner(Matrix);
        impl AsRef<[f32]> for Owner {
            fn as_ref(&self) -> &[f32] {
                if let Floats::F32(numbers) = self.0.values() { numbers } else { &[] }
            }
        }
        impl AsRef<[f64]> for Owner {
            fn as_ref(&self) -> &[f64] {
                if let Floats::F64(numbers) = self.0.values() { numbers } else { &[] }
            }
        }
        let (rows, columns) = (self.rows(), self.columns());
        match self.values() {
            Floats::F32(_) => subsup::Matrix::new::<f32>(Owner(self), rows, columns),
            Floats::F64(_) => subsup::Matrix::new::<f64>(Owner(self), rows, columns),
        }
        .map_err(Error::new)
    }

    fn check_finite(&self) -> Result<()> {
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
        bad.map_or(Ok(()), |(at, number)| {
            let (row, column) = (at / self.columns, at % self.columns);
            Err(Error::new(format!("row {row}, column {column} (from 0) is {number}, not a finite number")))
        })
    }
}

impl Storage {
    fn new(precision: Precision) -> Self {
        match precision {
            Precision::Single => Self::Single(Vec::new()),
            Precision::Double => Self::Double(Vec::new()),
        }
    }

    fn extend(&mut self, numbers: &[f64]) -> Result<()> {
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
