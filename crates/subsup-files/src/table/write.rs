//! Writes a new table row by row, in the formats in which rows of any table are copied.

use std::path::Path;

use super::copy::Output;
use super::record::{Cell, Record};
use super::{Table, Values, xlsx_writer};
use crate::{Error, ReadOptions, Result, Warnings, write_file};

/// The rows below the header that a sheet has room for.
const SHEET_ROWS: usize = (1 << 20) - 1;

/// A cell to be written.
#[derive(Clone, Copy, Debug)]
pub enum Field<'a> {
    /// No value.
    Empty,
    /// Text, which stays text even if it looks like a number.
    Text(&'a str),
    /// A whole number.
    Integer(i64),
    /// A finite number.
    Number(f64),
}

/// Checks, before long work, that [`write_table`] can write so many `rows` in the format that `path` names.
pub fn check_table_format(path: &Path, rows: usize) -> Result<()> {
    let cause = match headed(&[])?.output_for(path) {
        Ok(Output::Xlsx) if rows > SHEET_ROWS => {
            "a sheet has too few rows for this; use .csv, .tsv or .jsonl"
        }
        Ok(_) => return Ok(()),
        Err(_) => "this table is not written in this format; use .csv, .tsv, .jsonl or .xlsx",
    };
    Err(Error::new(cause).in_file(path.display()))
}

/// Writes a table whole or not at all, as `.csv`, `.tsv`, `.json`, `.jsonl` or `.xlsx`.
pub fn write_table<'a, const N: usize>(
    path: &Path,
    names: [&str; N],
    rows: impl ExactSizeIterator<Item = [Field<'a>; N]>,
) -> Result<()> {
    check_table_format(path, rows.len())?;
    let table = headed(&names)?;
    let records = rows.map(|fields| {
        let mut record = Record::default();
        for field in fields {
            match field {
                Field::Empty => record.cells.push(Cell::Empty),
                Field::Text(text) => record.push_text(text),
                Field::Integer(number) => record.cells.push(Cell::Integer(number)),
                Field::Number(number) => record.cells.push(Cell::Double(number)),
            }
        }
        record
    });
    let (format, header) = (table.output_for(path)?, table.header_record()?);
    write_file(path, |output| match format {
        Output::Delimited(delimiter) => {
            table.write_delimited(header.into_iter().chain(records), delimiter, output)
        }
        Output::JsonLines => table.write_json(records, false, output),
        Output::JsonArray => table.write_json(records, true, output),
        _ => xlsx_writer::write(header.into_iter().chain(records), output),
    })
}

/// A table with these columns and no rows.
fn headed(names: &[&str]) -> Result<Table> {
    let columns = names.iter().map(|&name| (name.to_owned(), Values::Text(Vec::new()))).collect();
    Table::from_columns("", columns, &ReadOptions::default(), &Warnings::default())
}
