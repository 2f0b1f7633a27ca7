//! Rows packed into one buffer, for formats that are read once. Empty cells take no room.

use std::sync::Arc;

use super::Table;
use super::header::Header;
use super::layout::Layout;
use super::record::{Cell, Record, Records};
use crate::names::trim;
use crate::{Error, Location, Reader, Result, limits, reserve};

/// The value of a cell that is not empty.
#[derive(Clone, Copy)]
pub(crate) enum Stored<'a> {
    Text(&'a str),
    Json(&'a str),
    Integer(i64),
    Double(f64),
}

impl<'a> Stored<'a> {
    /// A number from text in which a point is the decimal mark. Digits that a float would lose stay as they are.
    pub(crate) fn digits(text: &'a str) -> Self {
        let float = || text.parse().ok().filter(|_| text.contains(['.', 'e', 'E'])).map(Self::Double);
        text.parse().ok().map(Self::Integer).or_else(float).unwrap_or(Self::Json(text))
    }
}

// Each cell starts with four bytes: its kind in the lowest, and its column in the others.
const TEXT: u8 = 0;
const JSON: u8 = 1;
const INTEGER: u8 = 2;
const DOUBLE: u8 = 3;
const END_OF_ROW: u8 = 4;

/// Builds a table cell by cell. Columns may be added at any time.
#[derive(Default)]
pub(crate) struct Packer {
    pub(crate) names: Vec<String>,
    bytes: Vec<u8>,
}

impl Packer {
    pub(crate) fn column(&mut self, name: &str) -> Result<usize> {
        if self.names.len() == limits::COLUMNS {
            return Err(limits::too_many_columns());
        }
        self.names.push(trim(name).chars().take(1000).collect());
        Ok(self.names.len() - 1)
    }

    pub(crate) fn push(&mut self, column: usize, field: Stored<'_>) -> Result<()> {
        match field {
            Stored::Text(text) | Stored::Json(text) if text.len() > limits::LINE_BYTES => {
                Err(limits::line_too_long())
            }
            Stored::Text(text) => self.write(TEXT, column, &(text.len() as u32).to_le_bytes(), text),
            Stored::Json(text) => self.write(JSON, column, &(text.len() as u32).to_le_bytes(), text),
            Stored::Integer(number) => self.write(INTEGER, column, &number.to_le_bytes(), ""),
            Stored::Double(number) => self.write(DOUBLE, column, &number.to_le_bytes(), ""),
        }
    }

    pub(crate) fn end_row(&mut self) -> Result<()> {
        self.write(END_OF_ROW, 0, &[], "")
    }

    fn write(&mut self, kind: u8, column: usize, number: &[u8], text: &str) -> Result<()> {
        reserve(&mut self.bytes, 4 + number.len() + text.len(), "the attributes")?;
        for part in [&((column as u32) << 8 | u32::from(kind)).to_le_bytes(), number, text.as_bytes()] {
            self.bytes.extend_from_slice(part);
        }
        Ok(())
    }

    /// The table, which messages call `name`, and which was read as `form`.
    pub(crate) fn finish(mut self, name: &str, form: &str, reader: &Reader<'_>) -> Result<Table> {
        self.bytes.shrink_to_fit();
        let (layout, header) = (Layout::Packed(Arc::new(self.bytes)), Header::named(self.names));
        Ok(Table::new(name.to_owned(), layout, header, reader.options, reader.warnings)?.read_from(form))
    }
}

pub(super) struct PackedRows {
    bytes: Arc<Vec<u8>>,
    at: usize,
    row: u64,
}

impl PackedRows {
    pub(super) fn new(bytes: &Arc<Vec<u8>>) -> Self {
        Self { bytes: Arc::clone(bytes), at: 0, row: 0 }
    }

    fn next<const N: usize>(&mut self) -> [u8; N] {
        self.at += N;
        std::array::from_fn(|index| self.bytes[self.at - N + index])
    }
}

impl Records for PackedRows {
    fn read(&mut self, record: &mut Record) -> Result<bool> {
        if self.at == self.bytes.len() {
            return Ok(false);
        }
        self.row += 1;
        record.location = Location::Row(self.row);
        loop {
            let head = u32::from_le_bytes(self.next());
            let cell = match head as u8 {
                END_OF_ROW => return Ok(true),
                INTEGER => Cell::Integer(i64::from_le_bytes(self.next())),
                DOUBLE => Cell::Double(f64::from_le_bytes(self.next())),
                kind => {
                    let length = u32::from_le_bytes(self.next()) as usize;
                    self.at += length;
                    let span = record
                        .store(str::from_utf8(&self.bytes[self.at - length..self.at]).map_err(Error::new)?);
                    if kind == TEXT { Cell::Text(span) } else { Cell::Json(span) }
                }
            };
            let column = (head >> 8) as usize;
            record.cells.resize(record.cells.len().max(column + 1), Cell::Empty);
            record.cells[column] = cell;
        }
    }
}
