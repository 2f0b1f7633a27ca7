//! NumPy arrays, shared with the core without a copy.

use std::ptr::NonNull;

use numpy::{Element, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;
use subsup::{Matrix, Sparse};

use crate::workers;

/// The numbers of an aligned array in row order, which may be read without the GIL.
pub(crate) struct SharedArray<T> {
    numbers: NonNull<[T]>,
    pub(crate) shape: Vec<usize>,
    _owner: Py<PyAny>,
}

#[allow(unsafe_code)]
// SAFETY: a `SharedArray` is a shared slice and a `Py`, and both may cross threads when `T` is `Sync`.
unsafe impl<T: Sync> Send for SharedArray<T> {}

#[allow(unsafe_code)]
// SAFETY: as for `Send`; nothing is written through it.
unsafe impl<T: Sync> Sync for SharedArray<T> {}

impl<T> AsRef<[T]> for SharedArray<T> {
    #[allow(unsafe_code)]
    fn as_ref(&self) -> &[T] {
        // SAFETY: `_owner` keeps the numbers alive, and NumPy refuses to resize an array that is shared.
        // That nobody writes to it meanwhile is the package's documented condition on its users.
        unsafe { self.numbers.as_ref() }
    }
}

impl<T: Clone> SharedArray<T> {
    pub(crate) fn to_vec(&self) -> Vec<T> {
        self.as_ref().to_vec()
    }
}

impl<'py, T: Element> FromPyObject<'_, 'py> for SharedArray<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array = object.cast::<PyArrayDyn<T>>()?.try_readonly()?;
        if !array.is_c_contiguous() {
            return Err(PyValueError::new_err("the array is not in row order"));
        }
        let numbers = NonNull::from(if array.is_empty() { &[] } else { array.as_slice()? });
        Ok(Self { numbers, shape: array.shape().to_vec(), _owner: object.to_owned().unbind() })
    }
}

/// An array of either precision. As a matrix, it must have two dimensions.
#[derive(FromPyObject)]
pub(crate) enum Dense {
    Single(SharedArray<f32>),
    Double(SharedArray<f64>),
}

impl Dense {
    pub(crate) fn matrix(self) -> subsup::Result<Matrix<'static>> {
        fn wrap<T: subsup::Float>(array: SharedArray<T>) -> subsup::Result<Matrix<'static>> {
            let (rows, columns) = (array.shape[0], array.shape[1]);
            Matrix::new(array, rows, columns)
        }
        match self {
            Self::Single(array) => wrap(array),
            Self::Double(array) => wrap(array),
        }
    }
}

/// Whether all `numbers` are finite and above 0. NumPy would need two passes on one thread to say so.
#[pyfunction]
pub(crate) fn all_positive(py: Python<'_>, numbers: Dense) -> PyResult<bool> {
    fn check<T: subsup::Float>(numbers: &[T]) -> bool {
        let is_positive = |number: f64| (number > 0.0) & (number < f64::INFINITY);
        numbers
            .par_chunks(1 << 16)
            .all(|chunk| chunk.iter().fold(true, |all, &x| all & is_positive(x.into())))
    }
    workers::compute(py, || match &numbers {
        Dense::Single(numbers) => check(numbers.as_ref()),
        Dense::Double(numbers) => check(numbers.as_ref()),
    })
}

/// The package's `Csr`: compressed rows.
#[derive(FromPyObject)]
pub(crate) struct Csr {
    columns: usize,
    starts: SharedArray<usize>,
    targets: SharedArray<u32>,
    values: Option<SharedArray<f64>>,
}

impl Csr {
    pub(crate) fn sparse(self) -> subsup::Result<Sparse<'static>> {
        match self.values {
            Some(values) => Sparse::from_csr_values(self.columns, self.starts.to_vec(), self.targets, values),
            None => Sparse::from_csr(self.columns, self.starts.to_vec(), self.targets),
        }
    }
}

/// A matrix in either form.
#[derive(FromPyObject)]
pub(crate) enum DenseOrSparse {
    Dense(Dense),
    Sparse(Csr),
}
