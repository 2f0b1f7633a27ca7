//! What each column of a table holds, judged by its first rows.

use subsup_files::{Column, Result, Row, Table};

const JUDGED_ROWS: usize = 200;

/// What most of a column's filled cells hold, so that a stray word is reported and does not drop it unseen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    Text,
    Truths,
    /// One number, or a list of them.
    Numbers,
}

/// What the first cells of one column hold.
#[derive(Clone, Debug, Default)]
pub(super) struct Profile {
    numbers: usize,
    truths: usize,
    texts: usize,
    /// Its first list of numbers.
    pub(super) first_list: Vec<f64>,
    pub(super) is_ragged: bool,
    pub(super) has_fractions: bool,
}

impl Profile {
    /// One for each column of the table, by position. Reading goes on while a column may yet prove a feature.
    pub(super) fn of_all(table: &Table, named: &[Column]) -> Result<Vec<Self>> {
        let mut all = vec![Self::default(); table.names().len()];
        let mut open = if named.is_empty() { table.columns() } else { named.to_vec() };
        let (mut again, mut rows) = (table.peek()?, 0);
        while !open.is_empty()
            && let Some(row) = again.next_row()?
        {
            open.iter().for_each(|&column| all[column.index()].add(&row, column));
            rows += 1;
            if rows == JUDGED_ROWS && named.is_empty() && all.iter().any(Self::is_embedding) {
                break;
            } else if rows >= JUDGED_ROWS {
                open.retain(|column| all[column.index()].kind() == Kind::Empty);
            }
        }
        if rows == 0 { Err(table.error("there are no rows")) } else { Ok(all) }
    }

    fn add(&mut self, row: &Row<'_>, column: Column) {
        let mut list = Vec::new();
        match row.list(column, &mut list) {
            Some(Ok(())) if list.iter().all(|entry| entry.is_nan()) => {}
            Some(Ok(())) => {
                self.numbers += 1;
                self.has_fractions |= list.iter().any(|entry| entry.fract().abs() > 0.0);
                self.is_ragged |= !self.first_list.is_empty() && list.len() != self.first_list.len();
                if self.first_list.is_empty() {
                    self.first_list = list;
                }
            }
            _ if row.is_missing(column) => {}
            _ if row.looks_numeric(column) => {
                self.numbers += 1;
                self.has_fractions |= row.text(column).contains(['.', ',']);
            }
            // Single letters, and yes and no, are as likely to be categories.
            _ if row.text(column).len() > 3 && row.boolean(column).is_ok() => self.truths += 1,
            _ => self.texts += 1,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match self.numbers.max(self.truths).max(self.texts) {
            0 => Kind::Empty,
            most if most == self.numbers => Kind::Numbers,
            most if most == self.truths => Kind::Truths,
            _ => Kind::Text,
        }
    }

    /// How many numbers a cell holds.
    pub(super) fn width(&self) -> usize {
        if self.kind() == Kind::Numbers { self.first_list.len().max(1) } else { 1 }
    }

    pub(super) fn is_list(&self) -> bool {
        self.width() > 1 || self.is_ragged
    }

    pub(super) fn is_embedding(&self) -> bool {
        self.is_list() && self.has_fractions
    }
}
