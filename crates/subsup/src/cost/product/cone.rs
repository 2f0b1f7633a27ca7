//! Planes below R·A, where R = Σ rateᵢ·xᵢ and A = Σ amountᵢ·xᵢ, for the sets in a cone s² ≤ A/R ≤ t².
//!
//! There (√A − s·√R)(t·√R − √A) ≥ 0, that is √(R·A) ≥ ℓ = (s·t·R + A)/(s + t). And ℓ² ≥ 2·L·ℓ − L² for
//! any L. The multipliers are L, s and t. The error falls with the square of the cone's width, so a
//! few branchings on A/R remove it.

use super::Product;
use crate::relaxation::{Point, Relaxation, Split};

pub(super) struct Cone<'p> {
    product: &'p Product,
    /// The s and t of a cone that holds all sets.
    widest: [f64; 2],
}

impl<'p> Cone<'p> {
    pub(super) fn new(product: &'p Product, items: &[usize]) -> Self {
        // An item with neither a rate nor an amount gives NaN, which `min` and `max` pass over.
        let roots = || {
            items.iter().map(|&item| product.amounts[item].abs().sqrt() / product.rates[item].abs().sqrt())
        };
        let [low, high] = [roots().fold(f64::INFINITY, f64::min), roots().fold(0.0, f64::max)];
        Self {
            product,
            widest: [
                low.min(high).min(f64::MAX) * (1.0 - 1e-15),
                high.max(f64::MIN_POSITIVE) * (1.0 + 1e-15),
            ],
        }
    }

    /// R and A.
    fn totals(&self, point: impl Iterator<Item = (usize, f64)>) -> [f64; 2] {
        let Product { rates, amounts, .. } = self.product;
        point.fold([0.0; 2], |[rate, amount], (item, share)| {
            [rate + share * rates[item], amount + share * amounts[item]]
        })
    }
}

/// ℓ, written so that t may be infinite.
fn chord(multipliers: &[f64], [rate, amount]: [f64; 2]) -> f64 {
    let (low, high) = (multipliers[1], multipliers[2]);
    rate * (low / (1.0 + low / high)) + amount / (low + high)
}

impl Relaxation for Cone<'_> {
    fn multipliers(&self) -> usize {
        3
    }

    fn work(&self, items: usize) -> u64 {
        items as u64
    }

    fn tight_at(&mut self, set: &[usize], multipliers: &mut [f64]) {
        multipliers[1..].copy_from_slice(&self.widest);
        multipliers[0] = chord(multipliers, self.totals(set.iter().map(|&item| (item, 1.0))));
    }

    fn plane(&mut self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let (Product { rates, amounts, .. }, load) = (self.product, multipliers[0]);
        let [by_rate, by_amount] =
            [[1.0, 0.0], [0.0, 1.0]].map(|unit| 2.0 * weight * load * chord(multipliers, unit));
        items.iter().for_each(|&item| slopes[item] += by_rate * rates[item] + by_amount * amounts[item]);
        -weight * load * load
    }

    fn subgradient(&mut self, multipliers: &[f64], point: &Point, direction: &mut [f64]) {
        direction[0] = chord(multipliers, self.totals(point.iter().copied())) - multipliers[0];
    }

    fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        multipliers[0] = (multipliers[0] + step * direction[0]).max(0.0);
    }

    fn split(&self, multipliers: &[f64], point: &Point) -> Option<Split> {
        let [rate, amount] = self.totals(point.iter().copied());
        let (load, middle) = ((rate * amount).sqrt(), (amount / rate).sqrt());
        let (low, high) = (multipliers[1], multipliers[2]);
        (low < middle && middle < high).then(|| Split {
            looseness: rate * amount - chord(multipliers, [rate, amount]).powi(2),
            children: [vec![load, low, middle], vec![load, middle, high]],
        })
    }
}
