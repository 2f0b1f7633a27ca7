//! One constructor for each cost.

use std::sync::Arc;

use pyo3::prelude::*;
use subsup::cost::{Coordination, Count, FromFn, Linear, Pairwise, Power, Product, Sum};
use subsup_jobs::problem::CostPart;

use crate::arrays::{DenseOrSparse, SharedArray};
use crate::workers;

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Cost {
    pub(crate) whole: Arc<dyn subsup::Cost>,
    pub(crate) parts: Vec<CostPart>,
}

impl Cost {
    fn single(name: &str, cost: impl subsup::Cost + 'static) -> Self {
        let part = CostPart::new(name, cost);
        Self { whole: part.cost.clone(), parts: vec![part] }
    }
}

fn build<C: subsup::Cost + 'static>(
    py: Python<'_>,
    name: &str,
    work: impl FnOnce() -> subsup::Result<C> + Send,
) -> PyResult<Cost> {
    Ok(Cost::single(name, workers::run(py, work)?))
}

#[pymethods]
impl Cost {
    #[staticmethod]
    fn count() -> Self {
        Self::single("count", Count)
    }

    #[staticmethod]
    fn linear(py: Python<'_>, prices: SharedArray<f64>) -> PyResult<Self> {
        build(py, "linear", || Linear::new(prices.to_vec()))
    }

    #[staticmethod]
    fn coordination(py: Python<'_>, per_pair: f64) -> PyResult<Self> {
        build(py, "coordination", || Coordination::new(per_pair))
    }

    #[staticmethod]
    fn power(py: Python<'_>, loads: SharedArray<f64>, exponent: f64, scale: f64) -> PyResult<Self> {
        build(py, "power", || Power::new(loads.to_vec(), exponent)?.with_scale(scale))
    }

    #[staticmethod]
    fn product(py: Python<'_>, rates: SharedArray<f64>, amounts: SharedArray<f64>) -> PyResult<Self> {
        build(py, "product", || Product::new(rates.to_vec(), amounts.to_vec()))
    }

    #[staticmethod]
    fn pairwise(py: Python<'_>, charges: DenseOrSparse) -> PyResult<Self> {
        build(py, "pairwise", || match charges {
            DenseOrSparse::Dense(charges) => Pairwise::from_matrix(&charges.matrix()?),
            DenseOrSparse::Sparse(charges) => Pairwise::from_sparse(&charges.sparse()?),
        })
    }

    #[staticmethod]
    fn pairs(
        py: Python<'_>,
        items: usize,
        ends: SharedArray<usize>,
        charges: SharedArray<f64>,
    ) -> PyResult<Self> {
        let pairs = ends.as_ref().as_chunks().0.iter().zip(charges.as_ref());
        build(py, "pairwise", || Pairwise::new(items, pairs.map(|(&[a, b], &charge)| (a, b, charge))))
    }

    #[staticmethod]
    fn sum(parts: Vec<Py<Self>>) -> Self {
        let parts: Vec<_> = parts.iter().flat_map(|part| part.get().parts.clone()).collect();
        Self { whole: Arc::new(Sum::new(parts.iter().map(|part| part.cost.clone()).collect())), parts }
    }

    #[staticmethod]
    fn custom(function: Py<PyAny>, supermodular: bool) -> Self {
        let cost = FromFn::new(workers::relayed(function));
        Self::single("custom", if supermodular { cost.supermodular() } else { cost })
    }

    #[getter]
    fn items(&self) -> Option<usize> {
        self.whole.items()
    }

    #[getter]
    fn supermodular(&self) -> bool {
        self.whole.is_supermodular()
    }

    /// `selected` must be distinct items that exist.
    fn value(&self, py: Python<'_>, selected: SharedArray<usize>) -> PyResult<f64> {
        workers::compute(py, || self.whole.value(selected.as_ref()))
    }
}
