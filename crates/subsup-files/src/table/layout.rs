//! Works out once how a file is laid out, so that it can be read any number of times.

use std::sync::Arc;

use super::decimal::Convention;
use super::delimited::Delimited;
use super::frame::{Frame, MatrixRows, SparseRows};
use super::header::{Expected, Header, find_header, first_rows};
use super::json::{JsonRows, Kind, Shape};
use super::lines::Lines;
use super::packed::PackedRows;
use super::parquet::{ParquetFile, ParquetRows};
use super::record::Records;
use super::sheet::{Sheet, SheetRows};
use super::sniff::find_delimiter;
use super::{Values, sheet};
use crate::input::{Decoder, Source};
use crate::matrix::npy;
use crate::{Error, Format, Matrix, ReadOptions, Result, SparseMatrix, Warnings, require_memory};

pub(super) enum Layout {
    Delimited { source: Source, delimiter: u8, skipped_lines: u64 },
    Json { source: Source, shape: Arc<Shape> },
    Sheet(Arc<Sheet>),
    Parquet(Arc<ParquetFile>),
    Npy { source: Source, matrix: Arc<Matrix> },
    Sparse(Arc<SparseMatrix>),
    Frame(Arc<[Values]>),
    Packed(Arc<Vec<u8>>),
}

impl Layout {
    pub(super) fn of(
        source: Source,
        options: &ReadOptions,
        expected: &Expected,
        warnings: &Warnings,
    ) -> Result<(Self, Header)> {
        match source.format {
            Format::Text => Self::of_text(source, options, expected),
            Format::Zip => {
                let (sheet, header) = sheet::open(&source, options, expected, warnings)?;
                Ok((Self::Sheet(sheet), header))
            }
            Format::Parquet => {
                let file = ParquetFile::open(source, warnings)?;
                let header = Header::named(file.names());
                Ok((Self::Parquet(Arc::new(file)), header))
            }
            Format::Sqlite => Err(Error::new("this is an SQLite database; save it as CSV, .xlsx or Parquet")),
            Format::Shapefile => Err(Error::new("this is a shapefile; save it as CSV, .xlsx or Parquet")),
            Format::Npy => {
                let matrix = Arc::new(npy::read(&source)?);
                let header = array_header(matrix.columns())?;
                Ok((Self::Npy { source, matrix }, header))
            }
            Format::Sparse => {
                let matrix = SparseMatrix::read(&source)?;
                let header = array_header(matrix.columns)?;
                Ok((Self::Sparse(Arc::new(matrix)), header))
            }
        }
    }

    fn of_text(source: Source, options: &ReadOptions, expected: &Expected) -> Result<(Self, Header)> {
        let quiet = Warnings::default();
        let mut lines = Lines::new(Decoder::new(&source, options, &quiet)?);
        if options.delimiter.is_none()
            && let Some((shape, header)) = Shape::of(&mut lines, options)?
        {
            return Ok((Self::Json { source, shape: Arc::new(shape) }, header));
        }
        let start = lines.sample(1)?;
        let declared = match start.rest().trim_matches(['"', '\n']).as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, rest @ ..]
                if delimiter.is_ascii() && rest.iter().all(|byte| byte == delimiter) =>
            {
                Some(*delimiter)
            }
            _ => None,
        };
        let skipped_lines = options.header_row.unwrap_or(0).saturating_sub(1).max(declared.is_some().into());
        lines.skip(skipped_lines)?;
        let delimiter = match options.delimiter_byte()?.or(declared) {
            Some(delimiter) => delimiter,
            None => find_delimiter(&mut lines, options, expected)?,
        };
        let header = match first_rows(&mut Delimited { lines, delimiter }, options) {
            (_, Some(error)) => return Err(error),
            (rows, None) => find_header(&rows, options, expected)?,
        };
        Ok((Self::Delimited { source, delimiter, skipped_lines }, header))
    }

    /// The rows from the start, with those above the data among them.
    pub(super) fn records(&self, options: &ReadOptions, warnings: &Warnings) -> Result<Box<dyn Records>> {
        Ok(match self {
            Self::Delimited { source, delimiter, skipped_lines } => {
                let mut lines = Lines::new(Decoder::new(source, options, warnings)?);
                lines.skip(*skipped_lines)?;
                Box::new(Delimited { lines, delimiter: *delimiter })
            }
            Self::Json { source, shape } => {
                let lines = Lines::new(Decoder::new(source, options, warnings)?);
                Box::new(JsonRows::new(lines, shape)?)
            }
            Self::Sheet(sheet) => Box::new(SheetRows::new(sheet)),
            Self::Parquet(file) => Box::new(ParquetRows::new(file)),
            Self::Npy { matrix, .. } => Box::new(MatrixRows { matrix: Arc::clone(matrix), row: 0 }),
            Self::Sparse(matrix) => Box::new(SparseRows { matrix: Arc::clone(matrix), row: 0 }),
            Self::Packed(bytes) => Box::new(PackedRows::new(bytes)),
            Self::Frame(columns) => Box::new(Frame { columns: Arc::clone(columns), row: 0 }),
        })
    }

    pub(super) fn form(&self) -> String {
        match self {
            Self::Delimited { delimiter: b',', .. } => "CSV".into(),
            Self::Delimited { delimiter: b';', .. } => "text with semicolons".into(),
            Self::Delimited { delimiter: b'\t', .. } => "text with tabs".into(),
            Self::Delimited { delimiter: b' ', .. } => "text with spaces".into(),
            Self::Delimited { delimiter, .. } => format!("text with \"{}\"", char::from(*delimiter)),
            Self::Json { shape, .. } if shape.kind == Kind::Lines => "JSON Lines".into(),
            Self::Json { .. } => "JSON array".into(),
            Self::Sheet(_) => "workbook".into(),
            Self::Parquet(file) if file.parts() > 1 => format!("Parquet in {} parts", file.parts()),
            Self::Parquet(_) => "Parquet".into(),
            Self::Npy { .. } => "array".into(),
            Self::Sparse(_) => "sparse array".into(),
            Self::Frame(_) | Self::Packed(_) => "table".into(),
        }
    }

    /// Whether people lay such a table out by hand, with empty rows and totals.
    pub(super) fn is_hand_made(&self) -> bool {
        matches!(self, Self::Delimited { .. } | Self::Sheet(_))
    }

    pub(super) fn convention(&self) -> Convention {
        match self {
            Self::Delimited { delimiter: b';', .. } => Convention::Unknown,
            Self::Delimited { delimiter: b'\t' | b'|', .. } | Self::Sheet(_) => Convention::LikelyPoint,
            _ => Convention::Point,
        }
    }
}

/// An array may be of any width, so long as there is room for what a table keeps for each column.
fn array_header(columns: usize) -> Result<Header> {
    const BYTES_PER_COLUMN: u64 = 128;
    let what = format!("a table of {columns} columns");
    require_memory(BYTES_PER_COLUMN.saturating_mul(columns as u64), &what, "save it with fewer")?;
    Ok(Header::numbered(columns))
}
