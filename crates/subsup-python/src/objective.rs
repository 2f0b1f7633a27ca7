//! One constructor for each objective.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use subsup::objective::{Coverage, FacilityLocation, FromFn, Mixture, Modular, Scale, Similarity, Vectors};

use crate::arrays::{Csr, Dense, Lent, Table};
use crate::crew;
use crate::error::unknown;

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Objective(pub(crate) Arc<dyn subsup::Objective>);

fn build<O: subsup::Objective + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> subsup::Result<O> + Send,
) -> PyResult<Objective> {
    Ok(Objective(Arc::new(crew::run(py, work)?)))
}

/// Applies a setting that takes a list of numbers, if it was given.
fn given<O>(
    objective: O,
    setting: impl FnOnce(O, Vec<f64>) -> subsup::Result<O>,
    numbers: Option<Lent<f64>>,
) -> subsup::Result<O> {
    match numbers {
        Some(numbers) => setting(objective, numbers.to_vec()),
        None => Ok(objective),
    }
}

fn similarity((name, bandwidth): (String, Option<f64>)) -> PyResult<Similarity> {
    match (name.as_str(), bandwidth) {
        ("gaussian", _) => Ok(Similarity::Gaussian { bandwidth }),
        ("cosine", None) => Ok(Similarity::Cosine),
        ("dot", None) => Ok(Similarity::Dot),
        ("cosine" | "dot", _) => Err(PyValueError::new_err("bandwidth: only \"gaussian\" has one")),
        _ => Err(unknown("similarity", &name, "cosine, dot, gaussian")),
    }
}

fn scale((name, memory_limit): (String, usize)) -> PyResult<(Scale, usize)> {
    match name.as_str() {
        "auto" => Ok((Scale::Auto, memory_limit)),
        "exact" => Ok((Scale::Exact, memory_limit)),
        "sampled" => Ok((Scale::Sampled, memory_limit)),
        _ => Err(unknown("scale", &name, "auto, exact, sampled")),
    }
}

#[pymethods]
impl Objective {
    #[staticmethod]
    fn coverage(py: Python<'_>, links: Csr, weights: Option<Lent<f64>>) -> PyResult<Self> {
        build(py, || given(Coverage::new(links.sparse()?), Coverage::with_weights, weights))
    }

    #[staticmethod]
    fn facility_location(
        py: Python<'_>,
        similarity: Table,
        weights: Option<Lent<f64>>,
        held: Option<Lent<f64>>,
    ) -> PyResult<Self> {
        build(py, || {
            let bare = match similarity {
                Table::Dense(similarity) => FacilityLocation::from_similarity(similarity.matrix()?)?,
                Table::Sparse(links) => FacilityLocation::from_links(links.sparse()?),
            };
            given(given(bare, FacilityLocation::with_weights, weights)?, FacilityLocation::with_held, held)
        })
    }

    #[staticmethod]
    fn facility_location_of_vectors(
        py: Python<'_>,
        vectors: Dense,
        similarity: (String, Option<f64>),
        weights: Option<Lent<f64>>,
        queries: Option<Dense>,
        held: Option<Dense>,
        scale: (String, usize),
    ) -> PyResult<Self> {
        let (similarity, (scale, memory_limit)) = (self::similarity(similarity)?, self::scale(scale)?);
        build(py, || {
            let mut vectors = Vectors::new(vectors.matrix()?).similarity(similarity);
            if let Some(queries) = queries {
                vectors = vectors.towards(queries.matrix()?);
            }
            if let Some(held) = held {
                vectors = vectors.holding(held.matrix()?);
            }
            let bare = FacilityLocation::from_vectors(vectors.scale(scale).memory_limit(memory_limit))?;
            given(bare, FacilityLocation::with_weights, weights)
        })
    }

    #[staticmethod]
    fn modular(py: Python<'_>, values: Lent<f64>) -> PyResult<Self> {
        build(py, || Modular::new(values.to_vec()))
    }

    #[staticmethod]
    fn mixture(py: Python<'_>, weights: Vec<f64>, parts: Vec<Py<Self>>) -> PyResult<Self> {
        let parts = weights.into_iter().zip(parts.iter().map(|part| part.get().0.clone())).collect();
        build(py, || Mixture::new(parts))
    }

    #[staticmethod]
    fn custom(function: Py<PyAny>, items: usize, submodular: bool) -> Self {
        let objective = FromFn::new(items, crew::relayed(function));
        Self(Arc::new(if submodular { objective.submodular() } else { objective }))
    }

    #[getter]
    fn items(&self) -> usize {
        self.0.items()
    }

    #[getter]
    fn submodular(&self) -> bool {
        self.0.is_submodular()
    }

    /// `selected` must be distinct items that exist.
    fn value(&self, py: Python<'_>, selected: Lent<usize>) -> PyResult<f64> {
        crew::run(py, || Ok::<_, subsup::Error>(self.0.value(selected.as_ref())))
    }
}
