//! An estimate of the lowest eigenvalue of a large symmetric matrix (Lanczos, 1950).

use nalgebra::DMatrix;
use rand::RngExt;

use super::{add_scaled, dot};

/// Enough to come within a percent on random and on smooth matrices of some thousand rows.
const STEPS: usize = 40;

/// The lowest Ritz value of the matrix that `multiply` applies, or 0 if that is lower. A Ritz value is never
/// below the lowest eigenvalue, so it proves nothing by itself. NaN if the numbers overflow.
pub(crate) fn lowest_eigenvalue(size: usize, multiply: impl Fn(&[f64]) -> Vec<f64>) -> f64 {
    let mut random = crate::numeric::random(0, 0);
    let mut next: Vec<f64> = (0..size).map(|_| random.random_range(-1.0..1.0)).collect();
    let (mut basis, mut projected) = (Vec::<Vec<f64>>::new(), DMatrix::zeros(STEPS, STEPS));
    for step in 0..STEPS.min(size) {
        let before = dot(&next, &next).sqrt();
        // Orthogonalising twice keeps the basis orthogonal to working precision.
        for vector in basis.iter().chain(&basis) {
            let overlap = dot(vector, &next);
            add_scaled(&mut next, -overlap, vector);
        }
        let length = dot(&next, &next).sqrt();
        if length <= 1e-10 * before {
            break;
        }
        basis.push(next.iter().map(|x| x / length).collect());
        next = multiply(&basis[step]);
        basis.iter().enumerate().for_each(|(column, vector)| projected[(step, column)] = dot(vector, &next));
    }
    eigen(projected).map_or(f64::NAN, |(values, _)| values.into_iter().fold(0.0, f64::min))
}

/// The eigenvalues of a small symmetric matrix, given by its lower triangle, and its eigenvectors as
/// columns. `None` if its numbers are not finite.
pub(crate) fn eigen(matrix: DMatrix<f64>) -> Option<(Vec<f64>, DMatrix<f64>)> {
    let most_steps = 100 * matrix.nrows();
    let is_finite = matrix.iter().all(|x| x.is_finite());
    let found = is_finite.then(|| matrix.try_symmetric_eigen(f64::EPSILON, most_steps))??;
    Some((found.eigenvalues.as_slice().to_vec(), found.eigenvectors))
}
