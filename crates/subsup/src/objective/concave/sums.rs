//! The implementation that the three share: a total for each column, and a concave curve of it.

use std::cell::OnceCell;
use std::sync::OnceLock;

use super::tangents::Tangents;
use crate::data::with_entries;
use crate::error::{Result, check_amounts, check_length, check_total};
use crate::kernel::{Curve, Roots, Terms, curve_gains, halves, map_chunks};
use crate::numeric::{CompensatedSum, common_divisor, sum};
use crate::objective::cached;
use crate::objective::grid::Grid;
use crate::relaxation::Relaxation;
use crate::{Objective, State};

/// The most entries that are searched for a common divisor.
const MOST_FOR_GRANULARITY: usize = 1 << 20;

/// The most entries that are copied, at two bytes each, for quick bounds.
const MOST_HALVES: usize = 1 << 28;

#[derive(Debug, Clone)]
pub(super) struct Sums<'a> {
    pub(super) grid: Grid<'a>,
    pub(super) curve: Curve,
    pub(super) weights: Vec<f64>,
    /// Empty unless the curve has caps.
    caps: Vec<f64>,
    /// The total of each column over all items.
    grand_totals: OnceLock<Vec<f64>>,
    granularity: OnceLock<f64>,
    halves: OnceLock<Vec<u16>>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(grid: Grid<'a>, curve: Curve, caps: Vec<f64>) -> Self {
        let weights = vec![1.0; grid.columns()];
        Self {
            grid,
            curve,
            weights,
            caps,
            grand_totals: OnceLock::new(),
            granularity: OnceLock::new(),
            halves: OnceLock::new(),
        }
    }

    pub(super) fn with_weights(self, weights: Vec<f64>, columns: &str) -> Result<Self> {
        check_length("weights", weights.len(), self.weights.len(), columns)?;
        check_amounts("weights", &weights)?;
        let weighted = Self { weights, granularity: OnceLock::new(), ..self };
        check_total("weights", weighted.total().unwrap_or(0.0))?;
        Ok(weighted)
    }

    pub(super) fn cap(&self, column: usize) -> f64 {
        self.caps.get(column).copied().unwrap_or(f64::INFINITY)
    }

    pub(super) fn grand_totals(&self) -> &[f64] {
        self.grand_totals.get_or_init(|| {
            let mut grand_totals = vec![CompensatedSum::default(); self.weights.len()];
            for item in 0..self.items() {
                self.grid.for_each(item, |j, entry| grand_totals[j].add(self.curve.amount(entry)));
            }
            grand_totals.into_iter().map(CompensatedSum::get).collect()
        })
    }

    /// The work of one gain.
    fn row_work(&self) -> usize {
        let tenths = match (&self.grid, self.curve) {
            (Grid::Dense(_), Curve::Hit | Curve::Cap) => 5,
            (Grid::Dense(_), Curve::Ratio) => 10,
            (Grid::Dense(_), Curve::Sqrt | Curve::Log) | (Grid::Sparse(_), Curve::Hit | Curve::Cap) => 20,
            (Grid::Sparse(_), Curve::Sqrt | Curve::Ratio) => 40,
            (Grid::Sparse(_), Curve::Log) => 100,
        };
        10 + self.grid.row_length() * tenths / 10
    }

    /// What the rows of `items` gain on `curve`.
    pub(super) fn gains(&self, curve: Curve, items: &[usize], terms: Terms<'_>, gains: &mut [f64]) {
        map_chunks(items, gains, self.row_work(), |items, gains| match &self.grid {
            Grid::Dense(matrix) => with_entries!(matrix, |all| curve_gains(curve, all, items, terms, gains)),
            Grid::Sparse(links) => {
                let rows = links.view();
                for (&item, gain) in items.iter().zip(gains) {
                    *gain = curve.gain_of_links(rows.links(item), terms);
                }
            }
        });
    }
}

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
            roots: OnceCell::new(),
            members: Vec::new(),
        })
    }

    fn total(&self) -> Option<f64> {
        let worth = |(j, &total): (usize, &f64)| self.weights[j] * self.curve.rise(0.0, total, self.cap(j));
        Some(sum(self.grand_totals().iter().enumerate().map(worth)))
    }

    fn granularity(&self) -> f64 {
        if self.curve != Curve::Cap || self.items() * self.grid.row_length() > MOST_FOR_GRANULARITY {
            return 0.0;
        }
        *self.granularity.get_or_init(|| {
            let mut amounts = self.caps.clone();
            (0..self.items()).for_each(|item| self.grid.for_each(item, |_, entry| amounts.push(entry)));
            amounts.dedup();
            common_divisor(amounts) * common_divisor(self.weights.iter().copied())
        })
    }

    fn pass_work(&self) -> u64 {
        (self.items() * self.row_work()) as u64
    }

    fn relaxation(&self) -> Option<Box<dyn Relaxation + '_>> {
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
    roots: OnceCell<Option<Roots>>,
    members: Vec<usize>,
    work: usize,
}

impl Totals<'_> {
    fn terms(&self) -> Terms<'_> {
        Terms { weights: &self.sums.weights, first: &self.first, second: &self.second }
    }

    /// Applies `change` to each column in which `item` has an amount.
    fn update(&mut self, item: usize, mut change: impl FnMut(&mut Column, f64)) {
        let sums = self.sums;
        self.roots.take();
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
        let (Curve::Sqrt, Grid::Dense(matrix)) = (self.sums.curve, &self.sums.grid) else { return false };
        if matrix.rows() * matrix.columns() > MOST_HALVES {
            return false;
        }
        let Some(roots) = self.roots.get_or_init(|| Roots::new(&self.sums.weights, &self.first)) else {
            return false;
        };
        let rows = cached(&self.sums.halves, || with_entries!(matrix, |all| halves(all, matrix.columns())));
        let row_work = matrix.columns() / 2 + 20;
        map_chunks(items, bounds, row_work, |items, bounds| roots.bounds(rows, items, bounds));
        self.work += items.len() * row_work;
        true
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.gain(item);
        self.members.push(item);
        self.update(item, Column::add);
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        if let Some(at) = self.members.iter().rposition(|&member| member == item) {
            self.members.remove(at);
        }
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
