use super::Cost;
use crate::State;
use crate::error::{Result, check_amount, check_total};
use crate::relaxation::{Point, Relaxation, Scope};

/// The same charge for every pair of chosen items: g(S) = per_pair · k(k − 1)/2 for k items.
///
/// ```
/// use subsup::{Cost, cost::Coordination};
///
/// assert_eq!(Coordination::new(0.5)?.value(&[0, 1, 2, 3]), 3.0);
/// # Ok::<(), subsup::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Coordination {
    per_pair: f64,
}

impl Coordination {
    /// The charge must be finite and not negative.
    pub fn new(per_pair: f64) -> Result<Self> {
        // Fewer than 2³² items make fewer than 1e19 pairs.
        check_total("per_pair", check_amount("per_pair", per_pair)? * 1e19)?;
        Ok(Self { per_pair })
    }
}

impl Cost for Coordination {
    fn items(&self) -> Option<usize> {
        None
    }

    fn is_supermodular(&self) -> bool {
        true
    }

    fn state(&self) -> Box<dyn State + '_> {
        Box::new(Size { per_pair: self.per_pair, size: 0.0 })
    }

    fn value(&self, set: &[usize]) -> f64 {
        self.per_pair * (set.len() * set.len().saturating_sub(1) / 2) as f64
    }

    fn interaction(&self, _: &[usize], credit: &[f64]) -> f64 {
        if self.is_linear() {
            return 0.0;
        }
        let cheapest = credit.iter().copied().fold(f64::INFINITY, f64::min);
        (self.per_pair / (2.0 * cheapest.abs())).max(1.0)
    }

    fn is_linear(&self) -> bool {
        self.per_pair == 0.0
    }

    fn granularity(&self) -> f64 {
        self.per_pair
    }

    fn is_never_dearer(&self, _: usize, _: usize) -> bool {
        true
    }

    fn relaxation(&self, _: &Scope<'_>) -> Option<Box<dyn Relaxation + '_>> {
        Some(Box::new(Chord { per_pair: self.per_pair }))
    }
}

struct Size {
    per_pair: f64,
    size: f64,
}

impl State for Size {
    fn gains(&mut self, _: &[usize], gains: &mut [f64]) {
        gains.fill(self.per_pair * self.size);
    }

    fn own_gains(&mut self, _: &[usize], gains: &mut [f64]) -> f64 {
        gains.fill(0.0);
        self.per_pair * self.size
    }

    fn add(&mut self, _: usize) -> f64 {
        self.size += 1.0;
        self.per_pair * (self.size - 1.0)
    }

    fn remove(&mut self, _: usize) -> f64 {
        self.size -= 1.0;
        self.per_pair * self.size
    }

    fn work(&self) -> Option<u64> {
        Some(0)
    }
}

/// The line through the costs of m and m + 1 items lies below the cost of any whole number of items.
/// The one multiplier is m; between whole numbers it blends the two lines on either side.
struct Chord {
    per_pair: f64,
}

impl Relaxation for Chord {
    fn multipliers(&self) -> usize {
        1
    }

    fn tight_at(&mut self, set: &[usize], size: &mut [f64]) {
        size[0] = (set.len() as f64 - 0.5).max(0.0);
    }

    fn plane(&mut self, size: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let (per_pair, whole) = (weight * self.per_pair, size[0].floor());
        items.iter().for_each(|&item| slopes[item] += per_pair * size[0]);
        -per_pair * (whole + 1.0) * (size[0] - whole / 2.0)
    }

    fn subgradient(&mut self, size: &[f64], point: &Point, direction: &mut [f64]) {
        direction[0] = point.iter().map(|(_, share)| share).sum::<f64>() - (size[0].floor() + 1.0);
    }

    fn projected_step(&self, size: &mut [f64], direction: &[f64], step: f64) {
        size[0] = (size[0] + step * direction[0]).max(0.0);
    }
}
