use super::{State, sorted};

/// The state of a function known only by its values on whole sets.
pub(crate) struct Oracle<'f, F> {
    function: &'f F,
    set: Vec<usize>,
    value: f64,
}

impl<'f, F: Fn(&[usize]) -> f64> Oracle<'f, F> {
    pub(crate) fn new(function: &'f F) -> Self {
        Self { function, set: Vec::new(), value: 0.0 }
    }

    /// The function's value. The empty set is worth 0 by definition, and is never passed to it.
    pub(crate) fn value(function: &F, set: &[usize]) -> f64 {
        if set.is_empty() { 0.0 } else { function(&sorted(set)) }
    }

    /// Evaluates the changed set, and returns by how much its value rose.
    fn refresh(&mut self) -> f64 {
        let before = std::mem::replace(&mut self.value, Self::value(self.function, &self.set));
        self.value - before
    }
}

impl<F: Fn(&[usize]) -> f64 + Sync> State for Oracle<'_, F> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        for (&item, gain) in items.iter().zip(gains) {
            self.set.push(item);
            *gain = Self::value(self.function, &self.set) - self.value;
            self.set.pop();
        }
    }

    fn add(&mut self, item: usize) -> f64 {
        self.set.push(item);
        self.refresh()
    }

    fn add_in_bulk(&mut self, items: &[usize]) -> f64 {
        self.set.extend(items);
        self.refresh()
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.set.retain(|&member| member != item);
        -self.refresh()
    }

    fn loss(&mut self, item: usize) -> f64 {
        let rest: Vec<usize> = self.set.iter().copied().filter(|&member| member != item).collect();
        self.value - Self::value(self.function, &rest)
    }
}
