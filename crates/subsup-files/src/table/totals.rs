//! Tells a row of totals below the data from an item that is called "Total".

use super::record::{Cell, Record};
use super::{Column, Row, Table};
use crate::{Error, Location, Warnings};

const LABELS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"];

/// Where the row of totals is: `None` until it has been looked for, and `Some(None)` if there is none.
#[derive(Default)]
pub(super) struct Totals(Option<Option<Location>>);

/// Whether the first cell that a row has is a word for a total.
#[inline]
pub(super) fn is_labelled(record: &Record) -> bool {
    let Some(&Cell::Text(span)) = record.cells.iter().find(|cell| !matches!(cell, Cell::Empty)) else {
        return false;
    };
    let text = record.str(span);
    matches!(text.as_bytes(), [b't' | b'T' | b's' | b'S' | b'g' | b'G', b'a'..=b'z' | b'A'..=b'Z', ..])
        && LABELS.iter().any(|label| text.trim_end_matches([':', ' ']).eq_ignore_ascii_case(label))
}

impl Table {
    /// Whether the current, labelled row is the last, and holds the sum of a column.
    #[cold]
    pub(super) fn is_totals_row(&mut self) -> bool {
        if !self.shared.layout.is_hand_made() {
            return false;
        }
        if self.totals.0.is_none() {
            self.totals.0 = Some(self.find_totals());
        }
        let found = self.totals.0 == Some(Some(self.record.location));
        if found {
            let cause = "left out as a row of totals; if it is data, move it above the last row";
            self.warnings.push(Error::new(cause).in_file(self.name()).at(self.record.location));
        }
        found
    }

    /// Errors are left for the main reading to report.
    fn find_totals(&self) -> Option<Location> {
        let mut again = Self::start(self.shared.clone(), &Warnings::default()).ok()?;
        let mut sums = vec![0.0; self.names().len()];
        let (mut rows, mut found) = (0, None);
        while again.advance().ok()? {
            let row = Row::new(&again);
            let mut adds_up = false;
            for (index, sum) in sums.iter_mut().enumerate() {
                adds_up |= row.is_uncalculated(Column(index));
                if let Ok(Some(value)) = row.parse(Column(index)) {
                    // The sum may be shown with fewer digits than its terms.
                    adds_up |= value != 0.0 && (value - *sum).abs() <= 1e-3 * value.abs();
                    *sum += value;
                }
            }
            found = (rows >= 2 && adds_up && is_labelled(&again.record)).then_some(again.record.location);
            rows += 1;
        }
        found
    }
}
