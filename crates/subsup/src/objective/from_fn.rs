use super::Objective;
use crate::state::{Oracle, State};

/// An objective given by a closure on whole sets.
///
/// The closure gets distinct items in any order, and never the empty set, which is worth 0. A result
/// that is not finite ends the solve with an error.
///
/// ```
/// use subsup::{Objective, objective::FromFn};
///
/// let largest = FromFn::new(5, |set| set.iter().max().map_or(0.0, |&item| item as f64)).submodular();
/// assert_eq!(largest.value(&[1, 3]), 3.0);
/// ```
pub struct FromFn<F> {
    items: usize,
    function: F,
    submodular: bool,
}

impl<F: Fn(&[usize]) -> f64 + Send + Sync> FromFn<F> {
    /// An objective on `items` items of which nothing is assumed: no bound or guarantee is reported.
    pub fn new(items: usize, function: F) -> Self {
        Self { items, function, submodular: false }
    }

    /// Declares it monotone and submodular. [`Problem::check`](crate::Problem::check) can test that.
    pub fn submodular(self) -> Self {
        Self { submodular: true, ..self }
    }
}

impl<F: Fn(&[usize]) -> f64 + Send + Sync> Objective for FromFn<F> {
    fn items(&self) -> usize {
        self.items
    }

    fn is_submodular(&self) -> bool {
        self.submodular
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Oracle::new(&self.function))
    }

    fn value(&self, set: &[usize]) -> f64 {
        Oracle::value(&self.function, set)
    }
}
