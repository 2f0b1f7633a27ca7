//! A problem with the names that people know its items and costs by.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use subsup::cost::{Coordination, Count, Sum};
use subsup::{Cost, Goal, Objective, Problem};
use subsup_files::{Accounts, Error, Ids, ReadOptions, Result, Table, Warnings};

use super::shortfall::Shortfall;
use crate::amounts::check_amount;
use crate::conditions::Context;

/// A [`Problem`] with named items and named parts of its cost. Cloning shares the data.
#[derive(Clone)]
pub struct NamedProblem {
    /// What to solve.
    pub problem: Problem<'static>,
    /// The id of each item.
    pub items: Arc<Ids>,
    /// The parts that add up to the cost.
    pub cost_parts: Vec<CostPart>,
    /// The budget or target that came with the problem.
    pub goal: Option<Goal>,
    /// Every file that was read, so that none is overwritten.
    pub inputs: Vec<PathBuf>,
    /// How the data in them was read.
    pub accounts: Accounts,
    /// A heading for charts and reports.
    pub title: Option<String>,
    /// What value and cost are measured in.
    pub units: Units,
    /// How many there are of things other than items, such as `Targets` and `Links`.
    pub sizes: BTreeMap<&'static str, usize>,
    /// The stored result that the search starts from. It is an input too, but a new result may replace it.
    pub start_file: Option<PathBuf>,
    pub(crate) context: Context,
    pub(crate) shortfall: Shortfall,
}

/// One part of a cost.
#[derive(Clone)]
pub struct CostPart {
    /// What results call it.
    pub name: String,
    /// The cost.
    pub cost: Arc<dyn Cost>,
}

impl CostPart {
    /// Names a cost.
    pub fn new(name: impl Into<String>, cost: impl Cost + 'static) -> Self {
        Self { name: name.into(), cost: Arc::new(cost) }
    }

    /// What the items cost by themselves, or else 1 each, and a charge for each pair of them.
    pub(crate) fn with_coordination(own: Option<Self>, per_pair: Option<f64>) -> Result<Vec<Self>> {
        check_amount("per_pair", per_pair)?;
        let pairs = per_pair.map(Coordination::new).transpose().map_err(Error::new)?;
        let own = own.unwrap_or_else(|| Self::new("count", Count));
        Ok([own].into_iter().chain(pairs.map(|pairs| Self::new("coordination", pairs))).collect())
    }
}

/// What value and cost are measured in, for tables and charts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Units {
    /// The unit of value, such as "people".
    pub value: Option<String>,
    /// The unit of cost, such as "USD".
    pub cost: Option<String>,
    /// What a job's items are, such as "site".
    #[serde(skip)]
    pub item: Option<&'static str>,
}

impl Units {
    /// What to call an item.
    pub fn noun(&self) -> &'static str {
        self.item.unwrap_or("item")
    }

    /// The unit of a value from 0 to 1 that tables and charts show as a percentage.
    pub const ACCURACY: &str = "share of answers that are right";
}

impl NamedProblem {
    /// Joins an objective to the sum of `cost_parts`. With no part, each item costs 1.
    pub fn new(mut items: Ids, objective: Arc<dyn Objective>, mut cost_parts: Vec<CostPart>) -> Result<Self> {
        if items.len() != objective.items() {
            return Err(Error::new(format!("there are {} ids for {} items", items.len(), objective.items())));
        }
        items.close_if_open("the items");
        if cost_parts.is_empty() {
            cost_parts.push(CostPart::new("count", Count));
        }
        let cost: Arc<dyn Cost> = match &cost_parts[..] {
            [only] => only.cost.clone(),
            parts => Arc::new(Sum::new(parts.iter().map(|part| part.cost.clone()).collect())),
        };
        Ok(Self {
            problem: Problem::shared(objective, cost).map_err(Error::new)?,
            items: Arc::new(items),
            cost_parts,
            goal: None,
            inputs: Vec::new(),
            accounts: Accounts::default(),
            title: None,
            units: Units::default(),
            sizes: BTreeMap::new(),
            start_file: None,
            context: Context::default(),
            shortfall: Shortfall::default(),
        })
    }

    /// Records the `files` that the problem was read from, and how. The `table` with a row for each item, in order, is
    /// kept for conditions that name its columns.
    pub(crate) fn set_sources(
        &mut self,
        table: Option<Table>,
        files: Vec<PathBuf>,
        reading: &ReadOptions,
        warnings: &Warnings,
    ) {
        self.context.table = table.map(|table| Arc::new(Mutex::new(table)));
        self.context.reading = reading.clone();
        self.inputs = files;
        self.accounts = warnings.accounts().clone();
    }

    /// The items with these ids.
    pub fn indices(&self, ids: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        ids.iter().map(|id| Ok(self.items.require(id.as_ref())? as usize)).collect()
    }

    /// The ids of these items.
    pub fn ids(&self, items: &[usize]) -> Vec<String> {
        items.iter().map(|&item| self.items.name(item).to_owned()).collect()
    }

    /// What the reader of any answer must know, such as which targets cannot be covered.
    pub fn notes(&self) -> &[String] {
        &self.shortfall.notes
    }

    /// Its own goal, or else the most value that its limits allow, if they bound the set.
    pub fn goal_or_limits(&self) -> Option<Goal> {
        self.goal.or(self.problem.has_upper_limit().then_some(Goal::Unlimited))
    }
}

impl fmt::Debug for NamedProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NamedProblem")
            .field("items", &self.items.len())
            .field("cost_parts", &self.cost_parts)
            .field("goal", &self.goal)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for CostPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CostPart").field("name", &self.name).finish_non_exhaustive()
    }
}
