//! One constructor for each objective.

use std::sync::Arc;

use pyo3::prelude::*;
use subsup::objective::{
    Activation, Concave, Coverage, FacilityLocation, FeatureBased, FromFn, GraphCut, Influence,
    LogDeterminant, Mixture, Modular, ProbabilisticCoverage, SaturatedCoverage, Saturation, Scale,
    Similarity, Vectors,
};

use crate::arrays::{Csr, Dense, Lent, Table};
use crate::error::{Raise, choose};
use crate::workers;

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Objective(pub(crate) Arc<dyn subsup::Objective>);

fn build<O: subsup::Objective + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> subsup::Result<O> + Send,
) -> PyResult<Objective> {
    Ok(Objective(Arc::new(workers::run(py, work)?)))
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

/// The name of a similarity, and its bandwidth.
type Measure = (String, Option<f64>);

/// Similarities, or the vectors to compute them from.
#[derive(FromPyObject)]
enum Source {
    Given(Table),
    Vectors(Dense, Measure),
}

#[derive(FromPyObject)]
enum Cap {
    Each(Lent<f64>),
    All(f64),
}

#[derive(FromPyObject)]
enum Probability {
    Rule(String),
    Uniform(f64),
}

fn similarity((name, bandwidth): Measure) -> PyResult<Similarity> {
    choose("similarity", &name, Similarity::NAMES)?.with_bandwidth(bandwidth).map_err(Raise::raise)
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
        similarity: Measure,
        weights: Option<Lent<f64>>,
        queries: Option<Dense>,
        held: Option<Dense>,
        scale: (String, usize),
    ) -> PyResult<Self> {
        let (similarity, memory_limit) = (self::similarity(similarity)?, scale.1);
        let scale = choose("scale", &scale.0, Scale::NAMES)?;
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
    fn feature_based(
        py: Python<'_>,
        features: Table,
        weights: Option<Lent<f64>>,
        concave: &str,
    ) -> PyResult<Self> {
        let concave = choose("concave", concave, Concave::NAMES)?;
        build(py, || {
            let bare = match features {
                Table::Dense(features) => FeatureBased::new(features.matrix()?, concave)?,
                Table::Sparse(links) => FeatureBased::from_links(links.sparse()?, concave),
            };
            given(bare, FeatureBased::with_weights, weights)
        })
    }

    #[staticmethod]
    fn probabilistic_coverage(
        py: Python<'_>,
        probabilities: Table,
        weights: Option<Lent<f64>>,
    ) -> PyResult<Self> {
        build(py, || {
            let bare = match probabilities {
                Table::Dense(probabilities) => ProbabilisticCoverage::new(probabilities.matrix()?)?,
                Table::Sparse(links) => ProbabilisticCoverage::from_links(links.sparse()?)?,
            };
            given(bare, ProbabilisticCoverage::with_weights, weights)
        })
    }

    #[staticmethod]
    fn saturated_coverage(
        py: Python<'_>,
        source: Source,
        share: f64,
        cap: Option<Cap>,
        weights: Option<Lent<f64>>,
    ) -> PyResult<Self> {
        let saturation = match cap {
            None => Saturation::Share(share),
            Some(Cap::All(cap)) => Saturation::Cap(cap),
            Some(Cap::Each(caps)) => Saturation::Caps(caps.to_vec()),
        };
        let weighed = |bare| given(bare, SaturatedCoverage::with_weights, weights);
        match source {
            Source::Given(Table::Dense(given)) => {
                build(py, || weighed(SaturatedCoverage::from_similarity(given.matrix()?, saturation)?))
            }
            Source::Given(Table::Sparse(links)) => {
                build(py, || weighed(SaturatedCoverage::from_links(links.sparse()?, saturation)?))
            }
            Source::Vectors(vectors, measure) => {
                let similarity = similarity(measure)?;
                build(py, || {
                    weighed(SaturatedCoverage::from_vectors(&vectors.matrix()?, similarity, saturation)?)
                })
            }
        }
    }

    #[staticmethod]
    fn graph_cut(py: Python<'_>, source: Source, redundancy: f64) -> PyResult<Self> {
        match source {
            Source::Given(Table::Dense(given)) => {
                build(py, || GraphCut::from_similarity(given.matrix()?, redundancy))
            }
            Source::Given(Table::Sparse(links)) => {
                build(py, || GraphCut::from_links(links.sparse()?, redundancy))
            }
            Source::Vectors(vectors, measure) => {
                let similarity = similarity(measure)?;
                build(py, || GraphCut::from_vectors(&vectors.matrix()?, similarity, redundancy))
            }
        }
    }

    /// `matrix` holds vectors if there is a `similarity`, and otherwise the kernel itself.
    #[staticmethod]
    fn log_determinant(
        py: Python<'_>,
        matrix: Dense,
        similarity: Option<Measure>,
        noise: f64,
    ) -> PyResult<Self> {
        let similarity = similarity.map(self::similarity).transpose()?;
        build(py, || match similarity {
            Some(similarity) => LogDeterminant::from_vectors(&matrix.matrix()?, similarity, noise),
            None => LogDeterminant::from_kernel(matrix.matrix()?, noise),
        })
    }

    #[staticmethod]
    fn influence(
        py: Python<'_>,
        graph: Csr,
        probability: Probability,
        samples: Option<usize>,
        seed: u64,
    ) -> PyResult<Self> {
        let rules = [("edges", Activation::EdgeValues), ("in-degree", Activation::InDegree)];
        let activation = match probability {
            Probability::Rule(name) => choose("probability", &name, &rules)?,
            Probability::Uniform(probability) => Activation::Uniform(probability),
        };
        let samples = samples.unwrap_or(Influence::DEFAULT_SAMPLES);
        build(py, || Influence::new(&graph.sparse()?, activation, samples, seed))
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
        let objective = FromFn::new(items, workers::relayed(function));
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
        workers::run(py, || Ok::<_, subsup::Error>(self.0.value(selected.as_ref())))
    }
}
