//! Writes chosen rows of a table with all their columns as they were.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde_json::Number;

use super::Table;
use super::layout::Layout;
use super::parquet::ParquetFile;
use super::record::{Cell, Record, UNCALCULATED};
use super::write::{TableFormat, extension};
use crate::input::{Decoder, Source};
use crate::matrix::npy;
use crate::{Error, Result, SparseMatrix, Warnings, write_file};

/// The format of the copy. The binary ones are written only from a table of their own format, which they hold.
enum Output<'a> {
    Table(TableFormat),
    Parquet(&'a Arc<ParquetFile>),
    /// With its number of rows.
    Npy(&'a Source, usize),
    Sparse(&'a SparseMatrix),
}

impl Table {
    /// Checks, before long work, that [`write_rows`](Self::write_rows) can write the format that `path` names.
    pub fn check_rows_format(&self, path: impl AsRef<Path>) -> Result<()> {
        self.output_for(path.as_ref()).map(drop)
    }

    /// Writes the rows with these indices from 0, in this order, with all their columns as they were.
    ///
    /// The extension names the format: `.csv`, `.tsv`, `.json`, `.jsonl` or `.xlsx` for any table, and `.parquet`,
    /// `.npy` or `.npz` for a table of that format. The file is written whole or not at all.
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
            Output::Sparse(matrix) => {
                within(matrix.rows())?;
                write_file(path, |output| matrix.copy_rows(rows, output))
            }
            Output::Table(format) => {
                let (header, mut records) = self.collect(rows)?;
                if !matches!(format, TableFormat::Delimited { .. }) {
                    self.mark_numbers(&mut records);
                }
                write_file(path, |output| format.write(self.names(), header, records.into_iter(), output))
            }
        }
    }

    fn output_for(&self, path: &Path) -> Result<Output<'_>> {
        let refuse = |cause: &str| {
            Err(Error::new(format!("{cause}; use .csv, .tsv, .json, .jsonl or .xlsx"))
                .in_file(path.display()))
        };
        let (extension, layout) = (extension(path), &self.shared.layout);
        match (TableFormat::of(&extension), extension.as_str(), layout) {
            (Some(TableFormat::Delimited { delimiter, .. }), _, Layout::Delimited { delimiter: own, .. }) => {
                // Semicolons stay with the decimal commas that may be between them.
                let delimiter = if delimiter == ',' && *own == b';' { ';' } else { delimiter };
                Ok(Output::Table(TableFormat::Delimited { delimiter, verbatim: true }))
            }
            (Some(format), ..) => Ok(Output::Table(format)),
            (_, "parquet" | "pq", Layout::Parquet(file)) => Ok(Output::Parquet(file)),
            (_, "npy", Layout::Npy { source, matrix }) => Ok(Output::Npy(source, matrix.rows())),
            (_, "npz", Layout::Sparse(matrix)) => Ok(Output::Sparse(matrix)),
            (_, "parquet" | "pq" | "npy" | "npz", _) => {
                refuse("rows are written in this format only from a file of it")
            }
            _ => refuse("rows are not written in this format"),
        }
    }

    fn no_row(&self, row: usize) -> Error {
        self.error(format!("there is no row {row} (from 0); has the file changed?"))
    }

    /// The header, if there is one, and the rows in the given order, each with a cell for every column.
    fn collect(&self, rows: &[usize]) -> Result<(Option<Record>, Vec<Record>)> {
        let mut kept = BTreeMap::from_iter(rows.iter().map(|&row| (row, Record::default())));
        let mut again = self.peek()?;
        for row in 0..kept.last_key_value().map_or(0, |(last, _)| last.saturating_add(1)) {
            again.next_row()?.ok_or_else(|| self.no_row(row))?;
            if let Some(record) = kept.get_mut(&row) {
                if let Some(column) =
                    again.record.cells.iter().position(|cell| matches!(cell, Cell::Uncalculated))
                {
                    return Err(again.locate(Error::new(UNCALCULATED), column));
                }
                record.clone_from(&again.record);
                record.cells.resize(self.names().len(), Cell::Empty);
            }
        }
        let mut header = self.header_record()?;
        self.restore_line_ends(header.iter_mut().chain(kept.values_mut()).collect())?;
        Ok((header, rows.iter().map(|row| kept[row].clone()).collect()))
    }

    /// Delimited text is read with `\n` for every line end. Those within cells get back the form they have in the file.
    fn restore_line_ends(&self, mut records: Vec<&mut Record>) -> Result<()> {
        let Layout::Delimited { source, .. } = &self.shared.layout else { return Ok(()) };
        records.retain(|record| record.text.contains('\n'));
        let lines =
            records.iter().flat_map(|record| (record.number()..).take(record.text.matches('\n').count()));
        let mut ends = lines.map(|line| (line, "\n")).collect();
        Decoder::new(source, &self.shared.options, &Warnings::default())?.find_line_ends(&mut ends)?;
        for record in records {
            let mut ends = ends.range(record.number()..).map(|entry| *entry.1);
            for index in 0..record.cells.len() {
                let text = record.written(index);
                let mut lines = text.split('\n');
                let first = lines.next().unwrap_or_default().to_owned();
                let text = lines.zip(&mut ends).fold(first, |text, (line, end)| text + end + line);
                record.cells[index] = Cell::Text(record.store(&text));
            }
        }
        Ok(())
    }

    /// Delimited text has no types: a column becomes numbers if all its cells are written as JSON numbers are.
    fn mark_numbers(&self, records: &mut [Record]) {
        if !matches!(self.shared.layout, Layout::Delimited { delimiter, .. } if delimiter != b';') {
            return;
        }
        for index in 0..self.names().len() {
            if records.iter().all(|row| row.is_blank(index) || row.written(index).parse::<Number>().is_ok()) {
                for record in records.iter_mut() {
                    record.cells[index] = match record.cells[index] {
                        Cell::Text(span) if !record.is_blank(index) => Cell::Json(span),
                        _ => Cell::Empty,
                    };
                }
            }
        }
    }

    /// The names as they are written, which in text and sheets may be with spaces around them.
    fn header_record(&self) -> Result<Option<Record>> {
        let mut header = Record::default();
        if self.has_header() && self.shared.layout.is_hand_made() {
            let mut records = self.shared.layout.records(&self.shared.options, &Warnings::default())?;
            let mut next = Record::default();
            while records.read(&mut next)? && next.number() < self.shared.header.data_from {
                std::mem::swap(&mut header, &mut next);
                next.clear();
            }
            header.cells.resize(self.names().len(), Cell::Empty);
        } else {
            self.names().iter().for_each(|name| header.push_text(name));
        }
        Ok(self.has_header().then_some(header))
    }
}
