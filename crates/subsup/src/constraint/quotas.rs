//! Cardinality rows: a least and a most number of items from each of some sets.

use super::{Existing, Tracker};
use crate::Sparse;
use crate::data::Rows;

/// The rows leastᵣ ≤ Σ xᵢ ≤ mostᵣ, each over the items that link to r. No item is in two.
#[derive(Debug, Clone)]
pub(crate) struct Quotas {
    /// Links each item to its rows.
    pub(crate) rows: Sparse<'static>,
    pub(crate) least: Vec<usize>,
    pub(crate) most: Vec<usize>,
}

impl PartialEq for Quotas {
    fn eq(&self, other: &Self) -> bool {
        (self.rows.view(), &self.least, &self.most) == (other.rows.view(), &other.least, &other.most)
    }
}

impl Eq for Quotas {}

impl Quotas {
    /// How many of `items` are in each row.
    pub(crate) fn count(&self, items: &[usize]) -> Vec<usize> {
        let (rows, mut counts) = (self.rows.view(), vec![0; self.least.len()]);
        items.iter().flat_map(|&item| rows.targets(item)).for_each(|&row| counts[row as usize] += 1);
        counts
    }

    /// The same rows without the `existing` items.
    pub(super) fn waiving(&self, existing: &Existing) -> Self {
        let (rows, mut starts, mut targets) = (self.rows.view(), vec![0], Vec::new());
        for (item, &exists) in existing.iter().enumerate() {
            targets.extend(rows.targets(item).iter().filter(|_| !exists));
            starts.push(targets.len());
        }
        Self { rows: Sparse::owning(self.least.len(), starts, targets, None), ..self.clone() }
    }

    pub(super) fn tracker(&self) -> Box<dyn Tracker + '_> {
        let (counts, shortfall) =
            (self.count(&[]), self.least.iter().fold(0, |sum, &least| least.saturating_add(sum)));
        Box::new(QuotaTracker {
            quotas: self,
            rows: self.rows.view(),
            counts,
            excess: 0,
            shortfall,
            weights: Vec::new(),
        })
    }
}

struct QuotaTracker<'q> {
    quotas: &'q Quotas,
    rows: Rows<'q>,
    counts: Vec<usize>,
    /// By how many items the rows are over their most, and short of their least.
    excess: usize,
    shortfall: usize,
    /// Each row's weight in the penalty. Empty until they are first updated, and all 1 until then.
    weights: Vec<f64>,
}

impl QuotaTracker<'_> {
    /// Whether `test(count, least, most)` holds for any row of the item.
    fn any(&self, item: usize, test: impl Fn(usize, usize, usize) -> bool) -> bool {
        let mut rows = self.rows.targets(item).iter().map(|&row| row as usize);
        rows.any(|row| test(self.counts[row], self.quotas.least[row], self.quotas.most[row]))
    }

    /// By how many items a row would be outside its limits with this `count`.
    fn violation(&self, row: usize, count: usize) -> f64 {
        (count.saturating_sub(self.quotas.most[row]) + self.quotas.least[row].saturating_sub(count)) as f64
    }
}

impl Tracker for QuotaTracker<'_> {
    fn shift(&mut self, item: usize, adding: bool) {
        let by = if adding { 1 } else { -1 };
        for (row, _) in self.rows.links(item) {
            let without = self.counts[row] - usize::from(!adding);
            self.counts[row] = without + usize::from(adding);
            let (is_full, is_short) = (without >= self.quotas.most[row], without < self.quotas.least[row]);
            self.excess = self.excess.wrapping_add_signed(by * isize::from(is_full));
            self.shortfall = self.shortfall.wrapping_add_signed(-by * isize::from(is_short));
        }
    }

    fn is_over(&self) -> bool {
        self.excess > 0
    }

    fn is_under(&self) -> bool {
        self.shortfall > 0
    }

    fn has_room(&self, item: usize) -> bool {
        !self.any(item, |count, _, most| count >= most)
    }

    fn needs(&self, item: usize) -> bool {
        self.any(item, |count, least, _| count < least)
    }

    fn can_spare(&self, item: usize) -> bool {
        !self.any(item, |count, least, _| count <= least)
    }

    fn is_in_excess(&self, item: usize) -> bool {
        self.any(item, |count, _, most| count > most)
    }

    fn can_replace(&self, item: usize, other: usize) -> bool {
        self.rows.targets(item) == self.rows.targets(other)
    }

    fn penalty(&self, joining: Option<usize>, leaving: Option<usize>) -> f64 {
        let [joins, leaves] =
            [joining, leaving].map(|item| self.rows.targets(item?).first().map(|&row| row as usize));
        let change = |row: usize, by: isize| {
            let (count, weight) = (self.counts[row], self.weights.get(row).unwrap_or(&1.0));
            weight * (self.violation(row, count.wrapping_add_signed(by)) - self.violation(row, count))
        };
        match joins == leaves {
            true => 0.0,
            false => joins.map_or(0.0, |row| change(row, 1)) + leaves.map_or(0.0, |row| change(row, -1)),
        }
    }

    fn update_weights(&mut self, update: &dyn Fn(f64, bool) -> f64) -> usize {
        self.weights.resize(self.counts.len(), 1.0);
        for row in 0..self.counts.len() {
            self.weights[row] = update(self.weights[row], self.violation(row, self.counts[row]) > 0.0);
        }
        self.counts.len()
    }
}
