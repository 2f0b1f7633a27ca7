//! Ids from the cells of a table, which may have ids, names that repeat, or neither.

use crate::error::quoted;
use crate::memory::reserve;
use crate::table::JUDGED_ROWS;
use crate::{Column, Ids, Result, Row, Table, Warnings};

impl Ids {
    /// [`intern`](Self::intern) for the id in a cell.
    pub fn resolve(&mut self, row: &Row<'_>, column: Column) -> Result<u32> {
        self.intern(&row.id(column)?).map_err(|error| row.error(column, error.cause()))
    }

    /// [`require`](Self::require) for the id in a cell.
    pub fn lookup(&self, row: &Row<'_>, column: Column) -> Result<u32> {
        self.require(&row.id(column)?).map_err(|error| row.error(column, error.cause()))
    }

    /// Adds the id in a cell, and refuses one that is there already.
    pub fn add_unique(&mut self, row: &Row<'_>, column: Column) -> Result<u32> {
        let known = self.len();
        let index = self.resolve(row, column)?;
        if (index as usize) < known {
            let first = self.locations.iter().find(|entry| entry.0 == index);
            let first = first.map(|(_, location)| format!("; it is also on {location}")).unwrap_or_default();
            let id = quoted(self.name(index as usize));
            return Err(row.error(column, format_args!("the id {id} is repeated{first}")));
        }
        reserve(&mut self.locations, 1, "the ids")?;
        self.locations.push((index, row.location()));
        Ok(index)
    }
}

/// Whether a column is called as ids are, such as `store_id` or `StoreID`.
///
/// A name such as `LIPID` also ends in `ID`, so such a column counts only if its first rows hold no fractions.
pub fn holds_ids(table: &Table, column: Column) -> Result<bool> {
    let name = table.column_name(column);
    if ["_id", " id", "-id"].iter().any(|end| name.to_ascii_lowercase().ends_with(end)) {
        return Ok(true);
    }
    if !name.ends_with("ID") && !name.ends_with("Id") {
        return Ok(false);
    }
    let mut again = table.peek()?;
    for _ in 0..JUDGED_ROWS {
        let Some(row) = again.next_row()? else { break };
        if row.number(column).is_ok_and(|number| number.fract() != 0.0) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A first column that names the rows: by its own name, or as the row labels that R and pandas write.
pub fn leading_names(table: &Table) -> Result<Option<Column>> {
    let (named, mut again) = (table.columns(), table.peek()?);
    let index = table.column_at(0).filter(|first| !named.contains(first)).zip(again.next_row()?);
    let labels = index.filter(|(column, row)| !row.is_missing(*column) && row.number(*column).is_err());
    Ok(match (labels, named.first()) {
        (Some((column, _)), _) => Some(column),
        (None, Some(&first)) => holds_ids(table, first)?.then_some(first),
        (None, None) => None,
    })
}

/// Collects the ids of a table's rows.
pub enum RowIds {
    /// Ids, of which none may repeat.
    Unique(Column, Ids),
    /// Names, and which of them each row has.
    Labels(Column, Ids, Vec<u32>),
    /// The rows are numbered from 0.
    Numbers(usize),
}

impl RowIds {
    /// Takes the ids from the column `id`, or else names from `label`, or else numbers the rows.
    pub fn new(id: Option<Column>, label: Option<Column>) -> Self {
        match (id, label) {
            (Some(id), _) => Self::Unique(id, Ids::new()),
            (None, Some(label)) => Self::Labels(label, Ids::new(), Vec::new()),
            (None, None) => Self::Numbers(0),
        }
    }

    /// The column that is read, if any.
    pub fn column(&self) -> Option<Column> {
        match *self {
            Self::Unique(column, _) | Self::Labels(column, ..) => Some(column),
            Self::Numbers(_) => None,
        }
    }

    /// Records the next row.
    pub fn add(&mut self, row: &Row<'_>) -> Result<()> {
        match self {
            Self::Unique(column, ids) => _ = ids.add_unique(row, *column)?,
            Self::Labels(column, names, rows) => rows.push(names.resolve(row, *column)?),
            Self::Numbers(count) => *count += 1,
        }
        Ok(())
    }

    /// The ids. To a repeated name is added the row's next cell of text, or failing that the row's number.
    pub fn finish(self, table: &Table, warnings: &Warnings) -> Result<Ids> {
        let (column, names, rows) = match self {
            Self::Numbers(count) => return Ids::numbered(count),
            Self::Labels(column, names, rows) if names.len() < rows.len() => (column, names, rows),
            Self::Unique(_, ids) | Self::Labels(_, ids, _) => return Ok(ids),
        };
        let mut uses = vec![0; names.len()];
        rows.iter().for_each(|&name| uses[name as usize] += 1);
        let numeric = table.numeric_columns()?;
        let next = table.columns().into_iter().find(|c| c.index() > column.index() && !numeric.contains(c));

        let (mut again, mut ids, mut example) = (table.reopen()?, Ids::new(), None);
        for (number, &name) in rows.iter().enumerate() {
            let (row, mut id) = (again.next_row()?, names.name(name as usize).to_owned());
            if uses[name as usize] > 1 {
                const LONGEST: usize = 40;
                let detail = row.zip(next).map(|(row, next)| row.text(next));
                if let Some(detail) = detail.filter(|detail| (1..=LONGEST).contains(&detail.len())) {
                    id = format!("{id} ({detail})");
                }
                while names.get(&id).is_some() || ids.get(&id).is_some() {
                    id = format!("{id} #{}", number + 1);
                }
                example.get_or_insert_with(|| quoted(&id));
            }
            ids.intern(&id)?;
        }
        let (repeated, example) =
            (uses.iter().filter(|&&uses| uses > 1).count(), example.unwrap_or_default());
        let cause = format!("{repeated} of the names repeat; their rows are kept apart, as in {example}");
        warnings.push(table.error(cause).in_column(table.column_name(column)).with_option("id"));
        Ok(ids)
    }
}
