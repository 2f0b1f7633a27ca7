//! A problem with the names that people know its items and costs by.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use subsup::cost::{Coordination, Count, Sum};
use subsup::{Cost, Goal, Objective, Problem};
use subsup_files::{Error, Ids, Result, Table, quoted};

use super::GroupLimits;
use crate::amounts::check_amount;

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
    /// A heading for charts and reports.
    pub title: Option<String>,
    /// What value and cost are measured in.
    pub units: Units,
    /// How many there are of things other than items, such as `Targets` and `Links`.
    pub sizes: BTreeMap<&'static str, usize>,
    table: Option<Arc<Mutex<Table>>>,
    limits: GroupLimits,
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
}

impl Units {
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
            title: None,
            units: Units::default(),
            sizes: BTreeMap::new(),
            table: None,
            limits: GroupLimits::default(),
        })
    }

    /// Keeps the table that has one row for each item, in order, for [`limit_groups`](Self::limit_groups).
    #[must_use]
    pub fn with_table(self, table: Table) -> Self {
        Self { table: Some(Arc::new(Mutex::new(table))), ..self }
    }

    /// The items with these ids.
    pub fn indices(&self, ids: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        ids.iter().map(|id| Ok(self.items.require(id.as_ref())? as usize)).collect()
    }

    /// The ids of these items.
    pub fn ids(&self, items: &[usize]) -> Vec<String> {
        items.iter().map(|&item| self.items.name(item).to_owned()).collect()
    }

    /// Forces these items, too, into every answer.
    pub fn include(self, ids: &[impl AsRef<str>]) -> Result<Self> {
        let items = self.indices_outside(ids, self.problem.excluded())?;
        Ok(Self { problem: self.problem.include(items).map_err(Error::new)?, ..self })
    }

    /// Keeps these items, too, out of every answer.
    pub fn exclude(self, ids: &[impl AsRef<str>]) -> Result<Self> {
        let items = self.indices_outside(ids, self.problem.included())?;
        Ok(Self { problem: self.problem.exclude(items).map_err(Error::new)?, ..self })
    }

    /// Limits how many items come from each group. What `limits` leaves open stays as it was, unless
    /// it names another column.
    pub fn limit_groups(self, limits: GroupLimits) -> Result<Self> {
        let limits = limits.or(&self.limits);
        let table = self.table.as_ref().ok_or_else(|| Error::new("groups need a table of the items"))?;
        let table = table.lock().unwrap_or_else(PoisonError::into_inner).reopen()?;
        let problem = self.problem.with_groups(limits.groups(table)?).map_err(Error::new)?;
        Ok(Self { problem, limits, ..self })
    }

    fn indices_outside(&self, ids: &[impl AsRef<str>], opposite: &[usize]) -> Result<Vec<usize>> {
        let (items, mut opposite) = (self.indices(ids)?, opposite.to_vec());
        opposite.sort_unstable();
        match items.iter().find(|item| opposite.binary_search(item).is_ok()) {
            Some(&item) => {
                Err(Error::new(format!("{} is both included and excluded", quoted(self.items.name(item)))))
            }
            None => Ok(items),
        }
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
