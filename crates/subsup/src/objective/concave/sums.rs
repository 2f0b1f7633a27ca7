//! The data that the three objectives share: a matrix of amounts, and a concave curve for its columns.

use std::sync::OnceLock;

use crate::Objective;
use crate::data::with_entries;
use crate::error::{Result, check_amounts, check_length, check_total};
use crate::kernel::{Curve, Terms, curve_gains, map_chunks};
use crate::numeric::CompensatedSum;
use crate::objective::grid::Grid;
use crate::objective::precision::Precision;

#[derive(Debug, Clone)]
pub(super) struct Sums<'a> {
    pub(super) grid: Grid<'a>,
    pub(super) curve: Curve,
    pub(super) weights: Vec<f64>,
    /// Empty unless the curve has caps.
    pub(super) caps: Vec<f64>,
    /// For similarities from vectors: how they are held, and the share of a column's sum that is its cap.
    pub(super) precision: Precision,
    pub(super) share: f64,
    /// The total of each column over all items.
    grand_totals: OnceLock<Vec<f64>>,
    pub(super) granularity: OnceLock<f64>,
    /// A dense matrix at two bytes an entry, for quick bounds on the gains.
    pub(super) bfloat16: OnceLock<Vec<u16>>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(grid: Grid<'a>, curve: Curve, caps: Vec<f64>) -> Self {
        let weights = vec![1.0; grid.columns()];
        Self {
            grid,
            curve,
            weights,
            caps,
            precision: Precision::default(),
            share: 0.0,
            grand_totals: OnceLock::new(),
            granularity: OnceLock::new(),
            bfloat16: OnceLock::new(),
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
    pub(super) fn row_work(&self) -> usize {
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
