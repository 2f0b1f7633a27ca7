//! The cells of one row, read as what the caller needs.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::RangeInclusive;

use super::number::{Parsed, is_missing};
use super::record::{Cell, Span, UNCALCULATED};
use super::{Column, Table};
use crate::error::quoted;
use crate::names::trim;
use crate::{Error, Location, Result};

/// The current row of a [`Table`]. Its errors name the file, the line and the column.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    table: &'a Table,
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table) -> Self {
        Self { table }
    }

    /// The line or row of the file.
    #[inline]
    pub fn location(&self) -> Location {
        self.table.record.location
    }

    /// An error about a cell of this row.
    #[cold]
    pub fn error(&self, column: Column, cause: impl Display) -> Error {
        self.table.locate(Error::new(cause), column.0)
    }

    /// A cell as trimmed text, which may be empty.
    #[inline(always)]
    pub fn text(&self, column: Column) -> Cow<'a, str> {
        self.table.mark_used(column);
        self.table.record.trimmed(column.0)
    }

    pub(crate) fn untrimmed(&self, column: Column) -> Cow<'a, str> {
        self.table.record.written(column.0)
    }

    /// Whether a cell is empty, or says that its value is missing: `NaN`, `NA`, `<NA>`, `NaT`, `n/a`, `null` or `None`.
    pub fn is_missing(&self, column: Column) -> bool {
        match self.table.record.cell(column.0) {
            Cell::Empty => true,
            Cell::Single(number) => number.is_nan(),
            Cell::Double(number) => number.is_nan(),
            Cell::Integer(_) | Cell::Boolean(_) | Cell::List(_) => false,
            _ => is_missing(&self.text(column)),
        }
    }

    /// A cell as an id: trimmed text that is neither empty nor NaN. `007` stays `007`.
    #[inline(always)]
    pub fn id(&self, column: Column) -> Result<Cow<'a, str>> {
        let text = self.text(column);
        // The first byte settles nearly every id.
        let doubtful = matches!(text.as_bytes(), [] | [b'N' | b'n' | b'#' | b'=', ..]);
        if doubtful && let Some(error) = self.not_an_id(column, &text) {
            return Err(error);
        }
        Ok(text)
    }

    #[inline(never)]
    fn not_an_id(&self, column: Column, text: &str) -> Option<Error> {
        match text {
            _ if self.is_uncalculated(column) => Some(self.error(column, UNCALCULATED)),
            "" => Some(self.error(column, "the cell is empty, where an id is needed")),
            "NaN" | "nan" | "#N/A" | "#REF!" | "#VALUE!" | "#NAME?" => {
                Some(self.error(column, format_args!("{text} marks a missing value, where an id is needed")))
            }
            _ => None,
        }
    }

    pub(crate) fn is_uncalculated(&self, column: Column) -> bool {
        matches!(self.table.record.cell(column.0), Cell::Uncalculated)
    }

    /// A cell as a finite number.
    #[inline]
    pub fn number(&self, column: Column) -> Result<f64> {
        match self.parse(column)? {
            Some(number) if number.is_finite() => Ok(number),
            parsed => Err(self.not_a_number(column, parsed)),
        }
    }

    /// A cell as a finite number of at least 0.
    #[inline]
    pub fn non_negative(&self, column: Column) -> Result<f64> {
        match self.number(column)? {
            number if number < 0.0 => Err(self.error(column, format_args!("{number} is negative"))),
            number => Ok(number.abs()),
        }
    }

    /// A cell as a number within a range, such as a latitude.
    pub fn bounded(&self, column: Column, range: RangeInclusive<f64>) -> Result<f64> {
        let (number, low, high) = (self.number(column)?, range.start(), range.end());
        match range.contains(&number) {
            true => Ok(number),
            false => Err(self.error(column, format_args!("{number} is not between {low} and {high}"))),
        }
    }

    /// A cell as a truth value: true or false, yes or no, their first letters, or 1 or 0, in any case.
    pub fn boolean(&self, column: Column) -> Result<bool> {
        let text = self.text(column);
        let is = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        if is(&["1", "true", "yes", "t", "y", "wahr", "vrai", "verdadero"]) {
            return Ok(true);
        }
        if is(&["0", "false", "no", "f", "n", "falsch", "faux", "falso"]) {
            return Ok(false);
        }
        match self.parse(column) {
            Ok(Some(number)) if number == 0.0 || number == 1.0 => Ok(number == 1.0),
            _ if self.is_uncalculated(column) => Err(self.error(column, UNCALCULATED)),
            _ if text.is_empty() => {
                Err(self.error(column, "the cell is empty, where true or false is needed"))
            }
            _ => Err(self.error(column, format_args!("{} is not true/false, yes/no or 1/0", quoted(&text)))),
        }
    }

    /// Appends the finite numbers of a cell: those of a list, of text such as `[1, 2]` or `[1 2]`, or just one.
    pub fn numbers(&self, column: Column, numbers: &mut Vec<f64>) -> Result<()> {
        let start = numbers.len();
        self.list(column, numbers)
            .unwrap_or_else(|| self.number(column).map(|number| numbers.push(number)))?;
        match numbers[start..].iter().position(|number| !number.is_finite()) {
            Some(at) => {
                Err(self.error(column, format_args!("entry {} of the list is missing or infinite", at + 1)))
            }
            None => Ok(()),
        }
    }

    /// Appends the entries of a list, with NaN for those that are missing. `None` if the cell holds no list.
    pub fn list(&self, column: Column, numbers: &mut Vec<f64>) -> Option<Result<()>> {
        self.table.mark_used(column);
        let record = &self.table.record;
        if let Cell::List(Span(from, to)) = record.cell(column.0) {
            numbers.extend_from_slice(&record.numbers[from..to]);
            return Some(Ok(()));
        }
        Some(self.list_entries(column)?.try_for_each(|entry| {
            numbers.push(entry.parse().or_else(|_| match entry {
                "..." => Err(self.error(column, "the list was shortened with \"...\" when it was saved")),
                _ if !entry.is_empty() && is_missing(entry) => Ok(f64::NAN),
                _ => Err(self.error(column, format_args!("{} in the list is not a number", quoted(entry)))),
            })?);
            Ok(())
        }))
    }

    fn list_entries(&self, column: Column) -> Option<impl Iterator<Item = &'a str>> {
        let record = &self.table.record;
        let (Cell::Text(span) | Cell::Json(span)) = record.cell(column.0) else { return None };
        let inside = unwrapped(trim(record.str(span))).strip_prefix('[')?.strip_suffix(']')?.trim();
        // Between commas an empty entry is a mistake; NumPy pads its entries with any number of spaces.
        let commas = inside.contains(',');
        let entries = inside.split(move |c: char| if commas { c == ',' } else { c.is_whitespace() });
        Some(entries.map(str::trim).filter(move |entry| commas || !entry.is_empty()).map(unwrapped))
    }

    /// Whether a cell holds a number, or a list that begins with one.
    pub fn looks_numeric(&self, column: Column) -> bool {
        match (self.table.record.cell(column.0), self.list_entries(column)) {
            (_, Some(mut entries)) => entries.next().is_some_and(|entry| entry.parse::<f64>().is_ok()),
            (
                Cell::Integer(_) | Cell::Single(_) | Cell::Double(_) | Cell::List(_) | Cell::Uncalculated,
                _,
            ) => true,
            _ => Parsed::of(&self.text(column)).is_some(),
        }
    }

    /// A cell as a number that may be NaN or infinite; `None` if it is something else.
    #[inline]
    pub(super) fn parse(&self, column: Column) -> Result<Option<f64>> {
        let Table { record, decimals, .. } = self.table;
        self.table.mark_used(column);
        Ok(match record.cell(column.0) {
            Cell::Text(span) => decimals
                .parse(trim(record.str(span)), column.0, self.table)
                .map_err(|error| self.table.locate(error, column.0))?,
            Cell::Json(span) => record.str(span).parse().ok(),
            Cell::Integer(number) => Some(number as f64),
            Cell::Single(number) => Some(number.into()),
            Cell::Double(number) => Some(number),
            Cell::Boolean(truth) => Some(u8::from(truth).into()),
            Cell::Uncalculated => return Err(self.error(column, UNCALCULATED)),
            Cell::Empty | Cell::List(_) => None,
        })
    }

    #[cold]
    fn not_a_number(&self, column: Column, parsed: Option<f64>) -> Error {
        let text = self.text(column);
        let cause = match quoted(&text) {
            _ if text.is_empty() => "the cell is empty, where a number is needed".to_owned(),
            text if self.is_missing(column) => {
                format!("{text} marks a missing value, where a number is needed")
            }
            text if parsed.is_some() => format!("{text} is not a finite number"),
            shown if text.ends_with('%') => format!("{shown} is a percentage; write it as a plain number"),
            text => format!("{text} is not a number"),
        };
        self.error(column, cause)
    }
}

/// What Python prints within `np.float32(…)`, `array(…, dtype=float32)` or `tensor(…)`. Other text as it is.
#[inline]
fn unwrapped(text: &str) -> &str {
    let Some((name, inside)) = text.strip_suffix(')').and_then(|call| call.split_once('(')) else {
        return text;
    };
    match name.strip_prefix("np.").unwrap_or(name) {
        "array" | "tensor" => inside.rfind(']').map_or(inside, |end| &inside[..=end]),
        name if ["float", "int", "uint"].contains(&name.trim_end_matches(|c: char| c.is_ascii_digit())) => {
            inside
        }
        _ => text,
    }
}
