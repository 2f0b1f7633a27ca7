//! Dense and sparse matrices that own or borrow their numbers. A row is an item.

mod matrix;
mod sparse;

pub use matrix::Matrix;
pub(crate) use matrix::{Entries, with_entries};
pub(crate) use sparse::Rows;
pub use sparse::Sparse;
