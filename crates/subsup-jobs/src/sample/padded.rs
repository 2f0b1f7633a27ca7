//! An objective on some rows as one on all rows, so that each keeps its number.

use std::sync::Arc;

use subsup::objective::ErrorBound;
use subsup::{Objective, State};

/// The rows that `inner` lacks add nothing.
pub(super) struct Padded {
    inner: Arc<dyn Objective>,
    /// Each row's item in `inner`.
    places: Vec<Option<usize>>,
}

struct PaddedState<'a> {
    inner: Box<dyn State + 'a>,
    places: &'a [Option<usize>],
}

impl Padded {
    /// The items of `inner` are the `kept` ones of `rows`.
    pub(super) fn new(inner: Arc<dyn Objective>, kept: &[usize], rows: usize) -> Self {
        Self { inner, places: (0..rows).map(|row| kept.binary_search(&row).ok()).collect() }
    }
}

fn present(places: &[Option<usize>], rows: &[usize]) -> Vec<usize> {
    rows.iter().filter_map(|&row| places[row]).collect()
}

impl Objective for Padded {
    fn items(&self) -> usize {
        self.places.len()
    }

    fn is_submodular(&self) -> bool {
        self.inner.is_submodular()
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(PaddedState { inner: self.inner.state(), places: &self.places })
    }

    fn value(&self, set: &[usize]) -> f64 {
        self.inner.value(&present(&self.places, set))
    }

    fn total(&self) -> Option<f64> {
        self.inner.total()
    }

    fn caveat(&self) -> Option<String> {
        self.inner.caveat()
    }

    fn error_bound(&self, size: usize) -> ErrorBound {
        self.inner.error_bound(size)
    }

    fn pass_work(&self) -> u64 {
        self.inner.pass_work()
    }
}

impl State for PaddedState<'_> {
    fn gains(&mut self, rows: &[usize], gains: &mut [f64]) {
        let items = present(self.places, rows);
        let mut found = vec![0.0; items.len()];
        self.inner.gains(&items, &mut found);
        let mut found = found.into_iter();
        for (&row, gain) in rows.iter().zip(gains) {
            *gain = self.places[row].and_then(|_| found.next()).unwrap_or(0.0);
        }
    }

    fn add(&mut self, row: usize) -> f64 {
        self.places[row].map_or(0.0, |item| self.inner.add(item))
    }

    fn remove(&mut self, row: usize) -> f64 {
        self.places[row].map_or(0.0, |item| self.inner.remove(item))
    }

    fn loss(&mut self, row: usize) -> f64 {
        self.places[row].map_or(0.0, |item| self.inner.loss(item))
    }

    fn work(&self) -> Option<u64> {
        self.inner.work()
    }
}
