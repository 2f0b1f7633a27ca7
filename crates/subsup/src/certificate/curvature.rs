//! The curvatures of a problem: exact where the items are few, proven upper bounds otherwise.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::theorems::curvature_from_interaction;
use crate::error::{Result, not_finite};
use crate::named::named_enum;
use crate::numeric::{random, sum};
use crate::state::{after, tabulate};
use crate::{Cost, Problem, State};

/// γ is found by trying all pairs of sets for at most this many items.
const MOST_ENUMERATED: usize = 12;

/// γ′ of a black box takes 2n calls on sets of up to n items, so it is found for at most this many.
const MOST_PROBED: usize = 2000;

/// The curvatures γ, γ′ and c of a problem's free items, on top of its forced ones.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// γ, the curvature of the cost.
    pub cost: Estimate,
    /// γ′, the strict curvature of the cost.
    pub strict: Estimate,
    /// c, the curvature of the objective.
    pub objective: Estimate,
    /// For a cost with no formula for γ, a *lower* bound on it from sampled sets. It shows how loose
    /// the upper bound may be; no guarantee uses it.
    pub sampled_lower_bound: Option<f64>,
}

/// A curvature, and how it is known.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// From 0 (linear) to 1 (no guarantee). The true curvature is not higher.
    pub value: f64,
    /// How it is known.
    pub basis: Basis,
}

named_enum! {
    /// How a curvature is known.
    pub enum Basis {
        /// It is the curvature itself.
        Exact = "exact",
        /// It is a proven upper bound.
        UpperBound = "upper-bound",
        /// Nothing is proved, since the function is not declared submodular or supermodular.
        Unknown = "unknown",
    }
}

impl Estimate {
    const UNKNOWN: Self = Self { value: 1.0, basis: Basis::Unknown };

    fn exact(value: f64) -> Self {
        Self { value, basis: Basis::Exact }
    }

    fn at_most(value: f64) -> Self {
        Self { value, basis: if value == 0.0 { Basis::Exact } else { Basis::UpperBound } }
    }
}

/// Upper bounds on the curvatures: what a guarantee is computed from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CurvatureBounds {
    pub(crate) cost: f64,
    pub(crate) strict: f64,
    pub(crate) objective: f64,
}

impl CurvatureBounds {
    /// The bounds for `items` on top of the forced ones, if the paper's theorems apply at all.
    /// They take no pass over the objective's data, unless it has very few items.
    pub(crate) fn of(problem: &Problem<'_>, items: &[usize]) -> Option<Self> {
        if !problem.is_structured() || !problem.is_plain() {
            return None;
        }
        let (cost, strict) = cost_curvatures(problem.cost(), problem.included(), items);
        let objective = objective_curvature(problem, items, items.len() <= MOST_ENUMERATED);
        Some(Self { cost: cost.value, strict: strict.value, objective: objective.value })
    }
}

impl Problem<'_> {
    /// The curvatures of the free items on top of the forced ones. `seed` drives the sampling.
    ///
    /// γ is exact for up to 12 items, and otherwise the least of the proven upper bounds.
    pub fn curvature(&self, seed: u64) -> Result<Curvature> {
        let problem = &*self.folded();
        let (cost, base, items) = (problem.cost(), problem.included(), problem.free_items());
        if !cost.value(&[base, &items].concat()).is_finite() {
            return Err(not_finite("cost"));
        }
        let (curvature, strict) = cost_curvatures(cost, base, &items);
        let has_formula = cost.interaction(&items, &vec![0.0; items.len()]).is_finite();
        let sampled =
            (curvature.basis != Basis::Exact && !has_formula).then(|| sampled(cost, base, &items, seed));
        let objective = objective_curvature(problem, &items, self.is_cheap_to_probe());
        Ok(Curvature { cost: curvature, strict, objective, sampled_lower_bound: sampled })
    }
}

/// 1 − min(low/high) over the pairs whose `high` is positive. A NaN proves nothing, and gives 1.
fn shortfall(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let ratios =
        pairs.filter(|&(_, high)| high > 0.0 || high.is_nan()).map(|(low, high)| (low / high).max(0.0));
    1.0 - ratios.fold(1.0, f64::min)
}

/// Each item's gain on top of `state` alone, and its gain on top of all the other items too.
fn first_and_last(mut state: Box<dyn State + '_>, items: &[usize]) -> impl Iterator<Item = (f64, f64)> {
    let mut first = vec![0.0; items.len()];
    state.gains(items, &mut first);
    items.iter().for_each(|&item| _ = state.add(item));
    first.into_iter().zip(items.iter().map(move |&item| state.loss(item)))
}

/// γ and γ′.
fn cost_curvatures(cost: &dyn Cost, base: &[usize], items: &[usize]) -> (Estimate, Estimate) {
    if cost.is_linear() {
        return (Estimate::exact(0.0), Estimate::exact(0.0));
    }
    let enumerated =
        (items.len() <= MOST_ENUMERATED).then(|| enumerated(&tabulate(&|| cost.state(), (base, 0.0), items)));
    if !cost.is_supermodular() {
        return (enumerated.map_or(Estimate::UNKNOWN, Estimate::exact), Estimate::UNKNOWN);
    }
    let state = after(cost.state(), base);
    let strict = if state.work().is_some() || items.len() <= MOST_PROBED {
        Estimate::exact(shortfall(first_and_last(state, items)))
    } else {
        Estimate::at_most(1.0)
    };
    let bounded = || {
        let interaction = cost.interaction(items, &vec![0.0; items.len()]);
        Estimate::at_most(curvature_from_interaction(interaction).unwrap_or(1.0).min(strict.value))
    };
    (enumerated.map_or_else(bounded, Estimate::exact), strict)
}

fn objective_curvature(problem: &Problem<'_>, items: &[usize], affordable: bool) -> Estimate {
    let objective = problem.objective();
    if !objective.is_submodular() {
        Estimate::UNKNOWN
    } else if affordable && objective.curvature() > 0.0 {
        let gains = first_and_last(after(objective.state(), problem.included()), items);
        // One item that adds nothing to the others settles it, and that is the usual case.
        let mut settled = false;
        let gains =
            gains.take_while(|&(first, last)| !std::mem::replace(&mut settled, first > 0.0 && last <= 0.0));
        let error = objective.error_bound(problem.included().len() + items.len()).arithmetic;
        Estimate::exact(shortfall(
            gains.map(|(first, last)| (last - error, first + error * f64::from(first > 0.0))),
        ))
    } else {
        Estimate::at_most(objective.curvature())
    }
}

/// γ from the costs of all subsets, indexed by bit mask.
fn enumerated(costs: &[f64]) -> f64 {
    let mut sets: Vec<usize> = (0..costs.len()).collect();
    sets.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    shortfall(sets.iter().map(|&added| {
        // Sets that tie up to rounding count as equally expensive.
        let bases = &sets[..sets.partition_point(|&base| costs[base] <= costs[added] * (1.0 + 1e-9))];
        (costs[added], bases.iter().map(|&base| costs[added | base] - costs[base]).fold(0.0, f64::max))
    }))
}

/// A lower bound on γ from random pairs of disjoint sets of about the same size.
fn sampled(cost: &dyn Cost, base: &[usize], items: &[usize], seed: u64) -> f64 {
    let (mut random, mut items) = (random(seed, 0), items.to_vec());
    let on_base = |set: &[usize]| sum([cost.value(&[base, set].concat()), -cost.value(base)]);
    shortfall((0..500).map(|_| {
        let most = (items.len() / 2).min(1000) as f64;
        let size = most.powf(random.random()).round() as usize;
        let (both, _) = items.partial_shuffle(&mut random, 2 * size);
        let (a, b) = (on_base(&both[..size]), on_base(&both[size..]));
        (a.max(b), on_base(both) - a.min(b))
    }))
}
