//! Families of linear functions that bound an objective from above, or a cost from below.

mod blend;
mod convex;
mod marginals;
mod pairs;
mod stacked;

use std::ops::Range;

pub(crate) use blend::{Blend, Side};
pub(crate) use marginals::Marginals;
pub(crate) use pairs::{Envelope, of_pairs};
pub(crate) use stacked::Stacked;

/// A fractional set: items with their share, between 0 and 1.
pub(crate) type Point = [(usize, f64)];

/// Charges on pairs: it calls its second argument with (j, qᵢⱼ) for item i. A pair may come from either of
/// its items, or in parts from both.
type Charges<'c> = &'c (dyn Fn(usize, &mut dyn FnMut(usize, f64)) + Sync);

/// What a relaxation is made for.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    /// Its planes need hold only for sets of these items.
    pub items: &'s [usize],
    /// A good set among them, which shows where the planes should be tight.
    pub set: &'s [usize],
    /// The work that the search may take, in the steps of `State::work`. Set-up must take far less.
    pub work: u64,
}

/// A family of planes `offset + Σ slopeᵢ·xᵢ`, indexed by a vector of multipliers.
///
/// Each plane of an objective lies on or above it at every set; each plane of a cost, on or below.
/// That is all that a bound's truth rests on. The other methods only steer towards a tight plane,
/// and their defaults suit a family of one.
///
/// The caller allows for rounding errors relative to each slope and to the offset. A relaxation whose
/// terms cancel must allow for the rest itself.
pub trait Relaxation: Send {
    /// The number of multipliers.
    fn multipliers(&self) -> usize {
        0
    }

    /// The work of one [`plane`](Self::plane) over this many items, and of a subgradient.
    fn work(&self, _items: usize) -> u64 {
        0
    }

    /// Writes multipliers whose plane is tight at `set`, or nearly so.
    fn tight_at(&mut self, _set: &[usize], _multipliers: &mut [f64]) {}

    /// Moves to the sets that hold `included` and may hold any of `free`, and clamps each multiplier to
    /// the range that can be best there. Until the next call, planes need hold for those sets only.
    fn clamp_to_node(&mut self, _included: &[usize], _free: &[usize], _multipliers: &mut [f64]) {}

    /// Adds `weight` times the plane's slope to `slopes[item]` for each of `items`, and returns
    /// `weight` times its offset. Other slopes may be changed at will.
    fn plane(&mut self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64;

    /// Writes the direction in which each multiplier should move to tighten the last plane at `point`,
    /// scaled so that 1 is a large violation.
    fn subgradient(&mut self, _multipliers: &[f64], _point: &Point, _direction: &mut [f64]) {}

    /// Moves the multipliers by `step` (at most 1) along `direction`, and projects them onto their domain.
    fn projected_step(&self, _multipliers: &mut [f64], _direction: &[f64], _step: f64) {}

    /// The work of a [`refit`](Self::refit), or 0 if there is none.
    fn refit_work(&self) -> u64 {
        0
    }

    /// For a tangent that is too slow to move at every step: moves its point of contact by `step`
    /// towards `point` (a Frank–Wolfe step), and fits it again for `items`.
    fn refit(&mut self, _multipliers: &mut [f64], _items: &[usize], _point: &Point, _step: f64) {}

    /// A spatial branching that would tighten the planes at `point`.
    fn split(&self, _multipliers: &[f64], _point: &Point) -> Option<Split> {
        None
    }
}

/// Two vectors of multipliers whose planes each hold for a part of the sets, and together for all that
/// their parent's held for. No step moves the multipliers that say which part.
pub struct Split {
    /// By how much the parent's best plane misses the function at the point.
    pub looseness: f64,
    /// The multipliers of the two parts.
    pub children: [Vec<f64>; 2],
}

impl Split {
    /// The split of a part, as one of all `multipliers`, of which the part has those in `span`. Its looseness
    /// is multiplied by `scale`.
    pub(crate) fn embedded(self, multipliers: &[f64], span: &Range<usize>, scale: f64) -> Self {
        let (before, after) = (&multipliers[..span.start], &multipliers[span.end..]);
        let children = self.children.map(|own| [before, &own, after].concat());
        Self { looseness: scale * self.looseness, children }
    }
}

/// The relaxation of a function that is itself linear.
pub(crate) struct Flat<'a>(pub(crate) &'a [f64]);

impl Relaxation for Flat<'_> {
    fn plane(&mut self, _: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        items.iter().for_each(|&item| slopes[item] += weight * self.0[item]);
        0.0
    }
}
