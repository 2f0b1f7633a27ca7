//! The least and the most items in all.

use std::sync::Arc;

use super::{Choices, Constraint, Existing, LimitKind, Quotas, Rows, Tracker, Usage};
use crate::Sparse;
use crate::error::Infeasible;

/// One row, which holds every item.
pub(crate) struct Size(Quotas);

impl Size {
    pub(crate) fn new(items: usize, least: usize, most: usize) -> Self {
        let rows = Sparse::owning(1, (0..=items).collect(), vec![0; items], None);
        Self(Quotas { rows, least: vec![least], most: vec![most] })
    }

    fn range(&self) -> (usize, usize) {
        (self.0.least[0], self.0.most[0])
    }
}

impl Constraint for Size {
    fn key(&self) -> (LimitKind, &str) {
        (LimitKind::Items, "items")
    }

    fn describe(&self) -> String {
        let (words, count) = match self.range() {
            (least, most) if least == most => ("exactly".to_owned(), most),
            (0, most) => ("at most".to_owned(), most),
            (least, usize::MAX) => ("at least".to_owned(), least),
            (least, most) => (format!("from {least} to"), most),
        };
        format!("{words} {count} item{}", if count == 1 { "" } else { "s" })
    }

    fn rows(&self) -> Rows<'_> {
        Rows::Quotas(&self.0)
    }

    fn tracker(&self) -> Box<dyn Tracker + '_> {
        self.0.tracker()
    }

    fn usage(&self, set: &[usize]) -> Vec<Usage> {
        let (least, most) = self.range();
        vec![Usage::of_count(self.key(), self.0.count(set)[0], least, most)]
    }

    fn beside<'s>(&'s self, existing: &Existing) -> Arc<dyn Constraint + 's> {
        Arc::new(Self(self.0.beside(existing)))
    }

    /// The groups of any grouping hold all items, so their limits add up to limits on the size.
    fn refute(&self, items: &Choices<'_>) -> Option<Infeasible> {
        let (least, most) = self.range();
        items.constraints.iter().find_map(|&other| {
            let quotas = other.rows().quotas()?;
            let [forced, free] = [items.forced, items.free].map(|items| quotas.count(items));
            let is_own = other.key() == self.key();
            let rows = || (0..forced.len()).map(|row| (forced[row], forced[row] + free[row], row));
            let needed =
                rows().map(|(forced, _, row)| if is_own { forced } else { forced.max(quotas.least[row]) });
            let needed = needed.fold(0, usize::saturating_add);
            let offered: usize = rows().map(|(_, allowed, row)| allowed.min(quotas.most[row])).sum();
            let cause = match (needed > most, is_own) {
                (true, true) => format!("{needed} are forced"),
                (true, false) => format!("the groups need {needed} in all"),
                _ if offered >= least => return None,
                (_, true) => format!("only {offered} are allowed"),
                (_, false) => format!("the groups allow only {offered} in all"),
            };
            let limits = [self.describe()].into_iter().chain((!is_own).then(|| other.describe())).collect();
            Some(Infeasible::Limits { limits, cause: Some(cause) })
        })
    }
}
