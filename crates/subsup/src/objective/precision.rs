//! Whether computed similarities are held in `f32` or `f64`, and the error that this brings.

use rayon::prelude::*;

use crate::Matrix;
use crate::data::Entries;

/// How similarities that were computed from vectors are held. The default is for given ones.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Precision {
    /// In `f32`, and not `f64`.
    pub(crate) is_single: bool,
    /// In `f32`, although the vectors are `f64`.
    pub(super) is_narrowed: bool,
    /// No similarity is further than this from its exact value.
    pub(crate) error: f64,
}

impl Precision {
    /// The precision for the similarities `far` − d.
    ///
    /// Whole numbers are held exactly. Others take `f64` if they `are_few`, or if the `error` for a
    /// rounding of `f32` would show against the `spacing`, the usual distance to the nearest item.
    pub(super) fn of_distances(
        far: f64,
        is_whole: bool,
        are_few: bool,
        error: impl Fn(f64) -> f64,
        spacing: impl FnOnce() -> f64,
    ) -> Self {
        let exact = |is_single| Self { is_single, ..Self::default() };
        if is_whole && far <= 2_f64.powi(24) {
            return exact(true);
        }
        let is_single = !are_few && (1e-10..1e15).contains(&far) && error(rounding(true)) <= 2e-3 * spacing();
        if is_whole && !is_single && far <= 2_f64.powi(53) {
            return exact(false);
        }
        Self { is_single, is_narrowed: false, error: error(rounding(is_single)) }
    }

    pub(crate) fn caveat(self) -> Option<String> {
        self.is_narrowed.then(|| {
            "The similarities are held in single precision, so values are good to about six digits. Bounds \
             allow for that."
                .to_owned()
        })
    }
}

/// The relative error of one operation. That of `f64` is doubled, for the error of embedding the vectors.
pub(super) fn rounding(is_single: bool) -> f64 {
    if is_single { 0.505 * f64::from(f32::EPSILON) } else { f64::EPSILON }
}

/// Whether `pairs` are so few that they are held in `f64`, so that an answer can be proved optimal.
pub(super) fn are_few(numbers: &Matrix<'_>, pairs: usize, memory_limit: usize) -> bool {
    let is_double = matches!(numbers.entries(), Entries::Double(_));
    pairs <= if is_double { 1 << 24 } else { (1 << 22).min(memory_limit / 8) }
}

/// About the median distance from a target to the nearest item that is not at the same place.
pub(super) fn spacing(items: usize, targets: usize, between: impl Fn(usize, usize) -> f64 + Sync) -> f64 {
    let sample = |count: usize, size: usize| (0..count).step_by(count.div_ceil(size).max(1));
    let nearest = |target| {
        let distances = sample(items, 1024).map(|item| between(item, target));
        distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min)
    };
    let mut distances: Vec<f64> =
        sample(targets, 9).collect::<Vec<_>>().into_par_iter().map(nearest).collect();
    distances.sort_by(f64::total_cmp);
    distances.get(distances.len() / 2).copied().unwrap_or(f64::INFINITY)
}
