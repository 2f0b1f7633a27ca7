//! Limits on groups of items, by a column of the items' table.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use subsup::Groups;
use subsup_files::{Error, Ids, Result, quoted};

use super::{Context, Locate};
use crate::problem::NamedProblem;

/// How many items may come from each group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct GroupLimits {
    /// The column of the items table that names each item's group.
    pub column: Option<String>,
    /// The limits on every group.
    #[serde(flatten)]
    pub each: Range,
    /// Limits on single groups, by name. What they leave open is as for every group.
    #[serde(default)]
    #[schemars(with = "Option<BTreeMap<String, Range>>", !default)]
    pub limits: BTreeMap<String, Range>,
}

/// The least and the most items from a group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Range {
    /// The least number of items.
    pub at_least: Option<usize>,
    /// The most.
    pub at_most: Option<usize>,
}

impl Range {
    fn or(self, other: Self) -> Self {
        Self { at_least: self.at_least.or(other.at_least), at_most: self.at_most.or(other.at_most) }
    }
}

/// A limit as `--at-least` or `--at-most` states it.
#[derive(Clone, Debug, Deserialize)]
pub struct Quota {
    /// The grouping that it was stated with, by its position among the [given ones](super::Conditions::groups).
    pub grouping: Option<usize>,
    /// A group, or the column of a grouping. Without one it holds for each group.
    pub name: Option<String>,
    /// The limit.
    #[serde(flatten)]
    pub range: Range,
}

/// A grouping whose column has been read.
struct Grouping {
    limits: GroupLimits,
    column: String,
    names: Ids,
    labels: Vec<u32>,
    /// Where it was stated.
    key: String,
}

impl Grouping {
    fn read(limits: &GroupLimits, key: String, context: &mut Context) -> Result<Self> {
        let mut table = context.table("groups")?;
        let column = table.column(limits.column.as_deref().ok_or_else(no_column)?)?;
        let (mut names, mut labels) = (Ids::new(), Vec::new());
        while let Some(row) = table.next_row()? {
            // An existing item counts towards no group, so the first will do for one that has none.
            let label = names.resolve(&row, column);
            labels.push(context.blanks.allow_empty(labels.len(), &row, column, label)?.unwrap_or(0));
        }
        let column = table.column_name(column).to_owned();
        if names.is_empty() && !labels.is_empty() {
            context.blanks.check(&[])?;
        }
        names.close(format!("the column {column} of {}", table.name()));
        let limits = GroupLimits { column: Some(column.clone()), ..limits.clone() };
        Ok(Self { limits, column, names, labels, key })
    }

    /// Takes from `earlier` whatever its own limits leave open.
    fn inherit(&mut self, earlier: &GroupLimits) {
        self.limits.each = self.limits.each.or(earlier.each);
        for (group, &range) in &earlier.limits {
            let own = self.limits.limits.entry(group.clone()).or_default();
            *own = own.or(range);
        }
    }

    fn groups(&self) -> Result<Groups> {
        let Self { limits: GroupLimits { each, limits, .. }, column, names, labels, .. } = self;
        if *each == Range::default() && limits.is_empty() {
            return Err(Error::new(format!(
                "the groups have no limit; give `at_least` or `at_most` for {}, as in --group {column} --at-most 3",
                quoted(column)
            )));
        }
        let groups =
            Groups::from_labels(labels.iter().map(|&label| names.name(label as usize))).named(column);
        let mut groups = groups.limit_each(each.at_least.unwrap_or(0), each.at_most).map_err(Error::new)?;
        for (group, range) in limits {
            let (group, range) = (names.name(names.require(group)? as usize), range.or(*each));
            groups = groups.limit(group, range.at_least.unwrap_or(0), range.at_most).map_err(Error::new)?;
        }
        Ok(groups)
    }
}

fn no_column() -> Error {
    Error::new("name the column that holds each item's group (`column` under [groups], or --group)")
}

impl Quota {
    /// The range that it sets. Its name is looked for among the groups of its own grouping, then among the groupings'
    /// columns, and then among all other groups.
    fn range_in<'a>(&self, all: &'a mut [Grouping]) -> Result<&'a mut Range> {
        const FORM: &str = "put it after its --group, as in --group class --at-least 10 --group source \
            --at-most 30, or name the column, as in class=10";
        if all.is_empty() {
            return Err(no_column());
        }
        let own = self.grouping.filter(|&own| own < all.len()).or((all.len() == 1).then_some(0));
        let Some(name) = &self.name else {
            let unclear =
                || Error::new(format!("there are several groupings, and a limit names none; {FORM}"));
            return Ok(&mut all[own.ok_or_else(unclear)?].limits.each);
        };
        let having: Vec<_> = (0..all.len()).filter(|&at| all[at].names.get(name).is_some()).collect();
        let column = all.iter().position(|grouping| grouping.column.eq_ignore_ascii_case(name));
        let at = match (own, column, &having[..]) {
            (Some(own), ..) if having.contains(&own) => own,
            (_, Some(at), _) => return Ok(&mut all[at].limits.each),
            // A grouping refuses a group that it lacks, and suggests the nearest.
            (_, _, &[at]) | (Some(at), _, []) => at,
            (_, _, []) => {
                return Err(Error::new(format!("{} is no group, and no grouping's column", quoted(name))));
            }
            _ => return Err(Error::new(format!("several groupings have a group {}; {FORM}", quoted(name)))),
        };
        Ok(all[at].limits.limits.entry(name.clone()).or_default())
    }
}

impl NamedProblem {
    /// Adds groupings, or amends those on the same columns. Where there was one and one is given, that replaces it.
    pub(super) fn add_groups(
        &mut self,
        given: &[GroupLimits],
        quotas: &[Quota],
        locate: Locate<'_>,
    ) -> Result<()> {
        if given.is_empty() && quotas.is_empty() {
            return Ok(());
        }
        let mut all: Vec<Grouping> = Vec::new();
        for (index, limits) in given.iter().enumerate() {
            let key = format!("groups.{index}");
            let new = Grouping::read(limits, key.clone(), &mut self.context)
                .map_err(|error| locate(&key, error))?;
            if all.iter().any(|known| known.column == new.column) {
                return Err(locate(
                    &key,
                    Error::new(format!("two groupings have the column {}", quoted(&new.column))),
                ));
            }
            all.push(new);
        }
        let earlier = std::mem::take(&mut self.context.groupings);
        for limits in &earlier {
            match all.iter_mut().find(|grouping| grouping.limits.column == limits.column) {
                Some(grouping) => grouping.inherit(limits),
                None if given.len() == 1 && earlier.len() == 1 => {}
                None => all.push(Grouping::read(limits, "groups".to_owned(), &mut self.context)?),
            }
        }
        for quota in quotas {
            let range = quota.range_in(&mut all).map_err(|error| locate("groups", error))?;
            *range = quota.range.or(*range);
        }
        self.problem = self.problem.clone().without_groups();
        for grouping in all {
            let groups = grouping.groups().map_err(|error| locate(&grouping.key, error))?;
            self.change(|problem| problem.with_groups(groups))?;
            self.context.groupings.push(grouping.limits);
        }
        Ok(())
    }
}
