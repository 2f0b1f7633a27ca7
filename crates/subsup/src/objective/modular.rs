use super::Objective;
use crate::error::{Result, check_amounts};
use crate::numeric::common_divisor;
use crate::relaxation::{Flat, Relaxation, Scope};
use crate::state::{Additive, State};

/// A fixed value for each item: f(S) = Σ valueᵢ. Under a linear cost this is the knapsack problem.
#[derive(Debug, Clone)]
pub struct Modular {
    values: Vec<f64>,
}

impl Modular {
    /// The values must be finite and not negative.
    pub fn new(values: Vec<f64>) -> Result<Self> {
        check_amounts("values", &values)?;
        Ok(Self { values })
    }
}

impl Objective for Modular {
    fn items(&self) -> usize {
        self.values.len()
    }

    fn is_submodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Additive(&self.values))
    }

    fn curvature(&self) -> f64 {
        0.0
    }

    fn granularity(&self) -> f64 {
        common_divisor(self.values.iter().copied())
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Flat(&self.values)))
    }
}
