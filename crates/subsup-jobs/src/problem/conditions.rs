//! The keys of a problem file that say which sets are allowed.

use schemars::JsonSchema;
use serde::Deserialize;
use subsup_files::{Result, TextOrInteger};

use super::cost::CostKind;
use super::loader::Loader;
use crate::conditions::{Ceiling, Conditions, GroupLimits, Items, Pairs, Start, is_result};

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct ConditionKeys {
    /// Ids of items that every answer has.
    include: Option<Vec<TextOrInteger>>,
    /// Ids of items that no answer has.
    exclude: Option<Vec<TextOrInteger>>,
    /// Items that are there already: their ids, a column of truth values, "COLUMN=VALUE", or a JSON result.
    existing: Option<ListOr<TextOrInteger, String>>,
    /// The least number of items.
    min_items: Option<usize>,
    /// The most.
    max_items: Option<usize>,
    /// Further budgets.
    limits: Option<Vec<LimitKeys>>,
    /// Limits on groups, by one column or by several.
    groups: Option<ListOr<GroupLimits, GroupLimits>>,
    /// Items that exclude each other: pairs of ids, or a table with two columns of them.
    conflicts: Option<ListOr<Vec<TextOrInteger>, String>>,
    /// A set to start the search from: its ids, or a JSON result.
    start: Option<ListOr<TextOrInteger, String>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum ListOr<Entry, Other> {
    List(Vec<Entry>),
    Other(Other),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
enum LimitKeys {
    Cost(CostLimit),
    Column(ColumnLimit),
}

/// A limit on any kind of cost.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
struct CostLimit {
    /// What results call it.
    name: Option<String>,
    /// The most that is allowed.
    #[schemars(range(min = 0))]
    at_most: f64,
    #[serde(flatten)]
    kind: CostKind,
}

/// A limit on the sum of a column.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
struct ColumnLimit {
    /// What results call it. Default: as the column.
    name: Option<String>,
    /// The most that is allowed.
    #[schemars(range(min = 0))]
    at_most: f64,
    /// A column of the items table.
    column: String,
}

impl ConditionKeys {
    fn groups(&self) -> &[GroupLimits] {
        match &self.groups {
            Some(ListOr::List(several)) => several,
            Some(ListOr::Other(one)) => std::slice::from_ref(one),
            None => &[],
        }
    }

    /// The columns of the items table that groups and limits read.
    pub(super) fn columns(&self) -> impl Iterator<Item = &str> {
        let limits = self.limits.iter().flatten().flat_map(|limit| match limit {
            LimitKeys::Cost(limit) => limit.kind.columns(),
            LimitKeys::Column(limit) => vec![limit.column.as_str()],
        });
        self.groups().iter().filter_map(|groups| groups.column.as_deref()).chain(limits)
    }
}

impl Loader<'_> {
    pub(super) fn conditions(&mut self, keys: &ConditionKeys) -> Result<Conditions> {
        let ids = |ids: &Vec<TextOrInteger>| Items::Ids(ids.iter().map(TextOrInteger::text).collect());
        let existing = keys.existing.iter().map(|existing| match existing {
            ListOr::List(list) => Ok(ids(list)),
            ListOr::Other(file) if is_result(file) => {
                Ok(Items::Written(self.resolve(file, ".existing")?.display().to_string()))
            }
            ListOr::Other(column) => Ok(Items::Written(column.clone())),
        });
        let existing = existing.collect::<Result<_>>()?;
        let limits = keys.limits.iter().flatten().enumerate();
        Ok(Conditions {
            include: keys.include.iter().map(ids).collect(),
            exclude: keys.exclude.iter().map(ids).collect(),
            existing,
            min_items: keys.min_items,
            max_items: keys.max_items,
            limits: limits
                .map(|(index, limit)| self.limit(limit, &format!(".limits.{index}")))
                .collect::<Result<_>>()?,
            groups: keys.groups().to_vec(),
            quotas: Vec::new(),
            conflicts: match &keys.conflicts {
                Some(ListOr::List(pairs)) => Some(Pairs::Listed(pairs.iter().map(ids).collect())),
                Some(ListOr::Other(file)) => Some(Pairs::File(self.resolve(file, ".conflicts")?)),
                None => None,
            },
            start: match &keys.start {
                Some(ListOr::List(list)) => Some(Start::Listed(ids(list))),
                Some(ListOr::Other(file)) => Some(Start::Stored(self.resolve(file, ".start")?)),
                None => None,
            },
        })
    }

    fn limit(&mut self, limit: &LimitKeys, at: &str) -> Result<Ceiling> {
        let (name, at_most, kind) = match limit {
            LimitKeys::Cost(CostLimit { name, at_most, kind }) => (name, *at_most, kind),
            LimitKeys::Column(ColumnLimit { name, at_most, column }) => {
                (name, *at_most, &CostKind::Linear { column: column.clone(), scale: None })
            }
        };
        Ok(Ceiling {
            name: name.clone().unwrap_or_else(|| kind.name()),
            at_most,
            cost: Some(self.cost(kind, at)?),
        })
    }
}
