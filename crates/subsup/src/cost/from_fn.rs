use super::Cost;
use crate::state::{Oracle, State};

/// A cost given by a closure on whole sets.
///
/// The closure gets distinct items in any order, and never the empty set, which costs 0. A result
/// that is not finite ends the solve with an error.
///
/// ```
/// use subsup::{Cost, cost::FromFn};
///
/// let square = FromFn::new(|set| (set.len() * set.len()) as f64).supermodular();
/// assert_eq!(square.value(&[4, 7, 9]), 9.0);
/// ```
pub struct FromFn<F> {
    function: F,
    supermodular: bool,
}

impl<F: Fn(&[usize]) -> f64 + Send + Sync> FromFn<F> {
    /// A cost of which nothing is assumed: no bound or guarantee is reported.
    pub fn new(function: F) -> Self {
        Self { function, supermodular: false }
    }

    /// Declares it monotone and supermodular. [`Problem::check`](crate::Problem::check) can test that.
    pub fn supermodular(self) -> Self {
        Self { supermodular: true, ..self }
    }
}

impl<F: Fn(&[usize]) -> f64 + Send + Sync> Cost for FromFn<F> {
    fn items(&self) -> Option<usize> {
        None
    }

    fn is_supermodular(&self) -> bool {
        self.supermodular
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Oracle::new(&self.function))
    }

    fn value(&self, set: &[usize]) -> f64 {
        Oracle::value(&self.function, set)
    }
}
