//! Linear functions that lie above the objective, or below the cost.

use crate::Cost;
use crate::relaxation::Relaxation;
use crate::solve::selection::Selection;
use crate::solve::task::Task;
use crate::state::{after, sorted};

/// `offset + Σ slopes[item]`, over the items of a set that are not already counted in the offset.
#[derive(Debug, Clone)]
pub(crate) struct Plane {
    pub(crate) offset: f64,
    pub(crate) slopes: Vec<f64>,
    /// The size of the terms in the offset, which may have cancelled.
    pub(super) size: f64,
}

impl Plane {
    /// The plane that is 0 everywhere.
    pub(crate) fn zero(items: usize) -> Self {
        Self { offset: 0.0, slopes: vec![0.0; items], size: 0.0 }
    }

    /// Becomes h(S) + Σ h(v|S). For a submodular objective that lies above every set (Leskovec and
    /// others, 2007); for a supermodular cost it lies below every superset of S.
    pub(crate) fn set_marginals(&mut self, total: f64, items: &[usize], marginals: &[f64]) {
        items.iter().zip(marginals).for_each(|(&item, marginal)| self.slopes[item] = marginal.max(0.0));
        (self.offset, self.size) = (total, total.abs());
    }

    /// The plane of the selection's fresh gains.
    pub(crate) fn of_gains(selection: &mut Selection<'_>) -> Self {
        let (outside, mut gains) = (selection.outside(), Vec::new());
        selection.objective.gains(&outside, &mut gains);
        let mut plane = Self::zero(selection.task.problem.items());
        plane.set_marginals(selection.objective.total(), &outside, &gains);
        plane
    }

    /// The cost of the forced items, and what each candidate alone adds to it.
    pub(crate) fn of_costs(task: &Task<'_>) -> Self {
        Self::of_marginals(task.problem.cost(), task)
    }

    /// Like [`of_costs`](Self::of_costs), for any `cost`.
    pub(crate) fn of_marginals(cost: &dyn Cost, task: &Task<'_>) -> Self {
        let (mut marginals, mut plane) = (vec![0.0; task.candidates.len()], Self::zero(task.problem.items()));
        let forced = task.problem.included();
        after(cost.state(), forced).gains(&task.candidates, &mut marginals);
        plane.set_marginals(cost.value(&sorted(forced)), &task.candidates, &marginals);
        plane
    }

    /// Becomes a relaxation's plane over `live`, whose first `included` items go into the offset.
    pub(crate) fn relax(
        &mut self,
        relaxation: &mut dyn Relaxation,
        multipliers: &[f64],
        live: &[usize],
        included: usize,
    ) {
        live.iter().for_each(|&item| self.slopes[item] = 0.0);
        let own = relaxation.plane(multipliers, live, 1.0, &mut self.slopes);
        let counted = || live[..included].iter().map(|&item| self.slopes[item]);
        (self.offset, self.size) =
            (own + counted().sum::<f64>(), own.abs() + counted().map(f64::abs).sum::<f64>());
    }
}
