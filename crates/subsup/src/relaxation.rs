//! Families of linear functions that bound an objective from above, or a cost from below.

/// A fractional set: items with their share, between 0 and 1.
pub(crate) type Point = [(usize, f64)];

/// A family of planes `offset + Σ slopeᵢ·xᵢ`, indexed by a vector of multipliers.
///
/// Each plane of an objective lies on or above it at every set; each plane of a cost, on or below.
/// That is all that a bound's truth rests on. The other methods only steer towards a tight plane,
/// and their defaults suit a family of one.
///
/// Slopes must not be negative, and each slope and the offset must be a sum of terms of one sign, so
/// that their rounding errors stay relative.
pub trait Relaxation: Send + Sync {
    /// The number of multipliers.
    fn multipliers(&self) -> usize {
        0
    }

    /// The work of one [`plane`](Self::plane) over all items, in the steps of `State::work`.
    fn work(&self) -> u64 {
        0
    }

    /// Writes multipliers whose plane is tight at `set`, or nearly so.
    fn tight_at(&self, _set: &[usize], _multipliers: &mut [f64]) {}

    /// Clamps each multiplier to the range that can be best when `included` are in and only `free` may join.
    fn clamp_to_node(&self, _included: &[usize], _free: &[usize], _multipliers: &mut [f64]) {}

    /// Adds `weight` times the plane's slope to `slopes[item]` for each of `items`, and returns
    /// `weight` times its offset. Other slopes may be changed at will.
    fn plane(&self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64;

    /// Writes the direction in which each multiplier should move to tighten the plane at `point`,
    /// scaled so that 1 is a large violation.
    fn subgradient(&self, _multipliers: &[f64], _point: &Point, _direction: &mut [f64]) {}

    /// Moves the multipliers by `step` (at most 1) along `direction`, and projects them onto their domain.
    fn projected_step(&self, _multipliers: &mut [f64], _direction: &[f64], _step: f64) {}
}

/// The relaxation of a function that is itself linear.
pub(crate) struct Flat<'a>(pub(crate) &'a [f64]);

impl Relaxation for Flat<'_> {
    fn plane(&self, _: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        items.iter().for_each(|&item| slopes[item] += weight * self.0[item]);
        0.0
    }
}

/// The relaxation of a weighted sum: the parts' multipliers, end to end.
pub(crate) struct Stacked<'a>(pub(crate) Vec<(f64, Box<dyn Relaxation + 'a>)>);

impl Stacked<'_> {
    fn spans(&self) -> impl Iterator<Item = (f64, &dyn Relaxation, std::ops::Range<usize>)> {
        self.0.iter().scan(0, |start, (weight, part)| {
            let span = *start..*start + part.multipliers();
            *start = span.end;
            Some((*weight, part.as_ref() as &dyn Relaxation, span))
        })
    }
}

impl Relaxation for Stacked<'_> {
    fn multipliers(&self) -> usize {
        self.0.iter().map(|(_, part)| part.multipliers()).sum()
    }

    fn work(&self) -> u64 {
        self.0.iter().map(|(_, part)| part.work()).sum()
    }

    fn tight_at(&self, set: &[usize], multipliers: &mut [f64]) {
        self.spans().for_each(|(_, part, span)| part.tight_at(set, &mut multipliers[span]));
    }

    fn clamp_to_node(&self, included: &[usize], free: &[usize], multipliers: &mut [f64]) {
        self.spans().for_each(|(_, part, span)| part.clamp_to_node(included, free, &mut multipliers[span]));
    }

    fn plane(&self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        self.spans()
            .map(|(own, part, span)| part.plane(&multipliers[span], items, weight * own, slopes))
            .sum()
    }

    fn subgradient(&self, multipliers: &[f64], point: &Point, direction: &mut [f64]) {
        for (_, part, span) in self.spans() {
            part.subgradient(&multipliers[span.clone()], point, &mut direction[span]);
        }
    }

    fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        for (_, part, span) in self.spans() {
            part.projected_step(&mut multipliers[span.clone()], &direction[span], step);
        }
    }
}
