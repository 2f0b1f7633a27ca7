//! How a set stands with its conditions.

use std::collections::HashSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use subsup::Evaluation;
use subsup_files::quoted;

use crate::problem::NamedProblem;

/// How much of one limit a set uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Usage {
    /// What the limit is on: "items", "group", "cost" or "conflicts".
    pub kind: String,
    /// The name of the limit, or of the grouping.
    pub name: String,
    /// Which group it is, of a grouping.
    pub group: Option<String>,
    /// The number of items, the cost, or the number of pairs in the set that conflict.
    pub used: f64,
    /// The least that is allowed.
    pub at_least: Option<f64>,
    /// The most.
    pub at_most: Option<f64>,
    /// Whether the set keeps the limit.
    pub met: bool,
    /// Whether the set is right up against it.
    pub binds: bool,
}

impl Usage {
    pub(crate) fn all(limits: &[subsup::Usage]) -> Vec<Self> {
        let own = |subsup::Usage { kind, name, group, used, at_least, at_most, met, binds, .. }| Self {
            kind: kind.name().to_owned(),
            name,
            group,
            used,
            at_least,
            at_most,
            met,
            binds,
        };
        limits.iter().cloned().map(own).collect()
    }
}

/// A sentence for each kind of condition that a set breaks.
pub(crate) fn breaches(named: &NamedProblem, scored: &Evaluation) -> Vec<String> {
    let set: HashSet<_> = scored.selected.iter().collect();
    let those = |items: &[usize], chosen: bool| {
        named.ids(&items.iter().copied().filter(|item| set.contains(item) == chosen).collect::<Vec<_>>())
    };
    let broken = scored.limits.iter().filter(|limit| !limit.met).map(|limit| match &limit.group {
        Some(group) => format!("{} {}", limit.name, quoted(group)),
        None => limit.name.clone(),
    });
    let lists = [
        ("lacks items that are forced", those(named.problem.included(), false)),
        ("has items that are forbidden", those(named.problem.excluded(), true)),
        ("breaks the limits on", broken.collect()),
    ];
    let found = lists.into_iter().filter(|list| !list.1.is_empty());
    found.map(|(fault, names)| format!("The set {fault}: {}.", names.join(", "))).collect()
}
