//! Dense and sparse matrices that own or borrow their numbers. A row is an item.

mod matrix;
mod sparse;

use std::sync::Arc;

pub(crate) use matrix::Entries;
pub use matrix::{Float, Matrix};
pub(crate) use sparse::Rows;
pub use sparse::Sparse;

/// Numbers held by anything that can lend them: a vector, a slice, a mapped file, a foreign array.
pub(crate) type Buffer<'a, T> = Arc<dyn AsRef<[T]> + Send + Sync + 'a>;
