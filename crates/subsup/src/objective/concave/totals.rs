//! The objective itself, and its state: the members' total in each column.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::sums::Sums;
use super::tangents::Tangents;
use crate::data::with_entries;
use crate::kernel::{Curve, RoughTerms, Terms, map_chunks, to_bfloat16};
use crate::numeric::{CompensatedSum, common_divisor, sum};
use crate::objective::grid::Grid;
use crate::objective::{ErrorBound, cached};
use crate::relaxation::{Relaxation, Scope};
use crate::{Objective, State};

/// The most entries that are searched for a common divisor.
const MOST_FOR_GRANULARITY: usize = 1 << 20;

/// The most entries that are copied, at two bytes each, for quick bounds.
const MOST_FOR_BFLOAT16: usize = 1 << 28;

impl Objective for Sums<'_> {
    fn items(&self) -> usize {
        self.grid.rows()
    }

    fn is_submodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        let columns = 0..self.weights.len();
        let (first, second) = columns.clone().map(|j| self.curve.prepare(0.0, self.cap(j)).into()).unzip();
        let columns = vec![Column::default(); columns.len()];
        Box::new(Totals {
            sums: self,
            work: 2 * columns.len(),
            columns,
            first,
            second,
            rough: OnceCell::new(),
            members: BTreeSet::new(),
        })
    }

    fn total(&self) -> Option<f64> {
        let worth = |(j, &total): (usize, &f64)| self.weights[j] * self.curve.rise(0.0, total, self.cap(j));
        Some(sum(self.grand_totals().iter().enumerate().map(worth)))
    }

    fn granularity(&self) -> f64 {
        if self.curve != Curve::Cap
            || self.precision.error > 0.0
            || self.items() * self.grid.row_length() > MOST_FOR_GRANULARITY
        {
            return 0.0;
        }
        *self.granularity.get_or_init(|| {
            let mut amounts = self.caps.clone();
            (0..self.items()).for_each(|item| self.grid.for_each(item, |_, entry| amounts.push(entry)));
            amounts.dedup();
            common_divisor(amounts) * common_divisor(self.weights.iter().copied())
        })
    }

    /// Only saturated coverage is computed from vectors. A column's total sums `size` entries, and its
    /// cap a share of all.
    fn error_bound(&self, size: usize) -> ErrorBound {
        let data = self.precision.error * (size as f64).max(self.share * self.items() as f64);
        ErrorBound {
            arithmetic: 0.0,
            data: if data > 0.0 { data * sum(self.weights.iter().copied()) } else { 0.0 },
        }
    }

    fn pass_work(&self) -> u64 {
        (self.items() * self.row_work()) as u64
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Tangents { sums: self }))
    }
}

/// What the members give one column.
#[derive(Clone, Copy, Default)]
struct Column {
    total: CompensatedSum,
    /// The largest total since the column was last empty or added up afresh.
    peak: f64,
    contributors: u32,
}

impl Column {
    fn add(&mut self, amount: f64) {
        self.total.add(amount);
        self.peak = self.peak.max(self.total.get());
        self.contributors += 1;
    }

    /// Returns false after cancellation: the rest is so small that earlier rounding errors could matter.
    fn subtract(&mut self, amount: f64) -> bool {
        self.total.add(-amount);
        self.contributors -= 1;
        if self.contributors == 0 {
            *self = Self::default();
        }
        self.total.get() >= 1e-9 * self.peak
    }
}

struct Totals<'s> {
    sums: &'s Sums<'s>,
    columns: Vec<Column>,
    /// The columns as [`Curve::prepare`] gives them.
    first: Vec<f64>,
    second: Vec<f64>,
    /// The same for quick bounds, made when those are asked for.
    rough: OnceCell<Option<RoughTerms>>,
    members: BTreeSet<usize>,
    work: usize,
}

impl Totals<'_> {
    fn terms(&self) -> Terms<'_> {
        Terms { weights: &self.sums.weights, first: &self.first, second: &self.second }
    }

    /// Applies `change` to each column in which `item` has an amount.
    fn update(&mut self, item: usize, mut change: impl FnMut(&mut Column, f64)) {
        let sums = self.sums;
        self.rough.take();
        sums.grid.for_each(item, |j, entry| {
            change(&mut self.columns[j], sums.curve.amount(entry));
            [self.first[j], self.second[j]] = sums.curve.prepare(self.columns[j].total.get(), sums.cap(j));
        });
        self.work += sums.grid.row_length() * if sums.curve == Curve::Hit { 25 } else { 6 };
    }

    /// Adds up the members' columns afresh.
    fn recount(&mut self) {
        let members = std::mem::take(&mut self.members);
        members.iter().for_each(|&item| self.update(item, |column, _| *column = Column::default()));
        members.iter().for_each(|&item| self.update(item, Column::add));
        self.members = members;
    }
}

impl State for Totals<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        self.sums.gains(self.sums.curve, items, self.terms(), gains);
        self.work += items.len() * self.sums.row_work();
    }

    fn gain_bounds(&mut self, items: &[usize], bounds: &mut [f64]) -> bool {
        let Grid::Dense(matrix) = &self.sums.grid else { return false };
        if matrix.rows() * matrix.columns() > MOST_FOR_BFLOAT16 {
            return false;
        }
        let Some(rough) = self.rough.get_or_init(|| RoughTerms::new(self.sums.curve, self.terms())) else {
            return false;
        };
        let rows =
            cached(&self.sums.bfloat16, || with_entries!(matrix, |all| to_bfloat16(all, matrix.columns())));
        let row_work = matrix.columns() / 2 + 20;
        map_chunks(items, bounds, row_work, |items, bounds| rough.bounds(rows, items, bounds));
        self.work += items.len() * row_work;
        true
    }

    fn signature(&self, item: usize, words: &mut Vec<u64>) -> bool {
        self.sums.grid.for_each(item, |j, entry| words.extend([j as u64, entry.to_bits()]));
        true
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.gain(item);
        self.members.insert(item);
        self.update(item, Column::add);
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.members.remove(&item);
        let mut accurate = true;
        self.update(item, |column, amount| accurate &= column.subtract(amount));
        if !accurate {
            self.recount();
        }
        self.gain(item)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
