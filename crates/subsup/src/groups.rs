//! Limits on how many items may come from each group.

use crate::error::{Error, Result};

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
    pub(crate) of: Vec<usize>,
    pub(crate) least: Vec<usize>,
    pub(crate) most: Vec<usize>,
    names: Vec<String>,
}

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
        let of = labels.into_iter().map(number).collect();
        Self { of, least: vec![0; names.len()], most: vec![usize::MAX; names.len()], names }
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
        (self.least[group], self.most[group]) = (least, most);
        Ok(())
    }

    /// How many of `items` are in each group.
    pub(crate) fn count(&self, items: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; self.names.len()];
        items.iter().for_each(|&item| counts[self.of[item]] += 1);
        counts
    }

    /// Whether a set with these `counts` keeps all limits.
    pub(crate) fn admit(&self, counts: &[usize]) -> bool {
        counts.iter().enumerate().all(|(group, count)| (self.least[group]..=self.most[group]).contains(count))
    }

    pub(crate) fn has_minimum(&self) -> bool {
        self.least.iter().any(|&least| least > 0)
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.has_minimum() || self.most.iter().any(|&most| most < usize::MAX)
    }
}
