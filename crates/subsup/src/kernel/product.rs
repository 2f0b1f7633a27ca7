//! The blocked matrix product.
#![allow(unsafe_code)]

use crate::Float;

/// A precision in which matrix products are computed.
pub(crate) trait Real: Float {
    fn narrow(number: f64) -> Self;

    fn exp(self) -> Self;

    /// Sets `out[i][j]` to the dot product of row `i` of `left` and row `j` of `right`, whose rows
    /// hold `depth` numbers each. It runs on the calling thread.
    fn dot_products(left: &[Self], right: &[Self], depth: usize, out: &mut [Self]);
}

macro_rules! real {
    ($float:ty, $gemm:path) => {
        impl Real for $float {
            #[inline(always)]
            fn narrow(number: f64) -> Self {
                number as $float
            }

            #[inline(always)]
            fn exp(self) -> Self {
                <$float>::exp(self)
            }

            fn dot_products(left: &[Self], right: &[Self], depth: usize, out: &mut [Self]) {
                let (rows, columns) = (left.len() / depth, right.len() / depth);
                assert_eq!(rows.checked_mul(columns), Some(out.len()));
                let (a, b, c) = (left.as_ptr(), right.as_ptr(), out.as_mut_ptr());
                let (across, down) = (depth as isize, columns as isize);
                // SAFETY: with these strides the product reads `rows * depth` numbers of `left` and
                // `columns * depth` of `right`, and writes each of the `rows * columns` of `out` once.
                unsafe { $gemm(rows, depth, columns, 1.0, a, across, 1, b, 1, across, 0.0, c, down, 1) }
            }
        }
    };
}

real!(f32, matrixmultiply::sgemm);
real!(f64, matrixmultiply::dgemm);
