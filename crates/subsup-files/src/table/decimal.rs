//! Decides the decimal mark of each column, and holds the column to it.
//!
//! `12,5` and `1,234.5` can be read one way only, and prove a mark. `1,234` and `1.234` cannot: they take the
//! mark that their column proves, or else the one that the rest of the table proves, or else are refused.

use std::cell::{Cell, OnceCell};

use super::number::Parsed;
use super::{Table, record};
use crate::DecimalMark::{Comma, Point};
use crate::error::quoted;
use crate::{DecimalMark, Error, Result};

/// Cells searched for a proof when an ambiguous number turns up.
const SEARCHED_CELLS: usize = 1_000_000;

/// How far `1.234` can be trusted to have a decimal point when nothing proves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Convention {
    /// Comma-separated text and formats that programs write.
    Point,
    /// Tabs and sheets, which are saved in every locale: read as a point, with a warning.
    LikelyPoint,
    /// Semicolons, which are the sign of a locale with decimal commas.
    Unknown,
}

pub(super) struct Decimals {
    stated: Option<DecimalMark>,
    convention: Convention,
    columns: Vec<ColumnState>,
    /// For each column, the mark that its first unambiguous number proves.
    proofs: OnceCell<Vec<Option<DecimalMark>>>,
}

#[derive(Clone, Default)]
struct ColumnState {
    mark: Cell<Option<DecimalMark>>,
    currency: Cell<Option<&'static str>>,
}

impl Decimals {
    pub(super) fn new(stated: Option<DecimalMark>, convention: Convention, width: usize) -> Self {
        let state = ColumnState { mark: Cell::new(stated), ..ColumnState::default() };
        Self { stated, convention, columns: vec![state; width], proofs: OnceCell::new() }
    }

    pub(super) fn has_comma(&self, column: usize) -> bool {
        self.columns[column].mark.get() == Some(Comma)
    }

    /// The value of trimmed text in a column of `table`; `None` if it is no number.
    #[inline]
    pub(super) fn parse(&self, text: &str, column: usize, table: &Table) -> Result<Option<f64>> {
        let Some(state) = self.columns.get(column) else { return Ok(None) };
        if let Ok(value) = text.parse()
            && (state.mark.get() == Some(Point) || !text.contains('.'))
        {
            return Ok(Some(value));
        }
        Parsed::of(text).map(|parsed| self.choose(parsed, text, column, table)).transpose()
    }

    fn choose(&self, parsed: Parsed, text: &str, column: usize, table: &Table) -> Result<f64> {
        let state = &self.columns[column];
        if let Some(currency) = parsed.currency
            && let Some(other) = state.currency.replace(Some(currency)).filter(|&other| other != currency)
        {
            return Err(Error::new(format!(
                "{} is in {currency}, but rows above are in {other}",
                quoted(text)
            )));
        }
        if let Some(value) = parsed.point.filter(|_| parsed.point == parsed.comma) {
            return Ok(value);
        }
        let mark = match state.mark.get().or(parsed.proves()) {
            Some(mark) => mark,
            None => self.resolve_ambiguous(parsed, text, column, table)?,
        };
        state.mark.set(Some(mark));
        parsed.under(mark).ok_or_else(|| {
            let mark = mark.name();
            let why = if self.stated.is_some() { "as stated" } else { "which the rows above were read with" };
            let cause = format!("{} is not a number with a decimal {mark}, {why}", quoted(text));
            Error::new(cause).with_option("decimal")
        })
    }

    /// The mark for an ambiguous number in a column that has proved none so far.
    #[cold]
    fn resolve_ambiguous(
        &self,
        parsed: Parsed,
        text: &str,
        column: usize,
        table: &Table,
    ) -> Result<DecimalMark> {
        let proofs = self.proofs.get_or_init(|| find_proofs(table));
        let mut elsewhere = proofs.iter().flatten().copied();
        let first = elsewhere.next();
        let unanimous = first.filter(|&first| elsewhere.all(|mark| mark == first));
        if let Some(mark) = proofs[column] {
            return Ok(mark);
        }
        let [point, comma] = [parsed.point, parsed.comma].map(|value| value.unwrap_or(f64::NAN));
        let warning =
            format!("{} is {point} with a decimal point, and {comma} with a decimal comma", quoted(text));
        // Another column may hold ids like 1.5 or lists like 1,2, so its mark is trusted only if it is the
        // format's usual one.
        let (mark, is_sure) = match (self.convention, unanimous, text.contains('.')) {
            (Convention::Point, _, true) => (Point, !proofs.contains(&Some(Comma))),
            (convention, Some(mark), _) => (mark, (mark == Comma) == (convention == Convention::Unknown)),
            (Convention::LikelyPoint, None, true) => (Point, false),
            _ => {
                let cause = format!("{warning}; say which is meant: point or comma");
                return Err(Error::new(cause).with_option("decimal"));
            }
        };
        if !is_sure {
            let warning =
                Error::new(format!("{warning}; read with a {}", mark.name())).with_option("decimal");
            table.warnings.push(table.locate(warning, column));
        }
        Ok(mark)
    }
}

/// Reads the start of the table again for proofs. Its errors are left for the main reading to report.
fn find_proofs(table: &Table) -> Vec<Option<DecimalMark>> {
    let mut proofs = vec![None; table.names().len()];
    let Ok(mut again) = table.reopen() else { return proofs };
    for _ in 0..SEARCHED_CELLS.div_ceil(proofs.len().max(1)) {
        let Ok(true) = again.advance() else { break };
        for (proof, cell) in proofs.iter_mut().zip(&again.record.cells) {
            if let (None, record::Cell::Text(span)) = (*proof, *cell) {
                let text = again.record.str(span);
                *proof = text.contains(['.', ',']).then(|| Parsed::of(text)?.proves()).flatten();
            }
        }
    }
    proofs
}
