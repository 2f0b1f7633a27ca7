//! The core's errors as Python exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use subsup::{Error, Infeasible};

pyo3::import_exception!(subsup._errors, InfeasibleError);

/// An error that has a Python counterpart.
pub(crate) trait Raise: Send {
    fn raise(self) -> PyErr;
}

impl Raise for Error {
    fn raise(self) -> PyErr {
        let message = self.to_string();
        match self {
            Self::Infeasible(Infeasible::TargetOutOfReach { reachable, .. }) => {
                InfeasibleError::new_err((message, reachable))
            }
            Self::Infeasible(_) => InfeasibleError::new_err((message,)),
            Self::NotFound => PyRuntimeError::new_err(message),
            Self::Interrupted => PyKeyboardInterrupt::new_err(message),
            _ => PyValueError::new_err(message),
        }
    }
}

/// The choice of this `name` among those `known` for `option`.
pub(crate) fn choose<T: Copy>(option: &str, name: &str, known: &[(&str, T)]) -> PyResult<T> {
    known.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("{option}: {name:?} is none of {}", names.join(", ")))
    })
}
