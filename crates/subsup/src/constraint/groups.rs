//! Limits on how many items may come from each group.

use super::{Choices, Constraint, Quotas, Unmet};
use crate::Sparse;
use crate::error::{Error, Infeasible, Result};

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
        }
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

    pub(crate) fn has_limits(&self) -> bool {
        self.quotas.least.iter().zip(&self.quotas.most).any(|limits| limits != (&0, &usize::MAX))
    }
}

impl Constraint for Groups {
    fn quotas(&self) -> Option<&Quotas> {
        Some(&self.quotas)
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

    fn blame(&self, items: &Choices<'_>, goal: Unmet) -> Option<Infeasible> {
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
        Some(Infeasible::GroupLimits { groups, cause })
    }
}
