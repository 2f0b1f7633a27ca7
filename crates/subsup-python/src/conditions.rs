//! The package's conditions on a problem, as arrays and native costs.

use pyo3::prelude::*;
use subsup::{Groups, Limit, LimitKind};
use subsup_jobs::conditions::add_conflicts;

use crate::arrays::SharedArray;
use crate::cost::Cost;

type Problem = subsup::Problem<'static>;

/// Each group's name with its least and most items, and then the index of each item's group.
pub(crate) type GroupLimits = (Vec<(String, usize, Option<usize>)>, SharedArray<usize>);

/// Conditions to add to a problem. What is `None` stays as the problem has it.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Conditions {
    existing: SharedArray<usize>,
    min_items: Option<usize>,
    max_items: Option<usize>,
    /// The name and the upper limit for each of the `costs` in [`apply`](Self::apply).
    limits: Vec<(Option<String>, f64)>,
    groups: Option<Vec<(Option<String>, GroupLimits)>>,
    /// The two ends of each pair in turn.
    conflicts: Option<SharedArray<usize>>,
    start: Option<SharedArray<usize>>,
}

impl Conditions {
    pub(crate) fn apply(self, problem: Problem, costs: &[Py<Cost>]) -> subsup::Result<Problem> {
        let (least, most) = problem.item_count();
        let problem = problem.with_item_count(self.min_items.unwrap_or(least), self.max_items.or(most))?;
        let mut problem = problem.with_existing(self.existing.to_vec())?;
        let mut given = Vec::new();
        for ((name, at_most), cost) in self.limits.into_iter().zip(costs) {
            // A named limit replaces the problem's limit of that name. Any other gets a name that is free.
            let name = match name {
                Some(name) if !given.contains(&name) => name,
                name => free_name(&problem, LimitKind::Cost, name.as_deref().unwrap_or("limit")),
            };
            problem = problem.with_limit(Limit::shared(&name, cost.get().whole.clone(), at_most)?)?;
            given.push(name);
        }
        if let Some(groupings) = self.groups {
            problem = problem.without_groups();
            for (name, limits) in groupings {
                let name = free_name(&problem, LimitKind::Group, name.as_deref().unwrap_or("groups"));
                problem = problem.with_groups(groups(limits)?.named(name))?;
            }
        }
        if let Some(ends) = self.conflicts {
            problem =
                add_conflicts(problem, ends.as_ref().as_chunks().0.iter().map(|&[a, b]| (a, b)).collect())?;
        }
        self.start.into_iter().try_fold(problem, |problem, start| problem.with_start(start.to_vec()))
    }
}

/// `name`, with a number after it if the problem has a limit of that kind and name.
fn free_name(problem: &Problem, kind: LimitKind, name: &str) -> String {
    let (limits, mut unused, mut number) = (problem.limits(), name.to_owned(), 1);
    while limits.iter().any(|limit| limit.0 == kind && limit.1 == unused) {
        number += 1;
        unused = format!("{name} {number}");
    }
    unused
}

pub(crate) fn groups((limits, members): GroupLimits) -> subsup::Result<Groups> {
    let groups = Groups::from_labels(members.as_ref().iter().map(|&group| &limits[group].0));
    // Finding a group by name takes a search, so the first group's limits are set for all in one go.
    let Some(&(_, least, most)) = limits.first() else { return Ok(groups) };
    let groups = groups.limit_each(least, most)?;
    let mut others = limits.iter().filter(|limit| (limit.1, limit.2) != (least, most));
    others.try_fold(groups, |groups, (name, least, most)| groups.limit(name, *least, *most))
}
