//! Works out once how a file is laid out, so that it can be read any number of times.

use std::sync::Arc;

use super::decimal::Habit;
use super::delimited::{Delimited, Lines};
use super::frame::Frame;
use super::header::{Expected, Header, find_delimiter, find_header, first_rows};
use super::record::Records;
use super::{ReadOptions, Values};
use crate::input::{Decoder, Source};
use crate::{Error, Format, Result, Warnings};

pub(super) enum Layout {
    Delimited { source: Source, delimiter: u8, skipped_lines: u64 },
    Frame(Arc<[Values]>),
}

impl Layout {
    pub(super) fn of(source: Source, options: &ReadOptions, expected: &Expected) -> Result<(Self, Header)> {
        match source.format {
            Format::Text => Self::of_text(source, options, expected),
            _ => Err(Error::new("this format is not read as a table")),
        }
    }

    fn of_text(source: Source, options: &ReadOptions, expected: &Expected) -> Result<(Self, Header)> {
        let quiet = Warnings::default();
        let mut lines = Lines::new(Decoder::new(&source, options, &quiet)?);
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
            Self::Frame(columns) => Box::new(Frame { columns: Arc::clone(columns), row: 0 }),
        })
    }

    /// Whether people lay such a table out by hand, with empty rows and totals.
    pub(super) fn is_hand_made(&self) -> bool {
        matches!(self, Self::Delimited { .. })
    }

    pub(super) fn habit(&self) -> Habit {
        match self {
            Self::Delimited { delimiter: b';', .. } => Habit::Unknown,
            Self::Delimited { delimiter: b'\t' | b'|', .. } => Habit::LikelyPoint,
            _ => Habit::Point,
        }
    }
}
