//! `subsup._core`, the native half of the Python package.
//!
//! The package in `python/subsup` turns users' data into plain arrays. This half only lends those arrays to
//! the core, [runs](workers) it without the GIL, and returns its results as the package's [classes](records).
//!
//! It is internal to that package: any release may change its interface.

mod arrays;
mod conditions;
mod cost;
mod error;
mod job;
mod objective;
mod options;
mod outcome;
mod problem;
mod records;
mod theorems;
mod workers;

use pyo3::prelude::*;

/// Runs the `subsup` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| subsup_cli::run(arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<objective::Objective>()?;
    module.add_class::<cost::Cost>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<job::Job>()?;
    module.add_class::<outcome::Outcome>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(arrays::all_positive, module)?)?;
    theorems::register(module)?;
    // The stub would have to repeat this list of names, which nothing reads.
    module.delattr("__all__")
}
