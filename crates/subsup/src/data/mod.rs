//! Dense and sparse matrices that own or borrow their numbers. A row is an item.

mod matrix;
mod sparse;

pub use matrix::Matrix;
pub(crate) use matrix::{Entries, with_entries};
pub(crate) use sparse::Rows;
pub use sparse::Sparse;

use crate::error::{Error, Result};

/// Checks that a `u32` can number the rows and the columns.
fn check_shape(rows: usize, columns: usize) -> Result<()> {
    if rows.max(columns) < u32::MAX as usize {
        return Ok(());
    }
    Err(Error::invalid("matrix", format!("{rows} x {columns} is too large: each side must be below 2^32")))
}
