//! Limits on groups of items, by a column of the items' table.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::Groups;
use subsup_files::{Error, Ids, Result, Table};

/// How many items may come from each group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct GroupLimits {
    /// The column of the items table that names each item's group.
    pub column: Option<String>,
    /// The limits on every group.
    #[serde(flatten)]
    pub each: Limit,
    /// Limits on single groups, by name. What they leave open is as for every group.
    #[serde(default)]
    #[schemars(with = "Option<BTreeMap<String, Limit>>", !default)]
    pub limits: BTreeMap<String, Limit>,
}

/// The least and the most items from a group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Limit {
    /// The least number of items.
    pub at_least: Option<usize>,
    /// The most.
    pub at_most: Option<usize>,
}

impl Limit {
    fn or(self, other: Self) -> Self {
        Self { at_least: self.at_least.or(other.at_least), at_most: self.at_most.or(other.at_most) }
    }
}

impl GroupLimits {
    pub(super) fn or(mut self, earlier: &Self) -> Self {
        if self.column.is_none() || self.column == earlier.column {
            self.column.clone_from(&earlier.column);
            self.each = self.each.or(earlier.each);
            for (group, &limit) in &earlier.limits {
                self.limits.entry(group.clone()).and_modify(|own| *own = own.or(limit)).or_insert(limit);
            }
        }
        self
    }

    pub(super) fn groups(&self, mut table: Table) -> Result<Groups> {
        let name = self.column.as_deref().ok_or_else(|| {
            Error::new("name the column that holds each item's group (`column` under [groups], or --group)")
        })?;
        if self.each == Limit::default() && self.limits.is_empty() {
            return Err(Error::new(
                "the groups have no limit; give `at_least` or `at_most` (--at-least, --at-most)",
            ));
        }
        let (column, mut names, mut labels) = (table.column(name)?, Ids::new(), Vec::new());
        while let Some(row) = table.next_row()? {
            labels.push(names.resolve(&row, column)? as usize);
        }
        names.close(format!("the column {} of {}", table.column_name(column), table.name()));
        let groups = Groups::from_labels(labels.into_iter().map(|label| names.name(label)));
        let mut groups =
            groups.limit_each(self.each.at_least.unwrap_or(0), self.each.at_most).map_err(Error::new)?;
        for (group, limit) in &self.limits {
            let (group, limit) = (names.name(names.require(group)? as usize), limit.or(self.each));
            groups = groups.limit(group, limit.at_least.unwrap_or(0), limit.at_most).map_err(Error::new)?;
        }
        Ok(groups)
    }
}
