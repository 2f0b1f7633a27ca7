//! Planes above a concave function of sums.
//!
//! Let a + s·t be the tangent to φ at a *knee* τ, and let ψ(t) be s·t up to τ and φ(t) − a beyond.
//! Then φ ≤ a + ψ, and ψ is concave with ψ(0) = 0, so φ(Σ xᵢ) ≤ a + Σ ψ(xᵢ). That is the tangent's
//! own plane, lowered for items that pass the knee alone. Each column's multiplier is its knee.
//!
//! For min(t, cap) the knee is the cap, where any slope from 0 to 1 makes a tangent. There the
//! multiplier is the offset a.

use super::sums::Sums;
use crate::Objective;
use crate::kernel::{Curve, Terms, map_items};
use crate::numeric::CompensatedSum;
use crate::objective::grid::Grid;
use crate::relaxation::{Point, Relaxation};

/// Beyond this total t, the probability e^−t of a miss is lost in the rounding of 1.
const SURE: f64 = 40.0;

pub(super) struct Tangents<'s> {
    pub(super) sums: &'s Sums<'s>,
}

struct Tangent {
    offset: f64,
    slope: f64,
    knee: f64,
}

impl Tangents<'_> {
    fn knee(&self, column: usize, multiplier: f64) -> f64 {
        if self.sums.curve == Curve::Cap { self.sums.cap(column) } else { multiplier }
    }

    fn tangent(&self, column: usize, multiplier: f64) -> Tangent {
        let (curve, knee) = (self.sums.curve, self.knee(column, multiplier));
        let slope = match curve {
            _ if knee == 0.0 => 0.0,
            Curve::Sqrt => 0.5 / knee.sqrt(),
            Curve::Log => (1.0 + knee).recip(),
            Curve::Ratio => (1.0 + knee).recip() / (1.0 + knee),
            Curve::Hit => libm::exp(-knee),
            Curve::Cap => return Tangent { offset: multiplier, slope: (knee - multiplier) / knee, knee },
        };
        // The two terms may nearly cancel, so the first is raised by more than their rounding.
        let offset = curve.rise(0.0, knee, knee) * (1.0 + 16.0 * f64::EPSILON) - slope * knee;
        Tangent { offset, slope, knee }
    }

    /// The work of one entry in a plane.
    fn entry_work(&self) -> usize {
        match (&self.sums.grid, self.sums.curve) {
            (_, Curve::Hit) => 15,
            (Grid::Dense(_), _) => 1,
            (Grid::Sparse(_), Curve::Cap) => 2,
            (Grid::Sparse(_), _) => 6,
        }
    }

    fn accumulate(&self, items: &[usize], totals: &mut [f64]) {
        let Sums { grid, curve, .. } = self.sums;
        items.iter().for_each(|&item| grid.for_each(item, |j, entry| totals[j] += curve.amount(entry)));
    }

    /// The multiplier whose tangent touches at `total`.
    fn multiplier_at(&self, column: usize, total: f64) -> f64 {
        let limit = self.limit(column);
        if self.sums.curve == Curve::Cap && total < limit { 0.0 } else { total.min(limit) }
    }

    /// The highest multiplier that can be of use.
    fn limit(&self, column: usize) -> f64 {
        match self.sums.curve {
            Curve::Cap => self.sums.cap(column),
            Curve::Hit => self.sums.grand_totals()[column].min(SURE),
            _ => self.sums.grand_totals()[column],
        }
    }
}

impl Relaxation for Tangents<'_> {
    fn multipliers(&self) -> usize {
        self.sums.weights.len()
    }

    fn work(&self, items: usize) -> u64 {
        (self.entry_work() * items * self.sums.grid.row_length() + 20 * self.multipliers()) as u64
    }

    fn tight_at(&mut self, set: &[usize], multipliers: &mut [f64]) {
        multipliers.fill(0.0);
        self.accumulate(set, multipliers);
        multipliers.iter_mut().enumerate().for_each(|(j, total)| *total = self.multiplier_at(j, *total));
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], multipliers: &mut [f64]) {
        let mut totals = vec![0.0; multipliers.len()];
        for (items, limit) in [(included, f64::max as fn(f64, f64) -> f64), (free, f64::min)] {
            self.accumulate(items, &mut totals);
            (0..totals.len())
                .for_each(|j| multipliers[j] = limit(multipliers[j], self.multiplier_at(j, totals[j])));
        }
    }

    fn plane(&mut self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let Sums { grid, curve, weights, .. } = self.sums;
        let (mut offset, mut rates, mut knees) = (CompensatedSum::default(), Vec::new(), Vec::new());
        for (j, &multiplier) in multipliers.iter().enumerate() {
            let tangent = self.tangent(j, multiplier);
            offset.add(weights[j] * tangent.offset);
            rates.push(weights[j] * tangent.slope);
            knees.push(tangent.knee);
        }
        // ψ(x) is slope · min(x, knee), and what φ gains from the knee to x.
        let (mut own, work) = (vec![0.0; items.len()], self.entry_work() * grid.row_length());
        let mut add =
            |own: &[f64]| items.iter().zip(own).for_each(|(&item, own)| slopes[item] += weight * own);
        let beyond = |j: usize, amount: f64| weights[j] * curve.rise(knees[j], amount - knees[j], knees[j]);
        if *curve != Curve::Hit {
            self.sums.gains(
                Curve::Cap,
                items,
                Terms { weights: &rates, first: &knees, second: &knees },
                &mut own,
            );
            add(&own);
        }
        if *curve != Curve::Cap {
            map_items(items, &mut own, work, |item| {
                let mut total = 0.0;
                if *curve == Curve::Hit {
                    grid.for_each(item, |j, entry| {
                        let amount = curve.amount(entry);
                        total += rates[j] * amount.min(knees[j]);
                        total += if amount > knees[j] { beyond(j, amount) } else { 0.0 };
                    });
                } else {
                    grid.for_each_above(item, &knees, |j, amount| total += beyond(j, amount));
                }
                total
            });
            add(&own);
        }
        weight * offset.get()
    }

    fn subgradient(&mut self, multipliers: &[f64], point: &Point, direction: &mut [f64]) {
        direction.fill(-1.0);
        for &(item, share) in point {
            self.sums.grid.for_each(item, |j, entry| {
                direction[j] +=
                    share * (self.sums.curve.amount(entry) / self.knee(j, multipliers[j])).min(1.0);
            });
        }
    }

    fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        let items = self.sums.items().max(1) as f64;
        let rows = (self.sums.grid.row_length() as f64 * items / multipliers.len() as f64).max(1.0);
        for (j, multiplier) in multipliers.iter_mut().enumerate() {
            // A full step takes a knee to the point's total. The small part gets it away from 0.
            let (limit, typical) = (self.limit(j), self.sums.grand_totals()[j] / rows);
            let scale = match self.sums.curve {
                Curve::Cap => (1.25 * limit - *multiplier).min(limit),
                Curve::Hit => (*multiplier + 0.5 * typical).min(2.0),
                _ => *multiplier + 0.5 * typical,
            };
            *multiplier = (*multiplier + step * direction[j] * scale).min(limit).max(0.0);
        }
    }
}
