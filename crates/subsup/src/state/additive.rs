use std::slice::Iter;

use super::{State, next_load};

/// The state of a sum of one number for each item.
pub(crate) struct Additive<'a>(pub(crate) &'a [f64]);

impl State for Additive<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.0[item]);
    }

    fn loads(&self, item: usize, loads: &mut Vec<f64>) {
        loads.push(self.0[item]);
    }

    fn least_own_gain(&mut self, loads: &mut Iter<'_, f64>) -> f64 {
        next_load(loads)
    }

    fn signature(&self, item: usize, words: &mut Vec<u64>) -> bool {
        words.push(self.0[item].to_bits());
        true
    }

    fn add(&mut self, item: usize) -> f64 {
        self.0[item]
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.0[item]
    }

    fn work(&self) -> Option<u64> {
        Some(0)
    }
}
