//! One constructor for each cost.

use std::sync::Arc;

use pyo3::prelude::*;
use subsup::cost::{Coordination, Count, FromFn, Linear, Pairwise, Power, Product, Sum};

use crate::arrays::{Lent, Table};
use crate::crew;

#[pyclass(frozen, module = "subsup._core")]
pub(crate) struct Cost(pub(crate) Arc<dyn subsup::Cost>);

fn build<C: subsup::Cost + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> subsup::Result<C> + Send,
) -> PyResult<Cost> {
    Ok(Cost(Arc::new(crew::run(py, work)?)))
}

#[pymethods]
impl Cost {
    #[staticmethod]
    fn count() -> Self {
        Self(Arc::new(Count))
    }

    #[staticmethod]
    fn linear(py: Python<'_>, prices: Lent<f64>) -> PyResult<Self> {
        build(py, || Linear::new(prices.to_vec()))
    }

    #[staticmethod]
    fn coordination(py: Python<'_>, per_pair: f64) -> PyResult<Self> {
        build(py, || Coordination::new(per_pair))
    }

    #[staticmethod]
    fn power(py: Python<'_>, loads: Lent<f64>, exponent: f64, scale: f64) -> PyResult<Self> {
        build(py, || Power::new(loads.to_vec(), exponent)?.with_scale(scale))
    }

    #[staticmethod]
    fn product(py: Python<'_>, rates: Lent<f64>, amounts: Lent<f64>) -> PyResult<Self> {
        build(py, || Product::new(rates.to_vec(), amounts.to_vec()))
    }

    #[staticmethod]
    fn pairwise(py: Python<'_>, charges: Table) -> PyResult<Self> {
        build(py, || match charges {
            Table::Dense(charges) => Pairwise::from_matrix(&charges.matrix()?),
            Table::Sparse(charges) => Pairwise::from_sparse(&charges.sparse()?),
        })
    }

    #[staticmethod]
    fn pairs(py: Python<'_>, items: usize, ends: Lent<usize>, charges: Lent<f64>) -> PyResult<Self> {
        let pairs = ends.as_ref().as_chunks().0.iter().zip(charges.as_ref());
        build(py, || Pairwise::new(items, pairs.map(|(&[a, b], &charge)| (a, b, charge))))
    }

    #[staticmethod]
    fn sum(parts: Vec<Py<Self>>) -> Self {
        Self(Arc::new(Sum::new(parts.iter().map(|part| part.get().0.clone()).collect())))
    }

    #[staticmethod]
    fn custom(function: Py<PyAny>, supermodular: bool) -> Self {
        let cost = FromFn::new(crew::relayed(function));
        Self(Arc::new(if supermodular { cost.supermodular() } else { cost }))
    }

    #[getter]
    fn items(&self) -> Option<usize> {
        self.0.items()
    }

    #[getter]
    fn supermodular(&self) -> bool {
        self.0.is_supermodular()
    }

    /// `selected` must be distinct items that exist.
    fn value(&self, py: Python<'_>, selected: Lent<usize>) -> PyResult<f64> {
        crew::run(py, || Ok::<_, subsup::Error>(self.0.value(selected.as_ref())))
    }
}
