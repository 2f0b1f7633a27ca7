//! The rows of a dense matrix of similarities, in its own precision.

use rayon::prelude::*;

use super::nearest::RowsAbove;
use crate::Float;
use crate::kernel::{self, map_chunks, map_items};
use crate::objective::levels::StoredRows;

#[derive(Clone, Copy)]
pub(super) struct DenseRows<'g, T> {
    pub(super) entries: &'g [T],
    pub(super) items: usize,
    pub(super) columns: usize,
    pub(super) weights: Option<&'g [f64]>,
}

impl<'g, T: Float> DenseRows<'g, T> {
    pub(super) fn row(&self, item: usize) -> &'g [T] {
        &self.entries[item * self.columns..][..self.columns]
    }

    pub(super) fn weight(&self, target: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[target])
    }

    pub(super) fn gains(&self, items: &[usize], levels: &[f64], gains: &mut [f64]) {
        map_chunks(items, gains, self.row_work(), |items, gains| {
            let ((fours, rest), (gains, last)) = (items.as_chunks::<4>(), gains.as_chunks_mut::<4>());
            for (four, gains) in fours.iter().zip(gains) {
                *gains = kernel::surpluses(four.map(|item| self.row(item)), levels, self.weights);
            }
            rest.iter().zip(last).for_each(|(&item, gain)| *gain = self.surplus(item, levels));
        });
    }

    pub(super) fn row_work(&self) -> usize {
        self.columns * size_of::<T>() / 10 + 20
    }

    pub(super) fn map_rows(&self, compute: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let mut results = vec![0.0; self.items];
        map_items(&(0..self.items).collect::<Vec<_>>(), &mut results, self.row_work(), compute);
        results
    }

    pub(super) fn peaks(&self, floors: &[f64]) -> Vec<f64> {
        let raised = |mut peaks: Vec<f64>, item| {
            kernel::raise(&mut peaks, self.row(item));
            peaks
        };
        let merged = |mut peaks: Vec<f64>, others: Vec<f64>| {
            kernel::raise(&mut peaks, &others);
            peaks
        };
        let rows = (0..self.items).into_par_iter().with_min_len(512);
        rows.fold(|| floors.to_vec(), raised).reduce(|| floors.to_vec(), merged)
    }
}

impl<T: Float> StoredRows for DenseRows<'_, T> {
    fn items(&self) -> usize {
        self.items
    }

    fn pass_work(&self) -> usize {
        self.items * self.row_work()
    }

    fn surplus(&self, item: usize, levels: &[f64]) -> f64 {
        kernel::surplus(self.row(item), levels, self.weights)
    }

    fn raise(&self, item: usize, levels: &mut [f64]) {
        kernel::raise(levels, self.row(item));
    }

    fn count(&self, item: usize, levels: &[f64], share: f64, counts: &mut [f64]) {
        kernel::count_reached(self.row(item), levels, share, counts);
    }
}

impl<T: Float> RowsAbove for DenseRows<'_, T> {
    fn for_each_above(&self, item: usize, levels: &[f64], mut visit: impl FnMut(usize, f64)) -> usize {
        let (row, mut visits) = (self.row(item), 0);
        kernel::for_each_above(row, levels, |j| {
            visit(j, row[j].into());
            visits += 1;
        });
        self.row_work() / 2 + 3 * visits
    }
}
