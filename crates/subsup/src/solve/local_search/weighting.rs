//! Row weighting for set cover (Gao, Yao, Weise and Li, "An Efficient Local Search Heuristic with Row
//! Weighting for the Unicost Set Covering Problem", 2015), on a core of items by reduced cost.
//!
//! Where every target must be covered, swaps between covers are too few to search. So this keeps a set
//! that is cheaper than the best and covers too little. Each move covers one more target, and the weights
//! of those left out grow until they are worth covering.

use rand::RngExt;

use super::{Heuristic, Hints};
use crate::numeric::{Random, TOLERANCE, floor, random};
use crate::solve::incumbent::Incumbent;
use crate::solve::params::weighting::{COVERERS, DROP_SAMPLE, RUN, TENURE, WIDE_FACTOR, WIDE_SHARE};
use crate::solve::selection::Selection;
use crate::solve::task::{Aim, Task};
use crate::{Sparse, State};

/// In the terms of set cover, targets are rows and items are columns.
pub(super) struct Weighting<'t> {
    /// It follows the cost and the constraints. Its value is not used.
    selection: Selection<'t>,
    links: &'t Sparse<'t>,
    /// Whether each target has to be covered.
    is_needed: Vec<bool>,
    /// The items, the most promising first.
    items: Vec<usize>,
    /// The items of this run's core that cover each target.
    coverers: Sparse<'static>,
    targets: Vec<Target>,
    uncovered: Vec<u32>,
    columns: Vec<Column>,
    moves: u64,
    run_ends: u64,
    random: Random,
}

#[derive(Clone, Copy, Default)]
struct Target {
    weight: f64,
    count: u32,
    /// The XOR of the members that cover it, which names a sole one. With none, its place in `uncovered`.
    link: u32,
}

#[derive(Clone, Copy, Default)]
struct Column {
    /// The weight that the item would cover, or for a member the weight that it alone covers.
    score: f64,
    /// One over its marginal cost at the start of the run.
    inverse_cost: f64,
    /// The move at which it last came or went.
    moved: u64,
}

/// The state of an objective that is always 0.
struct ZeroObjective;

impl State for ZeroObjective {
    fn gains(&mut self, _: &[usize], gains: &mut [f64]) {
        gains.fill(0.0);
    }

    fn add(&mut self, _: usize) -> f64 {
        0.0
    }

    fn remove(&mut self, _: usize) -> f64 {
        0.0
    }

    fn work(&self) -> Option<u64> {
        Some(0)
    }
}

impl<'t> Weighting<'t> {
    /// `None` unless the task is to cover all that can be covered.
    pub(super) fn new(
        task: &'t Task<'t>,
        candidates: &[usize],
        priority: &[f64],
        stream: u64,
    ) -> Option<Self> {
        let (Aim::Target(target), objective) = (task.aim, task.problem.objective()) else { return None };
        let (links, weights) = objective.as_coverage()?;
        let spare = objective.total()? - floor(target);
        weights.iter().all(|&weight| weight == 0.0 || weight > spare).then(|| Self {
            selection: Selection::new(task, Box::new(ZeroObjective), task.problem.included()),
            links,
            is_needed: weights.iter().map(|&weight| weight > 0.0).collect(),
            items: {
                let mut items = candidates.to_vec();
                items.sort_by(|&a, &b| priority[b].total_cmp(&priority[a]));
                items
            },
            coverers: Sparse::owning(0, vec![0], Vec::new(), None),
            targets: Vec::new(),
            uncovered: Vec::new(),
            columns: vec![Column::default(); links.rows()],
            moves: 0,
            run_ends: 0,
            random: random(task.options.seed, stream),
        })
    }

    /// Starts from the cover `set`, with a core that has a few of the best coverers of each target.
    fn start_run(&mut self, set: &[usize]) {
        let (rows, task) = (self.links.view(), self.selection.task);
        self.selection.become_set(set);
        let wanted = self.random.random_range(COVERERS.0..=COVERERS.1);
        let wanted = if self.random.random_bool(WIDE_SHARE) { WIDE_FACTOR * wanted } else { wanted };
        let mut coverer_counts = vec![0; self.is_needed.len()];
        let mut core = self.selection.picks().to_vec();
        for (rank, &item) in
            self.items.iter().enumerate().filter(|&(_, &item)| !self.selection.contains(item))
        {
            let targets = rows.targets(item).iter().map(|&target| target as usize);
            if rank < wanted * set.len() || targets.clone().any(|target| coverer_counts[target] < wanted) {
                targets.for_each(|target| coverer_counts[target] += 1);
                core.push(item);
            }
        }
        let links =
            core.iter().flat_map(|&item| rows.targets(item).iter().map(move |&target| (target, item as u32)));
        let (targets, items): (Vec<u32>, Vec<u32>) = links.unzip();
        self.coverers = Sparse::from_links(coverer_counts.len(), self.columns.len(), &targets, &items, None)
            .expect("the links are those of a sound matrix");

        self.targets = self
            .is_needed
            .iter()
            .map(|&is_needed| Target { weight: f64::from(is_needed), count: 0, link: 0 })
            .collect();
        self.uncovered.clear();
        for &item in set {
            for &target in rows.targets(item) {
                let target = &mut self.targets[target as usize];
                (target.count, target.link) = (target.count + 1, target.link ^ item as u32);
            }
        }
        // What the cover leaves out is within the rounding of the target.
        self.targets.iter_mut().filter(|target| target.count == 0).for_each(|target| target.weight = 0.0);
        for item in core.into_iter().chain(task.problem.included().iter().copied()) {
            let is_member = self.selection.contains(item);
            let own = rows.targets(item).iter().map(|&target| self.targets[target as usize]);
            let score =
                own.filter(|target| target.count == u32::from(is_member)).map(|target| target.weight).sum();
            let cost =
                if is_member { self.selection.cost.loss(item) } else { self.selection.cost.gain(item) };
            self.columns[item] = Column { score, inverse_cost: cost.max(1e-150).recip(), moved: 0 };
        }
        self.selection.charge(2 * self.links.links() + 20 * items.len());
        self.run_ends =
            self.moves + (self.moves / 2).clamp(RUN.0 * set.len() as u64, RUN.1 * set.len() as u64).max(1);
    }

    fn flip(&mut self, item: usize) {
        let is_adding = !self.selection.contains(item);
        if is_adding {
            self.selection.add(item)
        } else {
            self.selection.remove(item)
        }
        let (coverers, score, mut work) = (self.coverers.view(), self.columns[item].score, 0);
        for &at in self.links.view().targets(item) {
            let target = &mut self.targets[at as usize];
            let others = target.count - u32::from(!is_adding);
            let (change, link) = (if is_adding { target.weight } else { -target.weight }, target.link);
            (target.count, target.link) = (others + u32::from(is_adding), link ^ item as u32);
            if others == 1 {
                self.columns[if is_adding { link } else { target.link } as usize].score -= change;
            } else if others == 0 && change != 0.0 {
                target.link = if is_adding { item } else { self.uncovered.len() } as u32;
                if is_adding {
                    self.uncovered.swap_remove(link as usize);
                    if let Some(&moved) = self.uncovered.get(link as usize) {
                        self.targets[moved as usize].link = link;
                    }
                } else {
                    self.uncovered.push(at);
                }
                for &other in coverers.targets(at as usize) {
                    self.columns[other as usize].score -= change;
                }
                work += coverers.targets(at as usize).len() + 10;
            }
            work += 4;
        }
        self.columns[item] = Column { score, moved: self.moves, ..self.columns[item] };
        self.selection.charge(work);
    }

    /// The best of `items` by score for cost, the highest for a `sign` of 1 and the lowest for −1. A tie goes
    /// to the one that has waited longest, and one that has only just moved is tabu.
    fn choose(
        &self,
        items: impl Iterator<Item = usize>,
        sign: f64,
        tenure: u64,
        may_move: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let mut best = (f64::NEG_INFINITY, 0, None);
        for item in items {
            let Column { score, inverse_cost, moved } = self.columns[item];
            let rating = sign * score * inverse_cost;
            if (rating > best.0 || rating == best.0 && moved < best.1)
                && moved + tenure <= self.moves
                && may_move(item)
            {
                best = (rating, moved, Some(item));
            }
        }
        best.2
    }

    /// Drops picks until the set costs less than `cutoff` and breaks no upper limit. False if it cannot.
    fn drop_until(&mut self, cutoff: f64) -> bool {
        while self.selection.cost.total() >= cutoff || self.selection.is_over() {
            let (selection, picks) = (&self.selection, self.selection.picks());
            let start = self.random.random_range(0..=picks.len().saturating_sub(DROP_SAMPLE));
            let sample = || picks[start..].iter().copied().take(DROP_SAMPLE);
            let may_go =
                |item| selection.can_spare(item) && (!selection.is_over() || selection.is_in_excess(item));
            let choice = self
                .choose(sample(), -1.0, TENURE.0, may_go)
                .or_else(|| self.choose(sample(), -1.0, 0, may_go));
            let work = 2 * picks.len().min(DROP_SAMPLE);
            self.selection.charge(work);
            let Some(item) = choice else { return false };
            self.flip(item);
        }
        true
    }
}

impl Heuristic for Weighting<'_> {
    fn take_hints(&mut self, hints: &Hints) {
        if let Some(items) = &hints.items {
            self.items.clone_from(items);
        }
    }

    fn work(&self) -> u64 {
        self.selection.work()
    }

    fn advance(&mut self, best: &mut Incumbent) {
        for _ in 0..32 {
            self.selection.charge(60);
            if self.moves >= self.run_ends {
                let Some(set) = &best.set else { return };
                self.start_run(set);
            }
            self.moves += 1;
            if !self.drop_until(-best.merit * (1.0 - 2.0 * TOLERANCE)) {
                self.run_ends = 0;
                return;
            }
            if self.uncovered.is_empty() {
                best.take(self.selection.members(), self.selection.merit());
                continue;
            }
            let coverers = self.coverers.view();
            for &target in &self.uncovered {
                self.targets[target as usize].weight += 1.0;
                for &item in coverers.targets(target as usize) {
                    self.columns[item as usize].score += 1.0;
                }
                self.selection.charge(coverers.targets(target as usize).len() + 4);
            }
            let target = self.uncovered[self.random.random_range(0..self.uncovered.len())];
            let items = || coverers.targets(target as usize).iter().map(|&item| item as usize);
            let tenure = self.random.random_range(TENURE.0..=TENURE.1);
            let choice = self.choose(items(), 1.0, tenure, |_| true);
            self.selection.charge(2 * items().count());
            if let Some(item) = choice {
                self.flip(item);
            }
        }
    }
}
