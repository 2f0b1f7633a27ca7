mod cone;

use std::slice::Iter;

use cone::Cone;

use super::Cost;
use super::power::Tangent;
use crate::error::{Result, check_amounts, check_length, check_total};
use crate::numeric::CompensatedSum;
use crate::relaxation::{Blend, Envelope, Flat, Relaxation, Scope, Side, Stacked};
use crate::state::{State, next_load};

/// Everyone pays for everyone: g(S) = (Σ rateᵢ)·(Σ amountᵢ). In a debate, each agent reads all the
/// replies at its own price for a token.
///
/// ```
/// use subsup::{Cost, cost::Product};
///
/// assert_eq!(Product::new(vec![1.0, 2.0], vec![10.0, 30.0])?.value(&[0, 1]), 120.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Product {
    rates: Vec<f64>,
    amounts: Vec<f64>,
    /// What each item costs alone.
    singles: Vec<f64>,
    /// The square roots of those.
    roots: Vec<f64>,
}

/// Up to this many items, sets are usually small, so the envelope of the pairwise terms is tight and cheap.
const FEW_ITEMS: usize = 64;

impl Product {
    /// Takes a rate and an amount for each item, finite and not negative.
    pub fn new(rates: Vec<f64>, amounts: Vec<f64>) -> Result<Self> {
        check_length("amounts", amounts.len(), rates.len(), "rates")?;
        check_amounts("rates", &rates)?;
        check_amounts("amounts", &amounts)?;
        check_total("product cost", rates.iter().sum::<f64>() * amounts.iter().sum::<f64>())?;
        let singles: Vec<f64> = rates.iter().zip(&amounts).map(|(rate, amount)| rate * amount).collect();
        Ok(Self { rates, amounts, roots: singles.iter().map(|single| single.sqrt()).collect(), singles })
    }
}

impl Cost for Product {
    fn items(&self) -> Option<usize> {
        Some(self.rates.len())
    }

    fn is_supermodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Sums { product: self, rate: CompensatedSum::default(), amount: CompensatedSum::default() })
    }

    /// (1 + ρ)/(2√ρ), where ρ is the largest rateᵢ/amountᵢ over the smallest.
    fn interaction(&self, items: &[usize], _: &[f64]) -> f64 {
        // An item with neither a rate nor an amount gives NaN, which `min` and `max` pass over.
        let ratios = || items.iter().map(|&item| (self.rates[item] / self.amounts[item]).abs());
        let spread = ratios().fold(0.0, f64::max) / ratios().fold(f64::INFINITY, f64::min);
        if spread.is_normal() { (1.0 + spread) / (2.0 * spread.sqrt()) } else { f64::INFINITY }
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        self.rates[item] <= self.rates[other] && self.amounts[item] <= self.amounts[other]
    }

    fn relaxation(&self, scope: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        let Self { rates, amounts, singles, roots } = self;
        // By Cauchy and Schwarz, R·A ≥ (Σ √(rateᵢ·amountᵢ))².
        let mut planes: Box<dyn Relaxation> = Box::new(Tangent::new(roots, 2.0, 1.0));
        if scope.items.len() <= FEW_ITEMS {
            let charges = |a: usize, visit: &mut dyn FnMut(usize, f64)| {
                let earlier = scope.items.iter().filter(|&&b| b < a);
                earlier.for_each(|&b| visit(b, rates[a] * amounts[b] + rates[b] * amounts[a]));
            };
            let pairs = Box::new(Envelope::new(rates.len(), scope.items, &charges));
            let envelope = Stacked::new([(1.0, Box::new(Flat(singles)) as _), (1.0, pairs as _)]);
            planes = Blend::boxed(Side::Below, [planes, Box::new(envelope)]);
        }
        // A cone is tight only after branching, so it is left out where no search follows.
        let cone = Box::new(Cone::new(self, scope.items));
        Some(if scope.work == 0 { planes } else { Blend::boxed(Side::Below, [cone, planes]) })
    }
}

/// The members' total rate and total amount.
struct Sums<'p> {
    product: &'p Product,
    rate: CompensatedSum,
    amount: CompensatedSum,
}

impl Sums<'_> {
    fn marginal(&self, item: usize) -> f64 {
        self.cost_of(self.product.rates[item], self.product.amounts[item])
    }

    fn cost_of(&self, rate: f64, amount: f64) -> f64 {
        rate * amount + rate * self.amount.get().max(0.0) + amount * self.rate.get().max(0.0)
    }

    fn shift(&mut self, item: usize, sign: f64) {
        self.rate.add(sign * self.product.rates[item]);
        self.amount.add(sign * self.product.amounts[item]);
    }
}

impl State for Sums<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.marginal(item));
    }

    fn loads(&self, item: usize, loads: &mut Vec<f64>) {
        loads.extend([self.product.rates[item], self.product.amounts[item]]);
    }

    fn least_own_gain(&mut self, loads: &mut Iter<'_, f64>) -> f64 {
        self.cost_of(next_load(loads), next_load(loads))
    }

    fn add(&mut self, item: usize) -> f64 {
        let marginal = self.marginal(item);
        self.shift(item, 1.0);
        marginal
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.shift(item, -1.0);
        self.marginal(item)
    }

    fn work(&self) -> Option<u64> {
        Some(0)
    }
}
