//! From a plane above the objective and one below the cost to a bound on the optimum.
//!
//! Any set that meets the goal also meets it on the two planes, where the best that can be done is a
//! fractional knapsack. Each number is first moved outwards by more than its rounding error.

use super::selection::Selection;
use super::{Aim, Task};
use crate::certificate::{Knapsack, Packing, Quotas, Relaxation};
use crate::numeric::{ceiling, floor};

/// `offset + Σ slopes[item]`, over the items of a set that are not already counted in the offset.
#[derive(Debug, Clone)]
pub(super) struct Plane {
    pub(super) offset: f64,
    pub(super) slopes: Vec<f64>,
    /// The size of the terms in the offset, which may have cancelled.
    size: f64,
}

impl Plane {
    /// The plane that is 0 everywhere.
    pub(super) fn level(items: usize) -> Self {
        Self { offset: 0.0, slopes: vec![0.0; items], size: 0.0 }
    }

    /// Becomes h(S) + Σ h(v|S). For a submodular objective that lies above every set (Leskovec and
    /// others, 2007); for a supermodular cost it lies below every superset of S.
    pub(super) fn set_marginals(&mut self, total: f64, items: &[usize], marginals: &[f64]) {
        items.iter().zip(marginals).for_each(|(&item, marginal)| self.slopes[item] = marginal.max(0.0));
        (self.offset, self.size) = (total, total.abs());
    }

    /// The plane of the selection's fresh gains.
    pub(super) fn of_gains(selection: &mut Selection<'_>) -> Self {
        let (outside, mut gains) = (selection.outside(), Vec::new());
        selection.objective.gains(&outside, &mut gains);
        let mut plane = Self::level(selection.task.problem.items());
        plane.set_marginals(selection.objective.total(), &outside, &gains);
        plane
    }

    /// Becomes a relaxation's plane over `live`, whose first `included` items go into the offset.
    pub(super) fn relax(
        &mut self,
        relaxation: &dyn Relaxation,
        multipliers: &[f64],
        live: &[usize],
        included: usize,
    ) {
        live.iter().for_each(|&item| self.slopes[item] = 0.0);
        let own = relaxation.plane(multipliers, live, 1.0, &mut self.slopes);
        let counted: f64 = live[..included].iter().map(|&item| self.slopes[item]).sum();
        (self.offset, self.size) = (own + counted, own.abs() + counted);
    }
}

/// Solves knapsacks over the free items of one region of the search.
pub(super) struct Bounder<'t> {
    task: &'t Task<'t>,
    pub(super) aim: Aim,
    pub(super) knapsack: Knapsack,
    pub(super) packing: Packing,
    /// The share by which numbers are moved outwards.
    slack: f64,
    value_grain: f64,
    cost_grain: f64,
    /// The value of all items, where that is quick to find; else infinity.
    total: f64,
    /// The cost's relaxation, once [`quick`](Self::quick) has asked for it.
    costs: Option<Box<dyn Relaxation + 't>>,
}

impl<'t> Bounder<'t> {
    /// A bounder whose region is the whole task.
    pub(super) fn new(task: &'t Task<'t>) -> Self {
        let (objective, cost) = (task.problem.objective(), task.problem.cost());
        let is_small = objective.items() <= 10_000 && objective.pass_work() <= 2_000_000;
        let mut bounder = Self {
            task,
            aim: task.aim,
            knapsack: Knapsack::default(),
            packing: Packing::default(),
            slack: 0.0,
            costs: None,
            value_grain: objective.grain(),
            cost_grain: cost.grain(),
            total: is_small.then(|| objective.total()).flatten().unwrap_or(f64::INFINITY),
        };
        bounder.allow_for(task.problem.items() + 4096);
        bounder.enter(task.problem.included(), &task.candidates);
        bounder
    }

    /// Widens the slack for sums of this many more terms.
    pub(super) fn allow_for(&mut self, terms: usize) {
        self.slack += terms as f64 * f64::EPSILON;
    }

    /// Moves to the region of the sets that hold `included` and may hold any of `free`.
    pub(super) fn enter(&mut self, included: &[usize], free: &[usize]) {
        self.knapsack.quotas = self.task.problem.groups().map(|limits| {
            let counts = limits.count(included);
            let quota = |(group, count): (usize, &usize)| {
                (
                    Vec::new(),
                    limits.least[group].saturating_sub(*count),
                    limits.most[group].saturating_sub(*count),
                )
            };
            let mut groups: Vec<_> = counts.iter().enumerate().map(quota).collect();
            free.iter().enumerate().for_each(|(entry, &item)| groups[limits.of[item]].0.push(entry));
            Quotas { groups }
        });
    }

    /// An upper bound on the merit in the region, not yet [rounded](Self::round). Both planes count
    /// the included items in their offsets.
    pub(super) fn solve(&mut self, value: &Plane, cost: &Plane, free: &[usize]) -> f64 {
        let (up, down) = (1.0 + self.slack, 1.0 - self.slack);
        let value_offset = value.offset + self.slack * value.size;
        let cost_offset = cost.offset - self.slack * cost.size;
        let values = free.iter().map(|&item| value.slopes[item] * up);
        let costs = free.iter().map(|&item| cost.slopes[item] * down);
        let Knapsack { profits, sizes, capacity, .. } = &mut self.knapsack;
        profits.clear();
        sizes.clear();
        let offset = match self.aim {
            Aim::Budget(budget) => {
                profits.extend(values);
                sizes.extend(costs);
                *capacity = round_down(ceiling(budget) * up, self.cost_grain) * up - cost_offset;
                value_offset
            }
            Aim::Target(target) => {
                profits.extend(costs.map(|cost| -cost));
                sizes.extend(values.map(|value| -value));
                *capacity = value_offset + round_down(-floor(target) * down, self.value_grain) * down;
                -cost_offset
            }
        };
        self.knapsack.solve(&mut self.packing);
        let bound = self.packing.bound + offset;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// Lowers a bound to the nearest merit that a set can have.
    pub(super) fn round(&self, bound: f64) -> f64 {
        match self.aim {
            Aim::Budget(_) => round_down(bound.min(self.total * (1.0 + self.slack)), self.value_grain),
            Aim::Target(_) => round_down(bound, self.cost_grain).min(-self.task.base_cost),
        }
    }

    /// How many numbers a call of [`quick`](Self::quick) passes over.
    pub(super) fn size(&self) -> usize {
        self.task.problem.items() + self.costs.as_ref().map_or(0, |costs| costs.multipliers())
    }

    /// The best bound for the whole task from given planes above the objective, with the cost's plane
    /// at `set`. It takes no pass over the objective's data.
    pub(super) fn quick(&mut self, planes: &[Plane], set: &[usize]) -> f64 {
        let task = self.task;
        let mut costs = Vec::new();
        if self.costs.is_none() && !task.problem.cost().is_linear() {
            self.costs = task.problem.cost().relaxation();
            self.allow_for(self.size() - task.problem.items());
        }
        if let Some(relaxation) = &self.costs {
            let mut multipliers = vec![0.0; relaxation.multipliers()];
            relaxation.touch(set, &mut multipliers);
            let mut plane = Plane::level(task.problem.items());
            let live = [task.problem.included(), &task.candidates].concat();
            plane.relax(relaxation.as_ref(), &multipliers, &live, task.problem.included().len());
            costs.push(plane);
        }
        if costs.is_empty() || task.candidates.len() <= 10_000 {
            costs.push(task.cost_plane());
        }
        let pairs = planes.iter().flat_map(|value| costs.iter().map(move |cost| (value, cost)));
        let bound = pairs
            .map(|(value, cost)| self.solve(value, cost, &task.candidates))
            .fold(f64::INFINITY, f64::min);
        self.round(bound)
    }
}

impl Task<'_> {
    /// The cost of the forced items, and what each candidate alone adds to it.
    pub(super) fn cost_plane(&self) -> Plane {
        let mut state = crate::state::after(self.problem.cost().state(), self.problem.included());
        let (mut marginals, mut plane) =
            (vec![0.0; self.candidates.len()], Plane::level(self.problem.items()));
        state.gains(&self.candidates, &mut marginals);
        plane.set_marginals(self.base_cost, &self.candidates, &marginals);
        plane
    }
}

/// The largest multiple of `grain` that is not above `number`; `number` itself for a grain of 0.
fn round_down(number: f64, grain: f64) -> f64 {
    let multiples = number / grain;
    if multiples.abs() < 1e14 {
        (multiples + multiples.abs() * 4.0 * f64::EPSILON).floor() * grain
    } else {
        number
    }
}
