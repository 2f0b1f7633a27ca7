//! A table's entry among the [`Accounts`](crate::Accounts).

use super::layout::Layout;
use super::{Column, Table};
use crate::error::quoted;
use crate::{Account, Result};

impl Table {
    /// As [`reopen`](Self::reopen), for a look that decides how to read it. It does not count as a use of any column.
    pub fn peek(&self) -> Result<Self> {
        self.reopen().map(|table| Self { asked: Vec::new(), ..table })
    }

    /// Says what a table of columns in memory was read from, such as "GeoJSON".
    #[must_use]
    pub fn read_from(mut self, form: &str) -> Self {
        if let Some(about) = std::sync::Arc::get_mut(&mut self.about) {
            form.clone_into(&mut about.form);
        }
        self
    }

    #[inline(always)]
    pub(super) fn ask_for(&self, column: Column) {
        if let Some(asked) = self.asked.get(column.0) {
            asked.set(true);
        }
    }

    /// Enters this reading, which has come to the end.
    #[cold]
    pub(super) fn give_account(&self) {
        if self.asked.is_empty() {
            return;
        }
        let (about, is_asked) = (&*self.about, |column: &Column| self.asked[column.0].get());
        let mut account = Account {
            file: self.name().to_owned(),
            form: about.form.clone(),
            rows: Some(self.rows),
            columns: Some(self.names().len()),
            ..Account::default()
        };
        let all = || (0..self.names().len()).map(Column);
        if self.has_header() || !all().all(|column| is_asked(&column)) {
            let name = |column: Column| match self.column_name(column) {
                "" => format!("#{}", column.0 + 1),
                name => name.to_owned(),
            };
            account.used = all().filter(is_asked).map(name).collect();
            account.left_out = all().filter(|column| !is_asked(column)).map(name).collect();
        }
        if let Layout::Sheet(sheet) = &about.layout {
            let note = format!("sheet {}", quoted(&sheet.name));
            account.file.truncate(self.name().len() - note.len() - ", ".len());
            account.notes.push(note);
        }
        if about.layout.is_hand_made() && !self.has_header() {
            account.notes.push("no header".to_owned());
        } else if about.header.data_from > 2 {
            account.notes.push(format!("header in row {}", about.header.data_from - 1));
        }
        let accounts = self.warnings.accounts();
        accounts.merge(self.name(), account);
        if all().filter(is_asked).any(|column| self.decimals.has_comma(column.0)) {
            accounts.note(self.name(), "decimal comma");
        }
    }
}
