//! A table's entry among the [`Accounts`](crate::Accounts).

use super::layout::Layout;
use super::{Column, Table};
use crate::error::quoted;
use crate::{Account, Result};

impl Table {
    /// As [`reopen`](Self::reopen), to look ahead and decide how to read the table. No column counts as used.
    pub fn peek(&self) -> Result<Self> {
        self.reopen().map(|table| Self { used: Vec::new(), ..table })
    }

    /// Says what a table of columns in memory was read from, such as "GeoJSON".
    #[must_use]
    pub fn read_from(mut self, form: &str) -> Self {
        if let Some(shared) = std::sync::Arc::get_mut(&mut self.shared) {
            form.clone_into(&mut shared.form);
        }
        self
    }

    #[inline(always)]
    pub(super) fn mark_used(&self, column: Column) {
        if let Some(used) = self.used.get(column.0) {
            used.set(true);
        }
    }

    /// Records this reading in the accounts, once it has reached the last row.
    #[cold]
    pub(super) fn record_account(&self) {
        if self.used.is_empty() {
            return;
        }
        let (shared, is_used) = (&*self.shared, |column: &Column| self.used[column.0].get());
        let mut account = Account {
            file: self.name().to_owned(),
            form: shared.form.clone(),
            rows: Some(self.rows),
            columns: Some(self.names().len()),
            ..Account::default()
        };
        let all = || (0..self.names().len()).map(Column);
        if self.has_header() || !all().all(|column| is_used(&column)) {
            let name = |column: Column| match self.column_name(column) {
                "" => format!("#{}", column.0 + 1),
                name => name.to_owned(),
            };
            account.used = all().filter(is_used).map(name).collect();
            account.left_out = all().filter(|column| !is_used(column)).map(name).collect();
        }
        if let Layout::Sheet(sheet) = &shared.layout {
            let note = format!("sheet {}", quoted(&sheet.name));
            account.file.truncate(self.name().len() - note.len() - ", ".len());
            account.notes.push(note);
        }
        if shared.layout.is_hand_made() && !self.has_header() {
            account.notes.push("no header".to_owned());
        } else if shared.header.data_from > 2 {
            account.notes.push(format!("header in row {}", shared.header.data_from - 1));
        }
        let accounts = self.warnings.accounts();
        accounts.merge(self.name(), account);
        if all().filter(is_used).any(|column| self.decimals.has_comma(column.0)) {
            accounts.note(self.name(), "decimal comma");
        }
    }
}
