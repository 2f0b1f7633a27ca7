//! The columns that are no features, but give each row its id and its cost.

use subsup::cost::{Linear, Power};
use subsup_files::{Column, Error, Result, Row, RowIds, Table, leading_names, quoted};

use super::SampleOptions;
use crate::conditions::{Blanks, existing_column};
use crate::problem::CostPart;

pub(super) const ID: &[&str] = &["id", "item", "row_id", "sample_id", "doc_id", "uid", "uuid"];
pub(super) const LABEL: &[&str] = &["name"];

/// The value of `--id` that numbers the rows.
pub(super) const NONE: &str = "none";

/// Reads the id and the cost of each row.
pub(super) struct RowColumns {
    pub(super) names: RowIds,
    /// Whether the column of ids was found by its usual names.
    is_guessed: bool,
    pub(super) cost: Option<(Column, String)>,
    pub(super) costs: Vec<f64>,
    pub(super) blanks: Blanks,
    /// The columns that serve as ids, costs, groups, limits or marks of existing rows.
    pub(super) taken: Vec<Column>,
}

impl RowColumns {
    pub(super) fn new(table: &Table, options: &SampleOptions) -> Result<Self> {
        let names = match options.id.as_deref() {
            Some(NONE) if table.find(&[NONE])?.is_none() => RowIds::new(None, None),
            Some(id) => RowIds::new(Some(table.column(id)?), None),
            None => {
                let usual = |names| table.find(names).map_err(advise_other_ids);
                RowIds::new(usual(ID)?, usual(LABEL)?.or(leading_names(table)?))
            }
        };
        let cost = table.given_or_usual(options.cost.as_deref(), &[])?;
        let mut taken: Vec<_> =
            [names.column(), table.find(ID).ok().flatten(), cost].into_iter().flatten().collect();
        for name in &options.reserved {
            taken.push(table.column(name)?);
        }
        for text in &options.existing {
            taken.extend(existing_column(table, text)?.map(|found| found.0));
        }
        Ok(Self {
            names,
            is_guessed: options.id.is_none(),
            cost: cost.map(|cost| (cost, table.column_name(cost).to_owned())),
            costs: Vec::new(),
            blanks: Blanks::default(),
            taken,
        })
    }

    pub(super) fn add(&mut self, row: &Row<'_>) -> Result<()> {
        if let Some((column, _)) = self.cost {
            self.costs.push(self.blanks.amount(self.costs.len(), row, column)?);
        }
        self.names.add(row).map_err(|error| if self.is_guessed { advise_other_ids(error) } else { error })
    }

    /// Refuses a `table` of items that has the ids of the data in `file` in another order. Rows go by position.
    pub(super) fn check_order(&self, table: &Table, data_ids: &[String], file: &str) -> Result<()> {
        let RowIds::Unique(column, ids) = &self.names else { return Ok(()) };
        let mut rows = data_ids.iter().enumerate();
        let moved = rows.find(|&(row, id)| ids.get(id).is_some_and(|own| own as usize != row));
        match moved.filter(|_| data_ids.iter().all(|id| ids.get(id).is_some())) {
            Some((_, id)) => {
                let cause = format!(
                    "the id {} is on another row than in {file}, but rows are matched by position; sort the two \
                     tables alike",
                    quoted(id)
                );
                Err(table.error(cause).in_column(table.column_name(*column)))
            }
            None => Ok(()),
        }
    }
}

/// Adds to an error about a guessed column of ids how to do without it.
fn advise_other_ids(error: Error) -> Error {
    error.with_advice("name another column with --id, or number the rows with --id none")
}

/// The sum of the rows' costs, or a power of it. `None` if each row just costs 1.
pub(super) fn own_cost(
    costs: Option<(String, Vec<f64>)>,
    rows: usize,
    power: Option<f64>,
) -> Result<Option<CostPart>> {
    let Some(exponent) = power else {
        return costs
            .map(|(name, costs)| Ok(CostPart::new(name, Linear::new(costs).map_err(Error::new)?)))
            .transpose();
    };
    let (name, loads) = costs.unwrap_or_else(|| ("count".to_owned(), vec![1.0; rows]));
    let cost = Power::new(loads, exponent).map_err(|error| Error::new(error).with_option("power"))?;
    Ok(Some(CostPart::new(format!("{name} to the power of {exponent}"), cost)))
}
