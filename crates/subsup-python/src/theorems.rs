//! The paper's bounds, which `subsup.theorems` offers under the same names.

use pyo3::prelude::*;

use crate::error::Raise;

macro_rules! theorems {
    ($($(#[$doc:meta])* $name:ident($($argument:ident),*) -> $result:ty;)*) => {
        $(
            $(#[$doc])*
            #[pyfunction]
            fn $name($($argument: f64),*) -> PyResult<$result> {
                subsup::certificate::theorems::$name($($argument),*).map_err(Raise::raise)
            }
        )*

        pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $(module.add_function(wrap_pyfunction!($name, module)?)?;)*
            Ok(())
        }
    };
}

theorems! {
    /// The share of the optimum that any greedy prefix within the budget reaches.
    before_overflow(curvature, spent) -> f64;
    /// The share of the optimum that the first set to reach the budget reaches.
    at_overflow(curvature, objective_curvature) -> f64;
    /// The first set to reach the budget costs at most this many budgets.
    overflow_factor(curvature) -> f64;
    /// Either the set before the first overflow reaches the first share, or that set the second.
    either_side_of_overflow(curvature, spent) -> (f64, f64);
    /// The share of the optimum that any set after the first overflow reaches.
    beyond_overflow(curvature, objective_curvature, spent) -> f64;
    /// The share of the optimum that any prefix reaches, by the strict curvature.
    with_strict_curvature(strict_curvature, spent) -> f64;
    /// The share that the better of the last prefix within budget and the best single item reaches.
    within_budget(curvature, objective_curvature) -> f64;
    /// For bisection: the share of the target reached, and the multiple of the least cost paid.
    dual(curvature, objective_curvature, precision) -> (f64, f64);
    /// The bound 2a/(1 + 2a) on the curvature of a cost with interaction a.
    curvature_from_interaction(interaction) -> f64;
}
