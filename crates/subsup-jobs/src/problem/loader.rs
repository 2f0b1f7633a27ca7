//! From a problem file to a [`NamedProblem`]: the items first, then the objective and the costs.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use subsup::Goal;
use subsup_files::{
    Error, Ids, ReadOptions, Result, Table, TextOrInteger, Warnings, read_document, resolve_path,
};

use super::document::Document;
use super::spec::{Items, ProblemFile};
use super::{LoadOptions, NamedProblem};
use crate::amounts::parse_target;

/// The usual headers of a column of item ids.
pub(super) const ID_NAMES: [&str; 3] = ["item", "id", "name"];

impl NamedProblem {
    /// Reads a problem file, or standard input for `-`, and the files that it names.
    pub fn load(path: impl AsRef<Path>, options: &LoadOptions, warnings: &Warnings) -> Result<Self> {
        let path = path.as_ref();
        let text = read_document(path, warnings)?;
        let name = if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
        let (document, file) = Document::parse(&name, &text)?;
        let reading = options.reading.clone().or(&file.reading);
        let loader = Loader {
            document: &document,
            folder: path.parent().unwrap_or(Path::new("")),
            options: LoadOptions { reading, ..options.clone() },
            warnings,
            inputs: vec![path.to_owned()],
            items: Ids::new(),
            listing: None,
            sizes: BTreeMap::new(),
        };
        loader.load(file)
    }
}

/// What is known so far of a problem that is being read.
pub(super) struct Loader<'a> {
    pub(super) document: &'a Document,
    folder: &'a Path,
    pub(super) options: LoadOptions,
    pub(super) warnings: &'a Warnings,
    inputs: Vec<PathBuf>,
    /// Closed once a file has listed all items.
    pub(super) items: Ids,
    pub(super) listing: Option<Listing>,
    sizes: BTreeMap<&'static str, usize>,
}

/// The table of items.
pub(super) struct Listing {
    pub(super) path: PathBuf,
    table: Table,
    /// The header of its ids. Without one, the items are numbered from 0.
    pub(super) id: Option<String>,
}

impl Loader<'_> {
    fn load(mut self, file: ProblemFile) -> Result<NamedProblem> {
        let document = self.document;
        let goal = match (file.budget, &file.target) {
            (Some(_), Some(_)) => {
                return Err(document.error(".target", "give a budget or a target, not both"));
            }
            (Some(budget), None) => Some(Goal::Budget(budget)),
            (None, Some(target)) => {
                Some(parse_target(&target.text()).map_err(|error| document.blame(".target", error))?)
            }
            (None, None) => None,
        };
        let costs = file.cost.unwrap_or_default();
        if let Some(items) = &file.items {
            let group = file.groups.as_ref().and_then(|groups| groups.column.as_deref());
            let used: Vec<_> = costs.iter().flat_map(|cost| cost.kind.columns()).chain(group).collect();
            self.list_items(items, &used)?;
        }
        let objective = self.objective(&file.objective, ".objective")?;
        let parts = self.costs(&costs)?;

        let mut named =
            NamedProblem::new(self.items, objective, parts).map_err(|error| document.blame("", error))?;
        (named.goal, named.inputs, named.sizes) = (goal, self.inputs, self.sizes);
        (named.title, named.units) = (file.title, file.units.unwrap_or_default());
        if let Some(listing) = self.listing {
            named = named.with_table(listing.table);
        }
        let ids = |words: Option<Vec<TextOrInteger>>| {
            words.iter().flatten().map(TextOrInteger::text).collect::<Vec<_>>()
        };
        named = named.include(&ids(file.include)).map_err(|error| document.blame(".include", error))?;
        named = named.exclude(&ids(file.exclude)).map_err(|error| document.blame(".exclude", error))?;
        match file.groups {
            Some(limits) => named.limit_groups(limits).map_err(|error| document.blame(".groups", error)),
            None => Ok(named),
        }
    }

    fn list_items(&mut self, items: &Items, used: &[&str]) -> Result<()> {
        let names = items.id.as_deref().map_or(ID_NAMES.to_vec(), |id| vec![id]);
        let path = self.path(&items.file, ".items.file")?;
        let mut table = self.table(&path, items.reading.clone(), &[&names, used].concat())?;
        let id = if items.id.is_some() { Some(table.column_among(&names)?) } else { table.find(&names)? };
        while let Some(row) = table.next_row()? {
            match id {
                Some(id) => self.items.add_unique(&row, id)?,
                None => self.items.intern(&self.items.len().to_string())?,
            };
        }
        self.items.close(table.name());
        self.listing = Some(Listing { path, id: id.map(|id| table.column_name(id).to_owned()), table });
        Ok(())
    }

    /// Adds to the problem's [`sizes`](NamedProblem::sizes).
    pub(super) fn count(&mut self, things: &'static str, count: usize) {
        *self.sizes.entry(things).or_default() += count;
    }

    /// Refuses to match ids to items that only have positions.
    pub(super) fn require_ids(&self) -> Result<()> {
        match &self.listing {
            Some(Listing { id: None, table, .. }) => {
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
        if !self.inputs.contains(&path) {
            self.inputs.push(path.clone());
        }
        Ok(path)
    }

    pub(super) fn table(&self, path: &Path, own: ReadOptions, expected: &[&str]) -> Result<Table> {
        Table::open(path, &own.or(&self.options.reading), expected, self.warnings)
    }

    /// A column of the items table, which `key` names, as numbers that are not negative.
    pub(super) fn column(&self, name: &str, key: &str) -> Result<Vec<f64>> {
        let missing =
            || self.document.error(key, format!("the column {name} needs an [items] table to be in"));
        let mut table = self.listing.as_ref().ok_or_else(missing)?.table.reopen()?;
        let (column, mut numbers) = (table.column(name)?, Vec::with_capacity(self.items.len()));
        while let Some(row) = table.next_row()? {
            numbers.push(row.non_negative(column)?);
        }
        Ok(numbers)
    }

    /// Places what the core refuses at its key in `section`, or else at the section.
    pub(super) fn refusal(&self, section: &str, error: subsup::Error) -> Error {
        match &error {
            subsup::Error::Invalid(invalid) => {
                self.document.error(&format!("{section}.{}", invalid.input), &error)
            }
            _ => self.document.error(section, error),
        }
    }

    /// Refuses the first of `keys` that is marked as given in `section`.
    pub(super) fn forbid(&self, section: &str, keys: &[(&str, bool)], reason: impl Display) -> Result<()> {
        match keys.iter().find(|key| key.1) {
            Some((key, _)) => {
                Err(self.document.error(&format!("{section}.{key}"), format!("`{key}` {reason}")))
            }
            None => Ok(()),
        }
    }
}
