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
            Self::Infeasible(
                Infeasible::TargetOutOfReach { reachable, .. }
                | Infeasible::DistanceOutOfReach { least: reachable, .. },
            ) => InfeasibleError::new_err((message, reachable)),
            Self::Infeasible(_) => InfeasibleError::new_err((message,)),
            Self::NotFound => PyRuntimeError::new_err(message),
            Self::Interrupted => PyKeyboardInterrupt::new_err(message),
            _ => PyValueError::new_err(message),
        }
    }
}

impl Raise for subsup_files::Error {
    fn raise(self) -> PyErr {
        match self.io_kind() {
            Some(kind) => std::io::Error::new(kind, self.to_string()).into(),
            None => PyValueError::new_err(self.to_string()),
        }
    }
}
