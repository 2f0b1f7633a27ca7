//! A matrix from a file as the core's matrix.

use subsup_files::{Error, Floats, Matrix, Result};

/// Lends the numbers in the precision that they have. The other precision is never asked for.
struct Owner(Matrix);

impl AsRef<[f32]> for Owner {
    fn as_ref(&self) -> &[f32] {
        if let Floats::F32(numbers) = self.0.values() { numbers } else { &[] }
    }
}

impl AsRef<[f64]> for Owner {
    fn as_ref(&self) -> &[f64] {
        if let Floats::F64(numbers) = self.0.values() { numbers } else { &[] }
    }
}

/// Hands the numbers to the core without a copy; a mapped file stays mapped.
pub(crate) fn into_core(matrix: Matrix, file: &str) -> Result<subsup::Matrix<'static>> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    match matrix.values() {
        Floats::F32(_) => subsup::Matrix::new::<f32>(Owner(matrix), rows, columns),
        Floats::F64(_) => subsup::Matrix::new::<f64>(Owner(matrix), rows, columns),
    }
    .map_err(|error| Error::new(error).in_file(file))
}
