use std::slice::Iter;

use super::Cost;
use crate::error::{Result, check_amounts};
use crate::numeric::common_divisor;
use crate::relaxation::{Flat, Relaxation, Scope};
use crate::state::{Additive, State};

/// A price for each item: g(S) = Σ priceᵢ.
#[derive(Debug, Clone)]
pub struct Linear {
    prices: Vec<f64>,
}

impl Linear {
    /// The prices must be finite and not negative.
    pub fn new(prices: Vec<f64>) -> Result<Self> {
        check_amounts("prices", &prices)?;
        Ok(Self { prices })
    }
}

impl Cost for Linear {
    fn items(&self) -> Option<usize> {
        Some(self.prices.len())
    }

    fn is_supermodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Additive(&self.prices))
    }

    fn interaction(&self, _: &[usize], _: &[f64]) -> f64 {
        0.0
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn granularity(&self) -> f64 {
        common_divisor(self.prices.iter().copied())
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        self.prices[item] <= self.prices[other]
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Flat(&self.prices)))
    }
}

/// Each item costs 1, so that the budget is a number of items.
#[derive(Debug, Clone, Copy, Default)]
pub struct Count;

impl Cost for Count {
    fn items(&self) -> Option<usize> {
        None
    }

    fn is_supermodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Ones)
    }

    fn interaction(&self, _: &[usize], _: &[f64]) -> f64 {
        0.0
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn granularity(&self) -> f64 {
        1.0
    }

    fn is_never_dearer(&self, _: usize, _: usize) -> bool {
        true
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Ones))
    }
}

/// The state of [`Count`], and its one plane.
struct Ones;

impl State for Ones {
    fn gains(&mut self, _: &[usize], gains: &mut [f64]) {
        gains.fill(1.0);
    }

    fn least_own_gain(&mut self, _: &mut Iter<'_, f64>) -> f64 {
        1.0
    }

    fn add(&mut self, _: usize) -> f64 {
        1.0
    }

    fn remove(&mut self, _: usize) -> f64 {
        1.0
    }

    fn work(&self) -> Option<u64> {
        Some(0)
    }
}

impl Relaxation for Ones {
    fn plane(&mut self, _: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        items.iter().for_each(|&item| slopes[item] += weight);
        0.0
    }
}
