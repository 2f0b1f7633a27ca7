//! The relaxation of a sum, from those of its parts.

use std::ops::Range;

use super::{Point, Relaxation, Split};

/// The relaxation of a weighted sum: the parts' multipliers, end to end. A negative weight turns
/// planes below a part into planes above the sum.
pub(crate) struct Stacked<'a> {
    pub(super) parts: Vec<Part<'a>>,
}

pub(super) struct Part<'a> {
    weight: f64,
    pub(super) relaxation: Box<dyn Relaxation + 'a>,
    pub(super) span: Range<usize>,
}

impl<'a> Stacked<'a> {
    pub(crate) fn new(parts: impl IntoIterator<Item = (f64, Box<dyn Relaxation + 'a>)>) -> Self {
        let mut end = 0;
        let part = |(weight, relaxation): (f64, Box<dyn Relaxation + 'a>)| {
            end += relaxation.multipliers();
            Part { weight, span: end - relaxation.multipliers()..end, relaxation }
        };
        Self { parts: parts.into_iter().map(part).collect() }
    }
}

impl Relaxation for Stacked<'_> {
    fn multipliers(&self) -> usize {
        self.parts.last().map_or(0, |part| part.span.end)
    }

    fn work(&self, items: usize) -> u64 {
        self.parts.iter().map(|part| part.relaxation.work(items)).sum()
    }

    fn tight_at(&mut self, set: &[usize], multipliers: &mut [f64]) {
        for Part { relaxation, span, .. } in &mut self.parts {
            relaxation.tight_at(set, &mut multipliers[span.clone()]);
        }
    }

    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], multipliers: &mut [f64]) {
        for Part { relaxation, span, .. } in &mut self.parts {
            relaxation.clamp_to_node(included, free, &mut multipliers[span.clone()]);
        }
    }

    fn plane(&mut self, multipliers: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        let offset = |part: &mut Part<'_>| {
            part.relaxation.plane(&multipliers[part.span.clone()], items, weight * part.weight, slopes)
        };
        self.parts.iter_mut().map(offset).sum()
    }

    fn subgradient(&mut self, multipliers: &[f64], point: &Point, direction: &mut [f64]) {
        for Part { relaxation, span, .. } in &mut self.parts {
            relaxation.subgradient(&multipliers[span.clone()], point, &mut direction[span.clone()]);
        }
    }

    fn projected_step(&self, multipliers: &mut [f64], direction: &[f64], step: f64) {
        for Part { relaxation, span, .. } in &self.parts {
            relaxation.projected_step(&mut multipliers[span.clone()], &direction[span.clone()], step);
        }
    }

    fn refit_work(&self) -> u64 {
        self.parts.iter().map(|part| part.relaxation.refit_work()).sum()
    }

    fn refit(&mut self, multipliers: &mut [f64], items: &[usize], point: &Point, step: f64) {
        for Part { relaxation, span, .. } in &mut self.parts {
            relaxation.refit(&mut multipliers[span.clone()], items, point, step);
        }
    }

    /// The split of the loosest part.
    fn split(&self, multipliers: &[f64], point: &Point) -> Option<Split> {
        let split = |Part { weight, relaxation, span }: &Part<'_>| {
            Some(relaxation.split(&multipliers[span.clone()], point)?.embedded(
                multipliers,
                span,
                weight.abs(),
            ))
        };
        self.parts.iter().filter_map(split).max_by(|a, b| a.looseness.total_cmp(&b.looseness))
    }
}
