//! What the readers of all sections of a problem file share: the items so far, paths, and errors with a line.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use subsup_files::{Error, Ids, ReadOptions, Result, Table, Warnings, resolve_path};

use super::LoadOptions;
use super::document::Document;
use super::shortfall::Shortfall;
use crate::conditions::Blanks;

/// The usual headers of a column of item ids.
pub(super) const ID_NAMES: [&str; 3] = ["item", "id", "name"];

/// What is known so far of a problem that is being read.
pub(super) struct Loader<'a> {
    pub(super) document: &'a Document,
    pub(super) folder: &'a Path,
    pub(super) options: LoadOptions,
    pub(super) warnings: &'a Warnings,
    pub(super) inputs: Vec<PathBuf>,
    /// Closed once a file has listed all items.
    pub(super) items: Ids,
    pub(super) item_table: Option<ItemTable>,
    pub(super) sizes: BTreeMap<&'static str, usize>,
    /// The empty cells in columns of costs.
    pub(super) blanks: RefCell<Blanks>,
    pub(super) shortfall: Shortfall,
}

/// The table of items.
pub(super) struct ItemTable {
    pub(super) path: PathBuf,
    pub(super) table: Table,
    /// The header of its ids. Without one, the items are numbered from 0.
    pub(super) id: Option<String>,
}

impl Loader<'_> {
    /// Adds to the problem's [`sizes`](super::NamedProblem::sizes).
    pub(super) fn count(&mut self, things: &'static str, count: usize) {
        *self.sizes.entry(things).or_default() += count;
    }

    /// Fails if the items table has no column of ids, so that other tables cannot refer to its rows.
    pub(super) fn require_ids(&self) -> Result<()> {
        match &self.item_table {
            Some(ItemTable { id: None, table, .. }) => {
                let (name, columns) = (table.name(), subsup_files::listed(table.names()));
                Err(self.document.error(
                    ".items",
                    format!("say with `id` which column of {name} holds the ids: {columns}"),
                ))
            }
            _ => Ok(()),
        }
    }

    /// The file that `key` names, which from now on counts as an input.
    pub(super) fn path(&mut self, written: &str, key: &str) -> Result<PathBuf> {
        let path = self.resolve(written, key)?;
        if !self.inputs.contains(&path) {
            self.inputs.push(path.clone());
        }
        Ok(path)
    }

    /// The file that `key` names, which must exist.
    pub(super) fn resolve(&self, written: &str, key: &str) -> Result<PathBuf> {
        // In double quotes, TOML reads the \t of "data\towns.csv" as a tab.
        let escapes =
            [('\t', "\\t"), ('\n', "\\n"), ('\r', "\\r"), ('\x08', "\\b"), ('\x0c', "\\f"), ('\x1b', "\\e")];
        let written =
            escapes.iter().fold(written.to_owned(), |path, (read, typed)| path.replace(*read, typed));
        let path = resolve_path(self.folder, &written);
        if written == "-" && self.inputs.contains(&path) {
            return Err(self.document.error(key, "standard input can be read only once"));
        }
        if written != "-" && matches!(path.try_exists(), Ok(false)) {
            let cause = format!("no such file: {} (paths are relative to the problem file)", path.display());
            return Err(self.document.error(key, cause));
        }
        Ok(path)
    }

    pub(super) fn table(&self, path: &Path, own: ReadOptions, expected: &[&str]) -> Result<Table> {
        Table::open(path, &own.or(&self.options.reading), expected, self.warnings)
    }

    /// A column of the items table, which `key` names, as numbers that are not negative.
    pub(super) fn column(&self, name: &str, key: &str) -> Result<Vec<f64>> {
        let mut blanks = Blanks::default();
        let numbers = self.column_with_blanks(name, key, &mut blanks)?;
        blanks.check(&[]).map(|()| numbers)
    }

    /// The same for a cost, in which the cell of an existing item may be empty.
    pub(super) fn cost_column(&self, name: &str, key: &str) -> Result<Vec<f64>> {
        self.column_with_blanks(name, key, &mut self.blanks.borrow_mut())
    }

    fn column_with_blanks(&self, name: &str, key: &str, blanks: &mut Blanks) -> Result<Vec<f64>> {
        let missing =
            || self.document.error(key, format!("the column {name} needs an [items] table to be in"));
        let mut table = self.item_table.as_ref().ok_or_else(missing)?.table.reopen()?;
        let column = table.column(name)?;
        blanks.column(&mut table, column)
    }

    /// Locates an error of the core at its key in `section`, or else at the section.
    pub(super) fn refusal(&self, section: &str, error: subsup::Error) -> Error {
        match &error {
            subsup::Error::Invalid(invalid) => {
                self.document.error(&format!("{section}.{}", invalid.input), &error)
            }
            _ => self.document.error(section, error),
        }
    }

    /// Refuses `key` in `section` for this `reason`, if it `is_given`.
    pub(super) fn forbid(&self, section: &str, key: &str, is_given: bool, reason: &str) -> Result<()> {
        if is_given {
            Err(self.document.error(&format!("{section}.{key}"), format!("`{key}` {reason}")))
        } else {
            Ok(())
        }
    }
}
