//! Planes below a sum of charges on pairs, Σ qᵢⱼ·xᵢ·xⱼ with q ≥ 0.

use super::convex::Convex;
use super::{Blend, Charges, Point, Relaxation, Scope, Side};

/// Beyond this many pairs, their multipliers would take more memory and time than they are worth.
const MOST_MULTIPLIERS: usize = 4_000_000;

/// The best relaxation for about `count` charges among `items` items: the envelope where they are
/// sparse, convexification where they are dense, and both where that is cheap.
pub(crate) fn of_pairs(
    items: usize,
    count: usize,
    charges: Charges<'_>,
    scope: &Scope<'_>,
) -> Option<Box<dyn Relaxation>> {
    let convex = Convex::new(items, count, charges, scope);
    // Beside convexification, the envelope may take about as long for a step.
    let most = if convex.is_some() { 5000 + 30 * scope.items.len() } else { MOST_MULTIPLIERS };
    let rows = if count <= most { scope.items } else { &[] };
    let envelope = Box::new(Envelope::new(items, rows, charges));
    match convex {
        // An envelope without pairs is the plane 0, which is better where all shares are tiny.
        Some(convex) => Some(Blend::boxed(Side::Below, [Box::new(convex), envelope])),
        None => (count <= most).then_some(envelope),
    }
}

/// Qᵢⱼ·xᵢ·xⱼ ≥ α·Qᵢⱼ·(xᵢ + xⱼ − 1) for any α from 0 to 1, with one α for each pair
/// (McCormick, 1976).
pub(crate) struct Envelope {
    items: usize,
    pairs: Vec<(u32, u32, f64)>,
}

impl Envelope {
    /// Takes the charges between the items of `rows`.
    pub(crate) fn new(items: usize, rows: &[usize], charges: Charges<'_>) -> Self {
        let (mut pairs, mut in_scope) = (Vec::new(), vec![false; items]);
        rows.iter().for_each(|&item| in_scope[item] = true);
        for &a in rows {
            charges(a, &mut |b, charge| {
                pairs.extend((a != b && in_scope[b] && charge > 0.0).then_some((a as u32, b as u32, charge)));
            });
        }
        Self { items, pairs }
    }
}

impl Relaxation for Envelope {
    fn multipliers(&self) -> usize {
        self.pairs.len()
    }

    fn work(&self, _: usize) -> u64 {
        2 * self.pairs.len() as u64
    }

    fn tight_at(&mut self, set: &[usize], shares: &mut [f64]) {
        self.subgradient(&[], &set.iter().map(|&item| (item, 1.0)).collect::<Vec<_>>(), shares);
        shares.iter_mut().for_each(|share| *share = share.max(0.0));
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], shares: &mut [f64]) {
        let mut levels = vec![0_u8; self.items];
        free.iter().for_each(|&item| levels[item] = 1);
        included.iter().for_each(|&item| levels[item] = 2);
        for (&(a, b, _), share) in self.pairs.iter().zip(shares) {
            match levels[a as usize] * levels[b as usize] {
                0 => *share = 0.0,
                1 => {}
                _ => *share = 1.0,
            }
        }
    }

    fn plane(&mut self, shares: &[f64], _: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let mut offset = 0.0;
        for (&(a, b, charge), share) in self.pairs.iter().zip(shares).filter(|(_, share)| **share > 0.0) {
            let slope = weight * share * charge;
            slopes[a as usize] += slope;
            slopes[b as usize] += slope;
            offset -= slope;
        }
        offset
    }

    fn subgradient(&mut self, _: &[f64], point: &Point, direction: &mut [f64]) {
        let mut x = vec![0.0; self.items];
        point.iter().for_each(|&(item, share)| x[item] = share);
        for (&(a, b, _), direction) in self.pairs.iter().zip(direction) {
            *direction = x[a as usize] + x[b as usize] - 1.0;
        }
    }

    fn projected_step(&self, shares: &mut [f64], direction: &[f64], step: f64) {
        for (share, direction) in shares.iter_mut().zip(direction) {
            *share = (*share + step * direction).clamp(0.0, 1.0);
        }
    }
}
