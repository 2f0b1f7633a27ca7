//! Lists of items: the forced, the forbidden and the existing ones.

use std::collections::HashSet;

use serde::Deserialize;
use subsup_files::{Column, Error, Result, Table, Warnings, canonical, quoted};

use super::{Conditions, Locate};
use crate::problem::NamedProblem;
use crate::result::Answer;

/// Some of a problem's items.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Items {
    /// By their numbers from 0.
    Rows(Vec<usize>),
    /// By their ids.
    Ids(Vec<String>),
    /// Ids with commas between them. For existing items also `COLUMN`, `COLUMN=VALUE` or `RESULT.json`.
    Written(String),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Included,
    Excluded,
    Existing,
}

impl Status {
    const ALL: [Self; 3] = [Self::Included, Self::Excluded, Self::Existing];

    fn name(self) -> &'static str {
        match self {
            Self::Included => "included",
            Self::Excluded => "excluded",
            Self::Existing => "existing",
        }
    }
}

/// The column that `COLUMN` or `COLUMN=VALUE` names, if the table has it, and the value.
pub(crate) fn existing_column<'a>(table: &Table, text: &'a str) -> Result<Option<(Column, Option<&'a str>)>> {
    let split = text.split_once('=').map(|(name, value)| (name, Some(value.trim())));
    for (name, value) in [(text, None)].into_iter().chain(split) {
        let may_be_name = table.has_header() && !name.trim().is_empty() && !name.ends_with(',');
        if may_be_name && let Some(column) = table.find(&[name])? {
            return Ok(Some((column, value)));
        }
    }
    Ok(None)
}

/// Whether this text, given for the existing items, is the path of an earlier result.
pub(crate) fn is_result(text: &str) -> bool {
    text.to_ascii_lowercase().ends_with(".json") && !text.contains('=')
}

impl NamedProblem {
    /// The numbers of these items.
    pub fn find(&self, items: &Items) -> Result<Vec<usize>> {
        match items {
            Items::Rows(rows) => match rows.iter().find(|&&row| row >= self.items.len()) {
                Some(row) => Err(Error::new(format!("there is no item {row} among {}", self.items.len()))),
                None => Ok(rows.clone()),
            },
            Items::Ids(ids) => self.indices(ids),
            Items::Written(list) => self.indices(&self.split_ids(list)),
        }
    }

    /// Splits a list of ids at its commas, but not at those within an id, such as `Paris, TX`.
    pub fn split_ids<'a>(&self, mut list: &'a str) -> Vec<&'a str> {
        const MOST_COMMAS: usize = 8;
        let mut ids = Vec::new();
        while !list.is_empty() {
            let commas = list.match_indices(',').map(|(at, _)| at).take(MOST_COMMAS);
            let ends: Vec<_> = commas.chain([list.len()]).collect();
            let end = *ends.iter().rfind(|&&end| self.items.get(&list[..end]).is_some()).unwrap_or(&ends[0]);
            ids.push(list[..end].trim());
            list = list.get(end + 1..).unwrap_or_default();
        }
        ids.retain(|id| !id.is_empty());
        ids
    }

    pub(super) fn add_lists(
        &mut self,
        given: &Conditions,
        locate: Locate<'_>,
        warnings: &Warnings,
    ) -> Result<()> {
        let lists = [("include", &given.include), ("exclude", &given.exclude), ("existing", &given.existing)];
        for (status, (key, lists)) in Status::ALL.into_iter().zip(lists) {
            for items in lists {
                let found = if status == Status::Existing {
                    self.find_existing(items, warnings)
                } else {
                    self.find(items)
                };
                found.and_then(|items| self.add_list(status, items)).map_err(|error| locate(key, error))?;
            }
        }
        Ok(())
    }

    fn add_list(&mut self, status: Status, mut items: Vec<usize>) -> Result<()> {
        // A skipped row is excluded already, and gives no value if it exists.
        let skipped = &self.context.blanks.skipped;
        let dropped: Vec<_> = items.extract_if(.., |item| skipped.binary_search(item).is_ok()).collect();
        if let (Status::Included, Some(&item)) = (status, dropped.first()) {
            let id = quoted(self.items.name(item));
            return Err(Error::new(format!(
                "{id} is skipped for its missing values; --missing mean keeps it"
            )));
        }
        let new: HashSet<_> = items.iter().collect();
        let lists = [self.problem.included(), self.problem.excluded(), self.problem.existing()];
        for (other, list) in Status::ALL.into_iter().zip(lists).filter(|&(other, _)| other != status) {
            if let Some(&item) = list.iter().find(|item| new.contains(item)) {
                let (id, first, second) =
                    (quoted(self.items.name(item)), status.min(other), status.max(other));
                return Err(Error::new(format!("{id} is both {} and {}", first.name(), second.name())));
            }
        }
        self.change(|problem| match status {
            Status::Included => problem.include(items),
            Status::Excluded => problem.exclude(items),
            Status::Existing => problem.with_existing(items),
        })
    }

    fn find_existing(&mut self, items: &Items, warnings: &Warnings) -> Result<Vec<usize>> {
        if let Some(reason) = self.context.existing_refusal {
            return Err(Error::new(reason));
        }
        if let Items::Written(path) = items
            && is_result(path)
            && self.find(items).is_err()
        {
            let Answer { selected, existing, .. } = Answer::read(path, warnings)?;
            self.inputs.push(path.into());
            return self.indices(&[existing, selected].concat()).map_err(|error| error.in_file(path));
        }
        let (Items::Written(text), Some(_)) = (items, &self.context.table) else { return self.find(items) };
        let mut table = self.context.table("existing items")?;
        let Some((column, value)) = existing_column(&table, text)? else {
            let nor = |error: Error| {
                Error::new(format!(
                    "{}; nor is it a column of {}, or a JSON result",
                    error.cause(),
                    table.name()
                ))
            };
            return self.find(items).map_err(|error| if text.contains(',') { error } else { nor(error) });
        };
        if self.find(items).is_ok() {
            return Err(Error::new(format!(
                "{} is both an id and a column; put a comma after it for the id, or write COLUMN=VALUE",
                quoted(text)
            )));
        }
        let mut marks = Vec::new();
        while let Some(row) = table.next_row()? {
            marks.push(match value {
                Some(value) => canonical(&row.text(column)) == canonical(value),
                None => !row.is_missing(column) && row.boolean(column)?,
            });
        }
        match value.filter(|_| !marks.contains(&true)) {
            Some(value) => {
                Err(table.error(format!("no row has {}", quoted(value))).in_column(table.column_name(column)))
            }
            None => Ok((0..marks.len()).filter(|&item| marks[item]).collect()),
        }
    }
}
