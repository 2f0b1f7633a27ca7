//! The core's results as instances of the classes in `subsup._results`.

use std::time::Duration;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use subsup::certificate::{Basis, Check, Counterexample, Curvature, Estimate, Guarantee, Property, Verdict};
use subsup::{
    Evaluation, Frontier, FrontierPoint, Improvement, Method, Phase, PhaseStats, Solution, Stats, Step,
    StopReason, Usage,
};

/// Something that has a counterpart in Python.
pub(crate) trait ToPython {
    fn to_python(&self, py: Python<'_>) -> PyResult<Py<PyAny>>;
}

/// Each of these types becomes what its expression gives.
macro_rules! plain {
    ($($type:ty => |$it:ident| $value:expr,)*) => {$(
        impl ToPython for $type {
            fn to_python(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
                let $it = self;
                $value.into_py_any(py)
            }
        }
    )*};
}

/// Each of these types becomes the class of the same name, with the listed fields.
macro_rules! classes {
    ($($class:ident { $($field:ident),* })*) => {$(
        impl ToPython for $class {
            fn to_python(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
                static CLASS: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
                let fields = PyDict::new(py);
                $(fields.set_item(pyo3::intern!(py, stringify!($field)), self.$field.to_python(py)?)?;)*
                Ok(CLASS.import(py, "subsup._results", stringify!($class))?.call((), Some(&fields))?.unbind())
            }
        }
    )*};
}

plain! {
    bool => |flag| flag,
    f64 => |number| number,
    u64 => |number| number,
    usize => |number| number,
    String => |text| text,
    (usize, f64) => |pair| pair,
    Duration => |time| time.as_secs_f64(),
    Phase => |phase| phase.name(),
    Method => |method| method.name(),
    StopReason => |reason| reason.name(),
    subsup::certificate::Rule => |rule| rule.name(),
    Property => |property| property.name(),
    subsup::LimitKind => |kind| kind.name(),
    Basis => |basis| basis.name(),
}

classes! {
    Solution {
        selected, value, cost, budget, target, within_budget, upper_bound, lower_bound, gap, optimal,
        distance, distance_bound, distance_target, guarantee, steps, method, stop_reason, evaluations, notes,
        stats, existing, limits
    }
    Usage { kind, name, group, used, at_least, at_most, met, binds }
    Stats { time, phases, nodes, history }
    PhaseStats { phase, time, work }
    Improvement { time, phase, nodes, best, bound, gap }
    Step { item, gain, marginal_cost, value, cost }
    Guarantee { ratio, rule, curvature, objective_curvature, cost_factor }
    Evaluation { selected, value, cost, distance, steps, admissible, existing, limits }
    Frontier { points, method, stop_reason, evaluations, notes }
    FrontierPoint { step, guarantee, upper_bound }
    Curvature { cost, strict, objective, sampled_lower_bound }
    Estimate { value, basis }
    Check { exhaustive, cases, verdicts }
    Verdict { property, counterexample }
    Counterexample { item, set, marginal, other }
}

impl<T: ToPython> ToPython for Option<T> {
    fn to_python(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.as_ref().map_or_else(|| Ok(py.None()), |content| content.to_python(py))
    }
}

impl<T: ToPython> ToPython for Vec<T> {
    fn to_python(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.iter().map(|entry| entry.to_python(py)).collect::<PyResult<Vec<_>>>()?.into_py_any(py)
    }
}
