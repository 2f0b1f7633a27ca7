//! Facility location on a whole matrix of similarities.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::nearest::{Nearest, RowsAbove};
use super::quantized::Quantized;
use super::rows::DenseRows;
use super::scan::{MOST_LINKS, SortedLinks};
use super::{Demand, Source};
use crate::error::{Error, Place, Result, check_total, flaw};
use crate::kernel;
use crate::objective::levels::StoredRows;
use crate::relaxation::Relaxation;
use crate::{Float, Matrix, Sparse, State};

pub(super) struct Dense<'a> {
    matrix: Matrix<'a>,
    ceiling: f64,
    lists: OnceLock<SortedLinks>,
    is_integral: OnceLock<bool>,
}

/// Runs `$body` with `$rows` bound to the matrix in its own precision.
macro_rules! with_rows {
    ($dense:expr, $weights:expr, |$rows:ident| $body:expr) => {{
        let (items, columns, weights) = ($dense.matrix.rows(), $dense.matrix.columns(), $weights);
        crate::data::with_entries!($dense.matrix, |entries| {
            let $rows = DenseRows { entries, items, columns, weights };
            $body
        })
    }};
}

impl<'a> Dense<'a> {
    /// Checks the matrix in the same pass that finds the value of each item under an unweighted `demand`.
    pub(super) fn new(matrix: Matrix<'a>, demand: &Demand) -> Result<Self> {
        let mut dense = Self { matrix, ceiling: 0.0, lists: OnceLock::new(), is_integral: OnceLock::new() };
        let sums = with_rows!(dense, None, |rows| rows.map_rows(|item| kernel::checked_sum(rows.row(item))));
        for row in (0..sums.len()).filter(|&row| !sums[row].is_finite()) {
            for column in 0..dense.matrix.columns() {
                if let Some(cause) = flaw(dense.matrix.get(row, column)) {
                    return Err(Error::invalid_at("similarity", Place::Cell(row, column), cause));
                }
            }
        }
        check_total("similarity", sums.iter().sum())?;
        dense.ceiling = sums.iter().copied().fold(0.0, f64::max);
        demand.singles.get_or_init(|| sums);
        Ok(dense)
    }

    fn peaks<'d>(&self, demand: &'d Demand) -> &'d [f64] {
        crate::objective::cached::<Vec<f64>>(&demand.peaks, || {
            with_rows!(self, None, |rows| rows.peaks(&demand.floors))
        })
    }
}

impl Source for Dense<'_> {
    fn items(&self) -> usize {
        self.matrix.rows()
    }

    fn pass_work(&self) -> usize {
        with_rows!(self, None, |rows| rows.pass_work())
    }

    fn ceiling(&self) -> f64 {
        self.ceiling
    }

    fn state<'s>(&'s self, demand: &'s Demand) -> Box<dyn State + 's> {
        with_rows!(self, demand.weights.as_deref(), |rows| Box::new(Served::new(rows, demand)))
    }

    fn serve(&self, demand: &Demand, order: &[usize], levels: &mut [f64]) -> Vec<f64> {
        with_rows!(self, demand.weights.as_deref(), |rows| rows.serve(order, levels))
    }

    fn lists(&self) -> Option<&SortedLinks> {
        let (matrix, targets) = (&self.matrix, self.matrix.columns());
        let rows = (0..self.items()).map(|item| (0..targets).map(move |j| (j, matrix.get(item, j))));
        (self.items() * targets <= MOST_LINKS)
            .then(|| self.lists.get_or_init(|| SortedLinks::new(targets, rows)))
    }

    fn total(&self, demand: &Demand) -> Option<f64> {
        Some(demand.value(self.peaks(demand)))
    }

    fn relaxation<'s>(&'s self, demand: &'s Demand) -> Box<dyn Relaxation + 's> {
        with_rows!(self, demand.weights.as_deref(), |rows| demand.relaxation(rows, self.peaks(demand)))
    }

    fn swapping_state<'s>(&'s self, demand: &'s Demand) -> Option<Box<dyn State + 's>> {
        with_rows!(self, None, |rows| Some(Box::new(Nearest::new(rows, demand))))
    }

    fn above(&self, items: &[usize], levels: &[f64]) -> Sparse<'static> {
        with_rows!(self, None, |rows| rows.above(items, levels))
    }

    fn is_integral(&self) -> bool {
        *crate::objective::cached(&self.is_integral, || {
            with_rows!(self, None, |rows| rows.entries.par_chunks(1 << 14).all(kernel::is_integral))
        })
    }
}

/// The level at which each target is served.
struct Served<'g, T> {
    rows: DenseRows<'g, T>,
    demand: &'g Demand,
    levels: Vec<f64>,
    members: Vec<usize>,
    /// Made when bounds are first asked for, if it saves time.
    quantized: Option<Option<Quantized>>,
    work: usize,
}

impl<'g, T: Float> Served<'g, T> {
    fn new(rows: DenseRows<'g, T>, demand: &'g Demand) -> Self {
        Self { rows, demand, levels: demand.floors.clone(), members: Vec::new(), quantized: None, work: 0 }
    }

    fn levels_changed(&mut self) {
        if let Some(Some(quantized)) = &mut self.quantized {
            quantized.set_levels(&self.levels);
        }
    }
}

impl<T: Float> State for Served<'_, T> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        if self.members.is_empty() {
            let alone = || self.rows.map_rows(|item| self.rows.surplus(item, &self.demand.floors));
            let singles = crate::objective::cached(&self.demand.singles, alone);
            items.iter().zip(gains).for_each(|(&item, gain)| *gain = singles[item]);
        } else {
            self.rows.gains(items, &self.levels, gains);
            self.work += items.len() * self.rows.row_work();
        }
    }

    fn gain_bounds(&mut self, items: &[usize], bounds: &mut [f64]) -> bool {
        let Some(quantized) = self.quantized.get_or_insert_with(|| Quantized::new(self.rows, &self.levels))
        else {
            return false;
        };
        self.work += quantized.bounds(self.rows, &self.levels, items, bounds);
        true
    }

    fn signature(&self, item: usize, words: &mut Vec<u64>) -> bool {
        words.extend(self.rows.row(item).iter().map(|&similarity| similarity.into().to_bits()));
        true
    }

    fn least_batch(&self) -> usize {
        if self.rows.columns >= 2048 { 8 } else { 1 }
    }

    fn add(&mut self, item: usize) -> f64 {
        let gain = self.rows.surplus(item, &self.levels);
        self.rows.raise(item, &mut self.levels);
        self.members.push(item);
        self.levels_changed();
        self.work += 2 * self.rows.row_work();
        gain
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.members.retain(|&member| member != item);
        for (j, &similarity) in self.rows.row(item).iter().enumerate() {
            if similarity.into() == self.levels[j] && self.levels[j] > self.demand.floors[j] {
                let rest = self.members.iter().map(|&member| self.rows.row(member)[j].into());
                self.levels[j] = rest.fold(self.demand.floors[j], f64::max);
                self.work += 12 * self.members.len();
            }
        }
        self.levels_changed();
        self.work += self.rows.columns + self.rows.row_work();
        self.rows.surplus(item, &self.levels)
    }

    fn work(&self) -> Option<u64> {
        Some(self.work as u64)
    }
}
