//! The least and the most items in all.

use std::sync::Arc;

use super::{Choices, Constraint, Existing, Forced, LimitKind, Quotas, Rows, Tracker, Usage};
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

    fn waiving<'s>(&'s self, existing: &Existing) -> Arc<dyn Constraint + 's> {
        Arc::new(Self(self.0.waiving(existing)))
    }

    /// The groups of any grouping hold all items, so their limits add up to limits on the size.
    fn refute(&self, items: &Choices<'_>) -> Option<Infeasible> {
        let (least, most) = self.range();
        let own: &dyn Constraint = self;
        [own].iter().chain(items.constraints).find_map(|&other| {
            let (quotas, is_own) = (other.rows().quotas()?, other.key() == self.key());
            let [forced, free] = [items.forced, items.free].map(|items| quotas.count(items));
            let rows = 0..forced.len();
            let asked = |row: usize| if is_own { 0 } else { quotas.least[row] };
            let needed = rows.clone().map(|row| forced[row].max(asked(row))).fold(0, usize::saturating_add);
            let offered: usize = rows.clone().map(|row| quotas.most[row].min(forced[row] + free[row])).sum();
            let (cause, list) = if needed > most {
                let by = if is_own { "the forced items come to" } else { "the groups need" };
                (
                    format!("{by} {needed} in all"),
                    rows.clone().any(|row| forced[row] > asked(row)).then_some(Forced::INCLUDED),
                )
            } else if offered < least {
                let by = if is_own { "there are" } else { "the groups allow" };
                let open: usize = forced.iter().chain(&free).sum();
                (
                    format!("{by} only {offered} in all"),
                    (open < quotas.rows.links()).then_some(Forced::EXCLUDED),
                )
            } else {
                return None;
            };
            let others = (!is_own).then(|| other.describe()).into_iter().chain(list.map(str::to_owned));
            Some(Infeasible::Limits {
                limits: [self.describe()].into_iter().chain(others).collect(),
                cause: Some(cause),
            })
        })
    }
}
