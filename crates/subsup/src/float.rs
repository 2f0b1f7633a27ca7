//! The two precisions in which data is held.

use std::sync::Arc;

/// Numbers held by anything that can lend them: a vector, a slice, a mapped file, a foreign array.
pub(crate) type Buffer<'a, T> = Arc<dyn AsRef<[T]> + Send + Sync + 'a>;

/// `f32` or `f64`.
pub trait Float: sealed::Stored + Copy + PartialOrd + Into<f64> + Default + Send + Sync + 'static {}

impl Float for f32 {}
impl Float for f64 {}

pub(crate) mod sealed {
    use super::Buffer;

    #[derive(Clone)]
    pub enum Storage<'a> {
        Single(Buffer<'a, f32>),
        Double(Buffer<'a, f64>),
    }

    pub trait Stored: Sized {
        fn store(numbers: Buffer<'_, Self>) -> Storage<'_>;
    }

    impl Stored for f32 {
        fn store(numbers: Buffer<'_, Self>) -> Storage<'_> {
            Storage::Single(numbers)
        }
    }

    impl Stored for f64 {
        fn store(numbers: Buffer<'_, Self>) -> Storage<'_> {
            Storage::Double(numbers)
        }
    }
}
