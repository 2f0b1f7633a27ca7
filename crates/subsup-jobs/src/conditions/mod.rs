//! Which sets are allowed, as a problem file, the flags and Python's jobs all state it.

mod blanks;
mod conflicts;
mod groups;
mod items;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Deserialize;
use subsup::cost::Linear;
use subsup::{Cost, Limit, Problem};
use subsup_files::{Error, ReadOptions, Result, Table, Warnings, listed, quoted};

use crate::problem::{CostPart, NamedProblem};
use crate::result::Answer;
pub(crate) use blanks::Blanks;
pub use conflicts::{Pairs, add_conflicts};
pub use groups::{GroupLimits, Quota, Range};
pub use items::Items;
pub(crate) use items::{existing_column, is_result};

/// Conditions to add to those that a problem has. A count or a limit replaces an earlier one of its name.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Conditions {
    /// Items that every answer has.
    pub include: Vec<Items>,
    /// Items that no answer has.
    pub exclude: Vec<Items>,
    /// Items that are there already.
    pub existing: Vec<Items>,
    /// The least number of items.
    pub min_items: Option<usize>,
    /// The most.
    pub max_items: Option<usize>,
    /// Further budgets.
    pub limits: Vec<Ceiling>,
    /// Groupings of the items.
    pub groups: Vec<GroupLimits>,
    /// Limits on groups that have yet to be matched with their grouping.
    pub quotas: Vec<Quota>,
    /// Pairs that exclude each other.
    pub conflicts: Option<Pairs>,
    /// A set to start the search from.
    pub start: Option<Start>,
}

/// A further budget.
#[derive(Clone, Deserialize)]
pub struct Ceiling {
    /// What results call it.
    pub name: String,
    /// The most that is allowed.
    pub at_most: f64,
    /// What is limited. By default it is the cost of an earlier limit of that name, or else that column's sum.
    #[serde(skip)]
    pub cost: Option<Arc<dyn Cost>>,
}

/// A set to start from.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Start {
    /// What a stored result has selected.
    Stored(PathBuf),
    /// These items.
    Listed(Items),
}

/// What a problem keeps so that more conditions can be added to it.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// A row for each item, in order.
    pub(crate) table: Option<Arc<Mutex<Table>>>,
    /// How the problem's own tables were read.
    pub(crate) reading: ReadOptions,
    pub(crate) blanks: Blanks,
    /// Why no item can be there already, if none can.
    pub(crate) existing_refusal: Option<&'static str>,
    /// The groupings so far, which later conditions may amend.
    groupings: Vec<GroupLimits>,
    /// The costs of the limits so far, which a later limit of the same name takes over.
    limit_costs: Vec<CostPart>,
}

impl Context {
    /// The items' table from its first row. `purpose` says, for the error, what needs it.
    fn table(&self, purpose: &str) -> Result<Table> {
        let missing = || Error::new(format!("{purpose} need a table of the items"));
        self.table.as_ref().ok_or_else(missing)?.lock().unwrap_or_else(PoisonError::into_inner).reopen()
    }
}

/// Says where the condition under a key, such as `existing` or `limits.0`, was stated.
pub type Locate<'a> = &'a dyn Fn(&str, Error) -> Error;

impl Conditions {
    /// The columns of the items' table that groups and limits read.
    pub fn columns(&self) -> Vec<String> {
        let limits = self.limits.iter().filter(|limit| limit.cost.is_none()).map(|limit| limit.name.clone());
        self.groups.iter().filter_map(|groups| groups.column.clone()).chain(limits).collect()
    }
}

impl NamedProblem {
    /// Adds a problem's final conditions. The existing items are then known, so empty cells of others are refused.
    pub fn restrict(
        mut self,
        conditions: &Conditions,
        locate: Locate<'_>,
        warnings: &Warnings,
    ) -> Result<Self> {
        self.add_conditions(conditions, locate, warnings)?;
        self.check_blanks(self.problem.existing())?;
        Ok(self)
    }

    /// Fails at the first empty cell that was read for an item that is not `existing`.
    pub fn check_blanks(&self, existing: &[usize]) -> Result<()> {
        self.context.blanks.check(existing)
    }

    /// As [`restrict`](Self::restrict), where more existing items may follow.
    pub fn add_conditions(
        &mut self,
        given: &Conditions,
        locate: Locate<'_>,
        warnings: &Warnings,
    ) -> Result<()> {
        self.add_lists(given, locate, warnings)?;
        let (least, most) = self.problem.item_count();
        let (least, most) = (given.min_items.unwrap_or(least), given.max_items.or(most));
        let key = if given.max_items.is_some() { "max_items" } else { "min_items" };
        self.change(|problem| problem.with_item_count(least, most)).map_err(|error| locate(key, error))?;
        let mut names = Vec::new();
        for (index, limit) in given.limits.iter().enumerate() {
            self.add_limit(limit, &mut names).map_err(|error| locate(&format!("limits.{index}"), error))?;
        }
        self.add_groups(&given.groups, &given.quotas, locate)?;
        if let Some(pairs) = &given.conflicts {
            let pairs = self.pairs(pairs, locate, warnings)?;
            self.change(|problem| add_conflicts(problem, pairs))
                .map_err(|error| locate("conflicts", error))?;
        }
        let start = given.start.as_ref().map(|start| self.add_start(start, warnings));
        start.unwrap_or(Ok(())).map_err(|error| locate("start", error))
    }

    /// Applies one of the core's builder methods to the problem.
    pub(crate) fn change(
        &mut self,
        change: impl FnOnce(Problem<'static>) -> subsup::Result<Problem<'static>>,
    ) -> Result<()> {
        self.problem = change(self.problem.clone()).map_err(Error::new)?;
        Ok(())
    }

    /// `names` holds those of the limits that were stated together with this one.
    fn add_limit(&mut self, limit: &Ceiling, names: &mut Vec<String>) -> Result<()> {
        let earlier =
            self.context.limit_costs.iter().rfind(|part| part.name.eq_ignore_ascii_case(&limit.name));
        let part = match (&limit.cost, earlier) {
            (Some(cost), _) => CostPart { name: limit.name.clone(), cost: cost.clone() },
            (None, Some(earlier)) => earlier.clone(),
            (None, None) => {
                let mut table = self.context.table("limits on a column")?;
                let column = table.column(&limit.name)?;
                let amounts = self.context.blanks.column(&mut table, column)?;
                CostPart::new(table.column_name(column), Linear::new(amounts).map_err(Error::new)?)
            }
        };
        if names.contains(&part.name) {
            return Err(Error::new(format!("two limits have the name {}", quoted(&part.name))));
        }
        self.change(|problem| {
            problem.with_limit(Limit::shared(&part.name, part.cost.clone(), limit.at_most)?)
        })?;
        names.push(part.name.clone());
        self.context.limit_costs.push(part);
        Ok(())
    }

    fn add_start(&mut self, start: &Start, warnings: &Warnings) -> Result<()> {
        let items = match start {
            Start::Listed(items) => self.find(items)?,
            Start::Stored(path) => {
                let ids = Answer::read(path, warnings)?.selected;
                let (known, gone): (Vec<_>, Vec<_>) =
                    ids.into_iter().partition(|id| self.items.get(id).is_some());
                if !gone.is_empty() {
                    let cause =
                        format!("the start goes without ids that are not among the items: {}", listed(&gone));
                    warnings.push(Error::new(cause).in_file(path.display()));
                }
                self.start_file = Some(path.clone());
                self.indices(&known)?
            }
        };
        self.change(|problem| problem.with_start(items))
    }
}
