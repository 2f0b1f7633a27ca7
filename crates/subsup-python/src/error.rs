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
        Python::attach(|py| Wording::Arguments.raise(py, &self))
    }
}

/// What stands in Python for the command's flags. Every message from the loaders and reports passes through it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wording {
    /// The arguments of `team`, `place` and `sample`.
    Arguments,
    /// The keys of the problem file that `load` reads.
    Keys,
}

impl Wording {
    pub(crate) fn of(self, py: Python<'_>, message: &str) -> PyResult<String> {
        py.import("subsup._wording")?.call_method1("reword", (message, self == Self::Keys))?.extract()
    }

    pub(crate) fn raise(self, py: Python<'_>, error: &subsup_files::Error) -> PyErr {
        match (self.of(py, &error.to_string()), error.io_kind()) {
            (Ok(message), Some(kind)) => std::io::Error::new(kind, message).into(),
            (Ok(message), None) => PyValueError::new_err(message),
            (Err(failure), _) => failure,
        }
    }
}
