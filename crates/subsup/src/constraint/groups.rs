//! Limits on how many items may come from each group.

use std::sync::Arc;

use super::{Choices, Constraint, Existing, LimitKind, Quotas, Rows, Tracker, Unmet, Usage};
use crate::Sparse;
use crate::error::{Error, Infeasible, Result};

const UNNAMED: &str = "groups";

/// A division of the items into groups, with the least and the most to choose from each.
///
/// ```
/// let groups = subsup::Groups::from_labels(["north", "south", "north"]);
/// let groups = groups.limit_each(0, Some(1))?.limit("south", 1, None)?;
/// assert_eq!(groups.names(), ["north", "south"]);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Groups {
    /// One row for each group.
    pub(crate) quotas: Quotas,
    names: Vec<String>,
    /// The name of the grouping as a whole.
    name: String,
}

// Its rows own plain vectors, which `Sparse` hides behind a trait object.
impl std::panic::UnwindSafe for Groups {}
impl std::panic::RefUnwindSafe for Groups {}

impl Groups {
    /// Takes the name of each item's group. No group has a limit yet.
    pub fn from_labels<L: AsRef<str>>(labels: impl IntoIterator<Item = L>) -> Self {
        let (mut names, mut numbers) = (Vec::new(), std::collections::HashMap::new());
        let number = |label: L| {
            numbers.get(label.as_ref()).copied().unwrap_or_else(|| {
                numbers.insert(label.as_ref().to_owned(), names.len());
                names.push(label.as_ref().to_owned());
                names.len() - 1
            })
        };
        let groups: Vec<u32> = labels.into_iter().map(number).map(|group| group as u32).collect();
        let rows = Sparse::owning(names.len(), (0..=groups.len()).collect(), groups, None);
        Self {
            quotas: Quotas { rows, least: vec![0; names.len()], most: vec![usize::MAX; names.len()] },
            names,
            name: UNNAMED.to_owned(),
        }
    }

    /// Names the grouping as a whole, such as "region". A problem can have several if their names differ.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the limits of one group, in place of any it had.
    pub fn limit(mut self, name: &str, at_least: usize, at_most: Option<usize>) -> Result<Self> {
        let unknown = || Error::invalid("groups", format!("no item is in the group {name:?}"));
        let group = self.names.iter().position(|known| known == name).ok_or_else(unknown)?;
        self.set(group, at_least, at_most)?;
        Ok(self)
    }

    /// Sets the same limits on every group, in place of any they had.
    pub fn limit_each(mut self, at_least: usize, at_most: Option<usize>) -> Result<Self> {
        (0..self.names.len()).try_for_each(|group| self.set(group, at_least, at_most))?;
        Ok(self)
    }

    /// The groups, in the order in which they first appear.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    fn set(&mut self, group: usize, least: usize, most: Option<usize>) -> Result<()> {
        let most = most.unwrap_or(usize::MAX);
        if least > most {
            let cause =
                format!("group {:?} is to have at least {least} and at most {most}", self.names[group]);
            return Err(Error::invalid("groups", cause));
        }
        (self.quotas.least[group], self.quotas.most[group]) = (least, most);
        Ok(())
    }

    /// Names the groups at fault, once a search has proved that no set within these limits meets the `goal`.
    pub(crate) fn infeasibility(&self, items: &Choices<'_>, goal: Unmet) -> Infeasible {
        let [forced, affordable] = [items.forced, items.affordable].map(|items| self.quotas.count(items));
        let binds = |&group: &usize| match goal {
            Unmet::Budget(_) => self.quotas.least[group] > forced[group],
            Unmet::Target(_) => self.quotas.most[group] < forced[group] + affordable[group],
        };
        let groups = (0..self.names.len()).filter(binds).map(|group| self.names[group].clone()).collect();
        let cause = match goal {
            Unmet::Budget(budget) => {
                format!("every set with the least number from each costs more than the budget of {budget}")
            }
            Unmet::Target(target) => {
                format!("no set with at most the number allowed from each reaches the target of {target}")
            }
        };
        Infeasible::GroupLimits { groups, cause }
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.quotas.least.iter().zip(&self.quotas.most).any(|limits| limits != (&0, &usize::MAX))
    }
}

impl Constraint for Groups {
    fn key(&self) -> (LimitKind, &str) {
        (LimitKind::Group, &self.name)
    }

    fn describe(&self) -> String {
        let least = self.quotas.least.iter().any(|&least| least > 0);
        let most = self.quotas.most.iter().any(|&most| most < usize::MAX);
        let side = if !most {
            "least number"
        } else if !least {
            "most"
        } else {
            "least number and the most"
        };
        let by = if self.name == UNNAMED { String::new() } else { format!(" of {:?}", self.name) };
        format!("the {side} from each group{by}")
    }

    fn rows(&self) -> Rows<'_> {
        Rows::Quotas(&self.quotas)
    }

    fn tracker(&self) -> Box<dyn Tracker + '_> {
        self.quotas.tracker()
    }

    /// It lists the groups with a least number, and those with a most that the set takes from.
    fn usage(&self, set: &[usize]) -> Vec<Usage> {
        let Quotas { least, most, .. } = &self.quotas;
        let counts = self.quotas.count(set).into_iter().enumerate();
        let listed =
            counts.filter(|&(group, count)| least[group] > 0 || count > 0 && most[group] < usize::MAX);
        let usage = |(group, count): (usize, usize)| Usage {
            group: Some(self.names[group].clone()),
            ..Usage::of_count(self.key(), count, least[group], most[group])
        };
        listed.map(usage).collect()
    }

    fn waiving<'s>(&'s self, existing: &Existing) -> Arc<dyn Constraint + 's> {
        Arc::new(Self { quotas: self.quotas.waiving(existing), ..self.clone() })
    }

    fn refute(&self, items: &Choices<'_>) -> Option<Infeasible> {
        let [forced, free, affordable] =
            [items.forced, items.free, items.affordable].map(|items| self.quotas.count(items));
        self.names.iter().enumerate().find_map(|(group, name)| {
            let (least, most, forced) = (self.quotas.least[group], self.quotas.most[group], forced[group]);
            let (allowed, fitting) = (forced + free[group], forced + affordable[group]);
            let cause = if forced > most {
                format!("at most {most} may be chosen, and {forced} are forced")
            } else if allowed < least {
                format!("at least {least} must be chosen, and only {allowed} are allowed")
            } else if fitting < least {
                format!("at least {least} must be chosen, and only {fitting} fit the budget")
            } else {
                return None;
            };
            Some(Infeasible::GroupLimits { groups: vec![name.clone()], cause })
        })
    }

    fn as_groups(&self) -> Option<&Groups> {
        Some(self)
    }
}
