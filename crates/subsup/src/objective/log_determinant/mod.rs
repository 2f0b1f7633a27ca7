//! The log-determinant, from a kernel matrix or from vectors.

mod factor;
mod spectral;

use factor::Factor;
use rayon::prelude::*;
use spectral::Spectral;

use super::similarity::Similarity;
use super::space::Space;
use super::{ErrorBound, Objective};
use crate::error::{Error, Place, Result};
use crate::kernel::{dot, first_indefinite, squared_distance};
use crate::relaxation::{Relaxation, Scope};
use crate::{Matrix, State};

/// The most items whose whole determinant counts as cheap.
const CHEAP_TOTAL: usize = 300;

/// The information in noisy readings of the chosen items: f(S) = ln det(I + K_S / noise), where
/// `noise` is the variance σ² of a reading. For a Gaussian process with covariance K this is twice
/// the information gain, in nats.
///
/// ```
/// use subsup::objective::{LogDeterminant, Objective};
///
/// let kernel = subsup::Matrix::new(vec![1.0, 0.5, 0.5, 1.0], 2, 2)?;
/// let information = LogDeterminant::from_kernel(kernel, 1.0)?;
/// assert!((information.value(&[0, 1]) - 3.75_f64.ln()).abs() < 1e-15);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LogDeterminant<'a> {
    kernel: Kernel<'a>,
    noise: f64,
    /// The diagonal of K / noise.
    signals: Vec<f64>,
    /// Its largest entry, and its sum.
    strongest: f64,
    trace: f64,
    /// K is positive semi-definite once its diagonal is raised by this share.
    indefiniteness: f64,
}

#[derive(Debug, Clone)]
enum Kernel<'a> {
    Given(Matrix<'a>),
    /// Rows of `depth` numbers, of which the first `length` are the scaled vector.
    Computed {
        rows: Vec<f64>,
        depth: usize,
        length: usize,
        gaussian: bool,
        /// How many roundings an entry may be off by.
        roundings: usize,
    },
}

impl Kernel<'_> {
    fn get(&self, a: usize, b: usize) -> f64 {
        match self {
            Self::Given(matrix) => matrix.get(a.max(b), a.min(b)),
            Self::Computed { rows, depth, length, gaussian, .. } => {
                let (a, b) = (&rows[a * depth..][..*length], &rows[b * depth..][..*length]);
                if *gaussian { libm::exp(-0.5 * squared_distance(a, b)) } else { dot(a, b) }
            }
        }
    }

    /// An entry is within this many roundings, relative to the diagonal, of the caller's.
    fn roundings(&self) -> usize {
        if let Self::Computed { roundings, .. } = self { *roundings } else { 8 }
    }

    /// The work of one entry.
    fn work(&self) -> usize {
        match self {
            Self::Given(_) => 10,
            Self::Computed { length, .. } => 15 + length / 4,
        }
    }
}

impl<'a> LogDeterminant<'a> {
    /// Takes a kernel without copying it, and checks that it is symmetric and positive semi-definite.
    ///
    /// That check is a factorisation, n³/3 operations. It forgives rounding in the entries only as far
    /// as the objective provably stays monotone and submodular.
    pub fn from_kernel(kernel: Matrix<'a>, noise: f64) -> Result<Self> {
        let items = kernel.rows();
        if kernel.columns() != items {
            let cause = format!("it must be square, and is {items} x {}", kernel.columns());
            return Err(Error::invalid("kernel", cause));
        }
        let roots: Vec<f64> = (0..items).map(|item| kernel.get(item, item).abs().sqrt()).collect();
        let flaw = |row| (0..=row).find_map(|column| entry_flaw(&kernel, &roots, row, column));
        (0..items).into_par_iter().find_map_first(flaw).map_or(Ok(()), Err)?;
        let objective = Self::build(Kernel::Given(kernel), items, noise)?;

        // If K + shift·diag(K) is definite, each conditional variance is still at least 0.
        let shift = (0.25 / (1.0 + objective.trace)).min(1e-4).max(4.0 * items as f64 * f64::EPSILON);
        let correlation = |row: usize, column: usize| match objective.kernel.get(row, column) {
            _ if row == column => 1.0 + shift,
            0.0 => 0.0,
            entry => entry / roots[row] / roots[column],
        };
        if let Some(row) = first_indefinite(items, correlation) {
            let cause = "it is not positive semi-definite: the rows and columns up to this one have a negative \
                         eigenvalue. If rounding is the cause, add a little to the diagonal";
            return Err(Error::invalid_at("kernel", Place::Row(row), cause));
        }
        Ok(Self { indefiniteness: shift, ..objective })
    }

    /// Computes the entries of the kernel from `vectors` as they are needed.
    ///
    /// Cosines and dot products keep their sign here: cut off at 0 they would make no kernel.
    pub fn from_vectors(vectors: &Matrix<'_>, similarity: Similarity, noise: f64) -> Result<Self> {
        let space = Space::new(similarity, "vectors", vectors)?;
        let kernel = Kernel::Computed {
            rows: space.embed_items(vectors, 0..vectors.rows()),
            depth: space.depth(),
            length: vectors.columns(),
            roundings: 2 * vectors.columns() + 8 + space.radius() as usize,
            gaussian: matches!(similarity, Similarity::Gaussian { .. }),
        };
        Self::build(kernel, vectors.rows(), noise)
    }

    fn build(kernel: Kernel<'a>, items: usize, noise: f64) -> Result<Self> {
        if !(noise > 0.0 && noise.is_finite()) {
            return Err(Error::invalid("noise", format!("{noise} is not a positive number")));
        }
        let signals: Vec<f64> = (0..items).map(|item| kernel.get(item, item) / noise).collect();
        let (strongest, trace) = (signals.iter().copied().fold(0.0, f64::max), signals.iter().sum());
        let objective = Self { kernel, noise, signals, strongest, trace, indefiniteness: 0.0 };
        if objective.strongest > 1e10 {
            let cause = format!(
                "{noise} is under 1e-10 of the kernel's largest entry, so rounding would swamp the gains; \
                 raise it, or scale the data down"
            );
            return Err(Error::invalid("noise", cause));
        }
        Ok(objective)
    }
}

/// What is wrong with an entry of a kernel or with its mirror image, if anything.
fn entry_flaw(kernel: &Matrix<'_>, roots: &[f64], row: usize, column: usize) -> Option<Error> {
    let (entry, mirrored) = (kernel.get(row, column), kernel.get(column, row));
    let (place, cause) = if !entry.is_finite() {
        (Place::Cell(row, column), format!("{entry} is not a finite number"))
    } else if !mirrored.is_finite() {
        (Place::Cell(column, row), format!("{mirrored} is not a finite number"))
    } else if row == column && entry < 0.0 {
        (Place::Cell(row, column), format!("{entry} is negative, and a variance cannot be"))
    } else if (entry - mirrored).abs() > 1e-6 * roots[row] * roots[column] {
        let cause = format!("it is not symmetric: this entry is {entry}, and its mirror image is {mirrored}");
        (Place::Cell(row, column), cause)
    } else {
        return None;
    };
    Some(Error::invalid_at("kernel", place, cause))
}

impl Objective for LogDeterminant<'_> {
    fn items(&self) -> usize {
        self.signals.len()
    }

    fn is_submodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Factor::new(self))
    }

    fn total(&self) -> Option<f64> {
        (self.items() <= CHEAP_TOTAL).then(|| self.value(&(0..self.items()).collect::<Vec<_>>()))
    }

    /// The computed factor is exact for a kernel whose entries are off by (k + roundings)·ε relative to its
    /// diagonal (Higham, "Accuracy and Stability of Numerical Algorithms", theorem 10.3). No eigenvalue
    /// of I + K/noise is below 1, so a gain is then off by at most that times the trace of the set. A
    /// bound sums the gains of two sets, and is compared with those of a third.
    fn error_bound(&self, size: usize) -> ErrorBound {
        let trace = self.trace.min((size + 1) as f64 * self.strongest);
        let gain = (size + self.kernel.roundings()) as f64 * f64::EPSILON * trace;
        ErrorBound { arithmetic: 3.0 * size as f64 * gain, data: 0.0 }
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Spectral::new(self, scope)?))
    }

    fn caveat(&self) -> Option<String> {
        (self.strongest > 1e6).then(|| {
            format!(
                "The noise is so small beside the kernel that values may be off by about {:.0e} for each \
                 item. Bounds allow for that.",
                self.strongest * f64::EPSILON
            )
        })
    }
}
