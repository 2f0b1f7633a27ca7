//! A cost to which some items add nothing, since they are there already.

use std::slice::Iter;
use std::sync::Arc;

use super::Cost;
use crate::State;
use crate::relaxation::{Point, Relaxation, Scope, Split};

/// Marks the items that are there already, and so cost and count nothing.
pub(crate) type Existing = Arc<[bool]>;

/// g(S ∖ E) for the existing items E. Its state and its relaxation wrap those of g, and hide E from them.
pub(crate) struct Waived<T> {
    inner: T,
    existing: Existing,
}

impl<T> Waived<T> {
    pub(crate) fn new(inner: T, existing: Existing) -> Self {
        Self { inner, existing }
    }

    fn wrap<U>(&self, inner: U) -> Waived<U> {
        Waived::new(inner, self.existing.clone())
    }

    fn paid(&self, items: &[usize]) -> Vec<usize> {
        items.iter().copied().filter(|&item| !self.existing[item]).collect()
    }

    fn paid_shares(&self, point: &Point) -> Vec<(usize, f64)> {
        point.iter().copied().filter(|entry| !self.existing[entry.0]).collect()
    }
}

impl Cost for Waived<Arc<dyn Cost + '_>> {
    fn items(&self) -> Option<usize> {
        Some(self.existing.len())
    }

    fn is_supermodular(&self) -> bool {
        self.inner.is_supermodular()
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(self.wrap(self.inner.state()))
    }

    fn value(&self, set: &[usize]) -> f64 {
        self.inner.value(&self.paid(set))
    }

    fn interaction(&self, items: &[usize], credit: &[f64]) -> f64 {
        let holds_existing = items.iter().any(|&item| self.existing[item]);
        if holds_existing { f64::INFINITY } else { self.inner.interaction(items, credit) }
    }

    fn is_linear(&self) -> bool {
        self.inner.is_linear()
    }

    fn is_waived(&self, item: usize) -> bool {
        self.existing[item]
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        !self.existing[other] && self.inner.is_never_dearer(item, other)
    }

    fn granularity(&self) -> f64 {
        self.inner.granularity()
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let (items, set) = (self.paid(scope.items), self.paid(scope.set));
        Some(Box::new(self.wrap(self.inner.relaxation(&Scope { items: &items, set: &set, ..*scope })?)))
    }
}

impl State for Waived<Box<dyn State + '_>> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        self.inner.gains(items, gains);
        items.iter().zip(gains).filter(|(item, _)| self.existing[**item]).for_each(|(_, gain)| *gain = 0.0);
    }

    /// Only greedy asks for these, and never for an existing item, since its sets already hold them all.
    fn own_gains(&mut self, items: &[usize], gains: &mut [f64]) -> f64 {
        self.inner.own_gains(items, gains)
    }

    fn add(&mut self, item: usize) -> f64 {
        if self.existing[item] { 0.0 } else { self.inner.add(item) }
    }

    fn add_in_bulk(&mut self, items: &[usize]) -> f64 {
        self.inner.add_in_bulk(&self.paid(items))
    }

    fn remove(&mut self, item: usize) -> f64 {
        if self.existing[item] { 0.0 } else { self.inner.remove(item) }
    }

    fn loss(&mut self, item: usize) -> f64 {
        if self.existing[item] { 0.0 } else { self.inner.loss(item) }
    }

    fn loads(&self, item: usize, loads: &mut Vec<f64>) {
        self.inner.loads(item, loads);
    }

    fn least_own_gain(&mut self, loads: &mut Iter<'_, f64>) -> f64 {
        self.inner.least_own_gain(loads)
    }

    fn work(&self) -> Option<u64> {
        self.inner.work()
    }
}

impl Relaxation for Waived<Box<dyn Relaxation + '_>> {
    fn multipliers(&self) -> usize {
        self.inner.multipliers()
    }

    fn work(&self, items: usize) -> u64 {
        self.inner.work(items) + 2 * items as u64
    }

    fn tight_at(&mut self, set: &[usize], multipliers: &mut [f64]) {
        self.inner.tight_at(&self.paid(set), multipliers);
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], multipliers: &mut [f64]) {
        self.inner.clamp_to_node(&self.paid(included), &self.paid(free), multipliers);
    }

    fn plane(&mut self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        // The inner relaxation may change the slopes of items that it was not asked about.
        let waived = items.iter().filter(|&&item| self.existing[item]);
        let kept: Vec<_> = waived.map(|&item| (item, slopes[item])).collect();
        let offset = self.inner.plane(multipliers, &self.paid(items), weight, slopes);
        kept.into_iter().for_each(|(item, slope)| slopes[item] = slope);
        offset
    }

    fn subgradient(&mut self, multipliers: &[f64], point: &Point, direction: &mut [f64]) {
        self.inner.subgradient(multipliers, &self.paid_shares(point), direction);
    }

    fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        self.inner.projected_step(multipliers, direction, step);
    }

    fn refit_work(&self) -> u64 {
        self.inner.refit_work()
    }

    fn refit(&mut self, multipliers: &mut [f64], items: &[usize], point: &Point, step: f64) {
        self.inner.refit(multipliers, &self.paid(items), &self.paid_shares(point), step);
    }

    fn split(&self, multipliers: &[f64], point: &Point) -> Option<Split> {
        self.inner.split(multipliers, &self.paid_shares(point))
    }
}
