//! Finds the columns of a table by name, and by what they hold.

use super::layout::Layout;
use super::{Column, JUDGED_ROWS, Table};
use crate::Result;
use crate::error::{listed, quoted};
use crate::names::{key, nearest, trim};

impl Table {
    /// The columns that hold data: all but those without a name, such as the index that pandas and R write.
    pub fn columns(&self) -> Vec<Column> {
        let is_index = |name: &str| {
            name.is_empty()
                || name.starts_with("Unnamed: ")
                || name.starts_with("__index_level_")
                || name == "...1"
        };
        (0..self.names().len()).filter(|&index| !is_index(&self.names()[index])).map(Column).collect()
    }

    /// Whether the file types a column as categories.
    pub fn is_category(&self, column: Column) -> bool {
        matches!(&self.shared.layout, Layout::Parquet(file) if file.is_category(column.0))
    }

    /// Whether a column is part of the index of a saved data frame, or a key that a folder is partitioned by.
    pub fn is_key(&self, column: Column) -> bool {
        matches!(&self.shared.layout, Layout::Parquet(file) if file.is_key(column.0))
    }

    /// The column of this name. Case, spaces, `_`, `-` and `.` matter only to tell two columns apart.
    pub fn column(&self, name: &str) -> Result<Column> {
        self.column_among(&[name])
    }

    /// The column with the first of these names that the table has.
    pub fn column_among(&self, names: &[&str]) -> Result<Column> {
        self.find(names)?.ok_or_else(|| {
            let present = || self.names().iter().map(String::as_str);
            let suggestion = names.iter().find_map(|name| nearest(name, present()));
            let wanted = if names.len() == 1 { "no column" } else { "none of the columns" };
            let suggestion = suggestion.map(|name| format!(" (did you mean {}?)", quoted(name)));
            let (names, present) = (listed(names), listed(self.names()));
            self.error(format!(
                "{wanted} {names}{}; the columns are {present}",
                suggestion.unwrap_or_default()
            ))
        })
    }

    /// The column that the user has `given`, which must be there, or else one with a `usual` name, if any.
    pub fn given_or_usual(&self, given: Option<&str>, usual: &[&str]) -> Result<Option<Column>> {
        given.map_or_else(|| self.find(usual), |name| self.column(name).map(Some))
    }

    /// As [`column_among`](Self::column_among), for a column that may be absent. Two that fit are an error.
    pub fn find(&self, names: &[&str]) -> Result<Option<Column>> {
        let keys: Vec<_> = self.names().iter().map(|name| key(name)).collect();
        for &name in names {
            let wanted = key(name);
            let mut found: Vec<_> = (0..keys.len()).filter(|&index| keys[index] == wanted).collect();
            if found.iter().any(|&index| self.names()[index] == trim(name)) {
                found.retain(|&index| self.names()[index] == trim(name));
            }
            match found[..] {
                [] => {}
                [index] => return Ok(Some(Column(index))),
                [first, second, ..] => {
                    let (first, second, name) = (first + 1, second + 1, quoted(name));
                    return Err(self.error(format!("columns {first} and {second} are both named {name}")));
                }
            }
        }
        Ok(None)
    }

    /// The [`columns`](Self::columns) that hold numbers or lists of numbers, judged by the first rows.
    ///
    /// Most of the filled cells decide, so that a stray word is reported when its row is read and does not
    /// drop the column unseen.
    pub fn numeric_columns(&self) -> Result<Vec<Column>> {
        let mut votes: Vec<_> = self.columns().into_iter().map(|column| (column, 0, 0)).collect();
        let mut again = self.peek()?;
        for _ in 0..JUDGED_ROWS {
            let Some(row) = again.next_row()? else { break };
            for (column, numbers, others) in votes.iter_mut().filter(|vote| !row.is_missing(vote.0)) {
                *if row.looks_numeric(*column) { numbers } else { others } += 1;
            }
        }
        Ok(votes
            .into_iter()
            .filter(|&(_, numbers, others)| numbers > 0 && numbers >= others)
            .map(|(column, ..)| column)
            .collect())
    }

    /// Warns that these columns were passed over for not being [numeric](Self::numeric_columns), if there are any.
    pub fn warn_of_text(&self, columns: &[Column]) {
        if !columns.is_empty() {
            let names: Vec<_> = columns.iter().map(|&column| self.column_name(column)).collect();
            let cause =
                format!("text columns were left out, since only numbers can be used: {}", listed(&names));
            self.warnings.push(self.error(cause));
        }
    }
}
