//! Options that come from Python as names, or as JSON.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::Map;
use subsup::Error;

/// The choice of this `name` among those `known` for `option`.
pub(crate) fn choose<T: Copy>(option: &str, name: &str, known: &[(&str, T)]) -> subsup::Result<T> {
    known.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = known.iter().map(|choice| choice.0).collect();
        Error::Unsupported(format!("{option}: {name:?} is none of {}", names.join(", ")))
    })
}

/// Reads a JSON object of options. An error names the first option that is wrong.
pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    let options: Map<_, _> =
        serde_json::from_str(json).map_err(|error| PyValueError::new_err(error.to_string()))?;
    let read_first = |count| serde_json::from_value::<T>(options.clone().into_iter().take(count).collect());
    read_first(options.len()).map_err(|error| {
        let wrong = options.keys().zip(1..).find(|&(_, count)| read_first(count).is_err());
        PyValueError::new_err(format!("{}: {error}", wrong.map_or("options", |wrong| wrong.0)))
    })
}
