//! Writes rows as delimited text, JSON or a workbook.

use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use super::record::{Cell, Record};
use super::xlsx_writer;
use crate::escape::{escape_formula, quoted_cell};
use crate::{Error, Result, write_file};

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
    format_for(path, rows).map(drop)
}

fn format_for(path: &Path, rows: usize) -> Result<TableFormat> {
    let cause = match TableFormat::of(&extension(path)) {
        Some(TableFormat::Xlsx) if rows > SHEET_ROWS => {
            "a sheet has too few rows for this; use .csv, .tsv or .jsonl"
        }
        Some(format) => return Ok(format),
        None => "this table is not written in this format; use .csv, .tsv, .jsonl or .xlsx",
    };
    Err(Error::new(cause).in_file(path.display()))
}

/// Writes a table whole or not at all, as `.csv`, `.tsv`, `.json`, `.jsonl` or `.xlsx`.
pub fn write_table<'a, const N: usize>(
    path: &Path,
    names: [&str; N],
    rows: impl ExactSizeIterator<Item = [Field<'a>; N]>,
) -> Result<()> {
    let format = format_for(path, rows.len())?;
    let mut header = Record::default();
    names.iter().for_each(|name| header.push_text(name));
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
    write_file(path, |output| format.write(&names, Some(header), records, output))
}

/// The extension in lower case; empty if there is none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// A format in which any table can be written.
#[derive(Clone, Copy)]
pub(super) enum TableFormat {
    /// Text that a spreadsheet would run as a formula is escaped, unless it is copied `verbatim` from delimited text.
    Delimited {
        delimiter: char,
        verbatim: bool,
    },
    JsonLines,
    JsonArray,
    Xlsx,
}

impl TableFormat {
    pub(super) fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "csv" | "txt" | "" => Self::Delimited { delimiter: ',', verbatim: false },
            "tsv" | "tab" => Self::Delimited { delimiter: '\t', verbatim: false },
            "jsonl" | "ndjson" => Self::JsonLines,
            "json" => Self::JsonArray,
            "xlsx" => Self::Xlsx,
            _ => return None,
        })
    }

    /// JSON has the `names` as its keys. The other formats start with the `header`, if there is one.
    pub(super) fn write(
        self,
        names: &[impl AsRef<str>],
        header: Option<Record>,
        records: impl Iterator<Item = Record>,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Delimited { delimiter, verbatim } => {
                write_delimited(header.into_iter().chain(records), delimiter, verbatim, output)
            }
            Self::JsonLines => write_json(names, records, false, output),
            Self::JsonArray => write_json(names, records, true, output),
            Self::Xlsx => xlsx_writer::write(header.into_iter().chain(records), output),
        }
    }
}

fn write_delimited(
    records: impl Iterator<Item = Record>,
    delimiter: char,
    verbatim: bool,
    output: &mut dyn Write,
) -> io::Result<()> {
    for record in records {
        let cells = (0..record.cells.len()).map(|index| match record.cell(index) {
            Cell::Text(span) if !verbatim => quoted_cell(escape_formula(record.str(span)), delimiter),
            _ => quoted_cell(record.written(index), delimiter),
        });
        let line = cells.collect::<Vec<_>>().join(&delimiter.to_string());
        // An empty line would not count as a row.
        writeln!(output, "{}", if line.is_empty() { "\"\"" } else { &line })?;
    }
    Ok(())
}

/// One object on each line, within an array or not.
fn write_json(
    names: &[impl AsRef<str>],
    records: impl Iterator<Item = Record>,
    as_array: bool,
    output: &mut dyn Write,
) -> io::Result<()> {
    let keys: Vec<_> = names.iter().map(|name| Value::from(name.as_ref())).collect();
    let [start, comma, end] = if as_array { ["[\n", ",", "]\n"] } else { [""; 3] };
    let mut records = records.peekable();
    output.write_all(start.as_bytes())?;
    while let Some(record) = records.next() {
        let entries = keys.iter().enumerate().map(|(index, key)| format!("{key}:{}", record.json(index)));
        // Strings have their line ends escaped, so any other is the indentation of a nested value.
        let line: String = entries.collect::<Vec<_>>().join(",").split('\n').map(str::trim_start).collect();
        writeln!(output, "{{{line}}}{}", if records.peek().is_some() { comma } else { "" })?;
    }
    output.write_all(end.as_bytes())
}
