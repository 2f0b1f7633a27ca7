use super::Cost;
use super::pairwise::Envelope;
use crate::State;
use crate::error::{Result, check_amounts, check_length, check_total};
use crate::numeric::CompensatedSum;
use crate::relaxation::{Flat, Relaxation, Stacked};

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
}

/// The relaxation has a multiplier for each pair, so it is kept to this many items.
const MOST_RELAXED: usize = 2000;

impl Product {
    /// Takes a rate and an amount for each item, finite and not negative.
    pub fn new(rates: Vec<f64>, amounts: Vec<f64>) -> Result<Self> {
        check_length("amounts", amounts.len(), rates.len(), "rates")?;
        check_amounts("rates", &rates)?;
        check_amounts("amounts", &amounts)?;
        check_total("product cost", rates.iter().sum::<f64>() * amounts.iter().sum::<f64>())?;
        let singles = rates.iter().zip(&amounts).map(|(rate, amount)| rate * amount).collect();
        Ok(Self { rates, amounts, singles })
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

    /// (1 + ρ)/(2√ρ), where ρ is the spread of rateᵢ/amountᵢ.
    fn interaction(&self, items: &[usize], _: &[f64]) -> f64 {
        // An item with neither a rate nor an amount gives NaN, which `min` and `max` pass over.
        let ratios = || items.iter().map(|&item| (self.rates[item] / self.amounts[item]).abs());
        let spread = ratios().fold(0.0, f64::max) / ratios().fold(f64::INFINITY, f64::min);
        if spread.is_normal() { (1.0 + spread) / (2.0 * spread.sqrt()) } else { f64::INFINITY }
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        self.rates[item] <= self.rates[other] && self.amounts[item] <= self.amounts[other]
    }

    fn relaxation(&self) -> Option<Box<dyn Relaxation + '_>> {
        let (items, Self { rates, amounts, singles }) = (self.rates.len(), self);
        let pairs = (0..items)
            .flat_map(|a| (0..a).map(move |b| (a, b, rates[a] * amounts[b] + rates[b] * amounts[a])));
        (items <= MOST_RELAXED).then(|| {
            Box::new(Stacked(vec![
                (1.0, Box::new(Flat(singles))),
                (1.0, Box::new(Envelope::new(items, pairs))),
            ])) as _
        })
    }
}

struct Sums<'p> {
    product: &'p Product,
    rate: CompensatedSum,
    amount: CompensatedSum,
}

impl Sums<'_> {
    fn marginal(&self, item: usize) -> f64 {
        let Product { rates, amounts, singles } = self.product;
        singles[item] + rates[item] * self.amount.get().max(0.0) + amounts[item] * self.rate.get().max(0.0)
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
