//! The factorisation bound (Nikolov, 2015; Li and Xie, 2024), with a multiplier for the set's size.
//!
//! Write K/noise as the products of feature vectors fᵢ, and let M = Σ_{i∈S} fᵢ·fᵢᵀ. With
//! ψ(θ) = θ − 1 − ln θ, each eigenvalue λ of M has ln(1 + λ) ≤ θ·λ + ψ(θ). At most |S| of them are not 0.
//! So for orthonormal uⱼ and any θⱼ ≤ θ₀ ≤ 1, by von Neumann's trace inequality,
//!
//! ln det(I + M) ≤ Σⱼ (ψ(θⱼ) − ψ(θ₀)) + Σ_{i∈S} (ψ(θ₀) + θ₀·‖fᵢ‖² − Σⱼ (θ₀ − θⱼ)·(uⱼ·fᵢ)²).
//!
//! The multipliers are a fractional set y. The uⱼ follow the leading eigenvectors of its M by subspace
//! iteration, and the bound holds however far they lag.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::{Kernel, LogDeterminant};
use crate::kernel::eigen;
use crate::relaxation::{Point, Relaxation, Scope};

/// The effort should allow this many fits. Features and directions are cut down until it does.
const FITS: usize = 40;

/// About how many multiplications of a matrix product make one step of work.
const PRODUCT_SPEED: usize = 16;

/// The most numbers in the features: 256 MB.
const MOST_NUMBERS: usize = 1 << 25;

/// A share this small is left out of M.
const NEGLIGIBLE: f64 = 2e-3;

pub(super) struct Spectral {
    /// Each item's column, if it is in scope.
    columns: Vec<Option<usize>>,
    /// The leading coordinates of each fᵢ. The uⱼ lie within those.
    features: DMatrix<f64>,
    /// An upper bound on each ‖fᵢ‖².
    signals: Vec<f64>,
    /// The uⱼ, as columns.
    basis: DMatrix<f64>,
    offset: f64,
    slopes: Vec<f64>,
    work: usize,
}

impl Spectral {
    pub(super) fn new(objective: &LogDeterminant<'_>, scope: &Scope<'_>) -> Option<Self> {
        let (size, products) =
            (scope.items.len(), (scope.work as usize / FITS).saturating_mul(PRODUCT_SPEED));
        let wanted = scope.set.len() + scope.set.len() / 4 + 8;
        let depth = (products / (3 * size.max(1) * wanted)).max((products / (3 * size.max(1))).isqrt());
        let (features, shift) = objective.features(scope, depth.min(MOST_NUMBERS / size.max(1)))?;
        let mut columns = vec![None; objective.signals.len()];
        scope.items.iter().enumerate().for_each(|(column, &item)| columns[item] = Some(column));
        let signals: Vec<f64> =
            scope.items.iter().map(|&item| objective.signals[item] * (1.0 + shift)).collect();

        // The eigenvectors of a set's M lie in the span of its features.
        let seeds: Vec<usize> = scope.set.iter().filter_map(|&item| columns[item]).collect();
        let rank = wanted.min(features.nrows()).min(((products / PRODUCT_SPEED) as f64).cbrt() as usize + 1);
        let seed =
            |row, j: usize| seeds.get(j).map_or(f64::from(row == j), |&column| features[(row, column)]);
        let basis = DMatrix::from_fn(features.nrows(), rank, seed);
        let slopes = signals.iter().map(|signal| signal.ln_1p()).collect();
        Some(Self { columns, features, signals, basis, offset: 0.0, slopes, work: 1 })
    }

    fn column_of(&self, item: usize) -> usize {
        self.columns[item].expect("only items in scope are asked about")
    }

    /// One step of subspace iteration on the M of `y`. Returns the Ritz values.
    fn iterate(&mut self, y: &[f64]) -> Option<Vec<f64>> {
        let support: Vec<usize> = (0..y.len()).filter(|&column| y[column] > NEGLIGIBLE).collect();
        let mut scaled = self.features.select_columns(&support);
        scaled.column_iter_mut().zip(&support).for_each(|(mut feature, &column)| feature *= y[column].sqrt());
        let basis = (&scaled * (self.basis.transpose() * &scaled).transpose() + &self.basis).qr().q();
        let projected = basis.transpose() * &scaled;
        let (values, vectors) = eigen(&projected * projected.transpose())?;
        self.basis = basis * vectors;
        let (depth, rank) = self.basis.shape();
        self.work = depth * rank * (3 * support.len() / PRODUCT_SPEED + rank)
            + 2 * depth * support.len()
            + rank.pow(3);
        Some(values)
    }

    /// Fits the plane to `y`. Items outside `columns` keep a looser slope, without the terms in the uⱼ.
    fn fit(&mut self, y: &[f64], columns: &[usize]) -> Option<()> {
        let values = self.iterate(y)?;
        let trace = y.iter().zip(&self.signals).map(|(y, signal)| y * signal).sum();
        let knee = knee(&values, trace, y.iter().sum());
        let psi = |value: f64| (value.ln_1p() - value / (1.0 + value)).max(0.0);
        let theta = (1.0 + knee).recip();
        let credits: Vec<f64> = values.iter().map(|value| theta - (1.0 + value.max(knee)).recip()).collect();

        // The terms of a slope cancel, so it allows for their rounding, and for the basis being only
        // nearly orthonormal. ψ is a difference too.
        let (depth, rank) = self.basis.shape();
        let transposed = self.basis.transpose();
        let skew = (&transposed * &self.basis - DMatrix::identity(rank, rank)).norm();
        let error = 4.0 * skew + 4.0 * ((depth + 8) * (rank + 8)) as f64 * f64::EPSILON;
        let rounding = |value: f64| 8.0 * f64::EPSILON * value.ln_1p();
        if !(error < 1e-6 && knee.is_finite()) {
            return None;
        }

        let leading = values.iter().filter(|&&value| value > knee);
        self.offset = leading.map(|&value| (psi(value) - psi(knee)).max(0.0) + 2.0 * rounding(value)).sum();
        for (slope, signal) in self.slopes.iter_mut().zip(&self.signals) {
            *slope = psi(knee) + rounding(knee) + theta * signal * (1.0 + error);
        }
        for columns in columns.chunks(256) {
            let projections = &transposed * self.features.select_columns(columns);
            for (&column, projection) in columns.iter().zip(projections.column_iter()) {
                self.slopes[column] -=
                    projection.iter().zip(&credits).map(|(x, credit)| credit * x * x).sum::<f64>();
            }
        }
        self.work += columns.len() * (depth * (rank + 8) / PRODUCT_SPEED + 2 * rank) + 10 * y.len();
        Some(())
    }
}

/// The λ₀, with θ₀ = 1/(1 + λ₀), that is best at a point of this `size`: what the eigenvalues below it
/// leave of the `trace`, spread evenly over the rest of the size.
fn knee(values: &[f64], trace: f64, size: f64) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(|a, b| b.total_cmp(a));
    let (mut rest, mut room) = (trace, size);
    for value in values {
        if room <= 1.0 || value * room <= rest {
            break;
        }
        (rest, room) = (rest - value, room - 1.0);
    }
    (rest / room).max(0.0)
}

impl LogDeterminant<'_> {
    /// At most `depth` leading coordinates of each item's feature vector, as columns, and the share by
    /// which the signals were raised to make them exist. That can only raise the objective.
    fn features(&self, scope: &Scope<'_>, depth: usize) -> Option<(DMatrix<f64>, f64)> {
        let (items, size) = (scope.items, scope.items.len());
        let rounding = 4.0 * (size * (depth.min(size) + self.kernel.roundings())) as f64 * f64::EPSILON;
        if depth.min(size) == 0 {
            return None;
        } else if let Kernel::Computed { rows, depth: stride, length, gaussian: false, .. } = &self.kernel
            && *length <= depth.min(size)
        {
            let entry = |row, column: usize| rows[items[column] * stride + row] / self.noise.sqrt();
            return Some((DMatrix::from_fn(*length, size, entry), rounding));
        }
        // Nyström's features: coordinates in the span of some landmarks, which are the set and others
        // at even intervals. They are the first rows of a Cholesky factor of the whole kernel.
        let spaced = (0..depth.min(size)).map(|at| items[at * size / depth.min(size)]);
        let mut is_new = vec![false; self.signals.len()];
        items.iter().for_each(|&item| is_new[item] = self.signals[item] > 0.0);
        let landmarks =
            scope.set.iter().copied().chain(spaced).filter(|&item| std::mem::take(&mut is_new[item]));
        let landmarks: Vec<usize> = landmarks.take(depth).collect();
        let shift = self.indefiniteness + rounding;
        let entry =
            |a: usize, b: usize| self.kernel.get(a, b) / self.noise * if a == b { 1.0 + shift } else { 1.0 };
        let rank = Some(landmarks.len()).filter(|&rank| rank > 0)?;
        let factor =
            DMatrix::from_fn(rank, rank, |a, b| if a < b { 0.0 } else { entry(landmarks[a], landmarks[b]) });
        let factor = factor.cholesky()?.unpack();
        let mut features = DMatrix::zeros(rank, size);
        features.as_mut_slice().par_chunks_mut(rank).zip(items).for_each(|(feature, &item)| {
            if let Some(row) = landmarks.iter().position(|&landmark| landmark == item) {
                feature.iter_mut().zip(factor.row(row).iter()).for_each(|(x, entry)| *x = *entry);
            } else {
                feature.iter_mut().zip(&landmarks).for_each(|(x, &landmark)| *x = entry(landmark, item));
                factor.solve_lower_triangular_unchecked_mut(&mut nalgebra::DVectorViewMut::from_slice(
                    feature, rank,
                ));
            }
        });
        Some((features, shift + rounding))
    }
}

impl Relaxation for Spectral {
    fn multipliers(&self) -> usize {
        self.signals.len()
    }

    fn tight_at(&mut self, set: &[usize], y: &mut [f64]) {
        y.fill(0.0);
        set.iter().filter_map(|&item| self.columns[item]).for_each(|column| y[column] = 1.0);
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], y: &mut [f64]) {
        let before = y.to_vec();
        self.tight_at(included, y);
        free.iter().map(|&item| self.column_of(item)).for_each(|column| y[column] = before[column]);
    }

    fn plane(&mut self, _: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        items.iter().for_each(|&item| slopes[item] += weight * self.slopes[self.column_of(item)]);
        weight * self.offset
    }

    fn refit_work(&self) -> u64 {
        self.work as u64
    }

    fn refit(&mut self, y: &mut [f64], items: &[usize], point: &Point, step: f64) {
        y.iter_mut().for_each(|y| *y *= 1.0 - step);
        point.iter().for_each(|&(item, share)| y[self.column_of(item)] += step * share);
        // If the fit fails, the last plane still holds.
        self.fit(y, &items.iter().map(|&item| self.column_of(item)).collect::<Vec<_>>());
    }
}
