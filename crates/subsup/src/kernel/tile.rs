//! The innermost loop of a matrix product: a tile of sums that stays in vector registers.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// The rows of a tile.
pub(super) const HEIGHT: usize = 6;

/// No tile has more columns.
pub(super) const WIDEST: usize = 64;

/// What is summed over the entries x and y of two vectors.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Term {
    /// x · y.
    Product,
    /// (x − y)². Unlike ‖x‖² + ‖y‖² − 2 x · y, this sum does not cancel for near vectors.
    SquaredDifference,
    /// |x − y|.
    AbsoluteDifference,
}

type Loop<T> = unsafe fn(Term, [&[T]; HEIGHT], &[T], &mut [T; HEIGHT * WIDEST]);

/// A loop that this processor can run.
#[derive(Clone, Copy)]
pub(crate) struct Tile<T> {
    pub(super) width: usize,
    run: Loop<T>,
}

impl<T> Tile<T> {
    /// Sets `out[i * width + j]` to the sum for `rows[i]` and vector j of the `panel`, which holds the
    /// first entries of its vectors, then the second, and so on. Each sum is one chain in that order.
    pub(super) fn sums(self, term: Term, rows: [&[T]; HEIGHT], panel: &[T], out: &mut [T; HEIGHT * WIDEST]) {
        assert!(rows.iter().all(|row| row.len() * self.width == panel.len()));
        // SAFETY: `available` has checked the instruction set, and the lengths are as the loop needs them.
        unsafe { (self.run)(term, rows, panel, out) }
    }
}

/// A tile whose rows are `$vectors` registers of `$lanes` numbers each.
macro_rules! tile {
    ($(#[$features:meta])? $float:ty, $vectors:literal x $lanes:literal,
     $splat:expr, $load:expr, $store:expr, $add:expr, $sub:expr, $mul_add:expr, $abs:expr) => {{
        /// # Safety
        /// The processor must have the instructions, and the panel a tile's width for each entry of a row.
        $(#[$features])?
        unsafe fn run(term: Term, rows: [&[$float]; HEIGHT], panel: &[$float], out: &mut [$float; HEIGHT * WIDEST]) {
            const WIDTH: usize = $vectors * $lanes;
            macro_rules! sums {
                ($step:expr) => {{
                    let mut sums = [[$splat(0.0); $vectors]; HEIGHT];
                    for (k, across) in panel.as_chunks::<WIDTH>().0.iter().enumerate() {
                        let mut ys = [$splat(0.0); $vectors];
                        for v in 0..$vectors {
                            // SAFETY: `across` has this many lanes from there on.
                            ys[v] = unsafe { $load(across[v * $lanes..].as_ptr()) };
                        }
                        for i in 0..HEIGHT {
                            // SAFETY: each row has an entry for each `across`.
                            let x = $splat(unsafe { *rows[i].as_ptr().wrapping_add(k) });
                            for v in 0..$vectors {
                                sums[i][v] = $step(x, ys[v], sums[i][v]);
                            }
                        }
                    }
                    for i in 0..HEIGHT {
                        for v in 0..$vectors {
                            let slot = &mut out[i * WIDTH + v * $lanes..][..$lanes];
                            // SAFETY: the slot has room for all lanes.
                            unsafe { $store(slot.as_mut_ptr(), sums[i][v]) };
                        }
                    }
                }};
            }
            match term {
                Term::Product => sums!(|x, y, sum| $mul_add(x, y, sum)),
                Term::SquaredDifference => sums!(|x, y, sum| {
                    let difference = $sub(x, y);
                    $mul_add(difference, difference, sum)
                }),
                Term::AbsoluteDifference => sums!(|x, y, sum| $add($abs($sub(x, y)), sum)),
            }
        }
        Tile { width: $vectors * $lanes, run }
    }};
}

/// A tile of plain arrays, which the compiler maps to the 128-bit registers that every target has.
macro_rules! portable {
    ($float:ty, $lanes:literal) => {{
        type Lanes = [$float; $lanes];
        #[inline(always)]
        fn mul_add(x: Lanes, y: Lanes, sum: Lanes) -> Lanes {
            // Where there is no instruction for it, a fused operation is emulated, and slow.
            let is_fused = cfg!(target_arch = "aarch64");
            std::array::from_fn(|k| if is_fused { x[k].mul_add(y[k], sum[k]) } else { x[k] * y[k] + sum[k] })
        }
        tile!($float, 2 x $lanes,
            |x: $float| [x; $lanes],
            |from: *const $float| from.cast::<Lanes>().read(),
            |to: *mut $float, lanes| to.cast::<Lanes>().write(lanes),
            |x: Lanes, y: Lanes| -> Lanes { std::array::from_fn(|k| x[k] + y[k]) },
            |x: Lanes, y: Lanes| -> Lanes { std::array::from_fn(|k| x[k] - y[k]) },
            mul_add,
            |x: Lanes| x.map(<$float>::abs))
    }};
}

#[cfg(target_arch = "x86_64")]
fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

impl Tile<f32> {
    /// The loops that this processor can run, the fastest first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let tiles = [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(tile!(
                #[target_feature(enable = "avx512f")] f32, 4 x 16, _mm512_set1_ps, _mm512_loadu_ps,
                _mm512_storeu_ps, _mm512_add_ps, _mm512_sub_ps, _mm512_fmadd_ps, _mm512_abs_ps
            )),
            #[cfg(target_arch = "x86_64")]
            has_avx2().then_some(tile!(
                #[target_feature(enable = "avx2,fma")] f32, 2 x 8, _mm256_set1_ps, _mm256_loadu_ps,
                _mm256_storeu_ps, _mm256_add_ps, _mm256_sub_ps, _mm256_fmadd_ps,
                |x| _mm256_andnot_ps(_mm256_set1_ps(-0.0), x)
            )),
            Some(portable!(f32, 4)),
        ];
        tiles.into_iter().flatten()
    }
}

impl Tile<f64> {
    /// The loops that this processor can run, the fastest first.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let tiles = [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(tile!(
                #[target_feature(enable = "avx512f")] f64, 4 x 8, _mm512_set1_pd, _mm512_loadu_pd,
                _mm512_storeu_pd, _mm512_add_pd, _mm512_sub_pd, _mm512_fmadd_pd, _mm512_abs_pd
            )),
            #[cfg(target_arch = "x86_64")]
            has_avx2().then_some(tile!(
                #[target_feature(enable = "avx2,fma")] f64, 2 x 4, _mm256_set1_pd, _mm256_loadu_pd,
                _mm256_storeu_pd, _mm256_add_pd, _mm256_sub_pd, _mm256_fmadd_pd,
                |x| _mm256_andnot_pd(_mm256_set1_pd(-0.0), x)
            )),
            Some(portable!(f64, 2)),
        ];
        tiles.into_iter().flatten()
    }
}
