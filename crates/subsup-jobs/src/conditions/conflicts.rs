//! Pairs of items that exclude each other, from a list or from a table.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use subsup::{Conflicts, LimitKind, Problem};
use subsup_files::names::words;
use subsup_files::{Column, Error, Ids, ReadOptions, Result, Row, Table, Warnings, quoted};

use super::{Items, Locate};
use crate::problem::NamedProblem;

/// Words that show a row to be a header, and not a pair of mistyped ids.
const HEADERS: [&str; 14] = [
    "a", "b", "one", "other", "first", "second", "from", "to", "source", "target", "id", "item", "site",
    "agent",
];

/// Pairs of items.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Pairs {
    /// A table with two columns of ids.
    File(PathBuf),
    /// Each lists two items.
    Listed(Vec<Items>),
}

/// Adds pairs that exclude each other to any that the problem has.
pub fn add_conflicts(
    problem: Problem<'static>,
    pairs: Vec<(usize, usize)>,
) -> subsup::Result<Problem<'static>> {
    let is_taken =
        problem.limits().iter().any(|limit| (limit.0, limit.1) == (LimitKind::Conflicts, "conflicts"));
    let conflicts = Conflicts::from_pairs(problem.items(), pairs)?;
    problem.with_conflicts(if is_taken { conflicts.named("further conflicts") } else { conflicts })
}

impl NamedProblem {
    pub(super) fn pairs(
        &mut self,
        pairs: &Pairs,
        locate: Locate<'_>,
        warnings: &Warnings,
    ) -> Result<Vec<(usize, usize)>> {
        let list = match pairs {
            Pairs::Listed(list) => list,
            Pairs::File(path) if path == Path::new("-") && self.inputs.contains(path) => {
                return Err(locate("conflicts", Error::new("standard input can be read only once")));
            }
            Pairs::File(path) => {
                self.inputs.push(path.clone());
                // Ids look like column names, so only the items can tell whether the first row is a header.
                let reading =
                    ReadOptions { header_row: Some(0), sheet: None, ..self.context.reading.clone() };
                return read(Table::open(path, &reading, &[], warnings)?, &self.items, warnings);
            }
        };
        let pair = |items| match self.find(items)?[..] {
            [one, other] if one == other => Err(Error::new(with_itself(self.items.name(one)))),
            [one, other] => Ok((one, other)),
            ref more => Err(Error::new(format!("a conflict is between 2 items, not {}", more.len()))),
        };
        let located =
            |(index, items)| pair(items).map_err(|error| locate(&format!("conflicts.{index}"), error));
        list.iter().enumerate().map(located).collect()
    }
}

fn with_itself(id: &str) -> String {
    format!("{} cannot conflict with itself; exclude it", quoted(id))
}

fn read(mut table: Table, items: &Ids, warnings: &Warnings) -> Result<Vec<(usize, usize)>> {
    let (all, mut pairs) = (table.columns(), Vec::new());
    let mut columns = table.has_header().then(|| all.clone());
    let (mut has_header, name) = (table.has_header(), table.name().to_owned());
    while let Some(row) = table.next_row()? {
        if columns.is_none() {
            // The index that pandas and R write has no name, and so is left out.
            let filled: Vec<_> = all.iter().copied().filter(|&column| !row.text(column).is_empty()).collect();
            let is_pair = is_pair(&row, &filled, items, warnings);
            let is_title = filled.len() < 2 && all.len() > 1 && !is_pair;
            columns = (!is_title).then_some(filled);
            has_header = !is_pair;
            if !is_pair {
                continue;
            }
        }
        let used = columns.as_deref().unwrap_or_default();
        let (&[first, second, ..], true) = (used, has_header || used.len() == 2) else {
            let cause = format!("conflicts are two columns of ids, but there are {}", used.len());
            return Err(Error::new(cause).at(row.location()).in_file(name));
        };
        let is_stray = |&&more: &&Column| {
            more.index() > second.index() && !used.contains(&more) && !row.text(more).is_empty()
        };
        if let Some(&more) = all.iter().find(is_stray) {
            return Err(row.error(more, "a conflict is between 2 items, but this row has more"));
        }
        let (one, other) = (items.lookup(&row, first)? as usize, items.lookup(&row, second)? as usize);
        if one == other {
            return Err(row.error(second, with_itself(items.name(one))));
        }
        pairs.push((one, other));
    }
    if columns.is_some_and(|used| used.len() > 2) {
        warnings.push(table.error("the pairs are in the first two columns; the others are not read"));
    }
    if pairs.is_empty() {
        warnings.push(table.error("there are no pairs, so nothing conflicts"));
    }
    Ok(pairs)
}

/// Whether a row at the top is data, and no title or header. Wherever that is in doubt, a warning says so.
fn is_pair(row: &Row<'_>, filled: &[Column], items: &Ids, warnings: &Warnings) -> bool {
    let cells: Vec<_> = filled.iter().map(|&column| row.text(column)).collect();
    let is_pair = cells.iter().any(|cell| items.get(cell).is_some());
    let is_usual = |cell: &str| {
        !cell.contains(char::is_numeric) && words(cell).iter().any(|word| HEADERS.contains(&word.as_str()))
    };
    let doubt = match is_pair {
        true => (cells == ["0", "1"] || cells == ["a", "b"])
            .then_some("read as a pair; remove it if it is a header"),
        false => (cells.len() < 2 || !cells.iter().take(2).all(|cell| is_usual(cell)))
            .then_some("read as a header, since it holds no id of an item"),
    };
    if let Some((doubt, &column)) = doubt.zip(filled.first()) {
        warnings.push(row.error(column, doubt));
    }
    is_pair
}
