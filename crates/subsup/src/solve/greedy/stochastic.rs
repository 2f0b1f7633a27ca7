//! The ratio rule on a random sample of the items at each step, after Mirzasoleiman, Badanidiyuru,
//! Karbasi, Vondrák and Krause, "Lazier Than Lazy Greedy".

use rand::seq::SliceRandom;

use super::picker::{Caps, Pick, Picker, Rank};
use crate::constraint::tracker_at;
use crate::numeric::{Random, random};
use crate::solve::params::greedy::SAMPLE_CONFIDENCE;
use crate::solve::selection::Selection;
use crate::solve::task::Task;
use crate::state::after;

pub(super) struct Stochastic {
    left: Vec<usize>,
    sample: usize,
    random: Random,
    gains: Vec<f64>,
    costs: Vec<f64>,
}

impl Stochastic {
    pub(super) fn new(task: &Task<'_>) -> Self {
        let (mut left, mut random) = (task.candidates.clone(), random(task.options.seed, 0));
        left.shuffle(&mut random);
        // For a target the number of picks is not known, and √n keeps both it and the sample modest.
        let picks = if task.aim.is_budget() { affordable(task, &left) } else { left.len().isqrt() };
        let usual = (left.len() as f64 / picks.max(1) as f64 * SAMPLE_CONFIDENCE.ln()).ceil() as usize;
        let sample = task.options.sample.unwrap_or(usual).max(1);
        Self { left, sample, random, gains: Vec::new(), costs: Vec::new() }
    }
}

/// How many of `order`, from the front, fit the budget and the upper limits.
pub(crate) fn affordable(task: &Task<'_>, order: &[usize]) -> usize {
    let count = |order: &mut dyn Iterator<Item = &usize>| {
        let (mut state, mut spent) =
            (after(task.problem.cost().state(), task.problem.included()), task.base_cost);
        let fits = |&&item: &&usize| {
            spent += state.add(item);
            spent <= task.aim.ceiling()
        };
        order.take_while(fits).count()
    };
    // Without side constraints the budget alone gives the count, unless all items fit it.
    let fitting = (!task.problem.has_side_constraints()).then(|| count(&mut order.iter()));
    if let Some(fitting) = fitting.filter(|&fitting| fitting < order.len()) {
        return fitting;
    }
    let mut trackers: Vec<_> =
        task.problem.constraints().map(|own| tracker_at(own, task.problem.included())).collect();
    let joins = |&&item: &&usize| {
        let has_room = trackers.iter().all(|tracker| tracker.has_room(item));
        trackers.iter_mut().filter(|_| has_room).for_each(|tracker| tracker.shift(item, true));
        has_room
    };
    count(&mut order.iter().filter(joins))
}

impl Picker for Stochastic {
    /// Items that do not fit are dropped for good, and so are those without gain if the objective is
    /// submodular. Once fewer are left than the sample, it looks at them all.
    fn next(&mut self, selection: &mut Selection<'_>, caps: Caps) -> Option<Pick> {
        let task = selection.task;
        let mut kept = Vec::new();
        let mut best: Option<(Rank, f64)> = None;
        while best.is_none() && !self.left.is_empty() && !task.is_halted() {
            let (_, rest) = self.left.partial_shuffle(&mut self.random, self.sample);
            let rest = rest.len();
            let mut sample = self.left.split_off(rest);
            selection.cost.gains(&sample, &mut self.costs);
            let mut fits = self.costs.iter().map(|cost| selection.cost.total() + cost <= task.aim.ceiling());
            sample.retain(|&item| fits.next() == Some(true) && selection.has_room(item));
            selection.cost.gains(&sample, &mut self.costs);
            selection.objective.gains(&sample, &mut self.gains);
            for ((item, &gain), &cost) in sample.into_iter().zip(&self.gains).zip(&self.costs) {
                let rank = Rank::new(item, gain.min(caps.most_gain), cost);
                if gain > 0.0 && best.is_none_or(|(best, _)| rank > best) {
                    best = Some((rank, cost));
                }
                if gain > 0.0 || !task.problem.objective().is_submodular() {
                    kept.push(item);
                }
            }
        }
        let (rank, cost) = best?;
        self.left.extend(kept.into_iter().filter(|&item| item != rank.item()));
        Some(Pick { item: rank.item(), cost })
    }
}
