//! A table of numbers as a matrix.

use std::path::Path;

use super::{Column, Row, Table};
use crate::input::Source;
use crate::matrix::Storage;
use crate::{Matrix, Precision, ReadOptions, Result, Warnings};

impl Matrix {
    /// Reads a .npy or .npz file, or all [`columns`](Table::columns) of a table in double precision.
    ///
    /// An array of one dimension is one column. Types that `f32` holds exactly become `f32`, the others `f64`.
    /// A large array that is stored that way already is mapped, not copied; the file must not change meanwhile.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions, warnings: &Warnings) -> Result<Self> {
        let source = Source::open(path.as_ref())?.unzipped()?;
        if let Some(matrix) = Self::of_array(&source, warnings)? {
            return matrix.check_finite().map(|()| matrix).map_err(|error| error.in_file(source.name()));
        }
        let mut table = Table::from_source(source, options, &[], warnings)?;
        let columns = table.columns();
        Self::from_table(&mut table, &columns, Precision::Double, &mut |_| Ok(()))
    }

    /// Reads the given columns of the remaining rows. A column of lists gives one column for each entry.
    ///
    /// `each_row` sees every row too, so that ids and costs can be read in the same pass.
    pub fn from_table(
        table: &mut Table,
        columns: &[Column],
        precision: Precision,
        each_row: &mut dyn FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<Self> {
        Self::from_cells(table, columns, precision, each_row, |row, at, numbers| {
            row.numbers(columns[at], numbers)
        })
    }

    /// As [`from_table`](Self::from_table), where `read` appends the numbers for a position among `columns`.
    pub fn from_cells(
        table: &mut Table,
        columns: &[Column],
        precision: Precision,
        each_row: &mut dyn FnMut(&Row<'_>) -> Result<()>,
        read: impl Fn(&Row<'_>, usize, &mut Vec<f64>) -> Result<()>,
    ) -> Result<Self> {
        let name = table.name().to_owned();
        let mut storage = Storage::new(precision);
        let (mut rows, mut numbers, mut lengths) = (0, Vec::new(), Vec::new());
        while let Some(row) = table.next_row()? {
            each_row(&row)?;
            numbers.clear();
            for (position, &column) in columns.iter().enumerate() {
                let start = numbers.len();
                read(&row, position, &mut numbers)?;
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
            storage.extend(&numbers).map_err(|error| error.in_file(&name).at(row.location()))?;
            rows += 1;
        }
        Ok(Self { rows, columns: if rows == 0 { columns.len() } else { numbers.len() }, storage })
    }
}
