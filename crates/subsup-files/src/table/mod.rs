//! One reader for tables of every format.

mod account;
mod columns;
mod copy;
mod decimal;
mod delimited;
mod frame;
mod header;
mod json;
mod layout;
mod lines;
mod matrix;
mod number;
mod packed;
mod parquet;
mod record;
mod row;
mod sheet;
mod sniff;
mod totals;
mod write;
mod xlsx_writer;

use std::cell::Cell;
use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

pub use frame::Values;
pub(crate) use packed::{Packer, Stored};
pub(crate) use parquet::is_part;
pub use row::Row;
pub use write::{Field, check_table_format, write_table};

use crate::error::quoted;
use crate::input::Source;
use crate::names::trim;
use crate::{Error, ReadOptions, Result, Warnings};
use decimal::Decimals;
use header::{Expected, Header};
use layout::Layout;
use record::{Record, Records};
use totals::Totals;

/// How many rows are looked at to tell what a column holds.
pub(crate) const JUDGED_ROWS: usize = 200;

/// A column of the [`Table`] that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Column(usize);

impl Column {
    /// The position among the table's [`names`](Table::names).
    pub fn index(self) -> usize {
        self.0
    }
}

/// A table that is read row by row: delimited text, JSON, a sheet, Parquet, an array or columns in memory.
pub struct Table {
    shared: Arc<Shared>,
    warnings: Warnings,
    records: Box<dyn Records>,
    record: Record,
    decimals: Decimals,
    totals: Totals,
    warned_of_short_row: bool,
    rows: u64,
    /// For each column, whether a cell of it has been asked for. Empty in a [`peek`](Self::peek).
    used: Vec<Cell<bool>>,
}

/// What all readings of a table share.
struct Shared {
    name: String,
    /// What it is read as, in a few words.
    form: String,
    layout: Layout,
    header: Header,
    options: ReadOptions,
}

impl Table {
    /// Opens a file, or standard input for `-`. The format is told from the content.
    ///
    /// `expected` holds column names that the table may have, alternatives included. They tell the header from
    /// title rows, and a workbook's sheets apart; none has to be there.
    pub fn open(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        expected: &[&str],
        warnings: &Warnings,
    ) -> Result<Self> {
        Self::from_source(Source::open(path.as_ref())?, options, expected, warnings)
    }

    /// As [`open`](Self::open), for the content of a file. Messages call it `name`.
    pub fn from_bytes(
        name: &str,
        bytes: Vec<u8>,
        options: &ReadOptions,
        expected: &[&str],
        warnings: &Warnings,
    ) -> Result<Self> {
        Self::from_source(Source::from_bytes(name, bytes)?, options, expected, warnings)
    }

    /// A table of named columns of equal length. Messages call it `name`.
    pub fn from_columns(
        name: &str,
        columns: Vec<(String, Values)>,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let rows = columns.first().map_or(0, |(_, values)| values.len());
        if let Some((column, values)) = columns.iter().find(|(_, values)| values.len() != rows) {
            let cause = format!("{} values, but the first column has {rows}", values.len());
            return Err(Error::new(cause).in_file(name).in_column(column));
        }
        let (names, values): (_, Vec<_>) =
            columns.into_iter().map(|(name, values)| (trim(&name).to_owned(), values)).unzip();
        Self::new(name.to_owned(), Layout::Frame(values.into()), Header::named(names), options, warnings)
    }

    pub(crate) fn from_source(
        source: Source,
        options: &ReadOptions,
        expected: &[&str],
        warnings: &Warnings,
    ) -> Result<Self> {
        let source = source.unzipped()?;
        let mut name = source.name().to_owned();
        let (layout, mut header) = Layout::of(source, options, &Expected::new(expected), warnings)
            .map_err(|error| error.in_file(&name))?;
        if let Layout::Sheet(sheet) = &layout {
            name = format!("{name}, sheet {}", quoted(&sheet.name));
        }
        if let Some(warning) = header.warning.take() {
            warnings.push(warning.in_file(&name));
        }
        Self::new(name, layout, header, options, warnings)
    }

    fn new(
        name: String,
        layout: Layout,
        header: Header,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Self> {
        let shared = Shared { name, form: layout.form(), layout, header, options: options.clone() };
        Self::start(Arc::new(shared), warnings)
    }

    fn start(shared: Arc<Shared>, warnings: &Warnings) -> Result<Self> {
        let Shared { name, layout, header, options, .. } = &*shared;
        Ok(Self {
            records: layout.records(options, warnings).map_err(|error| error.in_file(name))?,
            record: Record::default(),
            decimals: Decimals::new(options.decimal, layout.convention(), header.names.len()),
            totals: Totals::default(),
            warned_of_short_row: false,
            rows: 0,
            used: vec![Cell::new(false); header.names.len()],
            warnings: warnings.clone(),
            shared,
        })
    }

    /// The same table from its first row, even if it came from standard input.
    pub fn reopen(&self) -> Result<Self> {
        Self::start(Arc::clone(&self.shared), &self.warnings)
    }

    /// The schema and the metadata, if this is Parquet.
    pub(crate) fn parquet_metadata(&self) -> Option<&::parquet::file::metadata::FileMetaData> {
        if let Layout::Parquet(file) = &self.shared.layout { Some(file.metadata()) } else { None }
    }

    /// What messages call the table.
    pub fn name(&self) -> &str {
        &self.shared.name
    }

    /// The names of all columns, trimmed. A column without a name has the empty one.
    pub fn names(&self) -> &[String] {
        &self.shared.header.names
    }

    /// Whether the file names its columns. If not, they are named `0`, `1` and so on.
    pub fn has_header(&self) -> bool {
        !self.shared.header.absent
    }

    /// The name of a column.
    pub fn column_name(&self, column: Column) -> &str {
        self.names().get(column.0).map_or("", String::as_str)
    }

    /// The column at a position from 0.
    pub fn column_at(&self, index: usize) -> Option<Column> {
        (index < self.names().len()).then_some(Column(index))
    }

    /// The next row of data, or `None` at the end. Empty rows of text and sheets are passed over.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        while self.advance()? {
            if !(totals::is_labelled(&self.record) && self.is_totals_row()) {
                self.rows += 1;
                return Ok(Some(Row::new(self)));
            }
        }
        self.record_account();
        Ok(None)
    }

    /// An error about the table as a whole.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::new(cause).in_file(self.name())
    }

    /// Reads the next row that is neither above the data nor blank. It may be a row of totals.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        let Shared { name, layout, header, .. } = &*self.shared;
        loop {
            self.record.clear();
            if !self.records.read(&mut self.record).map_err(|error| error.in_file(name))? {
                return Ok(false);
            }
            if !layout.is_hand_made() {
                return Ok(true);
            }
            match self.record.width() {
                _ if self.record.number() < header.data_from || self.record.is_commented => {}
                0 => {}
                // The fence around a table that was copied from Markdown.
                1 if self.record.text.starts_with("```") => {}
                // Files that were joined end to end repeat their header.
                2.. if header.matches > 1 && self.record.is(&header.names) => {}
                width if width > header.names.len() || self.record.cells.len() != header.cells => {
                    return self.check_uneven_row(width).map(|()| true);
                }
                _ => return Ok(true),
            }
        }
    }

    /// Refuses a row whose cells may have slipped into the wrong columns, and warns of one that is short.
    fn check_uneven_row(&mut self, width: usize) -> Result<()> {
        let (Shared { layout, header, .. }, record) = (&*self.shared, &self.record);
        let (cells, columns) = (record.cells.len(), header.names.len());
        let is_split_number = |at: usize| {
            let (whole, rest) = (record.written(at - 1), record.written(at));
            whole.parse::<i64>().is_ok() && rest.starts_with(|c: char| c.is_ascii_digit())
        };
        let has_commas = matches!(layout, Layout::Delimited { delimiter: b',', .. });
        if width > columns || (has_commas && cells > header.cells && (1..width).any(is_split_number)) {
            let cause = format!(
                "{cells} cells, but the table has {columns} columns; a cell with the delimiter in it needs quotes"
            );
            return Err(self.error(cause).at(record.location));
        }
        if cells < columns && matches!(layout, Layout::Delimited { .. }) && !self.warned_of_short_row {
            self.warned_of_short_row = true;
            let cause = format!("only {cells} of {columns} cells; the last are read as empty");
            self.warnings.push(self.error(cause).at(record.location));
        }
        Ok(())
    }

    /// Adds to an error the file, the current row and this column.
    fn locate(&self, error: Error, column: usize) -> Error {
        let error = error.in_file(self.name()).at(self.record.location);
        match self.column_name(Column(column)) {
            "" => error.in_column(format_args!("#{}", column + 1)),
            name => error.in_column(name),
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("name", &self.name())
            .field("names", &self.names())
            .finish_non_exhaustive()
    }
}
