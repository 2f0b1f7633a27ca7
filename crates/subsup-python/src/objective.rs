//! The constructors of objectives.

use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::json;
use subsup::objective::{
    Activation, Coverage, FacilityLocation, FromFn, Influence, Metric, Mixture, Saturation, Scale,
    Similarity, Vectors,
};
use subsup_jobs::problem::{DEFAULT_SHARE, Numbers, ObjectiveKeys, with};

use crate::arrays::{Csr, Dense, DenseOrSparse, SharedArray};
use crate::error::Raise;
use crate::options::{choose, parse};
use crate::workers;

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Objective(pub(crate) Arc<dyn subsup::Objective>);

fn build<O: subsup::Objective + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> subsup::Result<O> + Send,
) -> PyResult<Objective> {
    Ok(Objective(Arc::new(workers::run(py, work)?)))
}

fn list(numbers: Option<SharedArray<f64>>) -> Option<Vec<f64>> {
    numbers.as_ref().map(SharedArray::to_vec)
}

/// The name of a similarity, and its bandwidth.
type Measure = (String, Option<f64>);

/// A list, a matrix, or vectors with the way to compare them.
#[derive(FromPyObject)]
enum Source {
    Given(DenseOrSparse),
    Vectors(Dense, Measure),
}

impl Source {
    fn numbers(self) -> subsup::Result<Numbers> {
        Ok(match self {
            Self::Given(DenseOrSparse::Dense(Dense::Double(list))) if list.shape.len() == 1 => {
                Numbers::Values(list.to_vec())
            }
            Self::Given(DenseOrSparse::Dense(matrix)) => Numbers::Matrix(matrix.matrix()?),
            Self::Given(DenseOrSparse::Sparse(links)) => Numbers::Links(links.sparse()?),
            Self::Vectors(vectors, measure) => Numbers::Vectors(vectors.matrix()?, similarity(measure)?),
        })
    }
}

/// A similarity, or the name of a metric.
#[derive(FromPyObject)]
enum Comparison {
    Metric(String),
    Similarity(Measure),
}

#[derive(FromPyObject)]
enum Cap {
    Each(SharedArray<f64>),
    All(f64),
}

#[derive(FromPyObject)]
enum Probability {
    Named(String),
    Uniform(f64),
}

fn similarity((name, bandwidth): Measure) -> subsup::Result<Similarity> {
    choose("similarity", &name, Similarity::NAMES)?.with_bandwidth(bandwidth)
}

/// A pickle names the constructor of its objective and lists the arguments, so each keeps its signature.
#[pymethods]
impl Objective {
    /// Any kind that takes one table of numbers. `keys` is JSON with the keys that it has in a problem file.
    #[staticmethod]
    fn of_kind(
        py: Python<'_>,
        keys: &str,
        source: Source,
        weights: Option<SharedArray<f64>>,
    ) -> PyResult<Self> {
        let keys: ObjectiveKeys = parse(keys)?;
        workers::run(py, || keys.build(source.numbers()?, list(weights))).map(Self)
    }

    #[staticmethod]
    fn coverage(py: Python<'_>, links: Csr, weights: Option<SharedArray<f64>>) -> PyResult<Self> {
        build(py, || with(links.sparse().map(Coverage::new), list(weights), Coverage::with_weights))
    }

    #[staticmethod]
    fn facility_location(
        py: Python<'_>,
        similarity: DenseOrSparse,
        weights: Option<SharedArray<f64>>,
        held: Option<SharedArray<f64>>,
    ) -> PyResult<Self> {
        build(py, || {
            let bare = match similarity {
                DenseOrSparse::Dense(similarity) => FacilityLocation::from_similarity(similarity.matrix()?),
                DenseOrSparse::Sparse(links) => links.sparse().map(FacilityLocation::from_links),
            };
            let weighted = with(bare, list(weights), FacilityLocation::with_weights);
            with(weighted, list(held), FacilityLocation::with_held)
        })
    }

    #[staticmethod]
    fn facility_location_of_distances(
        py: Python<'_>,
        distances: Dense,
        weights: Option<SharedArray<f64>>,
        held: Option<SharedArray<f64>>,
    ) -> PyResult<Self> {
        build(py, || {
            let bare = FacilityLocation::from_distances(distances.matrix()?);
            let weighted = with(bare, list(weights), FacilityLocation::with_weights);
            with(weighted, list(held), FacilityLocation::with_held)
        })
    }

    #[staticmethod]
    fn facility_location_of_vectors(
        py: Python<'_>,
        vectors: DenseOrSparse,
        similarity: Comparison,
        weights: Option<SharedArray<f64>>,
        queries: Option<DenseOrSparse>,
        held: Option<DenseOrSparse>,
        scale: (String, usize),
    ) -> PyResult<Self> {
        build(py, || {
            let mut vectors = match vectors {
                DenseOrSparse::Dense(rows) => Vectors::new(rows.matrix()?),
                DenseOrSparse::Sparse(rows) => Vectors::sparse(rows.sparse()?),
            };
            vectors = match similarity {
                Comparison::Metric(name) => vectors.metric(choose("metric", &name, Metric::NAMES)?),
                Comparison::Similarity(measure) => vectors.similarity(self::similarity(measure)?),
            };
            vectors = vectors.scale(choose("scale", &scale.0, Scale::NAMES)?).memory_limit(scale.1);
            vectors = match queries {
                Some(DenseOrSparse::Dense(rows)) => vectors.towards(rows.matrix()?),
                Some(DenseOrSparse::Sparse(rows)) => vectors.towards_sparse(rows.sparse()?),
                None => vectors,
            };
            vectors = match held {
                Some(DenseOrSparse::Dense(rows)) => vectors.holding(rows.matrix()?),
                Some(DenseOrSparse::Sparse(rows)) => vectors.holding_sparse(rows.sparse()?),
                None => vectors,
            };
            with(FacilityLocation::from_vectors(vectors), list(weights), FacilityLocation::with_weights)
        })
    }

    #[staticmethod]
    fn saturated_coverage(
        py: Python<'_>,
        source: Source,
        share: Option<f64>,
        cap: Option<Cap>,
        weights: Option<SharedArray<f64>>,
    ) -> PyResult<Self> {
        let saturation = match cap {
            None => Saturation::Share(share.unwrap_or(DEFAULT_SHARE)),
            Some(Cap::All(cap)) => Saturation::Cap(cap),
            Some(Cap::Each(caps)) => Saturation::Caps(caps.to_vec()),
        };
        build(py, || source.numbers()?.saturated_coverage(saturation, list(weights)))
    }

    #[staticmethod]
    fn influence(
        py: Python<'_>,
        graph: Csr,
        probability: Probability,
        samples: Option<usize>,
        seed: u64,
    ) -> PyResult<Self> {
        let names = [("edges", Activation::EdgeValues), ("in-degree", Activation::InDegree)];
        let activation = match probability {
            Probability::Named(name) => choose("probability", &name, &names).map_err(Raise::raise)?,
            Probability::Uniform(probability) => Activation::Uniform(probability),
        };
        let samples = samples.unwrap_or(Influence::DEFAULT_SAMPLES);
        build(py, || Influence::new(&graph.sparse()?, activation, samples, seed))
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

    // Only stored pickles call the next five constructors. The package calls `of_kind` for these kinds.

    #[staticmethod]
    fn feature_based(
        py: Python<'_>,
        features: Source,
        weights: Option<SharedArray<f64>>,
        concave: &str,
    ) -> PyResult<Self> {
        Self::of_kind(
            py,
            &json!({ "kind": "feature-based", "concave": concave }).to_string(),
            features,
            weights,
        )
    }

    #[staticmethod]
    fn probabilistic_coverage(
        py: Python<'_>,
        source: Source,
        weights: Option<SharedArray<f64>>,
    ) -> PyResult<Self> {
        Self::of_kind(py, r#"{ "kind": "probabilistic-coverage" }"#, source, weights)
    }

    #[staticmethod]
    fn graph_cut(py: Python<'_>, source: Source, redundancy: f64) -> PyResult<Self> {
        Self::of_kind(py, &json!({ "kind": "graph-cut", "redundancy": redundancy }).to_string(), source, None)
    }

    #[staticmethod]
    fn log_determinant(
        py: Python<'_>,
        matrix: Dense,
        measure: Option<Measure>,
        noise: f64,
    ) -> PyResult<Self> {
        let source = match measure {
            Some(measure) => Source::Vectors(matrix, measure),
            None => Source::Given(DenseOrSparse::Dense(matrix)),
        };
        Self::of_kind(py, &json!({ "kind": "log-determinant", "noise": noise }).to_string(), source, None)
    }

    #[staticmethod]
    fn modular(py: Python<'_>, values: Source) -> PyResult<Self> {
        Self::of_kind(py, r#"{ "kind": "modular", "column": "values" }"#, values, None)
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
    fn value(&self, py: Python<'_>, selected: SharedArray<usize>) -> PyResult<f64> {
        workers::compute(py, || self.0.value(selected.as_ref()))
    }
}
