//! Tables from columns and matrices in memory.

use std::sync::Arc;

use super::record::{Cell, Record, Records};
use crate::{Floats, Location, Matrix, Precision, Result, SparseMatrix};

/// The values of one column of a data frame.
#[derive(Clone, Debug)]
pub enum Values {
    /// Text, read as a cell of a file would be. A missing value is the empty string.
    Text(Vec<String>),
    /// Numbers. A missing value is NaN.
    Numbers(Vec<f64>),
    /// Whole numbers, which stay exact as ids.
    Integers(Vec<i64>),
    /// Truth values.
    Booleans(Vec<bool>),
    /// A list of numbers in each row, such as an embedding.
    Lists(Vec<Vec<f64>>),
}

impl Values {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Text(values) => values.len(),
            Self::Numbers(values) => values.len(),
            Self::Integers(values) => values.len(),
            Self::Booleans(values) => values.len(),
            Self::Lists(values) => values.len(),
        }
    }
}

pub(super) struct Frame {
    pub(super) columns: Arc<[Values]>,
    pub(super) row: usize,
}

impl Records for Frame {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        let row = self.row;
        if self.columns.first().is_none_or(|column| row == column.len()) {
            return Ok(false);
        }
        self.row += 1;
        record.location = Location::Row(self.row as u64);
        for column in self.columns.iter() {
            match column {
                Values::Text(values) => record.push_text(&values[row]),
                Values::Numbers(values) => record.cells.push(Cell::Double(values[row])),
                Values::Integers(values) => record.cells.push(Cell::Integer(values[row])),
                Values::Booleans(values) => record.cells.push(Cell::Boolean(values[row])),
                Values::Lists(values) => record.push_list(values[row].iter().copied()),
            }
        }
        Ok(true)
    }
}

pub(super) struct SparseRows {
    pub(super) matrix: Arc<SparseMatrix>,
    pub(super) row: usize,
}

impl Records for SparseRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        if self.row == self.matrix.rows() {
            return Ok(false);
        }
        let cell = |number| match self.matrix.precision {
            Precision::Single => Cell::Single(number as f32),
            Precision::Double => Cell::Double(number),
        };
        record.cells.resize(self.matrix.columns, cell(0.0));
        self.matrix.row(self.row).for_each(|(column, number)| record.cells[column] = cell(number));
        self.row += 1;
        record.location = Location::Row(self.row as u64);
        Ok(true)
    }
}

pub(super) struct MatrixRows {
    pub(super) matrix: Arc<Matrix>,
    pub(super) row: usize,
}

impl Records for MatrixRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        if self.row == self.matrix.rows() {
            return Ok(false);
        }
        let range = self.row * self.matrix.columns()..(self.row + 1) * self.matrix.columns();
        self.row += 1;
        record.location = Location::Row(self.row as u64);
        match self.matrix.values() {
            Floats::F32(values) => record.cells.extend(values[range].iter().copied().map(Cell::Single)),
            Floats::F64(values) => record.cells.extend(values[range].iter().copied().map(Cell::Double)),
        }
        Ok(true)
    }
}
