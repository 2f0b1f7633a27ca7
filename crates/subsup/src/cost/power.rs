use std::slice::Iter;

use super::Cost;
use crate::error::{Error, Result, check_amount, check_amounts, check_total};
use crate::numeric::{CompensatedSum, sum};
use crate::relaxation::{Point, Relaxation, Scope};
use crate::state::{State, next_load, sorted};

/// A load that gets dearer as it grows: g(S) = scale · (Σ loadᵢ)^exponent.
///
/// ```
/// use subsup::{Cost, cost::Power};
///
/// assert_eq!(Power::new(vec![1.0, 3.0], 1.5)?.with_scale(2.0)?.value(&[0, 1]), 16.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Power {
    loads: Vec<f64>,
    exponent: f64,
    scale: f64,
    /// Whether all loads are equal, so that all marginal costs are too.
    uniform: bool,
}

impl Power {
    /// The loads must be finite and not negative, and the exponent at least 1. The scale is 1.
    pub fn new(loads: Vec<f64>, exponent: f64) -> Result<Self> {
        check_amounts("loads", &loads)?;
        if exponent < 1.0 {
            let cause =
                format!("{exponent} is below 1, which is a bulk discount; costs must compound or add up");
            return Err(Error::invalid("exponent", cause));
        }
        let uniform = !loads.is_empty() && loads.iter().all(|&load| load == loads[0]);
        Self { loads, uniform, exponent: check_amount("exponent", exponent)?, scale: 1.0 }.with_scale(1.0)
    }

    /// Multiplies the cost by a finite `scale` that is not negative.
    pub fn with_scale(self, scale: f64) -> Result<Self> {
        let power = Self { scale: check_amount("scale", scale)?, ..self };
        check_total("power cost", power.at(power.loads.iter().sum()))?;
        Ok(power)
    }

    fn at(&self, load: f64) -> f64 {
        self.scale * load.powf(self.exponent)
    }
}

impl Cost for Power {
    fn items(&self) -> Option<usize> {
        Some(self.loads.len())
    }

    fn is_supermodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Load { power: self, load: CompensatedSum::default(), cost: 0.0, work: 0 })
    }

    fn value(&self, set: &[usize]) -> f64 {
        self.at(sum(sorted(set).iter().map(|&item| self.loads[item])))
    }

    fn interaction(&self, _: &[usize], _: &[f64]) -> f64 {
        if self.is_linear() { 0.0 } else { (self.exponent - 1.0).exp2() - 1.0 }
    }

    fn is_linear(&self) -> bool {
        self.exponent == 1.0 || self.scale == 0.0
    }

    fn is_never_dearer(&self, item: usize, other: usize) -> bool {
        self.loads[item] <= self.loads[other]
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Tangent::new(&self.loads, self.exponent, self.scale)))
    }
}

/// The members' total load, and its cost.
struct Load<'p> {
    power: &'p Power,
    load: CompensatedSum,
    cost: f64,
    work: u64,
}

impl Load<'_> {
    /// The cost of `more` load.
    fn marginal(&self, more: f64) -> f64 {
        let Power { exponent, scale, .. } = *self.power;
        let load = self.load.get().max(0.0);
        if exponent == 1.0 {
            scale * more
        } else if exponent == 2.0 {
            scale * more * (2.0 * load + more)
        } else if more >= load / 16.0 {
            self.power.at(load + more) - self.cost
        } else {
            // The difference of two close powers would lose its digits.
            self.cost * (exponent * (more / load).ln_1p()).exp_m1()
        }
    }

    fn shift(&mut self, load: f64) {
        self.load.add(load);
        self.cost = self.power.at(self.load.get().max(0.0));
        self.work += 50;
    }
}

impl State for Load<'_> {
    fn gains(&mut self, items: &[usize], gains: &mut [f64]) {
        items.iter().zip(gains).for_each(|(&item, gain)| *gain = self.marginal(self.power.loads[item]));
        self.work += 25 * items.len() as u64;
    }

    fn own_gains(&mut self, items: &[usize], gains: &mut [f64]) -> f64 {
        if self.power.uniform {
            gains.fill(0.0);
            return self.marginal(self.power.loads[0]);
        }
        self.gains(items, gains);
        0.0
    }

    fn loads(&self, item: usize, loads: &mut Vec<f64>) {
        loads.extend((!self.power.uniform).then(|| self.power.loads[item]));
    }

    fn least_own_gain(&mut self, loads: &mut Iter<'_, f64>) -> f64 {
        self.work += 25;
        if self.power.uniform { 0.0 } else { self.marginal(next_load(loads)) }
    }

    fn add(&mut self, item: usize) -> f64 {
        let marginal = self.marginal(self.power.loads[item]);
        self.shift(self.power.loads[item]);
        marginal
    }

    fn remove(&mut self, item: usize) -> f64 {
        self.shift(-self.power.loads[item]);
        self.marginal(self.power.loads[item])
    }

    fn work(&self) -> Option<u64> {
        Some(self.work)
    }
}

/// The tangent to scale · load^exponent. The one multiplier is the load at which it touches.
pub(super) struct Tangent<'p> {
    loads: &'p [f64],
    exponent: f64,
    scale: f64,
    total_load: f64,
}

impl<'p> Tangent<'p> {
    pub(super) fn new(loads: &'p [f64], exponent: f64, scale: f64) -> Self {
        Self { loads, exponent, scale, total_load: loads.iter().sum() }
    }
}

impl Relaxation for Tangent<'_> {
    fn multipliers(&self) -> usize {
        1
    }

    fn tight_at(&mut self, set: &[usize], load: &mut [f64]) {
        load[0] = set.iter().map(|&item| self.loads[item]).sum();
    }

    fn plane(&mut self, load: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let Self { loads, exponent, scale, .. } = *self;
        let slope = weight * scale * exponent * load[0].powf(exponent - 1.0);
        items.iter().for_each(|&item| slopes[item] += slope * loads[item]);
        -weight * (exponent - 1.0) * scale * load[0].powf(exponent)
    }

    fn subgradient(&mut self, load: &[f64], point: &Point, direction: &mut [f64]) {
        direction[0] = point.iter().map(|&(item, share)| share * self.loads[item]).sum::<f64>() - load[0];
    }

    fn projected_step(&self, load: &mut [f64], direction: &[f64], step: f64) {
        load[0] = (load[0] + step * direction[0]).clamp(0.0, self.total_load);
    }
}
