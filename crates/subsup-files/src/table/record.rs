//! One row as every format delivers it, in buffers that are used again for the next.

use std::borrow::Cow;

use serde_json::Value;

use crate::names::trim;
use crate::{Location, Result};

/// A format's rows, one at a time.
pub(crate) trait Records: Send {
    /// Fills the cleared `record` with the next row. False at the end.
    fn read(&mut self, record: &mut Record) -> Result<bool>;
}

/// A range of one of a record's buffers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span(pub(crate) usize, pub(crate) usize);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell {
    Empty,
    /// Text as a person may have typed it.
    Text(Span),
    /// A JSON number, array or object, exactly as it was written.
    Json(Span),
    Integer(i64),
    Single(f32),
    Double(f64),
    Boolean(bool),
    /// A range of the record's numbers.
    List(Span),
    /// A formula of which the workbook stores no result.
    Uncalculated,
}

pub(super) const UNCALCULATED: &str = "the formula was never calculated; open the workbook in a spreadsheet program, recalculate it and save it";

#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) location: Location,
    pub(crate) cells: Vec<Cell>,
    pub(crate) text: String,
    pub(crate) numbers: Vec<f64>,
    /// The line starts with `# ` in a table with spaces. It may be the header, but is never data.
    pub(crate) is_commented: bool,
}

impl Default for Record {
    fn default() -> Self {
        Self {
            location: Location::Row(0),
            cells: Vec::new(),
            text: String::new(),
            numbers: Vec::new(),
            is_commented: false,
        }
    }
}

impl Record {
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.text.clear();
        self.numbers.clear();
        self.is_commented = false;
    }

    /// The number of the line or row.
    pub(crate) fn number(&self) -> u64 {
        self.location.number()
    }

    pub(crate) fn store(&mut self, text: &str) -> Span {
        self.text.push_str(text);
        Span(self.text.len() - text.len(), self.text.len())
    }

    pub(crate) fn push_text(&mut self, text: &str) {
        let span = self.store(text);
        self.cells.push(Cell::Text(span));
    }

    pub(crate) fn push_json(&mut self, json: &str) {
        let span = self.store(json);
        self.cells.push(Cell::Json(span));
    }

    pub(crate) fn push_list(&mut self, numbers: impl Iterator<Item = f64>) {
        let start = self.numbers.len();
        self.numbers.extend(numbers);
        self.cells.push(Cell::List(Span(start, self.numbers.len())));
    }

    /// A cell; those past the end of a short row are empty.
    #[inline]
    pub(crate) fn cell(&self, index: usize) -> Cell {
        self.cells.get(index).copied().unwrap_or(Cell::Empty)
    }

    #[inline]
    pub(crate) fn str(&self, Span(start, end): Span) -> &str {
        &self.text[start..end]
    }

    /// A cell as trimmed text.
    #[inline(always)]
    pub(crate) fn trimmed(&self, index: usize) -> Cow<'_, str> {
        match self.cell(index) {
            Cell::Text(span) => trim(self.str(span)).into(),
            _ => self.written(index),
        }
    }

    /// A cell as text, untrimmed.
    pub(crate) fn written(&self, index: usize) -> Cow<'_, str> {
        match self.cell(index) {
            Cell::Empty => "".into(),
            Cell::Uncalculated => "=?".into(),
            Cell::Text(span) | Cell::Json(span) => self.str(span).into(),
            Cell::Integer(number) => number.to_string().into(),
            Cell::Single(number) => number.to_string().into(),
            Cell::Double(number) => number.to_string().into(),
            Cell::Boolean(truth) => truth.to_string().into(),
            Cell::List(Span(start, end)) => format!("{:?}", &self.numbers[start..end]).into(),
        }
    }

    /// A cell as JSON.
    pub(crate) fn json(&self, index: usize) -> Cow<'_, str> {
        match self.cell(index) {
            Cell::Empty => "null".into(),
            Cell::Text(span) => Value::from(self.str(span)).to_string().into(),
            Cell::Single(number) if !number.is_finite() => "null".into(),
            Cell::Double(number) if !number.is_finite() => "null".into(),
            Cell::List(Span(start, end)) => Value::from(&self.numbers[start..end]).to_string().into(),
            _ => self.written(index),
        }
    }

    #[inline(always)]
    pub(crate) fn is_blank(&self, index: usize) -> bool {
        match self.cell(index) {
            Cell::Empty => true,
            Cell::Text(span) => trim(self.str(span)).is_empty(),
            _ => false,
        }
    }

    /// Whether the row consists of these texts.
    #[inline]
    pub(crate) fn is(&self, texts: &[String]) -> bool {
        let equal = |(cell, text): (&Cell, &String)| matches!(*cell, Cell::Text(span) if trim(self.str(span)) == text);
        self.cells.len() >= texts.len() && self.cells.iter().zip(texts).all(equal)
    }

    /// The number of cells up to the last that is not blank.
    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        let mut width = self.cells.len();
        while width > 0 && self.is_blank(width - 1) {
            width -= 1;
        }
        width
    }
}
