//! Combining two relaxations of one function.

use super::{Point, Relaxation, Split, Stacked};

/// Where planes lie, seen from their function.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Above,
    Below,
}

/// Convex combinations of the planes of two relaxations of one function, so that the better of them
/// prevails. The last multiplier is the share of the first.
pub(crate) struct Blend<'a> {
    both: Stacked<'a>,
    side: Side,
    /// The offset and the slopes of each one's last plane.
    planes: [(f64, Vec<f64>); 2],
    /// A decaying maximum of how far the two differ, which scales the subgradient.
    spread: f64,
}

impl<'a> Blend<'a> {
    pub(crate) fn boxed(side: Side, both: [Box<dyn Relaxation + 'a>; 2]) -> Box<dyn Relaxation + 'a> {
        let both = Stacked::new(both.map(|relaxation| (1.0, relaxation)));
        Box::new(Self { both, side, planes: Default::default(), spread: 0.0 })
    }
}

impl Relaxation for Blend<'_> {
    fn multipliers(&self) -> usize {
        self.both.multipliers() + 1
    }

    fn work(&self, items: usize) -> u64 {
        self.both.work(items) + 4 * items as u64
    }

    fn tight_at(&mut self, set: &[usize], multipliers: &mut [f64]) {
        self.both.tight_at(set, multipliers);
        multipliers[self.both.multipliers()] = 0.5;
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], multipliers: &mut [f64]) {
        self.both.clamp_to_node(included, free, multipliers);
    }

    fn plane(&mut self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        // The second share is exact, so the two add up to 1.
        let second = 1.0 - multipliers[self.both.multipliers()];
        let (shares, mut offset) = ([1.0 - second, second], 0.0);
        for ((part, plane), share) in self.both.parts.iter_mut().zip(&mut self.planes).zip(shares) {
            plane.1.resize(slopes.len(), 0.0);
            items.iter().for_each(|&item| plane.1[item] = 0.0);
            plane.0 = part.relaxation.plane(&multipliers[part.span.clone()], items, 1.0, &mut plane.1);
            items.iter().for_each(|&item| slopes[item] += weight * share * plane.1[item]);
            offset += weight * share * plane.0;
        }
        offset
    }

    fn subgradient(&mut self, multipliers: &[f64], point: &Point, direction: &mut [f64]) {
        self.both.subgradient(multipliers, point, direction);
        let [first, second] = self.planes.each_ref().map(|(offset, slopes)| {
            offset + point.iter().map(|&(item, share)| share * slopes[item]).sum::<f64>()
        });
        let lead = if self.side == Side::Below { first - second } else { second - first };
        self.spread = lead.abs().max(0.9 * self.spread);
        direction[self.both.multipliers()] = if self.spread.is_normal() { lead / self.spread } else { 0.0 };
    }

    fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        self.both.projected_step(multipliers, direction, step);
        let last = self.both.multipliers();
        multipliers[last] = (multipliers[last] + step * direction[last]).clamp(0.0, 1.0);
    }

    fn refit_work(&self) -> u64 {
        self.both.refit_work()
    }

    fn refit(&mut self, multipliers: &mut [f64], items: &[usize], point: &Point, step: f64) {
        self.both.refit(multipliers, items, point, step);
    }

    fn split(&self, multipliers: &[f64], point: &Point) -> Option<Split> {
        let mut split = self.both.split(multipliers, point)?;
        // The split changes which of the two is better.
        split.children.iter_mut().for_each(|child| child[self.both.multipliers()] = 0.5);
        Some(split)
    }
}
