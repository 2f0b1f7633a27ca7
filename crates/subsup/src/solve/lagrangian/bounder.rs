//! From a plane above the objective and one below the cost to a bound on the optimum.
//!
//! Any set that meets the goal also meets it on the two planes, where the best that can be done is a
//! fractional knapsack. Each number is first moved outwards by more than its rounding error.

use super::Plane;
use super::knapsack::{Knapsack, Packing, Partition};
use crate::constraint::{Quotas, Rows};
use crate::numeric::{ceiling, floor};
use crate::relaxation::{Relaxation, Scope};
use crate::solve::task::{Aim, Task};
use crate::state::sorted;

/// Solves knapsacks over the free items of one subproblem of the search.
pub(crate) struct Bounder<'t> {
    task: &'t Task<'t>,
    pub(crate) aim: Aim,
    /// The quotas that the knapsack keeps exactly.
    pub(super) kept: Option<&'t Quotas>,
    pub(super) knapsack: Knapsack,
    pub(super) packing: Packing,
    /// The share by which numbers are moved outwards.
    pub(super) slack: f64,
    /// The objective's own error, which is added to each of its planes.
    error: f64,
    value_granularity: f64,
    cost_granularity: f64,
    /// The value of all items, where that is quick to find; else infinity.
    total: f64,
    /// A merit that every set has. Only tolls take a bound below it, which proves that there is no set.
    least_merit: f64,
    /// The cost's relaxation, once [`Self::bound_from_planes`] has asked for it.
    costs: Option<Box<dyn Relaxation + 't>>,
}

impl<'t> Bounder<'t> {
    /// A bounder whose subproblem is the whole task.
    pub(crate) fn new(task: &'t Task<'t>) -> Self {
        let (objective, cost) = (task.problem.objective(), task.problem.cost());
        let is_small = objective.items() <= 10_000 && objective.pass_work() <= 2_000_000;
        let mut bounder = Self {
            task,
            aim: task.aim,
            kept: task
                .problem
                .quotas()
                .next()
                .or_else(|| task.problem.constraints().find_map(|own| own.rows().partition())),
            least_merit: match task.aim {
                _ if !task.problem.has_side_constraints() => f64::NEG_INFINITY,
                Aim::Budget(_) => -task.error.total(),
                Aim::Target(_) => -cost.value(&sorted(&task.all_items())) * (1.0 + 1e-6),
            },
            knapsack: Knapsack::default(),
            packing: Packing::default(),
            slack: 0.0,
            error: task.error.total(),
            costs: None,
            value_granularity: objective.granularity(),
            cost_granularity: cost.granularity(),
            total: is_small.then(|| objective.total()).flatten().unwrap_or(f64::INFINITY),
        };
        bounder.widen_slack(task.problem.items() + 4096);
        bounder.enter(task.problem.included(), &task.candidates);
        bounder
    }

    /// Widens the slack for sums of this many more terms.
    pub(crate) fn widen_slack(&mut self, terms: usize) {
        self.slack += terms as f64 * f64::EPSILON;
    }

    /// Moves to the subproblem of the sets that hold `included` and may hold any of `free`.
    pub(crate) fn enter(&mut self, included: &[usize], free: &[usize]) {
        self.knapsack.quotas = self.kept.map(|quotas| Partition::new(quotas, included, free));
    }

    /// An upper bound on the merit in the subproblem, not yet [rounded](Self::round). All planes count
    /// the included items in their offsets. That of the `tolls` is nowhere above 0 on an allowed set.
    pub(crate) fn solve(
        &mut self,
        value: &Plane,
        cost: &Plane,
        tolls: Option<&Plane>,
        free: &[usize],
    ) -> f64 {
        let (up, down) = (1.0 + self.slack, 1.0 - self.slack);
        let value_offset = value.offset + self.slack * value.size + self.error;
        let cost_offset = cost.offset - self.slack * cost.size;
        let values = free.iter().map(|&item| value.slopes[item] + self.slack * value.slopes[item].abs());
        let costs = free.iter().map(|&item| cost.slopes[item] - self.slack * cost.slopes[item].abs());
        let Knapsack { profits, sizes, capacity, .. } = &mut self.knapsack;
        profits.clear();
        sizes.clear();
        let mut offset = match self.aim {
            Aim::Budget(budget) => {
                profits.extend(values);
                sizes.extend(costs);
                let room = round_down(ceiling(budget) * up, self.cost_granularity) * up - cost_offset;
                *capacity = if room == f64::INFINITY { f64::MAX } else { room };
                value_offset
            }
            Aim::Target(target) => {
                profits.extend(costs.map(|cost| -cost));
                sizes.extend(values.map(|value| -value));
                *capacity = value_offset + round_down(-floor(target) * down, self.value_granularity) * down;
                -cost_offset
            }
        };
        if let Some(tolls) = tolls {
            offset += self.slack * (tolls.size + offset.abs()) - tolls.offset;
            for (profit, &item) in profits.iter_mut().zip(free) {
                *profit += self.slack * tolls.slopes[item].abs() - tolls.slopes[item];
            }
        }
        self.knapsack.solve(&mut self.packing);
        // Taking a reduced profit off the bound may cancel, so each is shrunk by the bound's rounding.
        let rounding = self.slack
            * (self.packing.bound.abs() + offset.abs() + self.packing.rate * self.knapsack.capacity.abs());
        self.packing
            .reduced
            .iter_mut()
            .for_each(|reduced| *reduced = (reduced.abs() - rounding).max(0.0).copysign(*reduced));
        let bound = self.packing.bound + offset;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// Lowers a bound to the nearest merit that a set can have.
    pub(crate) fn round(&self, bound: f64) -> f64 {
        match self.aim {
            _ if bound < self.least_merit => f64::NEG_INFINITY,
            Aim::Budget(_) => {
                round_down(bound.min(self.total * (1.0 + self.slack) + self.error), self.value_granularity)
            }
            Aim::Target(_) => round_down(bound, self.cost_granularity).min(-self.task.base_cost),
        }
    }

    /// How many numbers a call of [`Self::bound_from_planes`] passes over.
    pub(crate) fn size(&self) -> usize {
        self.task.problem.items() + self.costs.as_ref().map_or(0, |costs| costs.multipliers())
    }

    /// The best bound for the whole task from given planes above the objective, with the cost's plane
    /// at `set`. It takes no pass over the objective's data.
    pub(crate) fn bound_from_planes(&mut self, planes: &[Plane], set: &[usize]) -> f64 {
        let task = self.task;
        let (mut costs, live) = (Vec::new(), task.all_items());
        self.error = self.error.max(task.problem.objective().error_bound(set.len()).total());
        if self.costs.is_none() && !task.problem.cost().is_linear() {
            self.costs = task.problem.cost().relaxation(&Scope { items: &live, set, work: 0 });
            self.widen_slack(self.size() - task.problem.items());
        }
        if let Some(relaxation) = &mut self.costs {
            let mut multipliers = vec![0.0; relaxation.multipliers()];
            relaxation.tight_at(set, &mut multipliers);
            let mut plane = Plane::zero(task.problem.items());
            plane.relax(relaxation.as_mut(), &multipliers, &live, task.problem.included().len());
            costs.push(plane);
        }
        if costs.is_empty() || task.candidates.len() <= 10_000 {
            costs.push(Plane::of_costs(task));
        }
        let mut bound = self.least_of(planes, &costs);
        if task.problem.has_side_constraints() {
            bound = bound.min(self.by_each_limit(planes, &costs));
        }
        self.round(bound)
    }

    /// The least bound for the whole task from any plane of `values` with any of `costs`.
    fn least_of(&mut self, values: &[Plane], costs: &[Plane]) -> f64 {
        let (task, pairs) =
            (self.task, values.iter().flat_map(|value| costs.iter().map(move |cost| (value, cost))));
        pairs
            .map(|(value, cost)| self.solve(value, cost, None, &task.candidates))
            .fold(f64::INFINITY, f64::min)
    }

    /// The least such bound with each constraint in turn kept by the knapsack, which needs no multipliers.
    fn by_each_limit(&mut self, values: &[Plane], costs: &[Plane]) -> f64 {
        let (task, own) = (self.task, (self.aim, self.cost_granularity, self.kept));
        let mut bound = f64::INFINITY;
        for constraint in task.problem.constraints() {
            match (constraint.rows(), own.0) {
                (rows, _) if rows.partition().is_some() => {
                    self.kept = rows.partition();
                    self.enter(task.problem.included(), &task.candidates);
                    bound = bound.min(self.least_of(values, costs));
                }
                (Rows::Budget(cost, at_most), Aim::Budget(_)) => {
                    (self.aim, self.cost_granularity) = (Aim::Budget(at_most), cost.granularity());
                    bound = bound.min(self.least_of(values, &[Plane::of_marginals(cost, task)]));
                }
                _ => {}
            }
            (self.aim, self.cost_granularity, self.kept) = own;
        }
        self.enter(task.problem.included(), &task.candidates);
        bound
    }
}

/// The largest multiple of `granularity` that is not above `number`; `number` itself for a granularity of 0.
fn round_down(number: f64, granularity: f64) -> f64 {
    let multiples = number / granularity;
    if multiples.abs() < 1e14 {
        (multiples + multiples.abs() * 4.0 * f64::EPSILON).floor() * granularity
    } else {
        number
    }
}
