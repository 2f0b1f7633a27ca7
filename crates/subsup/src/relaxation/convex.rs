//! Convexification of dense charges on pairs (Hammer and Rubin, "Some Remarks on Quadratic Programming
//! with 0-1 Variables", 1970).
//!
//! Since xᵢ² = xᵢ on sets, ½·xᵀQx = ½·xᵀ(Q + D)x − ½·Σ dᵢxᵢ for any diagonal D. If Q + D is positive
//! semi-definite that is convex, and so lies above its tangent at any point y. The multipliers are y.

use rayon::prelude::*;

use super::{Charges, Point, Relaxation, Scope};
use crate::kernel::{add_scaled, dot, first_indefinite, lowest_eigenvalue};

/// The matrix of this many items takes 200 MB.
const MOST_ITEMS: usize = 5000;

/// The planes are above 0 only where an item's charges with the set outweigh its shift. Below this
/// ratio of the two they are not worth their time.
const LEAST_RATIO: f64 = 0.2;

/// A share this small is dropped from y, which saves reading its row.
const NEGLIGIBLE: f64 = 1e-4;

pub(super) struct Convex {
    /// Each item's row in the matrix, if it is in scope.
    rows: Vec<Option<usize>>,
    /// Q, symmetric with a zero diagonal.
    matrix: Vec<f64>,
    shifts: Vec<f64>,
    /// Q·y, and the number of rows that it took.
    product: Vec<f64>,
    support: usize,
}

impl Convex {
    /// `None` where it would take too long, or prove next to nothing.
    pub(super) fn new(items: usize, count: usize, charges: Charges<'_>, scope: &Scope<'_>) -> Option<Self> {
        let size = scope.items.len();
        let is_dense = 10 * count >= items * items || size <= 200 && count >= 4 * items;
        if size > MOST_ITEMS
            || (size * size * (size / 100 + 30)) as u64 > scope.work
            || !is_dense && count < 30 * items
        {
            return None;
        }
        let mut rows = vec![None; items];
        scope.items.iter().enumerate().for_each(|(row, &item)| rows[item] = Some(row));
        let mut matrix = vec![0.0; size * size];
        matrix.par_chunks_mut(size.max(1)).zip(scope.items).for_each(|(row, &item)| {
            charges(item, &mut |other, charge| {
                rows[other].into_iter().for_each(|column| row[column] += charge)
            });
        });
        symmetrise(&mut matrix, size);

        let row = |row: usize| &matrix[row * size..][..size];
        let norms: Vec<f64> = (0..size).map(|at| dot(row(at), row(at)).sqrt()).collect();
        let set_charges: f64 = scope.set.iter().filter_map(|&item| rows[item]).flat_map(row).sum();
        // A sparse matrix needs a shift of about its rows' norms.
        if !is_dense && set_charges < LEAST_RATIO * norms.iter().sum::<f64>() {
            return None;
        }
        // D is a multiple of the identity, or of the squared norms, which suits items of unequal scale.
        let candidates = [norms.iter().map(|&norm| f64::from(norm > 0.0)).collect(), norms];
        let (total, shifts) = candidates
            .map(|scales: Vec<f64>| estimate_shifts(&matrix, &scales))
            .into_iter()
            .map(|shifts| (shifts.iter().sum::<f64>(), shifts))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        if !total.is_normal() || set_charges < LEAST_RATIO * total {
            return None;
        }
        let shifts = certify(&matrix, &shifts)?;
        Some(Self { rows, matrix, shifts, product: vec![0.0; size], support: scope.set.len() })
    }

    fn row_of(&self, item: usize) -> usize {
        self.rows[item].expect("only items in scope are asked about")
    }
}

/// Adds the transpose, a tile at a time, and clears the diagonal.
fn symmetrise(matrix: &mut [f64], size: usize) {
    const TILE: usize = 32;
    for start in (0..size).step_by(TILE) {
        for a in start..size {
            for b in start..a.min(start + TILE) {
                matrix[a * size + b] += matrix[b * size + a];
                matrix[b * size + a] = matrix[a * size + b];
            }
            matrix[a * size + a] = 0.0;
        }
    }
}

/// About the least multiple of the squared `scales` that makes the matrix positive semi-definite.
fn estimate_shifts(matrix: &[f64], scales: &[f64]) -> Vec<f64> {
    let divided = |vector: &[f64]| -> Vec<f64> {
        vector.iter().zip(scales).map(|(x, &scale)| if scale > 0.0 { x / scale } else { 0.0 }).collect()
    };
    let lowest = lowest_eigenvalue(scales.len(), |vector| {
        let vector = divided(vector);
        divided(
            &matrix
                .par_chunks(scales.len())
                .with_min_len(64)
                .map(|row| dot(row, &vector))
                .collect::<Vec<_>>(),
        )
    });
    scales.iter().map(|scale| -lowest * scale * scale).collect()
}

/// Raises the shifts until a Cholesky factorisation proves them enough.
fn certify(matrix: &[f64], shifts: &[f64]) -> Option<Vec<f64>> {
    let size = shifts.len();
    let is_enough = |factor: &f64| {
        let entry = |a: usize, b: usize| match matrix[a * size + b] {
            _ if a == b => *factor,
            0.0 => 0.0,
            charge => charge / shifts[a].sqrt() / shifts[b].sqrt(),
        };
        first_indefinite(size, entry).is_none()
    };
    // A factorisation that succeeds is exact for a matrix within size·ε of this one in each entry.
    let factor = [1.02, 1.15, 1.5, 3.0].into_iter().find(is_enough)?
        * (1.0 + (size * size + 16) as f64 * f64::EPSILON);
    Some(shifts.iter().map(|shift| factor * shift).collect())
}

impl Relaxation for Convex {
    fn multipliers(&self) -> usize {
        self.shifts.len()
    }

    fn work(&self, _: usize) -> u64 {
        ((self.support + 20) * self.shifts.len() / 4) as u64
    }

    fn tight_at(&mut self, set: &[usize], y: &mut [f64]) {
        y.fill(0.0);
        set.iter().filter_map(|&item| self.rows[item]).for_each(|row| y[row] = 1.0);
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], y: &mut [f64]) {
        let before = y.to_vec();
        self.tight_at(included, y);
        free.iter().map(|&item| self.row_of(item)).for_each(|row| y[row] = before[row]);
    }

    fn plane(&mut self, y: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        self.product.fill(0.0);
        self.support = 0;
        for (row, &share) in self.matrix.chunks(y.len()).zip(y).filter(|(_, share)| **share > 0.0) {
            add_scaled(&mut self.product, share, row);
            self.support += 1;
        }
        // The terms of a slope may cancel, so each is lowered by its own rounding error.
        let rounding = (self.support + 16) as f64 * f64::EPSILON;
        for &item in items {
            let row = self.row_of(item);
            slopes[item] += weight
                * (self.product[row] * (1.0 - rounding) + self.shifts[row] * (y[row] - 0.5 - rounding));
        }
        let square = (0..y.len()).map(|row| y[row] * (self.product[row] + self.shifts[row] * y[row]));
        -0.5 * weight * square.sum::<f64>()
    }

    fn subgradient(&mut self, y: &[f64], point: &Point, direction: &mut [f64]) {
        direction.iter_mut().zip(y).for_each(|(direction, y)| *direction = -y);
        point.iter().for_each(|&(item, share)| direction[self.row_of(item)] += share);
    }

    fn projected_step(&self, y: &mut [f64], direction: &[f64], step: f64) {
        for (y, &direction) in y.iter_mut().zip(direction) {
            let moved = (*y + step * direction).min(1.0);
            *y = if moved < NEGLIGIBLE && direction <= 0.0 { 0.0 } else { moved };
        }
    }
}
