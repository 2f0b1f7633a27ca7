//! The plane of marginal values, which any submodular or supermodular function has.

use super::{Blend, Relaxation, Scope, Side};
use crate::State;
use crate::numeric::sum;

/// The one plane h(S) + Σ h(v|S), for a part of a sum that has no relaxation of its own.
///
/// It lies above a monotone submodular function at every set, and below a supermodular one at every
/// superset of S.
pub(crate) struct Marginals<F> {
    state: F,
    /// Whether S is the node's included items. Otherwise it never changes.
    follows_node: bool,
    offset: f64,
    slopes: Vec<f64>,
}

impl<'a, F: Fn() -> Box<dyn State + 'a> + Copy + Send + 'a> Marginals<F> {
    /// The planes of the function whose empty state is `state()`.
    pub(crate) fn boxed(side: Side, state: F, scope: &Scope<'_>) -> Box<dyn Relaxation + 'a> {
        let at = |set: &[usize], follows_node| {
            let slopes = vec![0.0; scope.items.iter().chain(set).max().map_or(0, |last| last + 1)];
            let mut plane = Self { state, follows_node, offset: 0.0, slopes };
            let inside: std::collections::HashSet<_> = set.iter().collect();
            plane.fit(
                set,
                &scope.items.iter().copied().filter(|item| !inside.contains(item)).collect::<Vec<_>>(),
            );
            Box::new(plane) as Box<dyn Relaxation + 'a>
        };
        match side {
            Side::Above => Blend::boxed(side, [at(&[], true), at(scope.set, false)]),
            Side::Below => at(&[], true),
        }
    }

    fn fit(&mut self, set: &[usize], outside: &[usize]) {
        let (mut state, mut marginals) = ((self.state)(), vec![0.0; outside.len()]);
        self.slopes.fill(0.0);
        for &item in set {
            self.slopes[item] = state.add(item);
        }
        // At a node all sets hold S, so its value can stay in its own slopes. A cost's offset is then
        // never positive, and cannot cancel against another part's.
        if !self.follows_node {
            self.offset = sum(set.iter().map(|&item| std::mem::take(&mut self.slopes[item])));
        }
        state.gains(outside, &mut marginals);
        outside.iter().zip(marginals).for_each(|(&item, marginal)| self.slopes[item] = marginal);
    }
}

impl<'a, F: Fn() -> Box<dyn State + 'a> + Copy + Send + 'a> Relaxation for Marginals<F> {
    fn clamp_to_node(&mut self, included: &[usize], free: &[usize], _: &mut [f64]) {
        if self.follows_node {
            self.fit(included, free);
        }
    }

    fn plane(&mut self, _: &[f64], items: &[usize], weight: f64, slopes: &mut [f64]) -> f64 {
        items.iter().for_each(|&item| slopes[item] += weight * self.slopes[item]);
        weight * self.offset
    }
}
