//! Writes chosen rows of a table with all their columns as they were.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use serde_json::{Number, Value};

use super::layout::Layout;
use super::parquet::ParquetFile;
use super::record::{Cell, Record};
use super::{Table, xlsx_writer};
use crate::escape::{defused, quoted_cell};
use crate::input::Source;
use crate::matrix::npy;
use crate::{Error, Result, write_file};

pub(super) enum Output<'a> {
    Delimited(char),
    JsonLines,
    Xlsx,
    Parquet(&'a Arc<ParquetFile>),
    Npy(&'a Source, usize),
}

impl Table {
    /// Checks, before long work, that [`write_rows`](Self::write_rows) can write the format that `path` names.
    pub fn check_rows_format(&self, path: impl AsRef<Path>) -> Result<()> {
        self.output_for(path.as_ref()).map(drop)
    }

    /// Writes the rows with these indices from 0, in this order, with all their columns as they were.
    ///
    /// The extension names the format: `.csv`, `.tsv`, `.jsonl` or `.xlsx` for any table, and `.parquet` or
    /// `.npy` for a table of that format. The file is written whole or not at all.
    pub fn write_rows(&self, rows: &[usize], path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let within = |count: usize| {
            rows.iter().find(|&&row| row >= count).map_or(Ok(()), |&row| Err(self.no_row(row)))
        };
        match self.output_for(path)? {
            Output::Parquet(file) => {
                within(file.rows() as usize)?;
                write_file(path, |output| Ok(file.copy_rows(rows, output)?))
            }
            Output::Npy(source, count) => {
                within(count)?;
                write_file(path, |output| Ok(npy::copy_rows(source, rows, output)?))
            }
            Output::Delimited(delimiter) => {
                let records = self.collect(rows)?;
                write_file(path, |output| self.write_delimited(records.into_iter(), delimiter, output))
            }
            Output::JsonLines => {
                let records = self.typed(self.collect(rows)?);
                write_file(path, |output| self.write_json_lines(records.into_iter(), output))
            }
            Output::Xlsx => {
                let (header, records) = (self.header_record(), self.typed(self.collect(rows)?));
                write_file(path, |output| xlsx_writer::write(header.into_iter().chain(records), output))
            }
        }
    }

    pub(super) fn output_for(&self, path: &Path) -> Result<Output<'_>> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let refuse = |cause: &str| {
            Err(Error::new(format!("{cause}; use .csv, .tsv, .jsonl or .xlsx")).in_file(path.display()))
        };
        match (extension.as_str(), &self.about.layout) {
            // Semicolons stay with the decimal commas that may be between them.
            ("csv" | "txt" | "", Layout::Delimited { delimiter: b';', .. }) => Ok(Output::Delimited(';')),
            ("csv" | "txt" | "", _) => Ok(Output::Delimited(',')),
            ("tsv" | "tab", _) => Ok(Output::Delimited('\t')),
            ("jsonl" | "ndjson", _) => Ok(Output::JsonLines),
            ("xlsx", _) => Ok(Output::Xlsx),
            ("parquet" | "pq", Layout::Parquet(file)) => Ok(Output::Parquet(file)),
            ("npy", Layout::Npy { source, matrix }) => Ok(Output::Npy(source, matrix.rows())),
            ("parquet" | "pq" | "npy", _) => refuse("rows are written in this format only from a file of it"),
            _ => refuse("rows are not written in this format"),
        }
    }

    fn no_row(&self, row: usize) -> Error {
        self.error(format!("there is no row {row} (from 0); has the file changed?"))
    }

    /// The rows in the given order, each as wide as the header.
    fn collect(&self, rows: &[usize]) -> Result<Vec<Record>> {
        let mut kept = BTreeMap::from_iter(rows.iter().map(|&row| (row, Record::default())));
        let mut again = self.reopen()?;
        for row in 0..kept.last_key_value().map_or(0, |(last, _)| last.saturating_add(1)) {
            again.next_row()?.ok_or_else(|| self.no_row(row))?;
            if let Some(record) = kept.get_mut(&row) {
                record.clone_from(&again.record);
                record.cells.resize(self.names().len(), Cell::Empty);
            }
        }
        Ok(rows.iter().map(|row| kept[row].clone()).collect())
    }

    /// Delimited text has no types: a column becomes numbers if all its cells are written as JSON numbers are.
    fn typed(&self, mut records: Vec<Record>) -> Vec<Record> {
        if !matches!(self.about.layout, Layout::Delimited { delimiter, .. } if delimiter != b';') {
            return records;
        }
        for index in 0..self.names().len() {
            if records.iter().all(|row| row.is_blank(index) || row.written(index).parse::<Number>().is_ok()) {
                for record in &mut records {
                    record.cells[index] = match record.cells[index] {
                        Cell::Text(span) if !record.is_blank(index) => Cell::Json(span),
                        _ => Cell::Empty,
                    };
                }
            }
        }
        records
    }

    pub(super) fn header_record(&self) -> Option<Record> {
        let mut header = Record::default();
        self.names().iter().for_each(|name| header.push_text(name));
        self.has_header().then_some(header)
    }

    pub(super) fn write_delimited(
        &self,
        records: impl Iterator<Item = Record>,
        delimiter: char,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        // Delimited text is copied as it is. Text from another format must not become a formula on the way.
        let verbatim = matches!(self.about.layout, Layout::Delimited { .. });
        for record in self.header_record().into_iter().chain(records) {
            let cells = (0..record.cells.len()).map(|index| match record.cell(index) {
                Cell::Text(span) if !verbatim => quoted_cell(defused(record.str(span)), delimiter),
                _ => quoted_cell(record.written(index), delimiter),
            });
            writeln!(output, "{}", cells.collect::<Vec<_>>().join(&delimiter.to_string()))?;
        }
        Ok(())
    }

    pub(super) fn write_json_lines(
        &self,
        records: impl Iterator<Item = Record>,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let keys: Vec<_> = self.names().iter().map(|name| Value::from(name.as_str())).collect();
        for record in records {
            let entries = keys.iter().enumerate().map(|(index, key)| format!("{key}:{}", record.json(index)));
            writeln!(output, "{{{}}}", entries.collect::<Vec<_>>().join(","))?;
        }
        Ok(())
    }
}
