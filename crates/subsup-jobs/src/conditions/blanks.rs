//! Empty cells in the items' table. An existing item costs and counts nothing, so it may have them.
//!
//! Prices are read before it is known which items exist. So an empty cell is noted, and judged once that is known.

use std::collections::HashSet;

use subsup_files::{Column, Error, Result, Row, Table};

#[derive(Clone, Debug, Default)]
pub(crate) struct Blanks {
    /// Each empty cell: its item, and the error to give if that item turns out not to be an existing one.
    found: Vec<(usize, Error)>,
    /// The items that are excluded for their missing values, in ascending order. They may have empty cells too.
    pub(crate) skipped: Vec<usize>,
}

impl Blanks {
    /// What was `read` from a cell of `item`, or `None` if the cell is empty, which is noted for
    /// [`check`](Self::check).
    pub(crate) fn allow_empty<T>(
        &mut self,
        item: usize,
        row: &Row<'_>,
        column: Column,
        read: Result<T>,
    ) -> Result<Option<T>> {
        match read {
            Err(error) if row.is_missing(column) => {
                self.found.push((item, error));
                Ok(None)
            }
            read => read.map(Some),
        }
    }

    /// A number that is not negative, or 0 for an empty cell.
    pub(crate) fn amount(&mut self, item: usize, row: &Row<'_>, column: Column) -> Result<f64> {
        Ok(self.allow_empty(item, row, column, row.non_negative(column))?.unwrap_or(0.0))
    }

    /// The [`amount`](Self::amount) in each row.
    pub(crate) fn column(&mut self, table: &mut Table, column: Column) -> Result<Vec<f64>> {
        let mut amounts = Vec::new();
        while let Some(row) = table.next_row()? {
            amounts.push(self.amount(amounts.len(), &row, column)?);
        }
        Ok(amounts)
    }

    /// Fails at the first empty cell of an item that is not `existing`.
    pub(crate) fn check(&self, existing: &[usize]) -> Result<()> {
        let existing: HashSet<_> = existing.iter().chain(&self.skipped).collect();
        self.found
            .iter()
            .find(|blank| !existing.contains(&blank.0))
            .map_or(Ok(()), |blank| Err(blank.1.clone()))
    }
}
